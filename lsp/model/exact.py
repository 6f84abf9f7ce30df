"""Exact arithmetic on real sympy numbers, rational or not."""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

import sympy as sp
from sympy.core.evalf import PrecisionExhausted

from .errors import TooLarge

_MAX_DIGITS = 20_000
_MAX_ROOTS = 8
_MAX_TERMS = 2_000
_RADICAND_DIGITS = 1_000
LONG_RADICAND = 10**_RADICAND_DIGITS


def tidy(number: sp.Expr) -> sp.Expr:
    """The same number multiplied out, so that like surds cancel."""
    return number if number.is_Rational else sp.expand(number)


def sign(number: sp.Expr) -> int:
    """-1, 0 or 1. Zero is only ever established by algebra, never by a small value."""
    number = tidy(number)
    if number.is_Rational:
        return (number.p > 0) - (number.p < 0)
    if separated := _separate_from_zero(number, 100):
        return separated
    if _is_zero(number):
        return 0
    if separated := _separate_from_zero(number, _MAX_DIGITS):
        return separated
    raise ValueError(f"cannot decide whether {number} is zero; write it in a simpler form")


def is_less(a: sp.Expr, b: sp.Expr) -> bool:
    """Whether a < b. Rationals are compared in Python's integers, which is far quicker."""
    if a.is_Rational and b.is_Rational:
        return a.p * b.q < b.p * a.q
    return sign(a - b) < 0


def _separate_from_zero(number: sp.Expr, digits: int) -> int:
    """The sign, if working with this many digits guarantees the leading ones; otherwise 0."""
    try:
        return int(sp.sign(number.evalf(15, strict=True, maxn=digits)))
    except PrecisionExhausted:
        return 0


def _is_zero(number: sp.Expr) -> bool:
    if not number.is_algebraic:
        return sp.simplify(number) == 0
    numerator = _numerator(number)
    if numerator.is_Rational:
        return numerator == 0
    if _separate_from_zero(numerator, _RADICAND_DIGITS):
        return False
    # The polynomial's degree can double with each root.
    roots = sum(not power.exp.is_Integer for power in numerator.atoms(sp.Pow))
    if roots > _MAX_ROOTS:
        raise _too_many_roots(f"{roots} different roots", _MAX_ROOTS)
    return sp.minimal_polynomial(numerator).is_Symbol


def _numerator(number: sp.Expr) -> sp.Expr:
    """A sum's numerator over a common denominator, multiplied out."""
    tops: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(number):
        top, bottom = term.as_numer_denom()
        content, bottom = bottom.as_content_primitive()
        tops[bottom] += top / content
    numerator, denominator = sp.S.Zero, sp.S.One
    for bottom, top in tops.items():
        numerator = _product(numerator, bottom) + _product(top, denominator)
        denominator = _product(denominator, bottom)
    return numerator


def _product(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    terms = len(sp.Add.make_args(a)) * len(sp.Add.make_args(b))
    if terms > _MAX_TERMS:
        raise _too_many_roots(f"a product with {terms:,} terms", _MAX_TERMS)
    return tidy(a * b)


def _too_many_roots(need: str, limit: int) -> TooLarge:
    return TooLarge(
        f"comparing two numbers exactly needs {need}, and the limit is {limit:,}; "
        "use fewer different roots, or rational times"
    )


def floor(number: sp.Expr) -> sp.Integer:
    """The whole part. sympy's own gives up on an irrational number of over a hundred digits."""
    if number.is_Rational:
        return sp.floor(number)
    digits = int(abs(number.evalf(maxn=_MAX_DIGITS))).bit_length() // 3 + 15
    whole = sp.Integer(int(number.evalf(digits, maxn=_MAX_DIGITS)) + 1)
    while is_less(number, whole):
        whole -= 1
    return whole


def has_short_root(square: sp.Rational | Fraction, limit: int = LONG_RADICAND) -> bool:
    """Whether the radicand stays below a limit, once sympy has moved the denominator into it."""
    return square.numerator * square.denominator < limit


def square_root(square: sp.Rational) -> sp.Expr:
    """The exact root. sympy tries to factorise a radicand at every turn, so its size is limited."""
    root = sp.Rational(math.isqrt(square.p), math.isqrt(square.q))
    if root**2 == square:
        return root
    if not has_short_root(square):
        raise TooLarge(
            f"the exact answer needs the square root of a number with over "
            f"{_RADICAND_DIGITS:,} digits, which is the limit; round the data to fewer digits"
        )
    return sp.sqrt(square)


def least(values: Iterable[sp.Expr]) -> sp.Expr:
    """The smallest of some real numbers."""
    return reduce(lambda a, b: b if is_less(b, a) else a, values)


def rational_gcd(a: sp.Rational, b: sp.Rational) -> sp.Rational:
    """The largest number of which both are whole multiples: gcd(3/2, 1/2) is 1/2."""
    return sp.Rational(math.gcd(a.p, b.p), math.lcm(a.q, b.q))
