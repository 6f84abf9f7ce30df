"""The kernel's one question to z3: does a formula follow from others?

Each sum, and each value of an unknown function, becomes an unknown. All that z3 is told of them is
that equal arguments give equal values, so a solution that it finds need not be a counterexample.
"""

from collections.abc import Hashable, Iterator
from functools import cmp_to_key, lru_cache

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..errors import Undecided
from ..identity import is_identity
from ..ladder import Ladder
from ..reader.logic import (
    All,
    Bound,
    ForAll,
    If,
    Not,
    Total,
    both,
    compare,
    conjuncts,
    implies,
    negate,
)
from ..reader.reading import put
from ..translate import Translation
from ..trees import Tree, every
from .quantifiers import Instances, instance

_MOST_CASES = 5  # conditions in one comparison that are split, at twice the work each


class Open(Undecided):
    """The facts leave room for `goal` to fail: nothing in them rules out `values`."""

    def __init__(self, goal: Boolean, values: dict[sp.Expr, sp.Basic]) -> None:
        super().__init__(f"{goal} does not follow from the facts given")
        self.goal, self.values = goal, values

    def value_of(self, term: sp.Expr) -> sp.Expr | None:
        """The number that the values give a term, if they give it one."""
        try:
            value = _split(put(term)).xreplace(self.values)
            value = put(value) if value.has(If) else value
        except (Undecided, TypeError, ValueError):  # it has a bound index, or divides by 0
            return None
        return value if value.is_number and value.is_finite else None


@lru_cache(maxsize=2**12)
def require(goal: Boolean, known: Boolean) -> None:
    """Returns only if the goal follows from what is known. Both have been read."""
    known = _detached(known)
    for part in conjuncts(goal):
        if part in conjuncts(known):
            continue
        if isinstance(part, ForAll):
            require(instance(part, sp.Dummy("index", integer=True)), known)
        elif isinstance(part, Not) and isinstance(part.args[0], All):
            *premises, last = part.args[0].args
            require(negate(last), both(known, *premises))
        else:
            _solve(part, known)


def _detached(known: Boolean) -> Boolean:
    """Drops each premise that is known word for word, which spares z3 its quantifiers."""
    parts = conjuncts(known)
    shorter = [
        negate(both(*(p for p in part.args[0].args if p not in parts)))
        if isinstance(part, Not) and isinstance(part.args[0], All)
        else part
        for part in parts
    ]
    return known if tuple(shorter) == parts else _detached(both(*shorter))


def _solve(goal: Boolean, known: Boolean) -> None:
    ordered = sorted(conjuncts(known), key=cmp_to_key(sp.Basic.compare))
    translation = _Translation()
    formulas = Instances().of([*ordered, negate(goal)])
    *trees, denial = map(translation.formula, [*_equal_floors(All(*formulas)), *formulas])
    unknowns = translation.unknowns
    # An identity holds only where its terms are defined. Reading made that a goal of its own.
    model = Ladder(unknowns.sorts).solve(
        [*unknowns.facts, *trees, denial],
        lambda: isinstance(goal, sp.Eq) and is_identity(translation.formula(goal), unknowns),
    )
    if model is not None:
        names = unknowns.symbols | {term: name for name, term in unknowns.opaque.items()}
        raise Open(goal, {term: model(name) for term, name in names.items()})


def _equal_floors(formula: Boolean) -> Iterator[Boolean]:
    """Equal numbers have equal floors, which z3 can take very long to see for itself."""
    floors = [term for term in sp.ordered(formula.atoms(sp.floor)) if not term.has(Bound)]
    sides = [side for equation in formula.atoms(sp.Eq) for side in equation.args] if floors else []
    wholes = [x for x in sp.ordered(set(sides) - set(floors)) if x.is_integer and not x.has(Bound)]
    pairs = [(floor.args[0], floor) for floor in floors] + [(x, x) for x in wholes]
    for position, (number, floor) in enumerate(pairs[: len(floors)]):
        for other, its_floor in pairs[position + 1 :]:
            yield implies(compare(number, "==", other), compare(floor, "==", its_floor))


class _Translation(Translation):
    """Side conditions are ignored here, since each comparison comes with its own."""

    def _new_formula(self, claim: sp.Basic) -> Tree:
        match claim:
            case All():
                return every(*map(self.formula, claim.args))
            case Not():
                return ("not", self.formula(claim.args[0]))
            case sp.Rel():
                return self._by_cases(compare(_split(claim.lhs), claim.rel_op, _split(claim.rhs)))
        return super()._new_formula(claim)

    def _by_cases(self, comparison: Boolean) -> Tree:
        """Cases outside the arithmetic let z3 see that the same products recur."""
        conditions = list(dict.fromkeys(_conditions(comparison)))
        if comparison.has(sp.zoo, sp.nan):  # this case is undefined, so its guard is false
            return "false"
        if not 0 < len(conditions) <= _MOST_CASES:
            return super()._new_formula(comparison)
        cases = [
            compare(_case(comparison.lhs, conditions[0], branch), comparison.rel_op, right)
            for branch in (1, 2)
            for right in [_case(comparison.rhs, conditions[0], branch)]
        ]
        return ("ite", self.formula(conditions[0]), *map(self._by_cases, cases))

    def _new_term(self, expression: sp.Expr) -> Tree:
        if isinstance(expression, If):
            condition, *branches = expression.args
            return self.unknowns.choice(self.formula(condition), *map(self.term, branches))
        if isinstance(expression, Total):
            arguments: list[sp.Expr] = []
            shape = _shape(expression, arguments)
            return self.unknowns.application(expression, shape, tuple(map(self.term, arguments)))
        return super()._new_term(expression)


@lru_cache(maxsize=2**14)
def _split(node: sp.Expr) -> sp.Expr:
    """Sums are linear: splits them into sums of single products, with constant factors outside."""
    if isinstance(node, If):  # its condition is split when it is translated
        return If(node.args[0], *map(_split, node.args[1:]))
    if not isinstance(node, Total):
        return node.func(*map(_split, node.args)) if node.has(Total) else node
    index, low, high, term = node.args
    parts = []
    for constant, varying in products(term, index):
        total = high - low + 1 if varying == 1 else put(Total(index, low, high, varying))
        parts.append(_split(put(constant)) * total)
    return sp.Add(*parts)


def products(term: sp.Expr, index: sp.Symbol) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The expanded terms of a term, each as a factor without the index and a factor with it."""
    for product in sp.Add.make_args(_multiplied_out(term)):
        factors = sp.Mul.make_args(product)
        varying = [factor for factor in factors if factor.has(index)]
        yield sp.Mul(*(factor for factor in factors if factor not in varying)), sp.Mul(*varying)


def _multiplied_out(term: sp.Expr) -> sp.Expr:
    """Unlike sympy's `expand`, this leaves denominators and arguments as they are."""
    if term.is_Add:
        return sp.Add(*map(_multiplied_out, term.args))
    if term.is_Mul:
        factors = term.args
    elif term.is_Pow and term.exp.is_Integer and term.exp > 0:
        factors = (term.base,) * int(term.exp)
    else:
        return term
    result = sp.S.One
    for factor in factors:
        terms = sp.Add.make_args(_multiplied_out(factor))
        result = sp.Add(*(a * b for a in sp.Add.make_args(result) for b in terms))
    return result


def _conditions(node: sp.Basic) -> Iterator[Boolean]:
    """Those outside every sum, the innermost first."""
    if not isinstance(node, Total):
        for part in node.args:
            yield from _conditions(part)
        if isinstance(node, If):
            yield node.args[0]


def _case(node: sp.Basic, condition: Boolean, branch: int) -> sp.Basic:
    if isinstance(node, If) and node.args[0] == condition:
        return _case(node.args[branch], condition, branch)
    if isinstance(node, Total) or not node.has(If):
        return node
    parts = [_case(part, condition, branch) for part in node.args]
    return compare(parts[0], node.rel_op, parts[1]) if node.is_Relational else node.func(*parts)


def _shape(node: sp.Basic, arguments: list[sp.Expr]) -> Hashable:
    """A sum as a function of its parts that hold no bound variable, which join `arguments`."""
    if isinstance(node, sp.Expr) and not node.has(Bound) and node.is_finite is not False:
        arguments.append(node)
        return None
    return (node.func, *(_shape(part, arguments) for part in node.args)) if node.args else node
