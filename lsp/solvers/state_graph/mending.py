"""Real Discrete cycles near a walk that gives some product too few days."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, groupby, product, takewhile
from typing import NamedTuple

from .bounds import Bounds
from .budget import Budget
from .days import just_in_time, shortfall

Runs = tuple[tuple[int, int], ...]  # each run's product, and its number of days

# Mending adds this part to a graph's work. A small graph is better refined at once.
_SHARE = Fraction(1, 3)
_LEAST_WORK = 500_000
_MOST_RUNS = 60  # the stretches grow with their square


class _Trial(NamedTuple):
    """The better of two sorts first."""

    days_lacking: Fraction
    cost: Fraction
    runs: Runs


def mend(setups: list[int], work: int, bounds: Bounds, budget: Budget) -> None:
    """Offers what a local search finds near each stretch of a walk that took this much work."""
    walk, lattice, limit = _runs(setups), bounds.lattice, budget.work + work * _SHARE
    if work < _LEAST_WORK or len(walk) > _MOST_RUNS:
        return

    def affordable(candidates: Iterator[Runs]) -> Iterator[_Trial]:
        return map(trial, takewhile(lambda _: budget.work < limit, candidates))

    def trial(runs: Runs) -> _Trial:
        days = [made for made, length in runs for _ in range(length)]
        budget.spend_steps(len(days))
        cycle = just_in_time(lattice, days)
        bounds.offer(cycle)
        rates = enumerate(lattice.production)
        lacking = (Fraction(max(0, shortfall(lattice, days, i)), p) for i, p in rates)
        return _Trial(sum(lacking, Fraction(0)), cycle.cost if cycle else Fraction(0), runs)

    def descend(best: _Trial, changes: int) -> _Trial:
        while better := next(filter(best.__gt__, affordable(_near(best.runs, changes))), None):
            best = better
        return best

    rough = {descend(start, 1) for start in affordable(_stretches(walk, lattice.size))}
    for start in sorted(rough):
        descend(start, 2)


def _runs(setups: list[int]) -> Runs:
    """From a switch on, so that no run is cut in two."""
    first = next((t for t, made in enumerate(setups) if made != setups[t - 1]), 0)
    return tuple((k, len(list(days))) for k, days in groupby(setups[first:] + setups[:first]))


def _stretches(runs: Runs, products: int) -> Iterator[Runs]:
    """Those that make every product and end where they began, from the shortest to two laps."""
    for count in range(products, 2 * len(runs) + 1):
        for first in range(len(runs) if count % len(runs) else 1):
            *stretch, following = (runs[(first + j) % len(runs)] for j in range(count + 1))
            if following[0] == stretch[0][0] and len(dict(stretch)) == products:
                yield tuple(stretch)


def _near(runs: Runs, changes: int) -> Iterator[Runs]:
    """With a day more or less in each of up to so many runs."""
    for count in range(1, changes + 1):
        for places in combinations(range(len(runs)), count):
            for steps in product((1, -1), repeat=count):
                change = dict(zip(places, steps, strict=True))
                other = tuple((k, days + change.get(j, 0)) for j, (k, days) in enumerate(runs))
                if all(days for _, days in other):
                    yield other
