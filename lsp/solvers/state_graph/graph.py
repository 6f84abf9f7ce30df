"""The days as a finite graph, walked backwards in time.

A state is the stock at the end of a day, with the set-up that the next production needs. An edge
is that day, and leads to the state of the evening before. Each stock is rounded down to one of its
product's levels, so every schedule is shadowed by a walk that costs no more.

Discrete may have any levels. In Fixed less stock is not always better, so the levels must be
0, 1, 2, ... up to a cap, which stands for the cap or more.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import reduce
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .lattice import Indices, Integers, Lattice, Levels, integer_type


class Move(NamedTuple):
    """Making one product, or idling, from every state. The arrays broadcast to (set-up, stocks)."""

    made: int | None
    targets: Indices
    allowed: NDArray[np.bool_] | Literal[True] = True


class Graph:
    """States are numbered as the entries of an array with axes (set-up, stock 0, stock 1, ...)."""

    def __init__(self, lattice: Lattice, levels: Levels) -> None:
        self.lattice, self.levels = lattice, levels
        self.shape = (lattice.size, *map(len, levels))
        self.size = math.prod(self.shape)
        self.vectors = self.size // lattice.size
        self.dearest_day = lattice.dearest_day(levels)
        self.moves: list[Move] = []
        self._fans: list[tuple[Indices, Indices, Indices]] = []

        strides = [math.prod(self.shape[k + 2 :]) for k in range(lattice.size)]
        # Backwards in time, a product that is not made gains its demand.
        unmade = list(map(_shifted, levels, lattice.demand, strides))
        if lattice.fixed:
            setups = np.arange(lattice.size) * self.vectors
            self.moves.append(Move(None, np.add.outer(setups, _sums(unmade))))
        for k, stride in enumerate(strides):
            # The product that is made loses p - d, or all it has if it is made just in time.
            surplus = min(lattice.production[k] - lattice.demand[k], levels[k][-1])
            made = k * self.vectors + _shifted(levels[k], -surplus, stride)
            targets = _sums([*unmade[:k], made, *unmade[k + 1 :]])
            if not lattice.fixed:
                self.moves.append(Move(k, targets))
                continue
            # A full batch cannot leave less than p - d.
            level = np.arange(self.vectors) // stride % len(levels[k])
            self.moves.append(Move(k, targets, allowed=level >= surplus))
            # "The cap or more", less p - d, may be any level from cap - (p - d) to the cap.
            (at_cap,) = (level == levels[k][-1]).nonzero()
            fan = np.add.outer(targets[at_cap], np.arange(surplus + 1) * stride)
            self._fans.append((targets, at_cap, fan))

    def aim(self, potential: Integers) -> None:
        """Where a move fans out from a cap to many states, points it at the lowest potential."""
        for targets, at_cap, fan in self._fans:
            targets[at_cap] = fan[np.arange(len(fan)), potential[fan].argmin(axis=1)]

    def costs(self, dropped_bits: int) -> tuple[Integers, Integers]:
        """The charges for stock and for switches, without some of their last bits.

        Those for stock have a row for each product that may be made. In Fixed one row serves all.
        """
        lattice, money = self.lattice, integer_type(self.dearest_day >> dropped_bits)
        charges: list[Integers] = [
            np.array([charge >> dropped_bits for charge in lattice.charges(i, stocks)], dtype=money)
            for i, stocks in enumerate(self.levels)
        ]
        if lattice.fixed:
            holding = _sums(charges)[None]
        else:
            rows = ([*charges[:k], 0 * own, *charges[k + 1 :]] for k, own in enumerate(charges))
            holding = np.array(list(map(_sums, rows)))
        switching = [[cost >> dropped_bits for cost in row] for row in self.lattice.switching]
        return holding, np.array(switching, dtype=money)

    def states(self, numbers: Indices) -> tuple[list[int], list[list[int]]]:
        """The set-ups of some states, and each product's stocks in them."""
        setups, *places = (axis.tolist() for axis in np.unravel_index(numbers, self.shape))
        return setups, [
            [stocks[i] for i in place] for stocks, place in zip(self.levels, places, strict=True)
        ]


def _shifted(levels: Sequence[int], change: int, stride: int) -> Indices:
    """The place of each level once it is changed and rounded down, but not below the first."""
    return np.array([(bisect_right(levels, stock + change, 1) - 1) * stride for stock in levels])


def _sums(axes: list[Integers]) -> Integers:
    """Every sum of one entry from each axis, in the order of the states."""
    return reduce(np.add.outer, axes).ravel()
