"""The value of a formula at a point, in Python's fractions. It imports neither sympy nor lsp.

Only a root or a derivative is rounded, and numbers within 10⁻³⁰ of each other count as equal.
"""

import decimal
import itertools
import math
import operator
from fractions import Fraction
from typing import Any

Node = Any
Point = dict[str, Fraction]

_TOLERANCE = Fraction(1, 10**30)
_STEP = Fraction(1, 10**25)
_DIGITS = decimal.Context(prec=100)
_LONGEST_RANGE = 3000
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


class Meaningless(Exception):
    """A division by zero, the root of a negative number, or a sum with unfit limits."""


class OutOfReach(Exception):
    """A sum or an integral over too long a range."""


def obeys(number: Fraction, declaration: str) -> bool:
    """Whether the number has each property in a declaration such as "positive integer"."""
    is_whole = number.denominator == 1
    holds = {
        "real": lambda: True,
        "positive": lambda: number > 0,
        "negative": lambda: number < 0,
        "nonnegative": lambda: number >= 0,
        "nonzero": lambda: number != 0,
        "integer": lambda: is_whole,
        "even": lambda: number % 2 == 0,
        "odd": lambda: number % 2 == 1,
        "prime": lambda: (
            is_whole
            and number > 1
            and all(number % d for d in range(2, math.isqrt(int(number)) + 1))
        ),
    }
    return all(holds[word]() for word in declaration.split())


def truth(claim: Node, point: Point) -> bool | None:
    """None if the claim has no meaning. One false part still makes a conjunction false."""
    kind, *parts = claim
    if kind in _COMPARISONS:
        try:
            return _COMPARISONS[kind](_sign(value(parts[0], point) - value(parts[1], point)), 0)
        except Meaningless:
            return None
    if kind == "implies":
        return truth(("or", ("not", parts[0]), parts[1]), point)
    truths = [truth(part, point) for part in parts]
    if kind == "and" and False in truths:
        return False
    if kind == "or" and True in truths:
        return True
    if None in truths:
        return None
    return {"and": True, "or": False, "not": not truths[0], "xor": truths[0] != truths[-1]}[kind]


def value(term: Node, point: Point) -> Fraction:
    """The term's value."""
    match term:
        case str():
            return point[term]
        case int() | Fraction():
            return Fraction(term)
        case ("if", test, chosen, otherwise):
            holds = truth(test, point)
            if holds is None:
                raise Meaningless
            return value(chosen if holds else otherwise, point)
        case ("sum" | "integral" as kind, body, variable, start, end):
            low, high = value(start, point), value(end, point)
            if abs(high - low) > _LONGEST_RANGE:
                raise OutOfReach
            total = _sum if kind == "sum" else _integral
            return total(lambda at: value(body, point | {variable: at}), low, high)
        case ("slope", body, variable):
            value(body, point)
            ends = (point | {variable: point[variable] + step} for step in (_STEP, -_STEP))
            return operator.sub(*(value(body, end) for end in ends)) / (2 * _STEP)
    kind, *parts = term
    return Fraction(_OPERATIONS[kind](*(value(part, point) for part in parts)))


def _sign(number: Fraction) -> int:
    return (number > _TOLERANCE) - (number < -_TOLERANCE)


def _floor(number: Fraction) -> int:
    return math.floor(number + _TOLERANCE)


def _divide(a: Fraction, b: Fraction) -> Fraction:
    if _sign(b) == 0:
        raise Meaningless
    return a / b


def _remainder(a: Fraction, b: Fraction) -> Fraction:
    return a - b * _floor(_divide(a, b))


def gcd(a: Fraction, b: Fraction) -> Fraction:
    """The greatest number of which both are whole multiples, or 0 if both are 0."""
    while b:
        a, b = b, a % b
    return abs(a)


def _power(base: Fraction, exponent: Fraction) -> Fraction:
    if abs(exponent) > _LONGEST_RANGE:
        raise OutOfReach
    if exponent < 0:
        return _divide(Fraction(1), _power(base, -exponent))
    if exponent.denominator == 1:
        return base**exponent.numerator
    if _sign(base) < 0:
        raise Meaningless
    if _sign(base) == 0:
        return Fraction(0)
    decimals = (_DIGITS.divide(part.numerator, part.denominator) for part in (base, exponent))
    return Fraction(_DIGITS.power(*decimals))


def _sum(body: Any, low: Fraction, high: Fraction) -> Fraction:
    first, last = _floor(low), _floor(high)
    if _sign(low - first) or _sign(high - last) or last < first - 1:
        raise Meaningless
    return sum((body(Fraction(at)) for at in range(first, last + 1)), Fraction(0))


def _integral(body: Any, low: Fraction, high: Fraction) -> Fraction:
    """Milne's rule, which is exact for a body that is a cubic between neighbouring integers."""
    if high < low:
        return -_integral(body, high, low)
    total = Fraction(0)
    for a, b in itertools.pairwise([low, *range(math.floor(low) + 1, math.ceil(high)), high]):
        first, middle, last = (body(a + (b - a) * Fraction(i, 4)) for i in (1, 2, 3))
        total += (b - a) * (2 * first - middle + 2 * last) / 3
    return total


_OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "^": _power,
    "abs": abs,
    "min": min,
    "max": max,
    "floor": _floor,
    "ceiling": lambda number: -_floor(-number),
    "remainder": _remainder,
    "mod": _remainder,
    "gcd": gcd,
    "unknown": lambda number: 2 - number**2,  # what holds for every function holds for this one
}
