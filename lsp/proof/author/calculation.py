"""`calc`: a chain of equations and inequalities, with each link checked."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..errors import Contradictory, Refuted, Undecided
from ..page import markup
from ..page.printer.formulas import SIGNS
from ..page.printer.layout import Binding
from ..page.printer.names import words
from ..page.records import text
from ..page.statement import Wording
from ..reader.logic import read_hypotheses, relation, term_of
from .decide import prove

#: The chain as pieces of Markdown, for a page that lays them out to fit the screen.
MIME_TYPE = "application/vnd.lsp.calculation+json"
_OPERATORS = {"=": "==", "<": "<", "<=": "<=", "≤": "<=", ">": ">", ">=": ">=", "≥": ">="}


class _Link(NamedTuple):
    operator: str
    term: sp.Expr
    reason: str


def calc(first: Any, *links: Sequence[Any], given: Iterable[Boolean] = ()) -> None:
    """Checks a calculation link by link, as `prove` would, and shows it as one aligned chain.

    Each link is ``(sign, term, reason)``. The signs are ``"="``, with either ``"<="`` and ``"<"``
    or ``">="`` and ``">"``. A reason is text with ``$mathematics$``, and may be left out. Nothing
    checks its words. A term may hold `named` ones. Outside a notebook the chain is printed as text.

    Raises:
        Refuted: a link is false. The message names it, with its counterexample.
        Undecided: `prove` cannot decide a link, or the hypotheses are contradictory.

    >>> x = sp.Symbol("x")
    >>> calc(x**2 + 1, ("=", (x - 1) ** 2 + 2 * x, "complete the square"), (">=", 2 * x))
    x**2 + 1
      = 2*x + (x - 1)**2   (complete the square)
      >= 2*x
    >>> calc(x**2 + 1, ("=", (x - 1) ** 2 + 2 * x), (">", 2 * x))
    Traceback (most recent call last):
    lsp.proof.errors.Refuted: link 2: 2*x + (x - 1)**2 > 2*x is false at x = 1
    """
    start, hypotheses = term_of(first, "the first term"), read_hypotheses(given)
    chain = [_link(number, link) for number, link in enumerate(links, start=1)]
    if not chain:
        raise TypeError('a calculation needs a link, as in calc(a, ("=", b, "why"))')
    if len({link.operator[0] for link in chain} - {"="}) > 1:
        raise ValueError("a chain with both < and > says nothing about its ends: split it in two")
    terms = [start, *(link.term for link in chain)]
    for number, (left, link) in enumerate(zip(terms, chain, strict=False), start=1):
        _check(number, left, link, hypotheses)
    bundle = _bundle(terms, chain, hypotheses)
    if not markup.display(bundle):
        print(bundle["text/plain"])


def _link(number: int, link: Any) -> _Link:
    if not isinstance(link, tuple | list) or len(link) not in (2, 3):
        raise TypeError(f"link {number} must be (sign, term, reason), not {link!r}")
    sign, term, *reason = link
    if not isinstance(sign, str) or sign not in _OPERATORS:
        raise ValueError(f"the sign of link {number} must be =, <, <=, > or >=, not {sign!r}")
    why = " ".join(text(reason[0], f"the reason of link {number}").split()) if reason else ""
    return _Link(_OPERATORS[sign], term_of(term, f"the term of link {number}"), why)


def _check(number: int, left: sp.Expr, link: _Link, given: list[Boolean]) -> None:
    claim = relation(left, link.operator, link.term)
    where = f"link {number}" + f" ({link.reason})" * bool(link.reason)
    try:
        prove(claim, given)
    except Refuted as failure:
        raise Refuted(f"{where}: {failure}", failure.counterexample) from None
    except Contradictory:
        raise
    except Undecided as failure:
        advice = ". Write such a line in Markdown, between $$" * ("translate" in str(failure))
        raise Undecided(f"{where}: {failure}{advice}") from None


def _bundle(terms: list[sp.Expr], chain: list[_Link], given: list[Boolean]) -> dict[str, Any]:
    said = Wording(*terms, *given)
    first, *rest = (str(said.printer.term(term).at_least(Binding.MOD)) for term in terms)
    # A name needs no explaining if the next line of the chain is what it stands for.
    equalities = [(a, link.term) for a, link in zip(terms, chain, strict=False) if link[0] == "=="]
    assumed = said.assumed(given, but=[a for a, b in equalities if getattr(a, "body", None) == b])
    note = markup.escape(f"Checked, given {assumed}." if assumed else "Checked.")
    plain, rows, pieces = [str(terms[0])], [], [("first", rf"$\displaystyle {first}$")]
    for (operator, term, reason), latex in zip(chain, rest, strict=True):
        line = f"{SIGNS[operator]} {latex}"
        plain.append(f"  {operator.replace('==', '=')} {term}" + f"   ({reason})" * bool(reason))
        rows.append(f"&{line}" + f" && {words(reason)}" * bool(reason))
        pieces += [("link", rf"$\displaystyle {{}}{line}$"), ("reason", markup.escape(reason))]
    aligned = rf"\begin{{aligned}}{first} " + r" \\[0.5ex] ".join(rows) + r"\end{aligned}"
    return {
        "text/plain": "\n".join(plain),
        "text/markdown": f"$${aligned}$$\n\n{note}",
        MIME_TYPE: {"pieces": pieces, "formula": aligned, "note": note},
    }
