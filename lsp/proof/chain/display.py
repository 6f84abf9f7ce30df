"""What a page shows of a claim, made from the claim itself."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from .. import markup
from ..decide import equal
from ..records import Formal
from .claim import Claim, equations, notations
from .logic import NamedFormula, NamedTerm, Notation
from .reading import names_in, put


def formal(claim: Claim) -> Formal:
    """The claim's record. Its example is checked on the way."""
    whole = sp.Tuple(claim.hypotheses, claim.conclusion)
    names = notations(whole)
    given = [*map(inline, claim.given), *markup.declarations(declared_in(whole.args))]
    where = [*map(inline, equations(claim.where)), *meanings(names)]
    return Formal(
        claim.fingerprint,
        given="; ".join(given),
        where="; ".join(where),
        conclusion=markup.displayed(claim.conclusion),
        example="; ".join(filter(None, map(_values, claim.checked_example()))),
        chapters=list(dict.fromkeys(name.chapter for name in names if name.chapter)),
    )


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
    names = frozenset().union(*(names_in(put(formula)) for formula in formulas))
    return sorted(names.difference(*standing), key=lambda name: (name.name, str(type(name))))


def _values(values: Mapping[Any, Any]) -> str:
    if meaning := getattr(values, "meaning", ""):
        return str(meaning)
    return ", ".join(inline(equal(head, value)) for head, value in values.items())
