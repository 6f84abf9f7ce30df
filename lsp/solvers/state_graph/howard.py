"""A cycle of least mean cost, by Howard's policy iteration in integers.

Charge each edge its cost less the best mean so far. A policy gives each state one edge, or stops
there, and a state's potential is what its walk pays until it stops. In each round, states take
edges that lower their potentials. If that closes a cycle, the cycle has a lower mean: it becomes
the best, and is cut open by a stop. Otherwise the potentials have fallen. So no policy comes back
at the same mean, and in the end no edge lowers a potential, which proves that no cycle is better.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import numpy as np

from .graph import Graph, Move
from .lattice import Indices, Integers, integer_type

# Improving a policy is cheaper than evaluating it, so a round improves it several times.
# A small Discrete graph often needs no second round, given a few more sweeps.
_SWEEPS, _SMALL_SWEEPS, _SMALL = 6, 16, 2_000


@dataclass(frozen=True)
class Descent:
    """Ever cheaper cycles of states, and potentials that prove that no cycle is below `mean`.

    The potentials count in units of one over the mean's denominator. Both leave out the
    last `dropped_bits` of every cost.
    """

    cycles: list[Indices]
    mean: Fraction
    potential: Integers
    dropped_bits: int


class Policy:
    """Where each state's edge leads. Stopping leads to an extra state, the last."""

    def __init__(self, graph: Graph, on_round: Callable[[bool], None] = lambda _: None) -> None:
        """`on_round` is told, before each round, whether its numbers are too long for int64."""
        self._graph, self._on_round = graph, on_round
        self._end = graph.size
        self._successor = np.full(graph.size + 1, self._end)
        is_small = graph.size < _SMALL and not graph.lattice.fixed
        self._sweeps = _SMALL_SWEEPS if is_small else _SWEEPS
        self._grid = (graph.lattice.size, graph.vectors)
        # Without these bits, the potentials fit int64 for cycles of up to a thousand days.
        self.spare_bits = max(0, (1_000 * graph.size * graph.dearest_day).bit_length() - 63)

    def descend(self, mean: Fraction, dropped_bits: int = 0) -> Descent:
        """Looks for cycles with a mean below this one, until it is proved that none is left."""
        graph = self._graph
        found: list[Indices] = []
        holding, switching = graph.costs(dropped_bits)
        # No potential sums more edges than this, and none is charged more than the dearest.
        edges = graph.size + self._sweeps
        dearest = max(graph.dearest_day >> dropped_bits, abs(int(mean))) + 1
        while True:
            exact = integer_type(edges * dearest * mean.denominator)
            self._on_round(exact is object)
            held: Integers = holding.astype(exact) * mean.denominator - mean.numerator
            switched: Integers = switching.astype(exact) * mean.denominator
            potential = self._potentials(held, switched)
            if not self._improve(potential, held, switched):
                return Descent(found, mean, potential[:-1].reshape(graph.shape), dropped_bits)
            for cycle in self._cycles():
                setups, vectors = np.divmod(cycle, graph.vectors)
                made = self._successor[cycle] // graph.vectors
                costs = holding[made % len(holding), vectors] + switching[made, setups]
                if (cycle_mean := Fraction(sum(costs.tolist()), len(cycle))) < mean:
                    found.append(cycle)
                    mean = cycle_mean
                self._successor[cycle[0]] = self._end

    def _potentials(self, holding: Integers, switching: Integers) -> Integers:
        """What each state's walk pays, summed over stretches that double in length."""
        jump, (setups, vectors) = self._successor, self._grid
        paid = np.zeros(len(jump), dtype=holding.dtype)
        if jump.min() == self._end:
            return paid
        made = jump[:-1].reshape(self._grid) // vectors
        switches = switching.take(made * setups + np.arange(setups)[:, None], mode="clip")
        if len(holding) > 1:
            holding = holding.take(made * vectors + np.arange(vectors), mode="clip")
        np.add(switches, holding, out=paid[:-1].reshape(self._grid), where=made < setups)
        while np.count_nonzero(further := paid.take(jump)):
            paid += further
            jump = jump.take(jump)
        return paid

    def _improve(self, potential: Integers, holding: Integers, switching: Integers) -> bool:
        """Takes edges that lower the potentials, and says whether any such edge may be left."""
        lowered = potential[:-1].reshape(self._grid)
        successor = self._successor[:-1].reshape(self._grid)
        moves = self._graph.moves
        prices = [_price(move, holding, switching) for move in moves]
        self._graph.aim(potential)
        for sweep in range(self._sweeps):
            improved = False
            # All offers come first. Letting one move see the gains of another costs more rounds.
            offers = [potential.take(move.targets) for move in moves]
            for move, offer, price in zip(moves, offers, prices, strict=True):
                offer = reduce(np.add, price, offer)
                better = offer < lowered
                if move.allowed is not True:
                    better &= move.allowed
                if np.count_nonzero(better):
                    np.putmask(lowered, better, offer)
                    np.putmask(successor, better, move.targets)  # which repeats for each set-up
                    improved = True
            if not improved:
                return sweep > 0 and self._graph.lattice.fixed  # its fans must be aimed again
        return True

    def _cycles(self) -> Iterator[Indices]:
        """The cycles that walks end in, if they do not stop."""
        # Keep the states that ever longer walks arrive at, until only those on cycles are left.
        jump, states = self._successor, np.arange(self._end + 1)
        for _ in range(self._end.bit_length() if self._end < _SMALL else 0):
            jump = jump.take(jump)
        while True:
            reached = np.zeros(len(jump), dtype=bool)
            reached[jump] = True
            (kept,) = reached.nonzero()
            if len(kept) == len(jump):
                break
            renumbered = np.empty_like(jump)
            renumbered[kept] = np.arange(len(kept))
            jump, states = renumbered.take(jump.take(jump.take(kept))), states.take(kept)
        states = states[:-1]
        after = dict(zip(states.tolist(), self._successor[states].tolist(), strict=True))
        for state in list(after):
            cycle = []
            while state in after:
                cycle.append(state)
                state = after.pop(state)
            if cycle:
                yield np.array(cycle)


def _price(move: Move, holding: Integers, switching: Integers) -> list[Integers]:
    """Arrays that add up to a move's cost from each state."""
    if move.made is None:
        return [holding[0]]
    held, switch = holding[move.made % len(holding)], switching[move.made, :, None]
    # Adding them up once is quicker, but with long numbers it takes too much memory.
    return [held, switch] if holding.dtype == object else [held + switch]
