"""A few levels for Discrete: whole days of demand, and then the stocks that cheap walks need."""

from collections.abc import Sequence
from itertools import islice

from .budget import Budget
from .days import Days, shortfall, stocks_needed
from .lattice import Lattice, Levels

# The states that whole days of demand may take up at first, and how fast that grows.
_FIRST_ROOM = 20_000
_ROOM_GROWTH = 5


class LevelPlan:
    """Levels whose number follows the length of the cycle, and not the size of the rates."""

    def __init__(self, lattice: Lattice, budget: Budget, caps: Sequence[int]) -> None:
        self._lattice, self._budget = lattice, budget
        self._days = [cap // demand + 1 for cap, demand in zip(caps, lattice.demand, strict=True)]
        self._stocks = [{0} for _ in caps]
        self._room = min(_FIRST_ROOM, budget.max_states)
        self.levels = self._choose()

    def refine(self, walk: Days) -> None:
        """Adds the stocks that this walk's set-ups really need, so that it stops being cheap."""
        lattice, length = self._lattice, len(walk.setups)
        for i, known in enumerate(self._stocks):
            if shortfall(lattice, walk.setups, i) <= 0:
                known.update(islice(stocks_needed(lattice, walk.setups, i, 0), length, 2 * length))
            else:
                # Too few days: the stock that is needed grows with every lap.
                needed = stocks_needed(lattice, walk.setups, i, walk.stocks[i][0])
                known.update(islice(needed, max(2 * length, len(known) // 2)))
        self._room = min(self._room * _ROOM_GROWTH, self._budget.max_states)
        self.levels = self._choose()

    def ample_levels(self) -> list[int]:
        """For each product, a number of levels that leaves room to refine them much further."""
        counts = [max(len(known), n + 1) for known, n in zip(self._stocks, self._days, strict=True)]
        return [2 * count for count in counts]

    def _choose(self) -> Levels | None:
        for known, days, step in zip(
            self._stocks, self._fitted(), self._lattice.demand, strict=True
        ):
            known.update(range(0, days * step + 1, step))
        fits = self._budget.states(map(len, self._stocks)) <= self._budget.max_states
        return tuple(map(sorted, self._stocks)) if fits else None

    def _fitted(self) -> list[int]:
        """The wanted days of stock, all cut in the same ratio until the graph fits the room."""
        days = [min(n, self._room) for n in self._days]
        while max(days) > 1 and self._budget.states(n + 1 for n in days) > self._room:
            days = [max(n * 7 // 8, 1) for n in days]
        return days
