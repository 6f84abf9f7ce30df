"""Exact substitution: the second opinion that every counterexample must pass.

It works from the inside out, on numbers, and shares no arithmetic with the core.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cmp_to_key
from typing import Any

import sympy as sp

from ..errors import Undecided
from ..reader.declarations import Declaration
from ..reader.exact import floor_of, sign_of
from ..reader.functions import ceiling, floor, gcd, remainder
from ..reader.logic import COMPARISONS, All, If, Not, Total, fraction
from ..reader.notation import NamedFormula, NamedTerm

Point = Mapping[sp.Symbol, sp.Expr]

_MAX_EXPONENT = 10_000
_MAX_TERMS = 1000


class _Meaningless(Exception):
    """A division by zero, the root of a negative number, or the like."""


def is_counterexample(point: Point, claim: sp.Basic, given: Iterable[sp.Basic]) -> bool:
    """Whether the point obeys the symbols' declarations and the hypotheses, but not the claim."""
    numbers = {symbol: value for symbol, value in point.items() if not value.is_Boolean}
    return (
        all(Declaration.of(symbol).admits(value) for symbol, value in numbers.items())
        and all(_truth(part, point) for part in given)
        and _truth(claim, point) is False
    )


def describe(point: Point) -> str:
    """A point as text."""
    return ", ".join(f"{symbol} = {value}" for symbol, value in point.items())


def _truth(claim: sp.Basic, point: Point) -> bool | None:
    """None if the claim has no meaning at the point."""
    if isinstance(claim, sp.Rel):
        try:
            difference = _value(claim.lhs, point) - _value(claim.rhs, point)
        except _Meaningless:
            return None
        return COMPARISONS[claim.rel_op](sign_of(difference), 0)
    if isinstance(claim, NamedFormula):
        return _truth(claim.body, point)
    if claim.is_Atom:
        return bool(point.get(claim, claim))
    parts = [_truth(part, point) for part in claim.args]
    match claim, parts:
        case sp.And() | All(), _:
            return False if False in parts else None if None in parts else True
        case Not(), [bool(part)]:
            return not part
        case sp.Or(), _ if True in parts:
            return True
        case sp.Implies(), [False, _] | [_, True]:
            return True
        case sp.ITE(), [bool(test), chosen, otherwise]:
            return chosen if test else otherwise
    return None if None in parts else bool(claim.func(*parts))


def _value(expression: sp.Expr, point: Point) -> sp.Expr:
    match expression:
        case sp.Rational():
            return expression
        case sp.Float():
            return sp.Rational(fraction(expression))
        case sp.Symbol() if expression in point:
            return point[expression]
        case NamedTerm():
            return _value(expression.body, point)
        case If(args=(condition, then, otherwise)):
            if (applies := _truth(condition, point)) is None:
                raise _Meaningless
            return _value(then if applies else otherwise, point)
        case Total(args=(*limits, term)):
            return _accumulated(term, [limits], point, is_sum=True)
        case sp.Piecewise():
            for value, condition in expression.args:
                applies = _truth(condition, point)
                if applies is None:
                    break
                if applies:
                    return _value(value, point)
            raise _Meaningless
        case sp.Sum() | sp.Integral():
            is_sum = isinstance(expression, sp.Sum)
            return _accumulated(expression.function, expression.limits, point, is_sum)
        case sp.Derivative():
            free = {variable: sp.Dummy() for variable in expression.variables}
            function = _value(expression.expr, {**point, **free})
            _value(expression.expr, point)
            slope = function.diff(*(free[variable] for variable in expression.variables))
            # A variable that occurs nowhere else has no value, and the slope is then 0.
            return slope.xreplace({free[symbol]: point[symbol] for symbol in free.keys() & point})
        case sp.Indexed() | sp.Symbol():
            raise Undecided(f"{expression} has no value to substitute")
    parts = [_value(part, point) for part in expression.args]
    match expression:
        case sp.Add() | sp.Mul():
            return expression.func(*parts)
        case sp.Pow():
            return _power(*parts)
        case sp.Min() | sp.Max():
            parts.sort(key=cmp_to_key(_compare))
            return parts[0 if isinstance(expression, sp.Min) else -1]
        case sp.Abs():
            return sign_of(parts[0]) * parts[0]
        case sp.floor() | floor():
            return floor_of(parts[0])
        case sp.ceiling() | ceiling():
            return -floor_of(-parts[0])
        case sp.Mod() | remainder():
            return parts[0] - parts[1] * floor_of(parts[0] * _power(parts[1], sp.S.NegativeOne))
        case gcd() if all(part.is_Rational for part in parts):
            return gcd(*parts)
    raise Undecided(f"{expression} has no value to substitute")


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if not exponent.is_Rational or max(abs(exponent.p), exponent.q) > _MAX_EXPONENT:
        raise Undecided("a counterexample was proposed, but an exponent there is out of reach")
    if base.is_number and (exponent < 0 or exponent.q > 1):
        sign = sign_of(base)
        if sign == 0 and exponent < 0 or sign < 0 and exponent.q > 1:
            raise _Meaningless
        if sign == 0:
            return sp.S.Zero
    return base**exponent


def _accumulated(term: sp.Expr, limits: Sequence[Any], point: Point, is_sum: bool) -> sp.Expr:
    if not limits:
        return _value(term, point)
    *inner, (variable, start, end) = limits
    low, high = _value(start, point), _value(end, point)

    def body(value: sp.Expr) -> sp.Expr:
        return _accumulated(term, inner, {**point, variable: value}, is_sum)

    x = sp.Dummy()
    if not is_sum:
        terms = sp.Poly(body(x), x).terms()
        return sp.Add(*(c * (high ** (k + 1) - low ** (k + 1)) / (k + 1) for (k,), c in terms))
    if any(sign_of(end - floor_of(end)) for end in (low, high)) or sign_of(high + 1 - low) < 0:
        raise _Meaningless
    low, high = floor_of(low), floor_of(high)
    if high - low < _MAX_TERMS:
        return sp.Add(*(body(sp.Integer(value)) for value in range(low, high + 1)))
    return sp.summation(body(x), (x, low, high))


def _compare(left: sp.Expr, right: sp.Expr) -> int:
    return sign_of(left - right)
