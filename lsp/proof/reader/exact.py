"""The sign and the floor of an algebraic number, or a refusal where they are not certain."""

import math

import sympy as sp
from sympy.core.evalf import PrecisionExhausted

from ..errors import Undecided

_MAX_DEGREE = 64  # past this, a minimal polynomial takes too long


def floor_of(number: sp.Expr) -> sp.Integer:
    """The floor, checked against the integers on either side."""
    if number.is_Rational:
        return sp.floor(number)
    if sign_of(number) == 0:
        return sp.S.Zero
    nearest = sp.Integer((number.evalf(30) + sp.S.Half).floor())
    whole = nearest if sign_of(number - nearest) >= 0 else nearest - 1
    if sign_of(number - whole) < 0 or sign_of(number - whole - 1) >= 0:
        raise Undecided(f"{number} has no certain floor")
    return whole


def sign_of(number: sp.Expr) -> int:
    """-1, 0 or 1."""
    if number.is_Rational:
        return (number.p > 0) - (number.p < 0)
    digits = 30 if number.has(sp.CRootOf) else 1000  # refining such a root is slow
    try:
        value = number.evalf(15, strict=True, maxn=digits)
    except PrecisionExhausted:
        value = sp.S.Zero if _is_surely_zero(number) else sp.nan
    if not (value.is_number and value.is_real):
        raise Undecided(f"{number} has no certain sign")
    return int(sp.sign(value))


def _is_surely_zero(number: sp.Expr) -> bool:
    degrees = [power.exp.q for power in number.atoms(sp.Pow) if power.exp.is_Rational]
    degrees += [root.poly.degree() for root in number.atoms(sp.CRootOf)]
    if math.prod(degrees) > _MAX_DEGREE:
        return sp.expand(number) == 0
    return sp.minimal_polynomial(number).is_Symbol
