"""The densest levels: every whole stock up to a cap. Fixed allows no others."""

from collections.abc import Collection, Sequence
from fractions import Fraction

from .budget import Budget
from .days import Days
from .guesses import plainly_low
from .lattice import Lattice, Levels

_SEARCHES_AT_THE_LIMIT = 2


class CapPlan:
    """The caps that are wanted, and the least that are worth trying if those do not fit."""

    def __init__(self, lattice: Lattice, budget: Budget, bound: int, caps: Sequence[int]) -> None:
        self._lattice, self._budget, self._bound = lattice, budget, bound
        # A cap must exceed the peak stock. In Fixed that passes through every remainder modulo p.
        # In Discrete it covers at least a day on which another product is made.
        self._least = list(lattice.production if lattice.fixed else (d + 1 for d in lattice.demand))
        self._wanted = list(map(max, self._least, caps))
        self._trimmed_states_left = _SEARCHES_AT_THE_LIMIT * budget.full_round
        self.levels = self._choose()

    def refine(self, walk: Days) -> None:
        """Raises the caps that this walk touches."""
        assert self.levels is not None
        caps = [levels[-1] for levels in self.levels]
        if caps != self._wanted:
            self._trimmed_states_left -= self._states(caps)
        self._outgrow(caps, walk.at_the_top(self.levels))
        self.levels = self._choose()

    def ample_levels(self) -> list[int]:
        """For each product, a number of levels that lets its wanted cap be raised once more."""
        return [_raised(cap) + 1 for cap in self._wanted]

    def _choose(self) -> Levels | None:
        """Levels that fit the limit and are not known to be too few, if there are any."""
        while self._states(self._least) <= self._budget.max_states:
            caps = self._fitted()
            if low := plainly_low(self._lattice, caps, self._bound):
                self._outgrow(caps, low)
            elif self._states(caps) <= self._trimmed_states_left:
                return tuple(range(cap + 1) for cap in caps)
            else:
                break
        return None

    def _outgrow(self, caps: Sequence[int], products: Collection[int]) -> None:
        for i in products:
            self._least[i] = caps[i] + 1
            self._wanted[i] = max(self._wanted[i], _raised(caps[i]))

    def _fitted(self) -> list[int]:
        """The wanted caps, with the most generous ones trimmed until the graph fits."""
        caps = [min(cap, self._budget.max_states) for cap in self._wanted]
        while self._states(caps) > self._budget.max_states:
            i = max(range(len(caps)), key=lambda i: Fraction(caps[i], self._least[i]))
            caps[i] -= (caps[i] - self._least[i]) // 8 + 1
        return caps

    def _states(self, caps: Sequence[int]) -> int:
        return self._budget.states(cap + 1 for cap in caps)


def _raised(cap: int) -> int:
    return cap * 3 // 2 + 1
