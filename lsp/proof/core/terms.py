"""Terms and formulas: immutable trees, which are checked as they are built and never rewritten.

A bound variable has no name. It is `index(0)` under its own binder, and one more for each binder in
between, so no substitution can capture it. Equal trees are one object, and `is` compares them.
"""

import hashlib
import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, lru_cache, partial
from typing import Any
from weakref import WeakValueDictionary

Number = int | Fraction
ANY_SIGN = frozenset([-1, 0, 1])
COMPARISONS = ("=", "!=", "<", "<=")
BINDERS = ("sum", "all")  # each has a first index, a last index and a body
MAX_DIGITS = 4000  # Python will not print an integer that is much longer
TOO_LONG = f"a number in the claim is past the limit of {MAX_DIGITS:,} digits"
_TOO_LARGE = 10**MAX_DIGITS

#: Each kind's own sort, and a pattern for those of its parts: term, formula, or open limit.
_GRAMMAR = {
    "number": ("t", ""),
    "name": ("t", "t*"),
    "index": ("t", ""),
    **dict.fromkeys(["+", "*"], ("t", "t*")),
    **dict.fromkeys(["^", "gcd"], ("t", "tt")),
    "floor": ("t", "t"),
    "if": ("t", "ftt"),
    "only": ("t", "ft"),
    "sum": ("t", "ttt"),
    "witness": ("t", "f"),
    **dict.fromkeys(COMPARISONS, ("f", "tt")),
    "and": ("f", "f*"),
    "not": ("f", "f"),
    "all": ("f", "[to][to]f"),
    "open": ("o", ""),
}
remembered = lru_cache(maxsize=2**17)


class Undecided(Exception):
    """The claim was neither proved nor refuted. The message says what stood in the way."""


@dataclass(frozen=True, repr=False)
class Name:
    """An unknown number, or an unknown function of `arity` numbers, with its declaration."""

    label: str
    arity: int = 0
    is_whole: bool = False
    signs: frozenset[int] = ANY_SIGN
    origin: Any = field(default=None, hash=False)  # tells names apart, and is never looked into

    def __call__(self, *arguments: "Term") -> "Term":
        return Term("name", *arguments, data=self)

    def __repr__(self) -> str:
        return repr((self.label, self.arity, self.is_whole, sorted(self.signs)))


class Term:
    """A tree. `meaning.py` says what each kind means."""

    __slots__ = ("kind", "parts", "data", "sort", "loose", "key", "__weakref__")
    kind: str
    parts: tuple["Term", ...]
    data: Any  # a number's value, a `Name`, or an index's depth
    sort: str
    loose: int  # bit i is set if `index(i)` occurs, and is not bound inside
    key: bytes  # a digest of the tree, which is the same on every computer

    def __new__(cls, kind: str, *parts: "Term", data: Any = None) -> "Term":
        if (known := _TERMS.get((kind, parts, data))) is not None:
            return known
        _check(kind, parts, data)
        loose = 1 << data if kind == "index" else 0
        for position, part in enumerate(parts):
            loose |= part.loose >> _binds(kind, position)
        spelling = f"{kind} {data};".encode() + b"".join(part.key for part in parts)
        key = hashlib.blake2b(spelling, digest_size=16).digest()
        self = _TERMS[kind, parts, data] = object.__new__(cls)
        values = (kind, parts, data, _GRAMMAR[kind][0], loose, key)
        for slot, value in zip(cls.__slots__, values, strict=False):
            object.__setattr__(self, slot, value)
        return self

    def __setattr__(self, slot: str, value: Any) -> None:
        raise AttributeError("a term cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Term, data=self.data), (self.kind, *self.parts)

    def __repr__(self) -> str:
        words = [self.kind, getattr(self.data, "label", self.data), *self.parts]
        return f"({' '.join(str(word) for word in words if word is not None)})"

    def __add__(self, other: "Term | Number") -> "Term":
        return Term("+", self, _term(other))

    def __sub__(self, other: "Term | Number") -> "Term":
        return self + _term(other) * -1

    def __mul__(self, other: "Term | Number") -> "Term":
        return Term("*", self, _term(other))

    def __pow__(self, other: "Term | Number") -> "Term":
        return Term("^", self, _term(other))


_TERMS: WeakValueDictionary[Hashable, Term] = WeakValueDictionary()


def _check(kind: str, parts: tuple[Term, ...], data: Any) -> None:
    match kind:
        case "number":
            is_fit = type(data) in (int, Fraction)
            if is_fit and max(abs(data.numerator), data.denominator) >= _TOO_LARGE:
                raise Undecided(TOO_LONG)
        case "name":
            is_fit = len(parts) == data.arity and frozenset() < data.signs <= ANY_SIGN
        case "sum" | "all":
            is_fit = all(limit.kind == "open" or is_whole(limit) for limit in parts[:2])
        case "witness":
            is_fit = [part.kind for part in parts] == ["all"]
        case _:
            is_fit = type(data) is int and data >= 0 if kind == "index" else data is None
    if not is_fit or not re.fullmatch(_GRAMMAR[kind][1], "".join(part.sort for part in parts)):
        raise TypeError(f"no {kind!r} can be made of {data!r} and {parts}")


def _binds(kind: str, position: int) -> bool:
    return position == 2 and kind in BINDERS


def _term(value: Term | Number) -> Term:
    return value if isinstance(value, Term) else number(value)


def number(value: Number) -> Term:
    """A rational number."""
    return Term("number", data=value.numerator if value.denominator == 1 else value)


def index(depth: int) -> Term:
    """A bound variable."""
    return Term("index", data=depth)


TRUE = Term("and")
FALSE = Term("not", TRUE)
OPEN = Term("open")


def compare(left: Term | Number, relation: str, right: Term | Number) -> Term:
    """A comparison. One with > or >= is turned round."""
    if relation in (">", ">="):
        return compare(right, relation.replace(">", "<"), left)
    return Term(relation, _term(left), _term(right))


def conjuncts(formula: Term) -> tuple[Term, ...]:
    """The formulas that a formula joins by "and"."""
    return formula.parts if formula.kind == "and" else (formula,)


def both(*formulas: Term) -> Term:
    """All of the formulas."""
    parts = list(dict.fromkeys(part for formula in formulas for part in conjuncts(formula)))
    return FALSE if FALSE in parts else parts[0] if len(parts) == 1 else Term("and", *parts)


def negate(formula: Term) -> Term:
    """The opposite of a formula."""
    return formula.parts[0] if formula.kind == "not" else Term("not", formula)


def either(*formulas: Term) -> Term:
    """At least one of the formulas."""
    return negate(both(*map(negate, formulas)))


def implies(premise: Term, conclusion: Term) -> Term:
    """If the one, then the other."""
    return negate(both(premise, negate(conclusion)))


def within(value: Term, low: Term, high: Term) -> Term:
    """The value lies between the limits."""
    pairs = [(low, value), (value, high)]
    return both(*(Term("<=", *pair) for pair in pairs if OPEN not in pair))


@remembered
def is_whole(term: Term) -> bool:
    """Whether the term is an integer by its form alone."""
    match term.kind, term.parts:
        case "number", _:
            return term.data.denominator == 1
        case "name", _:
            return term.data.is_whole
        case ("+" | "*", [*parts]) | ("if" | "only", [_, *parts]) | ("sum", [_, _, *parts]):
            return all(map(is_whole, parts))
        case "^", [base, exponent] if exponent.kind == "number":
            return is_whole(base) and is_whole(exponent) and exponent.data >= 0
    return term.kind in ("index", "floor", "witness")


@remembered
def names(term: Term) -> frozenset[Name]:
    """The unknowns that occur in a term."""
    return frozenset([term.data] * (term.kind == "name")).union(*map(names, term.parts))


@remembered
def kinds(term: Term) -> frozenset[str]:
    """The kinds of node that occur in a term."""
    return frozenset([term.kind]).union(*map(kinds, term.parts))


def parts_at(term: Term, depth: int) -> Iterator[tuple[Term, int]]:
    """The parts of a term that stands under `depth` binders, each with its own depth."""
    return ((part, depth + _binds(term.kind, place)) for place, part in enumerate(term.parts))


def _mapped(change: Callable[[Term, int], Term], term: Term, depth: int) -> Term:
    return Term(term.kind, *(change(*part) for part in parts_at(term, depth)), data=term.data)


@remembered
def shift(term: Term, by: int, depth: int = 0) -> Term:
    """The same term, for use under `by` more binders."""
    if not by or not term.loose >> depth:
        return term
    if term.kind == "index":
        return index(term.data + by)
    return _mapped(lambda part, inner: shift(part, by, inner), term, depth)


@remembered
def fill(body: Term, values: tuple[Term, ...], depth: int = 0) -> Term:
    """Takes a body out of its binders, with `values[i]` for `index(i)`."""
    if not body.loose >> depth:
        return body
    if body.kind != "index":
        return _mapped(lambda part, inner: fill(part, values, inner), body, depth)
    if body.data - depth >= len(values):
        return index(body.data - len(values))
    if not is_whole(value := values[body.data - depth]):
        raise Undecided("an index takes only a value that is known to be whole")
    return shift(value, depth)


def abstract(term: Term, variables: Sequence[Name]) -> Term:
    """Makes a body of a term without loose indices, with `index(i)` for `variables[i]`."""

    @cache
    def inside(part: Term, depth: int) -> Term:
        if part.kind == "name" and part.data in variables:
            return index(depth + variables.index(part.data))
        return part if names(part).isdisjoint(variables) else _mapped(inside, part, depth)

    return inside(term, 0)


def substitute(term: Term, values: Mapping[Name, Term]) -> Term:
    """Puts terms for names, all at once. In a function's value, `index(i)` is its argument i."""
    done: dict[Term, Term] = {}

    def inside(part: Term, _: int) -> Term:
        if part not in done and not names(part).isdisjoint(values):
            new = _mapped(inside, part, 0)
            done[part] = fill(values[new.data], new.parts) if new.data in values else new
        return done.get(part, part)

    return inside(term, 0)
