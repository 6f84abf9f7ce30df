"""Draws claims. Most are true or nearly true, since a wrong verdict hides at the boundary."""

import itertools
import random
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from .evaluator import Meaningless, Node, OutOfReach, Point, obeys, truth, value

#: Each symbol's declaration.
SYMBOLS = {
    "x": "",
    "y": "",
    "r": "real",
    "t": "positive",
    "u": "nonnegative",
    "v": "negative",
    "z": "nonzero",
    "k": "integer",
    "j": "integer",
    "n": "positive integer",
    "e": "even",
    "o": "odd",
    "w": "prime",
}
_HALF = Fraction(1, 2)
_VALUES = [*map(Fraction, [*range(-3, 6), "-3/2", "-1/3", "1/4", "1/2", "5/2"])]
_RELATIONS = ["<", "<=", ">", ">=", "==", "!="]
_POINTS = 16


@dataclass(frozen=True)
class Case:
    """A claim, and the points at which to try it."""

    claim: Node
    given: list[Node]
    points: list[Point]
    #: Whether the hypotheses allow no point but the one listed.
    is_pinned: bool
    #: Whether sympy may simplify as it builds the claim.
    is_simplified: bool


def draw(seed: int) -> Case:
    """The case with this number."""
    return _Author(random.Random(seed)).case()


class _Author:
    def __init__(self, rng: random.Random) -> None:
        self._rng, self._pick = rng, rng.choice
        self._names = rng.sample(sorted(SYMBOLS), rng.choice([1, 2, 2]))
        allowed = [[at for at in _VALUES if obeys(at, SYMBOLS[name])] for name in self._names]
        grid = list(itertools.product(*allowed))
        chosen = rng.sample(grid, min(len(grid), _POINTS))
        self._points = [dict(zip(self._names, values, strict=True)) for values in chosen]

    def case(self) -> Case:
        is_simplified = self._rng.random() < 0.5
        if self._rng.random() < 0.4:
            return self._pinned(is_simplified)
        claim, given = self._pick([self._bound, self._near_identity, self._inference])()
        given += [self._test() for _ in range(self._pick([0, 0, 1, 2]))]
        if self._rng.random() < 0.9:  # mostly, keep the hypotheses consistent
            given = [hypothesis for hypothesis in given if truth(hypothesis, self._points[0])]
        if self._rng.random() < 0.25:
            claim = (self._pick(["implies", "implies", "or", "and", "xor"]), self._test(), claim)
        return Case(claim, given, self._points, False, is_simplified)

    def _pinned(self, is_simplified: bool) -> Case:
        """A term against its value at one point, which now and then breaks a declaration."""
        point = self._points[0]
        if self._rng.random() < 0.05:
            point = point | {self._names[0]: self._pick(_VALUES)}
        term = self._term(self._pick([1, 2, 2]))
        target = self._pick(self._values(term, [point])) + self._pick([0, 0, 0, 1, -_HALF])
        claim = (self._pick(["==", "==", *_RELATIONS]), term, target)
        given = [("==", name, at) for name, at in point.items()]
        return Case(claim, given, [point], True, is_simplified)

    def _bound(self) -> tuple[Node, list[Node]]:
        """A term against the greatest or least value that it takes at a few points."""
        term = self._term(self._pick([1, 1, 2]))
        values = self._values(term, self._points[: self._pick([3, _POINTS])])
        relation = self._pick(["<", "<=", "<=", ">", ">=", ">="])
        box = [("and", (">=", name, -3), ("<=", name, 5)) for name in self._names]
        return (relation, term, (max if "<" in relation else min)(values)), self._pick([[], box])

    def _near_identity(self) -> tuple[Node, list[Node]]:
        term = self._term(1)
        return (self._pick(["==", "==", "<=", ">="]), term, self._blurred(term)), []

    def _inference(self) -> tuple[Node, list[Node]]:
        """Does the same thing to both sides of a relation."""
        left, right = self._names[0], self._pick([*self._names[1:], self._pick(_VALUES)])
        relation = self._pick([r for r in _RELATIONS if truth((r, left, right), self._points[0])])
        term = self._term(1)
        changed = _replaced(term, left, right)
        return (self._pick([relation, "<=", ">=", "=="]), term, changed), [(relation, left, right)]

    def _blurred(self, term: Node) -> Node:
        """What a careless hand might simplify the term to."""
        match term:
            case ("abs" | "floor" | "ceiling" | "min" | "max" | "remainder" | "mod", part, *_):
                return part
            case ("if", _, *branches):
                return self._pick(branches)
            case ("sum" | "integral" as kind, body, variable, start, end):
                return (kind, self._blurred(body), variable, start, self._blurred(end))
            case ("+" | "-" | "*" | "/" | "^" as kind, left, right):
                return (kind, self._blurred(left), right)
        return term

    def _values(self, term: Node, points: list[Point]) -> list[Fraction]:
        values = []
        for point in points:
            with suppress(Meaningless, OutOfReach):
                values.append(value(term, point).limit_denominator(10_000))
        return values or [Fraction(0)]

    def _atom(self) -> Node:
        return self._pick([*self._names, *self._names, self._pick([-2, -1, 0, _HALF, 1, 2, 3])])

    def _test(self) -> Node:
        name = self._pick(self._names)
        others = [other for other in self._names if other != name]
        limit = self._pick([0, self._pick(self._points)[name], *others])
        test = (self._pick(_RELATIONS), name, limit)
        return ("not", test) if self._rng.random() < 0.1 else test

    def _linear(self) -> Node:
        scaled = ("*", self._pick([-1, 2, 3, _HALF]), self._atom())
        shifted = (self._pick("+-"), self._atom(), self._atom())
        return self._pick([self._atom(), self._atom(), scaled, shifted])

    def _term(self, depth: int) -> Node:
        if depth == 0:
            return self._linear()
        pick, inner, other = self._pick, self._term(depth - 1), self._atom()
        forms = [
            lambda: (pick("+-*/"), *pick([(inner, other), (other, inner)])),
            lambda: ("^", inner, pick([2, -1, _HALF, _HALF, _HALF, Fraction(1, 3), -_HALF])),
            lambda: pick([("abs", inner), (pick(["min", "max"]), inner, other)]),
            lambda: (pick(["floor", "ceiling"]), inner),
            lambda: ("remainder", inner, pick([2, 3, -2, _HALF, other])),
            lambda: ("if", self._test(), inner, pick([other, ("/", 1, other)])),
            lambda: ("if", self._test(), other, inner),
        ]
        if depth == 1:
            forms += [self._accumulation, self._accumulation, self._accumulation, self._rarity]
        return pick(forms)()

    def _rarity(self) -> Node:
        pick, name = self._pick, self._names[0]
        return pick(
            [
                ("slope", (pick("*/"), self._linear(), ("+", name, self._atom())), name),
                ("^", pick([2, _HALF, -1, self._atom()]), self._linear()),
                ("unknown", self._linear()),
                ("gcd", self._linear(), self._atom()),
                ("mod", self._linear(), pick([2, 3, -2])),
                ("remainder", ("+", ("^", name, pick([2, 3])), self._linear()), pick([2, 3, 4])),
            ]
        )

    def _accumulation(self) -> Node:
        """Its variable is often free in its own limits, or leaves its declaration."""
        pick, kind = self._pick, self._pick(["sum", "integral"])
        usual = "k" if kind == "sum" else "x"
        variable = pick([*self._names, usual, pick(sorted(SYMBOLS))])
        kinks = [("abs", variable), ("min", variable, 1), ("max", variable, 0), ("floor", variable)]
        body = pick([1, variable, variable, ("^", variable, 2), pick(kinks)])
        body = pick([body, (pick("+*"), body, self._atom())])
        if kind == "sum" and self._rng.random() < 0.15:
            body = pick([("/", 1, variable), ("sum", body, variable, 1, pick([2, variable]))])
        name = pick(self._names)
        ends = [name, ("abs", name), ("max", name, 0), ("floor", name), self._linear(), 1, 3]
        return (kind, body, variable, pick([0, 0, 1, 1, -1, -2, name]), pick(ends))


def _replaced(term: Node, name: str, other: Node) -> Node:
    if not isinstance(term, tuple):
        return other if term == name else term
    kind, *parts = term
    if kind == "slope":
        return term
    kept = 2 if kind in ("sum", "integral") else 0
    return (kind, *parts[:kept], *(_replaced(part, name, other) for part in parts[kept:]))
