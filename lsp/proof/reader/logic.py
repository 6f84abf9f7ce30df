"""The few kinds of formula that sympy lacks, or that it would rewrite while building them."""

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.core.logic import fuzzy_and
from sympy.logic.boolalg import Boolean

from ..core.terms import number
from ..errors import Undecided
from .functions import floor

COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_TYPED_DIGITS = 15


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


def equal(left: Any, right: Any) -> sp.Eq:
    """The claim that two expressions are equal, which sympy will not decide on its own.

    >>> x = sp.Symbol("x")
    >>> equal(x + x, 2 * x)
    Eq(2*x, 2*x)
    """
    return sp.Eq(left, right, evaluate=False)


def for_all(index: sp.Symbol, low: Any, high: Any, claim: Any) -> Boolean:
    """The claim holds for every whole `index` from `low` to `high`, which may be infinite."""
    if not isinstance(index, sp.Symbol):
        raise TypeError(f'an index is a symbol, such as Symbol("j", integer=True): not {index!r}')
    return ForAll(index, term_of(low, "a limit"), term_of(high, "a limit"), formula_of(claim))


def exists(index: sp.Symbol, low: Any, high: Any, claim: Any) -> Boolean:
    """The claim holds for some whole `index` from `low` to `high`."""
    return Not(for_all(index, low, high, Not(formula_of(claim))))


def when(condition: Any, value: Any = 1, otherwise: Any = 0) -> sp.Expr:
    """`value` if the condition holds, and `otherwise` if not. sympy never rearranges it."""
    decided = condition is sp.true or condition is sp.false
    branches = (term_of(branch, "a branch of when") for branch in (value, otherwise))
    return If(condition if decided else formula_of(condition), *branches)


def whole(number: sp.Expr) -> Boolean:
    """The claim that a number is an integer."""
    number = term_of(number, "what is whole")
    return equal(number, floor(number, evaluate=False))


def term_of(value: Any, role: str) -> sp.Expr:
    """A sympy term or a number. Text is never parsed."""
    try:
        term = sp.sympify(value, strict=True)
    except sp.SympifyError:
        term = None
    if not isinstance(term, sp.Expr):
        raise TypeError(f"{role} must be a sympy expression or a number, not {value!r}")
    return term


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


def read_claim(claim: Any) -> Boolean:
    """A sympy relation, just as it is."""
    if isinstance(claim, bool):
        raise TypeError(
            f"got the Python bool {claim}, not a claim: a == b compares how two expressions are "
            "written. Use lsp.equal(a, b) or sympy.Ne(a, b)"
        )
    if not isinstance(claim, Boolean):
        raise TypeError(f"a claim must be a sympy relation such as x > 0, not {claim!r}")
    for value in claim.atoms(sp.Rational):
        number(fraction(value))  # one that is too long is refused before a message prints it
    return claim


def read_hypotheses(given: Any) -> list[Boolean]:
    """A list of claims."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"given must be a list of sympy relations, not {given!r}")
    return [read_claim(hypothesis) for hypothesis in given]


def fraction(value: sp.Rational | sp.Float) -> Fraction:
    """A rational number, or the decimal that was typed for a float."""
    if isinstance(value, sp.Rational):
        return Fraction(value.p, value.q)
    typed = f"{float(value):.{_TYPED_DIGITS}g}"
    if sp.Float(float(typed)) != value:
        raise Undecided(f"the float {value} is not a short decimal: use sympy.Rational")
    return Fraction(typed)


def conjuncts(formula: Boolean) -> tuple[Boolean, ...]:
    """The formulas that a formula joins by "and"."""
    return formula.args if isinstance(formula, All) else () if formula is sp.true else (formula,)


def relation(left: sp.Expr, operator: str, right: sp.Expr) -> Boolean:
    """A comparison that sympy has not looked at."""
    return sp.Basic.__new__(sp.Rel.ValidRelationOperator[operator], left, right)


def spelled_out(node: sp.Basic) -> sp.Basic | None:
    """What one of sympy's operations means, in `All`, `Not` and `If`, which rewrite nothing."""
    parts = node.args
    match node:
        case sp.And():
            return All(*parts)
        case sp.Not():
            return Not(*parts)
        case sp.Or():
            return Not(All(*map(Not, parts)))
        case sp.Implies():
            return Not(All(parts[0], Not(parts[1])))
        case sp.Equivalent():
            return All(*(Not(All(a, Not(b))) for a, b in pairwise([*parts, parts[0]])))
        case sp.Xor():
            return reduce(lambda a, b: All(Not(All(a, b)), Not(All(Not(a), Not(b)))), parts)
        case sp.ITE():
            return Not(All(Not(All(*parts[:2])), Not(All(Not(parts[0]), parts[2]))))
        case sp.Max() | sp.Min():
            operator = ">=" if isinstance(node, sp.Max) else "<="
            return reduce(lambda a, b: If(relation(a, operator, b), a, b), parts)
        case sp.Abs():
            opposite = sp.Mul(-1, parts[0], evaluate=False)
            return If(relation(parts[0], ">=", sp.S.Zero), parts[0], opposite)
        case sp.Piecewise() if parts[-1].cond is sp.true:
            *cases, last = parts
            return reduce(lambda rest, case: If(case.cond, case.expr, rest), cases[::-1], last.expr)
    return None
