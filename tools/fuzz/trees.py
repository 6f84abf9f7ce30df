"""Draws terms and formulas as nested tuples, and says what each one means as a term of the core.

A seed has few names and small values, and its trees share parts, so that coincidences are common.
"""

import random
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import cache

from lsp.proof.core.terms import OPEN, Name, Term, index, number

from .evaluator import Node
from .valuation import Value, exactly, sign

_SIGNS = [(-1, 0, 1), (-1, 0, 1), (1,), (0, 1), (-1,), (-1, 0), (-1, 1), (0,)]
_REALS, _WHOLES, _FUNCTIONS = "xytuvwzo", "jknmlrqi", "fegh"
NAMES = {
    label: Name(label, arity, is_whole, frozenset(signs))
    for labels, arity, is_whole in [(_REALS, 0, False), (_WHOLES, 0, True), (_FUNCTIONS, 1, False)]
    for label, signs in zip(labels, _SIGNS, strict=False)
} | {"e": Name("e", 1, True), "b": Name("b", 2), "c": Name("c", 0, True)}  # no tree has c
HALF = Fraction(1, 2)
RELATIONS = ["=", "!=", "<", "<=", ">", ">="]
_VALUES = [-3, -2, -1, -1, 0, 0, 0, 1, 1, 2, 2, 3, 4, HALF, -HALF, HALF / 2, 3 * HALF]
_EXPONENTS = [-2, -1, -1, -1, 0, 2, 2, 3, HALF, HALF, HALF, -HALF, 3 * HALF, Fraction(1, 3)]


def admits(name: Name, value: Value) -> bool:
    """Whether the value keeps to the name's declaration."""
    return sign(value) in name.signs and (not name.is_whole or exactly(value) % 1 == 0)


_ALLOWED = {label: [x for x in _VALUES if admits(name, x)] for label, name in NAMES.items()}


def _point(rng: random.Random) -> dict[str, Value]:
    def draw(label: str) -> Value:
        at = cache(lambda arguments: rng.choice(_ALLOWED[label]))
        return (lambda *arguments: at(arguments)) if NAMES[label].arity else at(())

    return {label: draw(label) for label in NAMES}


class Trial:
    """What one seed draws, and what comes of it."""

    #: Whether to draw only what a chained proof can hold.
    is_written = False

    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.pick = self.rng.choice
        self.points = [_point(random.Random(self.rng.random())) for _ in range(6)]
        self.reals = [self.pick("xxt"), self.pick(_REALS)]
        self.wholes = ["j", "k", "k", self.pick(_WHOLES)]
        self.function = self.pick("ffeghb")
        #: How often each rule or check met with each verdict.
        self.counts: Counter[tuple[str, str]] = Counter()
        self.faults: list[str] = []
        self._drawn: list[Node] = []

    def record(self, check: str, verdict: str, *details: object) -> None:
        """Counts a verdict, and keeps the details of a fault."""
        self.counts[check, verdict] += 1
        if verdict in ("wrong", "crashed"):
            self.faults.append(f"{check}, {verdict}: {', '.join(map(str, details))}")

    def one_of(self, *forms: Callable[[], Node]) -> Node:
        """Draws only the form that is picked."""
        return self.pick(forms)()

    def whole(self, depth: int = 1) -> Node:
        """A tree that is an integer by its form."""
        if depth <= 0 or self.rng.random() < 0.4:
            return self.pick([*self.wholes, self.pick([-1, 0, 1]), self.pick([-2, 1, 2, 3])])
        return self.one_of(
            lambda: ("+", self.whole(depth - 1), self.pick([-1, 1])),
            lambda: (self.pick("++*"), self.whole(depth - 1), self.whole(0)),
            lambda: self.pick([("floor", self.tree(depth - 1)), ("e", self.whole(0))]),
            lambda: ("floor", ("*", 2, ("^", self.whole(0), -1))),
        )

    def tree(self, depth: int = 2) -> Node:
        """A term."""
        pick, part = self.pick, lambda: self.tree(depth - pick([1, 1, 2]))
        if self._drawn and self.rng.random() < 0.15:
            return pick(self._drawn)
        if depth <= 0:
            leaf = pick([*self.reals, *self.reals, self.whole(0), pick(_VALUES), self.call()])
            return ("^", leaf, pick([-1, -1, HALF])) if self.rng.random() < 0.15 else leaf
        forms = [
            *[lambda: (pick("+*"), part(), part())] * 4,
            *[lambda: ("^", part(), pick(_EXPONENTS))] * 4,
            lambda: ("*", (same := part()), ("^", same, pick(_EXPONENTS))),
            lambda: (pick(["floor", "floor", "ceiling", "abs", "named"]), part()),
            lambda: (pick(["min", "max", "remainder", "gcd"]), part(), part()),
            lambda: (pick(["if", "if", "piecewise"]), self.claim(depth - 1), part(), part()),
            *[lambda: ("sum", pick("jk"), self.whole(0), self.whole(depth - 1), part())] * 2,
        ]
        unwritten = [
            *[lambda: ("^", part(), pick([self.whole(), ("+", self.whole(0), self.tree(0))]))] * 3,
            lambda: ("only", self.claim(0), part()),
            lambda: ("witness", self.every(0)),
            lambda: self.call(part),
        ]
        tree = self.one_of(*forms, *[pick(unwritten)] * 2 * (not self.is_written))
        self._drawn += [tree] * (depth == 1 and len(str(tree)) < 60)
        return tree

    def call(self, argument: Callable[[], Node] | None = None) -> Node:
        """The seed's unknown function, applied."""
        draw = argument or (lambda: self.pick([self.whole(0), ("+", self.pick("jk"), -1)]))
        return (self.function, *(draw() for _ in range(NAMES[self.function].arity)))

    def claim(self, depth: int = 1) -> Node:
        """A formula."""
        if depth <= 0 or self.rng.random() < 0.5:
            left, right = self.tree(depth), self.tree(depth - 1)
            return (self.pick(RELATIONS), left, self.pick([0, 0, left, *[right] * 4]))
        connective = self.pick(["and", "and", "or", "implies", "xor", "iff"])
        return self.one_of(
            lambda: (connective, self.claim(depth - 1), self.claim(depth)),
            lambda: ("not", self.claim(depth)),
            lambda: (self.pick(["all", "exists"]), *self.every(depth - 1)[1:]),
        )

    def every(self, depth: int = 1) -> Node:
        """A "for all"."""
        limits = self.pick([0, 1, self.whole(0)]), self.pick([self.pick(self.wholes), self.whole()])
        low, high = (None if self.rng.random() < 0.1 else limit for limit in limits)
        about = (self.pick(RELATIONS), self.pick([self.call(), self.whole()]), self.tree(depth))
        return ("all", self.pick("jk"), low, high, self.pick([about, self.claim(depth + 1)]))


def core(tree: Node, scope: tuple[str, ...] = ()) -> Term:
    """The tree as a term. `scope` has the bound labels, from the innermost."""
    match tree:
        case None:
            return OPEN
        case str():
            return index(scope.index(tree)) if tree in scope else NAMES[tree]()
        case int() | Fraction():
            return number(tree)
        case ("sum" | "all" as kind, label, low, high, body):
            return Term(kind, core(low, scope), core(high, scope), core(body, (label, *scope)))
        case (kind, *parts) if kind in _SHORTHANDS:
            return core(_SHORTHANDS[kind](*parts), scope)
    kind, parts = tree[0], [core(part, scope) for part in tree[1:]]
    return NAMES[kind](*parts) if kind in NAMES else Term(kind, *parts)


_SHORTHANDS: dict[str, Callable[..., Node]] = {
    "-": lambda a, b: ("+", a, ("*", -1, b)),
    "/": lambda a, b: ("*", a, ("^", b, -1)),
    ">": lambda a, b: ("<", b, a),
    ">=": lambda a, b: ("<=", b, a),
    "named": lambda a: a,
    "abs": lambda a: ("max", a, ("-", 0, a)),
    "max": lambda a, b: ("if", ("<", a, b), b, a),
    "min": lambda a, b: ("if", ("<", a, b), a, b),
    "ceiling": lambda a: ("-", 0, ("floor", ("-", 0, a))),
    "remainder": lambda a, b: ("-", a, ("*", b, ("floor", ("/", a, b)))),
    "piecewise": lambda *parts: ("if", *parts),
    "or": lambda a, b: ("implies", ("not", a), b),
    "implies": lambda a, b: ("not", ("and", a, ("not", b))),
    "iff": lambda a, b: ("and", ("implies", a, b), ("implies", b, a)),
    "xor": lambda a, b: ("not", ("iff", a, b)),
    "exists": lambda label, low, high, body: ("not", ("all", label, low, high, ("not", body))),
}
