"""Exact substitution: the second opinion that every counterexample must pass.

It works from the inside out, on numbers, and shares no step with the translation for z3.
"""

import math
from collections.abc import Iterable, Mapping
from functools import cmp_to_key

import sympy as sp
from sympy.core.evalf import PrecisionExhausted

from ..errors import Undecided
from ..reader.declarations import Declaration
from ..reader.functions import gcd, remainder
from ..translate import COMPARISONS

Point = Mapping[sp.Symbol, sp.Expr]

_MAX_DEGREE = 64  # past this, a minimal polynomial takes too long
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
        return COMPARISONS[claim.rel_op](_sign(difference), 0)
    if claim.is_Atom:
        return bool(point.get(claim, claim))
    parts = [_truth(part, point) for part in claim.args]
    match claim, parts:
        case sp.And(), _ if False in parts:
            return False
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
        case sp.Symbol() if expression in point:
            return point[expression]
        case sp.Piecewise():
            for value, condition in expression.args:
                applies = _truth(condition, point)
                if applies is None:
                    break
                if applies:
                    return _value(value, point)
            raise _Meaningless
        case sp.Sum() | sp.Integral():
            return _accumulated(expression, expression.limits, point)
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
            return _sign(parts[0]) * parts[0]
        case sp.floor():
            return _floor(parts[0])
        case sp.ceiling():
            return -_floor(-parts[0])
        case sp.Mod() | remainder():
            return parts[0] - parts[1] * _floor(parts[0] * _power(parts[1], sp.S.NegativeOne))
        case gcd() if all(part.is_Rational for part in parts):
            return gcd(*parts)
    raise Undecided(f"{expression} has no value to substitute")


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if not exponent.is_Rational or max(abs(exponent.p), exponent.q) > _MAX_EXPONENT:
        raise Undecided("a counterexample was proposed, but an exponent there is out of reach")
    if base.is_number and (exponent < 0 or exponent.q > 1):
        sign = _sign(base)
        if sign == 0 and exponent < 0 or sign < 0 and exponent.q > 1:
            raise _Meaningless
        if sign == 0:
            return sp.S.Zero
    return base**exponent


def _accumulated(
    whole: sp.Sum | sp.Integral, limits: tuple[sp.Tuple, ...], point: Point
) -> sp.Expr:
    if not limits:
        return _value(whole.function, point)
    *inner, (variable, start, end) = limits
    low, high = _value(start, point), _value(end, point)

    def body(value: sp.Expr) -> sp.Expr:
        return _accumulated(whole, tuple(inner), {**point, variable: value})

    x = sp.Dummy()
    if isinstance(whole, sp.Integral):
        terms = sp.Poly(body(x), x).terms()
        return sp.Add(*(c * (high ** (k + 1) - low ** (k + 1)) / (k + 1) for (k,), c in terms))
    low, high = _floor(low), _floor(high)  # whole already, by the side conditions
    if high - low < _MAX_TERMS:
        return sp.Add(*(body(sp.Integer(value)) for value in range(low, high + 1)))
    return sp.summation(body(x), (x, low, high))


def _floor(number: sp.Expr) -> sp.Integer:
    if number.is_Rational:
        return sp.floor(number)
    if _sign(number) == 0:
        return sp.S.Zero
    nearest = sp.Integer((number.evalf(30) + sp.S.Half).floor())
    whole = nearest if _sign(number - nearest) >= 0 else nearest - 1
    if _sign(number - whole) < 0 or _sign(number - whole - 1) >= 0:
        raise Undecided(f"a counterexample was proposed, but {number} has no certain floor")
    return whole


def _compare(left: sp.Expr, right: sp.Expr) -> int:
    return _sign(left - right)


def _sign(number: sp.Expr) -> int:
    if number.is_Rational:
        return (number.p > 0) - (number.p < 0)
    digits = 30 if number.has(sp.CRootOf) else 1000  # refining such a root is slow
    try:
        value = number.evalf(15, strict=True, maxn=digits)
    except PrecisionExhausted:
        value = sp.S.Zero if _is_surely_zero(number) else sp.nan
    if not (value.is_number and value.is_real):
        raise Undecided(f"a counterexample was proposed, but {number} has no certain sign there")
    return int(sp.sign(value))


def _is_surely_zero(number: sp.Expr) -> bool:
    degrees = [power.exp.q for power in number.atoms(sp.Pow) if power.exp.is_Rational]
    degrees += [root.poly.degree() for root in number.atoms(sp.CRootOf)]
    if math.prod(degrees) > _MAX_DEGREE:
        return sp.expand(number) == 0
    return sp.minimal_polynomial(number).is_Symbol
