"""What a page shows of a claim, made from the claim itself."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from string import ascii_lowercase
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..chain.claim import Claim, equations, implied_signs, notations
from ..reader.logic import All, equal
from ..reader.notation import NamedFormula, NamedTerm, Notation
from ..reader.reading import unknowns_in
from . import markup
from .records import Formal

_BOUNDS = (sp.Le, sp.Lt, sp.Ge, sp.Gt)


def formal(claims: list[Claim]) -> Iterator[Formal]:
    """The records of one result's claims. Their examples are checked on the way."""
    standing = [name.standing for claim in claims for name in notations(_whole(claim))]
    explained: dict[str, str] = {}
    for letter, claim in zip(ascii_lowercase, claims, strict=False):
        names = notations(_whole(claim))
        declared = set(declared_in(_whole(claim).args)).difference(implied_signs(claim), *standing)
        where = [*map(inline, equations(claim.where)), *meanings(names)]
        yield Formal(
            claim.fingerprint,
            given=[*joined(claim.given), *filter(None, ["; ".join(markup.declarations(declared))])],
            where="; ".join(_said_once(where, letter, explained)),
            conclusion=markup.displayed(_as_clause(claim.conclusion)),
            example="; ".join(filter(None, map(_values, claim.checked_example()))),
            chapters=list(dict.fromkeys(name.chapter for name in names if name.chapter)),
        )


def _whole(claim: Claim) -> sp.Tuple:
    return sp.Tuple(claim.hypotheses, claim.conclusion)


def _as_clause(conclusion: Boolean) -> Boolean:
    """A name such as "a legal cycle" can be given, but it needs a verb to be concluded."""
    if isinstance(conclusion, NamedFormula) and conclusion.label.startswith("a "):
        return NamedFormula(f"it is {conclusion.label}", conclusion.body)
    return conclusion


def joined(given: list[Boolean]) -> Iterator[str]:
    """The hypotheses, with two bounds on one symbol as a chain."""
    rest = list(given)
    while rest:
        pair = [part for part in rest[:2] if isinstance(part, _BOUNDS)]
        is_chain = len(pair) == 2 and pair[0].gts == pair[1].lts and pair[0].gts.is_Symbol
        yield inline(All(*pair) if is_chain else rest[0])
        del rest[: 1 + is_chain]


def _said_once(lines: list[str], letter: str, explained: dict[str, str]) -> Iterator[str]:
    """Where an earlier part has a definition word for word, this one points to it."""
    repeated: dict[str, dict[str, None]] = defaultdict(dict)
    for line in "; ".join(lines).split("; ") if lines else []:
        subjects = _subjects(line)
        if subjects and explained.setdefault(line, letter) != letter:
            repeated[explained[line]].update(dict.fromkeys(subjects))
        else:
            yield line
    for part, names in repeated.items():
        yield f"{', '.join(names)} {'is' if len(names) == 1 else 'are'} as in ({part})"


def _subjects(line: str) -> list[str]:
    """What a line defines, if it is a list of equations or starts with a cycle's name."""
    if cycle := re.match(r"\$[^$=]+\$(?= )", line):
        return [cycle[0]]
    is_equations = re.fullmatch(r"\$[^$]+\$(, \$[^$]+\$)*", line)
    formulas = re.findall(r"\$([^$]+)\$", line) if is_equations else []
    return [f"${formula.partition(' = ')[0]}$" for formula in formulas]


def inline(formula: Boolean) -> str:
    """A formula as part of a sentence."""
    return formula.label if isinstance(formula, NamedFormula) else f"${markup.latex(formula)}$"


def meanings(names: Iterable[Notation]) -> list[str]:
    """What some names stand for, unless a chapter says so."""
    lines = []
    for name in names:
        if name.meaning:
            lines.append(name.meaning)
        elif isinstance(name, NamedTerm) and not name.chapter:
            lines.append(inline(equal(name, name.body)))
        elif not name.chapter:
            lines.append(f"“{name.label}” means {inline(name.body)}")
    return list(dict.fromkeys(lines))


def declared_in(formulas: Iterable[Boolean]) -> list[Any]:
    """The symbols and functions whose declarations a page has to state."""
    formulas = list(formulas)
    standing = [name.standing for name in notations(sp.Tuple(*formulas))]
    names = frozenset().union(*map(unknowns_in, formulas))
    return sorted(names.difference(*standing), key=lambda name: (name.name, str(type(name))))


def _values(values: Mapping[Any, Any]) -> str:
    if meaning := getattr(values, "meaning", ""):
        return str(meaning)
    return ", ".join(inline(equal(head, value)) for head, value in values.items())
