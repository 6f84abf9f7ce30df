"""Hints for refusals whose likely cause is a rounded float, such as 1/3 or 0.1 + 0.2."""

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import sympy as sp

#: By a float's size in bytes: the digits that it always keeps, and its relative error after a few
#: operations. A float that prints more digits was computed, and not typed.
_WIDTHS = {2: (3, Fraction(1, 2**10)), 4: (6, Fraction(1, 2**22)), 8: (14, Fraction(1, 2**47))}
_SHOWN_FLOATS = 3


class RoundedFloat(NamedTuple):
    """A float that fills its digits: where it stood, how it prints, and what it may stand for."""

    what: str
    printed: str
    error: Fraction
    meant: Fraction | None


def rounded_float(value: Any, what: str) -> RoundedFloat | None:
    """What is known of a number, if it is a float that looks rounded."""
    if isinstance(value, sp.Float):
        value = float(value)
    if isinstance(value, numbers.Rational) or not isinstance(value, numbers.Real):
        return None
    digits, error = _WIDTHS.get(getattr(value, "itemsize", 8), _WIDTHS[8])
    read = Fraction(str(value))
    if read.denominator == 1 or len(Decimal(str(value)).as_tuple().digits) <= digits:
        return None
    # Every number is near some fraction. Only a much shorter one than that is no coincidence.
    near = read.limit_denominator(max(1, math.isqrt(int(10 ** (digits - 2) / read))))
    return RoundedFloat(what, str(value), error, near if abs(near - read) <= error * read else None)


def float_hint(floats: Sequence[RoundedFloat], miss: sp.Rational | int = 0) -> str:
    """The end of a refusal, which names the floats and the cure. It is empty if there are none.

    It is also empty if the request missed by a relative amount `miss` that rounding cannot explain.
    """
    if not floats or miss > sum(value.error for value in floats):
        return ""
    shown = sorted(floats, key=lambda value: value.meant is None)[:_SHOWN_FLOATS]
    found = ", ".join(f"{value.what} is {value.printed}" for value in shown)
    if rest := len(floats) - len(shown):
        found += f", and {rest} more like these"
    if meant := [f"Fraction({v.meant.numerator}, {v.meant.denominator})" for v in shown if v.meant]:
        cure = f"If you meant {', '.join(meant)}, write that, with fractions.Fraction"
    else:
        cure = "Round it to the digits that you know, or compute it with fractions.Fraction"
    return f". The likely cause is a float, which is read as it prints: {found}. {cure}"


def near_miss_hint(a: sp.Expr, b: sp.Expr) -> str:
    """The end of a refusal, if two numbers differ only in late decimal places. Else it is empty."""
    if not (a.is_Rational and b.is_Rational):
        return ""
    difference, size = abs(a - b), max(abs(a), abs(b))
    is_decimal = math.gcd(difference.q, 10**20) >= 10**6
    if not (is_decimal and size / 10**20 < difference < size / 10**6):
        return ""
    return (
        ". The difference is tiny, so the likely cause is a float such as 1/3 or 0.1 + 0.2, which "
        "is read as it prints. Write Fraction(1, 3) or Fraction(3, 10), with fractions.Fraction"
    )
