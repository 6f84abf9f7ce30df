"""A few levels for Discrete: whole days of demand, and then the stocks that cheap walks need."""

import math
from bisect import bisect_right
from collections.abc import Sequence

from .bounds import Bounds
from .budget import Budget
from .days import Days, least_stocks, shortfall
from .lattice import Lattice, Levels

# The states that whole days of demand may take up at first, and how fast that grows.
_FIRST_ROOM = 20_000
_ROOM_GROWTH = 5


class LevelPlan:
    """Levels whose number follows the length of the cycle, and not the size of the rates."""

    def __init__(
        self, lattice: Lattice, budget: Budget, bounds: Bounds, caps: Sequence[int]
    ) -> None:
        self._lattice, self._budget, self._bounds = lattice, budget, bounds
        self._days = [cap // demand + 1 for cap, demand in zip(caps, lattice.demand, strict=True)]
        self._stocks = [{0} for _ in caps]
        self._room = min(_FIRST_ROOM, budget.max_states)
        self.levels = self._choose()

    def refine(self, walk: Days) -> None:
        """Adds levels on which this walk's set-ups stop being cheaper than the best cycle."""
        lattice = self._lattice
        short = [i for i in range(lattice.size) if shortfall(lattice, walk.setups, i) > 0]
        for i, known in enumerate(self._stocks):
            if i in short:
                self._expose(walk, i)
                continue
            needed = least_stocks(lattice, walk.setups, i)
            self._days[i] = max(self._days[i], max(needed) // lattice.demand[i])
            if not short:
                known.update(needed)
        self._room = min(self._room * _ROOM_GROWTH, self._budget.max_states)
        self.levels = self._choose()

    def _expose(self, walk: Days, product: int) -> None:
        """Adds levels for a product that gets too few days, and lives on what rounding forgets.

        Its real stock grows with every lap. Rounding may forget half of that growth, and the laps
        go on until their charges outweigh the walk's saving. That takes far fewer levels than
        keeping every stock.
        """
        lattice, held, known = self._lattice, walk.stocks[product], self._stocks[product]
        d, p = lattice.demand[product], lattice.production[product]
        nights = [(made, held[(t + 1) % len(held)]) for t, made in enumerate(walk.setups)]
        paid = sum(lattice.charges(product, (stock for made, stock in nights if made != product)))
        lowest = held.index(min(held))
        lap = (walk.setups[lowest:] + walk.setups[:lowest])[::-1]
        growth, best = shortfall(lattice, walk.setups, product), self._bounds.best
        enough = paid + (best.cost - self._bounds.lower) * len(lap) if best else math.inf
        levels = sorted(known)
        stock = 0 if product in lap else levels[-1] // d * d  # what is never made sits at the top
        while len(levels) < len(known) + max(2 * len(lap), len(known) // 2):
            self._budget.spend_steps(len(lap))
            forgotten, absent = 0, []
            for made in lap:
                if made != product:
                    absent.append(stock)
                stock = max(0, stock + d - p * (made == product))
                place = bisect_right(levels, stock)
                if 2 * (forgotten + stock - levels[place - 1]) > growth:
                    levels.insert(place, stock)
                else:
                    forgotten, stock = forgotten + stock - levels[place - 1], levels[place - 1]
            charged = sum(lattice.charges(product, absent))
            if charged >= enough and len(levels) > len(known):
                break
        known.update(levels)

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
