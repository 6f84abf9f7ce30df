"""A cycle of days, its exact cost, and the schedule that it stands for."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

import sympy as sp

from ...model import Phase, Schedule
from .lattice import Lattice, Levels


@dataclass(frozen=True)
class Days:
    """Each day's set-up, each product's opening stocks, and what all that costs a day."""

    setups: list[int]
    stocks: list[list[int]]
    cost: Fraction

    @classmethod
    def of(cls, lattice: Lattice, setups: list[int], stocks: list[list[int]]) -> "Days":
        """These days, with their cost."""
        holding = sum(cost * sum(held) for cost, held in zip(lattice.holding, stocks, strict=True))
        switching = sum(lattice.switching[setups[t - 1]][k] for t, k in enumerate(setups))
        return cls(setups, stocks, Fraction(holding + switching, len(setups)))

    def at_the_top(self, levels: Levels) -> list[int]:
        """The products whose stock touches its top level."""
        return [i for i, held in enumerate(self.stocks) if levels[i][-1] in held]


def shortfall(lattice: Lattice, setups: list[int], product: int) -> int:
    """By how much a lap's demand exceeds the most that its days can make."""
    made = lattice.production[product] * setups.count(product)
    return lattice.demand[product] * len(setups) - made


def least_stocks(lattice: Lattice, setups: list[int], product: int) -> list[int]:
    """Each day's opening stock, if a product that gets enough days is made just in time."""
    demand, production = lattice.demand[product], lattice.production[product]
    # The least stock is zero on some day, so one lap back from zero reaches it.
    stock, stocks = 0, []
    for made in reversed(2 * setups):
        stock = max(0, stock + demand - production) if made == product else stock + demand
        stocks.append(stock)
    return stocks[: -len(setups) - 1 : -1]


def just_in_time(lattice: Lattice, setups: list[int]) -> Days | None:
    """The cheapest Discrete cycle with these set-ups, or None if a product gets too few days."""
    products = range(lattice.size)
    if any(shortfall(lattice, setups, i) > 0 for i in products):
        return None
    return Days.of(lattice, setups, [least_stocks(lattice, setups, i) for i in products])


def to_schedule(lattice: Lattice, best: Days) -> Schedule:
    """The schedule with these set-ups and opening stocks, in maximal phases."""
    stocks, length = best.stocks, len(best.setups)
    days = [(k, stocks[k][(t + 1) % length] - stocks[k][t]) for t, k in enumerate(best.setups)]
    rates = {(k, gain): lattice.stock(k, gain + lattice.demand[k]) for k, gain in set(days)}

    # Begin where a phase does, so that none is cut in two: with product 0, at its lowest stock.
    starts = (t for t, (k, gain) in enumerate(days) if k == 0 <= gain and days[t] != days[t - 1])
    first = min(starts, key=stocks[0].__getitem__, default=0)

    phases, start = [], sp.S.Zero
    for day, run in groupby(days[first:] + days[:first]):
        end, rate = sp.Integer(start.p + len(list(run))), rates[day]
        phases.append(Phase(day[0] if rate.p else None, start, end, rate))
        start = end
    return Schedule(phases, [lattice.stock(i, held[first]) for i, held in enumerate(stocks)])
