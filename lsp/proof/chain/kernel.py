"""The only code that makes facts.

A fact says: whatever values its symbols and unknown functions take, within their declarations,
its formula holds if its hypotheses do. Each rule below makes only true facts from true facts.
"""

from collections.abc import Iterable, Mapping
from dataclasses import InitVar, dataclass
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..reader.functions import gcd
from ..reader.logic import (
    ForAll,
    Not,
    Total,
    both,
    compare,
    conjuncts,
    exists,
    implies,
    negate,
    within,
)
from ..reader.reading import declarations, defined, fits, names_in, put, read, read_values
from . import ground
from .fingerprint import fingerprint

PROSE = "prose"
_KEY = object()


@dataclass(frozen=True)
class Fact:
    """`rests_on` holds all that was taken on trust: `PROSE`, and the claims that were cited."""

    formula: Boolean
    hypotheses: tuple[Boolean, ...]
    rests_on: frozenset[str]
    key: InitVar[object]

    def __post_init__(self, key: object) -> None:
        if key is not _KEY:
            raise TypeError("only the kernel's rules can make a fact")


@dataclass(frozen=True)
class Definition(Fact):
    """An assumption that some value of `name` satisfies, whatever the other names stand for."""

    name: Any


def _fact(formula: Boolean, hypotheses: Iterable[Boolean], *parents: Fact) -> Fact:
    rests_on = frozenset[str]().union(*(parent.rests_on for parent in parents))
    return Fact(formula, conjuncts(both(*hypotheses)), rests_on, _KEY)


def _without(formula: Boolean, fact: Fact) -> list[Boolean]:
    return [part for part in fact.hypotheses if part not in conjuncts(formula)]


def _require_absent(name: Any, formulas: Iterable[sp.Basic], problem: str) -> None:
    for formula in formulas:
        if name in names_in(formula):
            raise ValueError(f"{problem}: {name} occurs in {formula}")


def _require_index(index: sp.Basic) -> None:
    if not index.is_Symbol or declarations(index) != {"integer": True}:
        raise ValueError(f"the index {index} must be a symbol with integer=True and no sign")


def assume(claim: Any) -> Fact:
    """A formula holds if it holds."""
    return _fact(read(claim), [read(claim)])


def discharge(fact: Fact, hypothesis: Boolean) -> Fact:
    """Turns a hypothesis into the premise of an implication."""
    premise = read(hypothesis)
    return _fact(implies(premise, fact.formula), _without(premise, fact), fact)


def cut(fact: Fact, proof: Fact) -> Fact:
    """Replaces a hypothesis by whatever its proof needs."""
    return _fact(fact.formula, [*_without(proof.formula, fact), *proof.hypotheses], fact, proof)


def decide(claim: Any, facts: list[Fact]) -> Fact:
    """What z3 shows to follow from some facts. Raises `Undecided` if it does not."""
    ground.require(read(claim), both(*(fact.formula for fact in facts)))
    return _fact(read(claim), [part for fact in facts for part in fact.hypotheses], *facts)


def instantiate(fact: Fact, values: Mapping[Any, Any]) -> Fact:
    """Puts terms for symbols and functions, in the hypotheses too. Declarations join them."""
    present = names_in(both(*fact.hypotheses)) | names_in(fact.formula)
    terms = {name: value for name, value in read_values(values).items() if name in present}
    # Reading adds only that the new terms are defined, which the conditions say anyway.
    hypotheses = [read(put(hypothesis, terms)) for hypothesis in fact.hypotheses]
    conditions = [fits(name, value) for name, value in terms.items()]
    return _fact(put(fact.formula, terms), [*conditions, *hypotheses], fact)


def specialise(fact: Fact, term: Any) -> Fact:
    """What holds for every index in a range holds for a whole term in that range."""
    if not isinstance(fact.formula, ForAll):
        raise ValueError(f"{fact.formula} does not speak of every index")
    index, low, high, body = fact.formula.args
    value = read_values({index: term})[index]
    conditions = [defined(value), within(value, low, high)]
    return _fact(put(body, {index: value}), [*fact.hypotheses, *conditions], fact)


def generalise(fact: Fact, index: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Fact:
    """What holds for an index of which only its range was assumed holds for the whole range."""
    _require_index(index)
    low, high = put(low), put(high)
    hypotheses = _without(within(index, low, high), fact)
    _require_absent(index, [low, high, *hypotheses], "cannot speak of every index")
    return _fact(put(ForAll(index, low, high, fact.formula)), hypotheses, fact)


def earlier(formula: Boolean, index: sp.Symbol, low: sp.Expr) -> Boolean:
    """The induction hypothesis: past the first index, the formula holds at the one before."""
    return implies(compare(put(low), "<", index), put(formula, {index: index - 1}))


def induct(fact: Fact, index: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Fact:
    """Like `generalise`, for a fact that may also assume the induction hypothesis."""
    if low is -sp.oo:
        raise ValueError("an induction needs a first index")
    hypotheses = _without(earlier(fact.formula, index, low), fact)
    return generalise(_fact(fact.formula, hypotheses, fact), index, low, high)


def unfold(total: sp.Sum) -> Fact:
    """An empty sum is 0, and any other is a shorter one and its last term."""
    whole = put(total)
    if not isinstance(whole, Total):  # it was short enough to write out
        return _fact(sp.true, [])
    index, low, high, term = whole.args
    split = compare(whole, "==", Total(index, low, high - 1, term) + put(term, {index: high}))
    empty = implies(compare(high, "==", low - 1), compare(whole, "==", sp.S.Zero))
    last = implies(compare(low, "<=", high), put(split))
    return _fact(implies(defined(whole), both(empty, last)), [])


def define(head: sp.Expr, value: Any, first: Any = None) -> Definition:
    """Names a term, x = value, or a sequence, f(j) = value.

    With `first`, f(0) = first, and for j ≥ 1 the value may use f(j - 1). Where a value is
    undefined, or breaks the name's declaration, the definition says nothing.
    """

    def equation(left: sp.Expr, right: sp.Expr) -> Boolean:
        read_values({name if left.is_Symbol else head: right})  # a whole name needs a whole value
        return implies(fits(name, right), compare(left, "==", right))

    name, value = head if head.is_Symbol else head.func, put(sp.S(value))
    formula, low, sources = equation(head, value), -sp.oo, [value]
    if first is not None:
        (index,), low, first = head.args, sp.S.One, put(sp.S(first))
        sources = [first, value.xreplace({name(index - 1): sp.Dummy()})]
        _require_absent(index, [first], "the first value cannot depend on the index")
    _require_absent(name, sources, "the definition is circular")
    for index in reversed(head.args):
        _require_index(index)
        formula = put(ForAll(index, low, sp.oo, formula))
    if first is not None:
        formula = both(equation(name(0), first), formula)
    return Definition(formula, conjuncts(formula), frozenset(), _KEY, name)


def choose(name: sp.Symbol, existence: Boolean) -> Definition:
    """Names an index that has a property, if there is one."""
    existence = put(existence)
    _require_index(name)
    _require_absent(name, [existence], "the name is taken")
    if not isinstance(existence, Not) or not isinstance(existence.args[0], ForAll):
        raise ValueError(f"{existence} does not say that an index exists")
    index, low, high, body = existence.args[0].args
    formula = implies(existence, both(within(name, low, high), negate(put(body, {index: name}))))
    return Definition(formula, conjuncts(formula), frozenset(), _KEY, name)


def forget(fact: Fact, definition: Definition) -> Fact:
    """Drops the definition of a name that occurs nowhere else."""
    hypotheses = _without(definition.formula, fact)
    if len(hypotheses) < len(fact.hypotheses):
        _require_absent(definition.name, [fact.formula, *hypotheses], "the name is taken")
    return _fact(fact.formula, hypotheses, fact)


def bezout(p: sp.Expr, d: sp.Expr, unit: sp.Expr, P: sp.Expr, D: sp.Expr) -> Fact:
    """The one axiom: Bézout's identity, for two whole multiples p and d of a positive unit."""
    x, y, U = sp.symbols("x y U", positive=True)
    X, Y = sp.symbols("X Y", integer=True, positive=True)
    a, b, u, v = sp.symbols("a b u v", integer=True)
    G = gcd(x, y)
    formula = both(G > 0, *map(compare, (x, y, u * a + v * b), ["=="] * 3, (G * a, G * b, sp.S(1))))
    for index in (v, u, b, a):
        formula = exists(index, -sp.oo, sp.oo, formula)
    axiom = _fact(read(formula), [compare(x, "==", U * X), compare(y, "==", U * Y)])
    return instantiate(axiom, {x: p, y: d, U: unit, X: P, Y: D})


def argue(claim: Any) -> Fact:
    """A formula that is argued in prose. Everything that uses it says so."""
    return Fact(read(claim), (), frozenset([PROSE]), _KEY)


def cite(given: Any, conclusion: Any) -> Fact:
    """A claim that is proved elsewhere. The book looks for a proof of exactly this one."""
    source = frozenset([fingerprint(read(given), read(conclusion))])
    return Fact(read(conclusion), conjuncts(read(given)), source, _KEY)


def closes(fact: Fact, given: Any, conclusion: Any) -> bool:
    """Whether the fact is this claim: the same conclusion, from no other hypotheses."""
    return fact.formula == read(conclusion) and not _without(read(given), fact)
