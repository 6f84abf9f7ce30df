"""The value of one of the core's terms, by the table in `meaning.py`. It shares no code with lsp.

Nothing is rounded: an irrational number is an interval, and what that leaves open is `Unsure`.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .evaluator import Meaningless, Node, gcd

Value = Any  # an integer, a fraction, a `Between` or a truth value
Bound = tuple[int | None, ...]  # the indices, from the innermost. None is any integer at all
Judge = Callable[[Node, Bound], bool]

_HOLDS_AT = {"=": [0], "!=": [-1, 1], "<": [-1], "<=": [-1, 0]}
_SCALE = 2**200  # a root is known to one part in this
_WINDOW = 5  # how far to look along a range that is too long
_LONGEST = 40  # range, or exponent
_STEPS = 1500


class Unsure(Exception):
    """The evaluator cannot tell."""


@dataclass(frozen=True)
class Between:
    """A number of which only bounds are known."""

    low: Fraction
    high: Fraction

    def __add__(self, other: Value) -> Value:
        return _hull(a + b for a in ends(self) for b in ends(other))

    def __mul__(self, other: Value) -> Value:
        return _hull(a * b for a in ends(self) for b in ends(other))

    def __neg__(self) -> Value:
        return self * -1

    __radd__, __rmul__ = __add__, __mul__


def ends(number: Value) -> list[Fraction]:
    """The least and the greatest that it can be."""
    return [number.low, number.high] if isinstance(number, Between) else [number]


def _hull(numbers: Iterable[Fraction]) -> Value:
    low, *_, high = sorted([*numbers] * 2)
    return low if low == high else Between(low, high)


def exactly(number: Value, monotone: Callable[[Value], Value] = lambda x: x) -> Value:
    """The number, or a function of it that is the same at both of its ends."""
    if not isinstance(number, Between):
        return monotone(number)
    if (result := monotone(number.low)) != monotone(number.high):
        raise Unsure
    return result


def sign(number: Value) -> int:
    """-1, 0 or 1."""
    return exactly(number, lambda x: (x > 0) - (x < 0))


def _root(number: Fraction, degree: int) -> list[Fraction]:
    """Bounds on it, by Newton's method in integers. They are equal if it is rational."""
    scale = number.denominator * _SCALE
    target = int(number * scale**degree)
    root = 1 << -(-target.bit_length() // degree)
    while (better := ((degree - 1) * root + target // root ** (degree - 1)) // degree) < root:
        root = better
    return [Fraction(root, scale), Fraction(root + (root**degree < target), scale)]


def _every(judge: Judge, cases: Iterable[tuple[Node, Bound]]) -> bool:
    """One false case settles it, whatever the others are."""
    doubts = set()
    for case in cases:
        try:
            if not judge(*case):
                return False
        except (Unsure, Meaningless) as doubt:
            doubts.add(type(doubt))
    if doubts:
        raise Unsure if Unsure in doubts else Meaningless
    return True


class Valuation:
    """One evaluation, at a point that gives each label a number or a function."""

    def __init__(self, point: dict[str, Value]) -> None:
        self._point, self._steps = point, 0

    def of(self, term: Node, bound: Bound = ()) -> Value:
        """The value of a term, or the truth of a formula."""
        self._steps += 1
        if self._steps > _STEPS:
            raise Unsure
        parts = (self.of(part, bound) for part in term.parts)
        match term.kind:
            case "number":
                return term.data
            case "name":
                found = self._point[term.data.label]
                return found(*map(exactly, parts)) if term.data.arity else found
            case "index":
                if bound[term.data] is None:
                    raise Unsure
                return bound[term.data]
            case "+":
                return sum(parts, next(parts, 0))
            case "*":
                return math.prod(parts, start=next(parts, 1))
            case "^":
                return self._power(next(parts), exactly(next(parts)))
            case "floor":
                return exactly(next(parts), math.floor)
            case "gcd":
                return gcd(*map(exactly, parts))
            case "if":
                return self.of(term.parts[1 if next(parts) else 2], bound)
            case "only":
                return self._only(*term.parts, bound)
            case "sum":
                return self._sum(int(next(parts)), int(next(parts)), term.parts[2], bound)
            case "witness":
                if self.of(claim := term.parts[0], bound):
                    return 0
                cases, _ = self._cases(claim, bound)
                return next(inner[0] for body, inner in cases if not self.of(body, inner))
        return self._formula(term, bound, self.of)

    def _formula(self, formula: Node, bound: Bound, judge: Judge) -> bool:
        match formula.kind, formula.parts:
            case "and", parts:
                return _every(judge, ((part, bound) for part in parts))
            case "not", [part]:
                return not judge(part, bound)
            case "all", _:
                return self._all(*self._cases(formula, bound), judge)
        left, right = (self.of(side, bound) for side in formula.parts)
        return sign(left + -right) in _HOLDS_AT[formula.kind]

    def _cases(self, claim: Node, bound: Bound) -> tuple[list[tuple[Node, Bound]], bool]:
        """Those of an "all" that are nearest 0, in that order, and whether there are no others."""
        low, high = (
            side * math.inf if limit.kind == "open" else int(self.of(limit, bound))
            for side, limit in zip((-1, 1), claim.parts, strict=False)
        )
        if not (is_complete := low + _LONGEST >= high):
            centre = min(max(0, low), high)
            low, high = max(low, centre - _WINDOW), min(high, centre + _WINDOW)
        indices = sorted(range(low, high + 1), key=abs)
        return [(claim.parts[2], (at, *bound)) for at in indices], is_complete

    def _all(self, cases: list[tuple[Node, Bound]], is_complete: bool, judge: Judge) -> bool:
        if is_complete:
            return _every(judge, cases)
        body, (_, *bound) = cases[0]
        with suppress(Unsure):  # perhaps the index does not matter
            return judge(body, (None, *bound))
        if None in bound or _every(judge, cases):
            raise Unsure
        return False

    def _sum(self, low: int, high: int, body: Node, bound: Bound) -> Value:
        if abs(high - low) > _LONGEST:
            raise Unsure
        forwards = sum(self.of(body, (at, *bound)) for at in range(low, high + 1))
        return forwards + sum(self.of(body, (at, *bound)) for at in range(high + 1, low)) * -1

    def _power(self, base: Value, exponent: Fraction) -> Value:
        times, degree = abs(exponent.numerator), exponent.denominator
        if max(times, degree) > _LONGEST or ends(base)[0].denominator.bit_length() > 3000:
            raise Unsure
        if exponent < 0 and sign(base) == 0 or degree > 1 and sign(base) < 0:
            return self._no_power()
        if degree > 1 and sign(base):
            base = _hull(bound for end in ends(base) for bound in _root(end, degree))
        if exponent < 0:
            base = _hull(1 / Fraction(end) for end in ends(base))
        return math.prod([base] * times)

    def _no_power(self) -> Value:
        return 0

    def _only(self, condition: Node, term: Node, bound: Bound) -> Value:
        return self.of(term, bound)


class Usual(Valuation):
    """As an author means it: 1/0 is `Meaningless`."""

    def claimed(self, formula: Node, bound: Bound = ()) -> bool:
        """The truth of a formula whose comparisons are false where they have no meaning."""
        try:
            return self._formula(formula, bound, self.claimed)
        except Meaningless:
            return False

    def _no_power(self) -> Value:
        raise Meaningless

    def _only(self, condition: Node, term: Node, bound: Bound) -> Value:
        if not self.claimed(condition, bound):
            raise Meaningless
        return self.of(term, bound)

    def _all(self, cases: list[tuple[Node, Bound]], is_complete: bool, judge: Judge) -> bool:
        if judge == self.of:  # in the condition of an "if", every case needs a meaning
            truths = [judge(*case) for case in cases]
            if not is_complete:
                raise Unsure
            return all(truths)
        return super()._all(cases, is_complete, judge)

    def _sum(self, low: int, high: int, body: Node, bound: Bound) -> Value:
        total = super()._sum(low, high, body, bound)
        if high < low - 1:  # the core may or may not see that its terms are defined
            raise Unsure
        return total


def value(term: Node, point: dict[str, Value]) -> Value:
    """That of a term or a formula, or None if it is unknown."""
    with suppress(Unsure):
        return Valuation(point).of(term)


def differ(a: Value, b: Value) -> bool:
    """Whether two values are known not to be the same."""
    return None not in (a, b) and (ends(a)[-1] < ends(b)[0] or ends(b)[-1] < ends(a)[0])
