"""The few kinds of formula that sympy lacks, or that it would rewrite while building them.

Inside the kernel a formula is a comparison, `All`, `Not` or `ForAll`, and nothing else.
"""

from typing import Any

import sympy as sp
from sympy.core.logic import fuzzy_and
from sympy.logic.boolalg import Boolean

from ..author.decide import equal, read_claim
from ..translate import COMPARISONS


class Bound(sp.Symbol):
    """A variable of a sum or a quantifier. No free symbol is one, so none can be captured."""


class If(sp.Expr):
    """``If(condition, then, otherwise)``."""

    is_commutative = is_real = True

    def _sympystr(self, printer: Any) -> str:
        condition, then, otherwise = map(printer._print, self.args)
        is_bracket = self.args[1:] == (1, 0)
        return f"[{condition}]" if is_bracket else f"({then} if {condition} else {otherwise})"

    def _eval_is_integer(self) -> bool | None:
        return fuzzy_and(branch.is_integer for branch in self.args[1:]) or None

    def _eval_is_extended_positive(self) -> bool | None:
        return fuzzy_and(branch.is_positive for branch in self.args[1:]) or None

    def _eval_is_extended_nonnegative(self) -> bool | None:
        return fuzzy_and(branch.is_nonnegative for branch in self.args[1:]) or None


class Total(sp.Expr):
    """``Total(index, low, high, term)``: a sum, which sympy will not merge with another."""

    is_commutative = is_real = True

    def _eval_is_integer(self) -> bool | None:
        return self.args[3].is_integer or None

    def _sympystr(self, printer: Any) -> str:
        return "sum({3} for {0} = {1}, ..., {2})".format(*map(printer._print, self.args))


class All(Boolean):
    """A conjunction that keeps its order."""

    def _sympystr(self, printer: Any) -> str:
        parts = (
            ("({})" if isinstance(part, Not | ForAll) else "{}").format(printer._print(part))
            for part in self.args
        )
        return " and ".join(parts) or "True"


class Not(Boolean):
    """A negation."""

    def _sympystr(self, printer: Any) -> str:
        match self.args[0]:
            case ForAll(args=(index, low, high, Not(args=(body,)))):
                parts = map(printer._print, (body, index, low, high))
                return "({}) for some {} from {} to {}".format(*parts)
            case All(args=(*premises, Not(args=(conclusion,)))) if premises:
                return f"if {printer._print(All(*premises))} then {printer._print(All(conclusion))}"
        return f"not ({printer._print(self.args[0])})"


class ForAll(Boolean):
    """``ForAll(index, low, high, formula)``, over whole numbers. A limit may be infinite."""

    def _sympystr(self, printer: Any) -> str:
        return "({3}) for {0} = {1}, ..., {2}".format(*map(printer._print, self.args))


def formula_of(claim: Any) -> Boolean:
    """A claim as one formula. A list means that all of its entries hold."""
    if isinstance(claim, list | tuple):
        return All(*map(formula_of, claim))
    return unevaluated(claim)


def unevaluated(claim: Any) -> Boolean:
    """A relation that sympy has not already decided."""
    if claim is sp.true or claim is sp.false:
        raise TypeError(
            f"sympy reduced the claim to {claim} before it could be checked or shown: "
            "write lsp.equal(a, b), or sympy.Le(a, b, evaluate=False) and the like"
        )
    return read_claim(claim)


def for_all(index: sp.Symbol, low: Any, high: Any, claim: Any) -> Boolean:
    """The claim holds for every whole `index` from `low` to `high`, which may be infinite."""
    return ForAll(index, sp.S(low), sp.S(high), formula_of(claim))


def exists(index: sp.Symbol, low: Any, high: Any, claim: Any) -> Boolean:
    """The claim holds for some whole `index` from `low` to `high`."""
    return Not(for_all(index, low, high, Not(formula_of(claim))))


def when(condition: Any, value: Any = 1, otherwise: Any = 0) -> sp.Expr:
    """`value` if the condition holds, and `otherwise` if not. sympy never rearranges it."""
    decided = condition is sp.true or condition is sp.false
    return If(condition if decided else formula_of(condition), sp.S(value), sp.S(otherwise))


def whole(number: sp.Expr) -> Boolean:
    """The claim that a number is an integer."""
    return equal(number, sp.floor(number, evaluate=False))


def conjuncts(formula: Boolean) -> tuple[Boolean, ...]:
    """The formulas that a formula joins by "and"."""
    return formula.args if isinstance(formula, All) else () if formula is sp.true else (formula,)


def both(*formulas: Boolean) -> Boolean:
    """All of the formulas."""
    parts = list(dict.fromkeys(part for formula in formulas for part in conjuncts(formula)))
    if sp.false in parts:
        return sp.false
    return All(*parts) if len(parts) > 1 else parts[0] if parts else sp.true


def negate(formula: Boolean) -> Boolean:
    """The opposite of a formula."""
    if formula is sp.true or formula is sp.false:
        return ~formula
    return formula.args[0] if isinstance(formula, Not) else Not(formula)


def implies(premise: Boolean, conclusion: Boolean) -> Boolean:
    """If the one, then the other."""
    return negate(both(premise, negate(conclusion)))


def compare(left: sp.Expr, operator: str, right: sp.Expr) -> Boolean:
    """A comparison, written with =, ≠, < or ≤. Only one between rational numbers is decided."""
    if left.is_Rational and right.is_Rational:
        return sp.true if COMPARISONS[operator](left, right) else sp.false
    if operator in (">", ">="):
        return compare(right, operator.replace(">", "<"), left)
    return sp.Basic.__new__(sp.Rel.ValidRelationOperator[operator], left, right)


def within(index: sp.Expr, low: sp.Expr, high: sp.Expr) -> Boolean:
    """The index lies between the limits."""
    above = sp.true if low is -sp.oo else compare(low, "<=", index)
    return both(above, sp.true if high is sp.oo else compare(index, "<=", high))
