"""Sentences and formulas as Markdown. A sentence stays text, apart from its $mathematics$."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

import sympy as sp
from sympy.core.facts import InconsistentAssumptions

from ..reader.logic import equal
from ..reader.notation import NamedTerm
from .printer.formulas import Printer
from .printer.names import MATHEMATICS
from .printer.scope import Scope

_SPECIAL = re.compile(r"[\\`*_\[\]<>#|&$~!{}:@%+^-]")
ROOM = 30  # ems. A line of the PDF has room for this and for what stands before a bracket
_DECLARED = {  # each before those that it implies
    "zero": "$%s = 0$",
    "prime": "$%s$ prime",
    "composite": "$%s$ composite",
    "positive": "$%s > 0$",
    "negative": "$%s < 0$",
    "nonnegative": r"$%s \ge 0$",
    "nonpositive": r"$%s \le 0$",
    "even": "$%s$ even",
    "odd": "$%s$ odd",
    "integer": r"$%s \in \mathbb{Z}$",
    "rational": r"$%s \in \mathbb{Q}$",
    "transcendental": "$%s$ transcendental",
    "irrational": "$%s$ irrational",
    "noninteger": r"$%s \notin \mathbb{Z}$",
    "nonzero": r"$%s \ne 0$",
    "imaginary": "$%s$ imaginary",
    "algebraic": "$%s$ algebraic",
    "complex": r"$%s \in \mathbb{C}$",
}


def escape(sentence: str) -> str:
    """Markdown that shows the sentence as it is, with its mathematics typeset."""
    pieces = MATHEMATICS.split(" ".join(sentence.split()))
    for index, piece in enumerate(pieces):
        if index % 2 == 0:
            pieces[index] = _SPECIAL.sub(r"\\\g<0>", piece)
        elif piece.startswith("$$"):
            pieces[index] = f"\n\n{piece}\n\n"
    return "".join(pieces).strip()


def latex(expression: sp.Basic) -> str:
    """A term or a formula as LaTeX, on one line."""
    expression = sp.sympify(expression, strict=True)
    return str(Printer(Scope(expression)).term(expression))


def show(*expressions: Any, called: str | None = None) -> None:
    """Displays expressions or formulas as the book prints them, side by side if they are short.

    `called` gives one expression a left-hand side, in LaTeX. Outside a notebook it prints text.

    >>> p, d = sp.symbols("p d")
    >>> show(p / d, p > d)
    p/d, p > d
    >>> show(d / p, called="load")
    load = d/p
    """
    if not expressions:
        raise TypeError("show needs at least one expression")
    parts = [_expression(expression) for expression in expressions]
    plain, printer = ", ".join(map(str, parts)), Printer(Scope(*parts), ROOM)
    if called is not None:
        if not isinstance(called, str) or len(parts) > 1 or not isinstance(parts[0], sp.Expr):
            raise TypeError('called= names one term, as in show(x**2, called="f(x)")')
        plain = f"{called} = {plain}"
        parts = [equal(NamedTerm(called, *parts), *parts)]
    typeset = printer.displayed(*parts) if len(parts) == 1 else printer.listed(parts)
    if not display({"text/plain": plain, "text/latex": rf"$\displaystyle {typeset}$"}):
        print(plain)


def _expression(value: Any) -> sp.Basic:
    try:
        if not isinstance(value, bool):
            return sp.sympify(value, strict=True)
    except sp.SympifyError:
        pass
    advice = ": for an equation, write lsp.equal(a, b)" * isinstance(value, bool | str)
    raise TypeError(f"show takes sympy expressions and numbers, not {value!r}{advice}")


def display(bundle: dict[str, Any]) -> bool:
    """Adds an output to the running notebook, and tells whether there is one."""
    try:
        import IPython.display
    except ImportError:
        return False
    if IPython.get_ipython() is None:
        return False
    IPython.display.display(bundle, raw=True)
    return True


def declarations(names: Mapping[Any, str]) -> list[str]:
    r"""All that some unknowns, with these names, are declared to be, apart from real.

    >>> declarations({sp.Symbol("p", positive=True): "p", sp.Function("q", nonnegative=True): "q"})
    ['$p > 0$', '$q \\ge 0$ everywhere']
    """
    groups: dict[str, list[str]] = {}
    for one in sorted(names, key=lambda one: (not isinstance(one, sp.Symbol), names[one])):
        facts = one.assumptions0 if isinstance(one, sp.Basic) else one.default_assumptions
        for pattern in _patterns(frozenset(facts.items())):
            pattern += " everywhere" * (not isinstance(one, sp.Symbol))
            groups.setdefault(pattern, []).append(names[one])
    return [pattern % ", ".join(members) for pattern, members in groups.items()]


@cache
def _patterns(declared: frozenset[tuple[str, bool | None]]) -> list[str]:
    """A few phrases from which the whole declaration follows."""
    facts = {word: value for word, value in declared if value is not None}
    is_wider = facts.get("complex") or facts.get("extended_real")
    said = {"real": True} if facts.get("real", not is_wider) else {}
    try:
        facts = sp.Dummy(**facts | said).assumptions0
    except InconsistentAssumptions:
        said = {}
    patterns = []
    known = [word for word in _DECLARED if facts.get(word)]
    for word in known + sorted(facts, key=lambda word: (not facts[word], -len(word), word)):
        if sp.Dummy(**said).assumptions0.get(word) != facts[word]:
            said[word] = facts[word]
            plain = "$%s$ " + "not " * (not facts[word]) + word.replace("_", " ")
            patterns.append(_DECLARED[word] if word in known else plain)
    return patterns
