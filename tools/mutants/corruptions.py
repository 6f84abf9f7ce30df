"""Ways to make a claim say more than it does."""

from collections.abc import Callable, Iterator

import sympy as sp
from sympy.logic.boolalg import Boolean

from lsp import Claim
from lsp.proof.reader.logic import All, ForAll, Not, conjuncts
from lsp.proof.search.writing import compare, negate, put

Change = Callable[[sp.Expr, str, sp.Expr], Boolean | None]
_HAIR, _FAR = sp.Rational(1, 100), 100


def stronger_conclusions(claim: Claim) -> Iterator[tuple[str, Claim]]:
    """Each part of the conclusion, with a constant factor changed, and with its bound moved."""
    parts = conjuncts(claim.conclusion)
    for number, part in enumerate(parts):
        for words, change in [("a constant changed", _scaled), ("a stronger bound", _shifted)]:
            if (wrong := _in_last_comparison(put(part), change)) is not None:
                conclusion = All(*parts[:number], wrong, *parts[number + 1 :])
                place = f" in part {number + 1}" * (len(parts) > 1)
                yield words + place, Claim(conclusion, claim.given, where=claim.where)


def fewer_hypotheses(claim: Claim) -> Iterator[tuple[str, Claim]]:
    """The claim without each hypothesis in turn."""
    for number in range(len(claim.given)):
        given = claim.given[:number] + claim.given[number + 1 :]
        yield f"no hypothesis {number + 1}", Claim(claim.conclusion, given, where=claim.where)


def _scaled(left: sp.Expr, operator: str, right: sp.Expr) -> Boolean | None:
    """Only a sharp bound, or an equation, has a constant that cannot move."""
    if operator in ("<", "!=") or left == 0 or right == 0:
        return None
    return compare(left + abs(left) * _HAIR, operator, right)


def _shifted(left: sp.Expr, operator: str, right: sp.Expr) -> Boolean:
    """A strict bound may have room to spare, so it is moved far. What is unequal is made equal."""
    if operator == "!=":
        return negate(compare(left, operator, right))
    return compare(left + (_FAR if operator == "<" else _HAIR), operator, right)


def _in_last_comparison(
    formula: Boolean, change: Change, is_denied: bool = False
) -> Boolean | None:
    match formula:
        case sp.Rel():
            meant = put(formula.negated) if is_denied else formula
            wrong = change(meant.lhs, meant.rel_op, meant.rhs) if meant.is_Relational else None
            return negate(wrong) if is_denied and wrong is not None else wrong
        case All() | Not() | ForAll():
            is_denied ^= isinstance(formula, Not)
            wrong = _in_last_comparison(formula.args[-1], change, is_denied)
            return None if wrong is None else formula.func(*formula.args[:-1], wrong)
    return None
