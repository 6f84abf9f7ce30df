"""Replaces each "for all" by a few of its instances, so that z3 never meets a quantifier."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from ..reader.logic import All, Bound, ForAll, Not, both, implies, negate, within
from ..reader.reading import defined, put

#: Where an index stands: in an argument of a function, or below an upper limit.
Place = tuple[Any, Any]
_ANYWHERE = (None, None)


class Instances:
    """Weakens formulas: whatever satisfies them satisfies their instances.

    Where a "for all" is asserted, it is kept at the indices that the formulas mention. Where it
    is denied, it is denied at a new symbol, which stands for the index at which it fails.
    """

    def __init__(self) -> None:
        self._failures: dict[Boolean, sp.Dummy] = {}
        self._indices: dict[Place, dict[sp.Expr, None]] = defaultdict(dict)

    def of(self, formulas: list[Boolean]) -> list[Boolean]:
        """The formulas, without quantifiers."""
        self._collect(formulas)
        instances = [self._expanded(formula, True) for formula in formulas]
        for _ in range(2):  # an instance may deny a "for all" of its own
            seen = len(self._failures)
            self._collect(instances, only=set(self._failures.values()))
            instances = [self._expanded(formula, True) for formula in formulas]
            if len(self._failures) == seen:
                break
        return instances

    def _expanded(self, formula: Boolean, is_asserted: bool) -> Boolean:
        match formula:
            case All():
                return both(*(self._expanded(part, is_asserted) for part in formula.args))
            case Not():
                return negate(self._expanded(formula.args[0], not is_asserted))
            case ForAll():
                if not is_asserted and formula not in self._failures:
                    self._failures[formula] = sp.Dummy("index", integer=True)
                terms = self._candidates(formula) if is_asserted else [self._failures[formula]]
                return both(*(self._expanded(instance(formula, t), is_asserted) for t in terms))
        return formula

    def _collect(self, formulas: list[Boolean], only: set[sp.Dummy] | None = None) -> None:
        for formula in formulas:
            for place, term in _indices_in(formula):
                if not term.has(Bound) and (only is None or term in only):
                    self._indices[place][term] = None

    def _candidates(self, formula: ForAll) -> Iterable[sp.Expr]:
        index, _, high, body = formula.args
        offsets = [
            (place, term - index)
            for place, term in _indices_in(body)
            if isinstance(place[1], int) and not (term - index).has(Bound)
        ]
        offsets = [pair for pair in offsets if pair[1] == 0] or offsets or [(_ANYWHERE, 0)]
        terms = [t - offset for place, offset in offsets for t in self._indices[place]]
        terms += self._indices[high, "above"]
        terms += [self._failures[formula]] if formula in self._failures else []
        return [t for t in dict.fromkeys(terms) if t.is_integer and defined(t) is sp.true]


@lru_cache(maxsize=2**14)
def instance(formula: ForAll, term: sp.Expr) -> Boolean:
    """If the term is in the range, the formula holds there."""
    index, low, high, body = formula.args
    in_range = within(term, low, high)
    return sp.true if in_range is sp.false else implies(in_range, put(body, {index: term}))


@lru_cache(maxsize=2**14)
def _indices_in(node: sp.Basic) -> tuple[tuple[Place, sp.Expr], ...]:
    inner = [pair for part in node.args for pair in _indices_in(part)]
    return tuple(dict.fromkeys([*_own_indices(node), *inner]))


def _own_indices(node: sp.Basic) -> Iterator[tuple[Place, sp.Expr]]:
    if isinstance(node, AppliedUndef):
        yield from (((node.func, position), term) for position, term in enumerate(node.args))
    elif isinstance(node, sp.Le) and node.lhs.is_Symbol:
        yield (node.rhs, "above"), node.lhs
    elif node.is_Symbol and node.is_integer:
        yield _ANYWHERE, node
