"""The only code that makes facts.

A fact Γ ⊢ A says: for all values of its names, within their declarations, the formula A holds if
the hypotheses Γ do. Each rule makes true facts from true facts. Its docstring has the premises on
the left of ⟹, and Γ ∖ A is Γ without the conjuncts of A.
"""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import InitVar, dataclass

from . import ground
from .meaning import POSITIVE, everywhere, has_sign
from .normal import normal
from .terms import ANY_SIGN, OPEN, Name, Term, Undecided, abstract, both, compare, conjuncts, fill
from .terms import implies, index, is_whole, names, negate, number, parts_at, substitute, within

PROSE = "prose"
_KEY = object()


@dataclass(frozen=True)
class Fact:
    """`rests_on` holds all that was taken on trust: `PROSE`, and the claims that were cited."""

    stated: Term  # the formula, before anything in it has cancelled
    hypotheses: tuple[Term, ...]
    rests_on: frozenset[str]
    key: InitVar[object]

    def __post_init__(self, key: object) -> None:
        if key is not _KEY:
            raise TypeError("only the kernel's rules can make a fact")

    @property
    def formula(self) -> Term:
        """What is stated, in normal form. The hypotheses are in normal form too."""
        return normal(self.stated)


@dataclass(frozen=True)
class Definition(Fact):
    """A fact A ⊢ A, where some value of `name` satisfies A, whatever the other names stand for."""

    name: Name


def _fact(formula: Term, hypotheses: Iterable[Term], *parents: Fact, source: str = "") -> Fact:
    rests_on = frozenset([source] if source else []).union(*(fact.rests_on for fact in parents))
    _formula(formula)
    return Fact(formula, conjuncts(_formula(both(*hypotheses))), rests_on, _KEY)


def _formula(formula: Term) -> Term:
    if formula.sort != "f" or formula.loose:
        raise TypeError(f"{formula} is no formula, or has an index outside its binder")
    return normal(formula)


def _without(formula: Term, fact: Fact) -> list[Term]:
    dropped = conjuncts(_formula(formula))
    return [part for part in fact.hypotheses if part not in dropped]


def _require_absent(name: Name, places: Iterable[Term], problem: str) -> None:
    if any(name in names(place) for place in places):
        raise ValueError(problem.format(name.label))


def _require_index(name: Name) -> None:
    if name.arity or not name.is_whole or name.signs != ANY_SIGN:
        raise ValueError(f"the index {name.label} must be a symbol with integer=True and no sign")


def _require_value(name: Name, value: Term) -> None:
    if value.sort != "t" or value.loose >> name.arity:
        raise TypeError(f"{value} is no value for {name.label}")
    if name.is_whole and not is_whole(value):
        raise Undecided(f"{name.label} is whole, but its value is not known to be")


def assume(formula: Term) -> Fact:
    """A ⊢ A."""
    return _fact(formula, [formula])


def discharge(fact: Fact, premise: Term) -> Fact:
    """Γ ⊢ B  ⟹  Γ ∖ A ⊢ A → B."""
    return _fact(implies(premise, fact.stated), _without(premise, fact), fact)


def cut(fact: Fact, proof: Fact) -> Fact:
    """Γ ⊢ B, and Δ ⊢ A  ⟹  Γ ∖ A, Δ ⊢ B."""
    return _fact(fact.stated, [*_without(proof.formula, fact), *proof.hypotheses], fact, proof)


def decide(goal: Term, facts: Iterable[Fact], hints: ground.Hints = ground.no_hints) -> Fact:
    """Each Γᵢ ⊢ Aᵢ  ⟹  all the Γᵢ ⊢ B, if z3 shows that the Aᵢ imply B."""
    facts = list(facts)
    ground.require(_formula(goal), both(*(fact.formula for fact in facts)), hints)
    return _fact(goal, [part for fact in facts for part in fact.hypotheses], *facts)


def instantiate(fact: Fact, values: Mapping[Name, Term]) -> Fact:
    """Γ ⊢ A  ⟹  each t has the sign of its x, Γ[t/x] ⊢ A[t/x]. A whole x needs a whole t."""
    present = names(both(*fact.hypotheses)) | names(fact.stated)
    values = {name: value for name, value in values.items() if name in present}
    for name, value in values.items():
        _require_value(name, value)
    declared = [everywhere(name, has_sign(value, name.signs)) for name, value in values.items()]
    hypotheses = substitute(both(*fact.hypotheses), values)
    return _fact(substitute(fact.stated, values), [*declared, hypotheses], fact)


def specialise(fact: Fact, value: Term) -> Fact:
    """Γ ⊢ A(k) for k = a, …, b  ⟹  Γ, a ≤ t ≤ b ⊢ A(t), for a whole t."""
    if fact.formula.kind != "all":
        raise ValueError("this reason does not speak of every index")
    low, high, body = fact.formula.parts
    _require_value(Name("an index", is_whole=True), value)
    return _fact(fill(body, (value,)), [*fact.hypotheses, within(value, low, high)], fact)


def generalise(fact: Fact, name: Name, low: Term, high: Term) -> Fact:
    """Γ, a ≤ k ≤ b ⊢ A(k)  ⟹  Γ ⊢ A(k) for k = a, …, b, if k is not in Γ, a or b."""
    _require_index(name)
    hypotheses = _without(within(name(), low, high), fact)
    problem = "cannot speak of every index: {} occurs in a hypothesis or a limit"
    _require_absent(name, [low, high, *hypotheses], problem)
    return _fact(Term("all", low, high, abstract(fact.stated, [name])), hypotheses, fact)


def earlier(formula: Term, name: Name, low: Term) -> Term:
    """The induction hypothesis: a < k → A(k - 1)."""
    if low is OPEN:
        raise ValueError("an induction needs a first index")
    return implies(compare(low, "<", name()), substitute(normal(formula), {name: name() - 1}))


def induct(fact: Fact, name: Name, low: Term, high: Term) -> Fact:
    """Γ, a ≤ k ≤ b, a < k → A(k - 1) ⊢ A(k)  ⟹  Γ ⊢ A(k) for k = a, …, b, on the same terms."""
    hypotheses = _without(earlier(fact.formula, name, low), fact)
    return generalise(_fact(fact.stated, hypotheses, fact), name, low, high)


def unfold(total: Term) -> Fact:
    """⊢ Σ from a to b is 0 if b = a - 1, and is Σ from a to b - 1, plus the term at b."""
    if total.kind != "sum":
        raise TypeError(f"{total} is no sum")
    low, high, body = total.parts
    empty = implies(compare(high, "=", low - 1), compare(total, "=", 0))
    last = compare(total, "=", Term("sum", low, high - 1, body) + fill(body, (high,)))
    return _fact(both(empty, implies(compare(low, "<=", high), last)), [])


def define(name: Name, value: Term, first: Term | None = None) -> Definition:
    """Defines x = t, or f(k) = t(k) for all whole k, where the value has the declared sign.

    With `first`, f(0) is that, and for k ≥ 1 the value may use f(k - 1).
    """

    def equation(left: Term, right: Term) -> Term:
        _require_value(name, right)
        return implies(has_sign(right, name.signs), compare(left, "=", right))

    rule = equation(name(*map(index, range(name.arity))), value)
    if first is None:
        _require_absent(name, [value], "the definition of {} is circular")
        return _definition(name, everywhere(name, rule))
    if name in names(first) or any(step is not number(-1) for step in _steps(name, value)):
        raise ValueError(f"the definition of {name.label} is circular")
    start = equation(name(number(0)), first)
    return _definition(name, both(start, everywhere(name, rule, low=number(1))))


def _steps(name: Name, term: Term, depth: int = 0) -> Iterator[Term]:
    """How far each use of a sequence is from the index at which it is being defined."""
    if term.data == name:
        yield normal(term.parts[0] - index(depth))
    for part, inner in parts_at(term, depth):
        if name in names(part):
            yield from _steps(name, part, inner)


def choose(name: Name, claim: Term) -> Definition:
    """Defines k as an index at which an "all" fails: if it does, then a ≤ k ≤ b and not A(k)."""
    if claim.kind != "all":
        raise TypeError(f"{claim} does not speak of every index")
    _require_index(name)
    _require_absent(name, [claim], "the name {} is taken")
    return _definition(name, implies(negate(claim), negate(ground.instance(claim, name()))))


def _definition(name: Name, formula: Term) -> Definition:
    return Definition(_formula(formula), conjuncts(_formula(formula)), frozenset(), _KEY, name)


def forget(fact: Fact, definition: Definition) -> Fact:
    """Γ, D ⊢ A  ⟹  Γ ⊢ A, if the name that D defines is not in Γ or A."""
    hypotheses = _without(definition.formula, fact)
    if len(hypotheses) < len(fact.hypotheses):
        _require_absent(definition.name, [fact.formula, *hypotheses], "the name {} is taken")
    return _fact(fact.stated, hypotheses, fact)


def bezout(p: Term, d: Term, unit: Term, P: Term, D: Term) -> Fact:
    """The one axiom: p = unit·P, d = unit·D ⊢ G > 0, p = Ga, d = Gb and ua + vb = 1.

    Here G is gcd(p, d), all five terms are positive, P and D are whole, and whole a, b, u, v exist.
    """
    declared = [Name(label, 0, label in "PD", POSITIVE) for label in ("p", "d", "unit", "P", "D")]
    x, y, U, X, Y = (name() for name in declared)
    G, (v, u, b, a) = Term("gcd", x, y), map(index, range(4))
    equations = compare(x, "=", G * a), compare(y, "=", G * b), compare(u * a + v * b, "=", 1)
    denial = negate(both(compare(G, ">", 0), *equations))
    for _ in range(4):
        denial = Term("all", OPEN, OPEN, denial)
    axiom = _fact(negate(denial), [compare(x, "=", U * X), compare(y, "=", U * Y)])
    return instantiate(axiom, dict(zip(declared, (p, d, unit, P, D), strict=True)))


def argue(formula: Term) -> Fact:
    """⊢ A, on the strength of prose. Every fact that is made from it says so."""
    return _fact(formula, [], source=PROSE)


def cite(given: Term, conclusion: Term) -> Fact:
    """Γ ⊢ A, as proved elsewhere. Every fact that is made from it keeps its fingerprint."""
    return _fact(conclusion, [given], source=fingerprint(given, conclusion))


def closes(fact: Fact, given: Term, conclusion: Term) -> bool:
    """Whether the fact is this claim: the same conclusion, from no other hypotheses."""
    return fact.formula is _formula(conclusion) and not _without(given, fact)


def fingerprint(given: Term, conclusion: Term) -> str:
    """A digest of all that a claim says and declares, by which a citation finds its proof."""
    declared = sorted(names(given) | names(conclusion), key=repr)
    for name, following in zip(declared, declared[1:], strict=False):
        if (name.label, name.arity) == (following.label, following.arity):
            raise ValueError(f"two different symbols are called {name.label}: declare it only once")
    hypotheses = sorted(part.key for part in conjuncts(_formula(given)))
    spelling = repr([declared, hypotheses, _formula(conclusion).key])
    return hashlib.sha256(spelling.encode()).hexdigest()[:24]
