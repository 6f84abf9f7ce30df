"""The limits on a search. They count states and rounds, so the same input gives the same output."""

import math
from collections.abc import Iterable

from .lattice import Lattice

# Long numbers take more memory, so every further stretch of this many bits counts a state again.
_BITS_PER_STATE = 192
# A round's work is its states, plus what it takes to start, times a factor if it is past int64.
_START_OF_ROUND = 2_000
_LONG_NUMBERS = 8
# All the work may come to this many rounds on a graph at the limit.
_ROUNDS = 400
# Adding a few levels at a time may go on for ever, so it gets only this many of them.
_REFINING_ROUNDS = 60
# Graphs below this size are so cheap that a lower limit need not cut the work as well.
_CHEAP_STATES = 100_000
# The memory that a state takes, with costs that fit int64 and with longer ones.
_BYTES, _LONG_BYTES = 160, 600


class OutOfWork(Exception):
    """The search has done all the work that it may."""


class Budget:
    """How large a graph may be, and how much work has been done."""

    def __init__(self, lattice: Lattice, max_states: int) -> None:
        self.max_states = max_states
        self.full_round = max(max_states, _CHEAP_STATES)
        self.work = self.rounds = 0
        a_day_of_stock = tuple([demand] for demand in lattice.demand)
        bits = lattice.dearest_day(a_day_of_stock).bit_length()
        self.weight = 1 + bits // _BITS_PER_STATE
        self._bytes = _BYTES if bits < 24 else _LONG_BYTES
        self._products = lattice.size

    def states(self, level_counts: Iterable[int]) -> int:
        """What a graph with so many levels for each product counts against the limit."""
        return self.weight * self._products * math.prod(level_counts)

    def bytes_for(self, states: int) -> int:
        """Roughly the most memory that a search needs, with this limit on its states."""
        return states * self._bytes

    @property
    def allows_refining(self) -> bool:
        """Whether there is work left for another graph with a few more levels."""
        return self.work < _REFINING_ROUNDS * self.full_round

    def spend_steps(self, steps: int) -> None:
        """Counts days that are followed one by one, and not on arrays."""
        self._spend(_LONG_NUMBERS * self.weight * steps)

    def spend_round(self, size: int, long_numbers: bool) -> None:
        """Counts one round on a graph of this size."""
        self.rounds += 1
        self._spend(size * (_LONG_NUMBERS * self.weight if long_numbers else 1) + _START_OF_ROUND)

    def _spend(self, work: int) -> None:
        self.work += work
        if self.work > _ROUNDS * self.full_round:
            raise OutOfWork
