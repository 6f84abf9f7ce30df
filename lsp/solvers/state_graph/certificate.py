"""Checks a lower bound on every schedule, in integers, from the rules of the model alone."""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import numpy as np

from .lattice import Integers, Lattice, Levels, integer_type


def certifies(lattice: Lattice, levels: Levels, potential: Integers, bound: Fraction) -> bool:
    """Whether the potentials prove that no schedule costs less than `bound` a day.

    `potential` has axes (set-up, stock 0, stock 1, ...), and counts in units of one over the
    bound's denominator. Each stock is rounded down to one of its product's levels, and pays the
    lattice's `charges` for that level. The check is that on every possible day

        charges and switch - bound >= potential after the day - potential before it.

    The right-hand sides telescope, so over many days the average cost is at least the bound.
    Discrete needs only the days that make a product just in time: choosing those amounts, and
    giving idle days to the product that is set up, adds no switch and no stock.
    """
    _require_well_formed(lattice, levels, potential)
    scale, largest = bound.denominator, max(int(potential.max()), -int(potential.min()))
    exact = integer_type(largest + abs(bound.numerator) + (lattice.dearest_day(levels) + 1) * scale)
    potential = potential.astype(exact, copy=False)

    charges: list[Integers] = [
        np.array(lattice.charges(i, stocks), dtype=exact) * scale for i, stocks in enumerate(levels)
    ]
    # The least that the day's switch and the potential before the day may add up to.
    needed = potential + (bound.numerator - reduce(np.add.outer, charges))

    unmade = list(map(_rounded_down, levels, lattice.demand))
    # An idle day keeps the set-up.
    if lattice.fixed and np.count_nonzero(_before_demand(potential, unmade, skip=None) < needed):
        return False
    column = (-1, *[1] * lattice.size)
    switches: Integers = np.array(lattice.switching, dtype=exact) * scale
    for made in range(lattice.size):
        # Put the stock of the product that is made on the first axis.
        before = _before_demand(potential[made], unmade, skip=made).swapaxes(0, made)
        surplus = lattice.production[made] - lattice.demand[made]
        if lattice.fixed:
            # Below the cap, the stock was `surplus` lower, which must not be negative. At the
            # cap or more, it may have been any level from there up.
            cap = levels[made][-1]
            first = min(surplus, cap)
            lowest = before[cap - first :].min(axis=0, keepdims=True)
            before = np.concatenate([before[: cap - first], lowest])
        else:
            first, before = 0, before.take(_rounded_down(levels[made], -surplus), axis=0)
            before -= charges[made].reshape(column[:-1])  # it is not charged
        offered = before + switches[made].reshape(column)
        if np.count_nonzero(offered < needed.swapaxes(1, 1 + made)[:, first:]):
            return False
    return True


def _require_well_formed(lattice: Lattice, levels: Levels, potential: Integers) -> None:
    if potential.dtype != np.int64 and any(type(value) is not int for value in potential.flat):
        raise TypeError("potentials must be integers")
    if len(levels) != lattice.size or potential.shape != (lattice.size, *map(len, levels)):
        raise ValueError("potentials must cover every set-up, and every level of every stock")
    for stocks in levels:
        if stocks[0] != 0 or any(low >= high for low, high in pairwise(stocks)):
            raise ValueError("levels must rise from 0")
        if lattice.fixed and stocks[-1] != len(stocks) - 1:
            raise ValueError("in Fixed, levels must leave out no stock below the cap")


def _rounded_down(levels: Sequence[int], change: int) -> list[int]:
    """For each level, the place of the highest level at or below max(0, level + change)."""
    return [bisect_right(levels, max(0, stock + change)) - 1 for stock in levels]


def _before_demand(potential: Integers, unmade: list[list[int]], skip: int | None) -> Integers:
    """The potentials at stocks higher by a day's demand, for every product except `skip`."""
    for product, places in enumerate(unmade):
        if product != skip:
            potential = potential.take(places, axis=product - len(unmade))
    return potential
