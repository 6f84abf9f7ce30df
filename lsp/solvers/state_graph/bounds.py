"""The best real cycle so far, and the best lower bound with its certificate."""

from collections.abc import Sequence
from fractions import Fraction

from .certificate import certifies
from .days import Days, just_in_time
from .graph import Graph
from .howard import Descent
from .lattice import Lattice, Levels


class Bounds:
    """The optimum lies between `lower` and the cost of `best`."""

    def __init__(self, lattice: Lattice, gap: Fraction) -> None:
        self.lattice, self.gap = lattice, gap
        self.best: Days | None = None
        self.lower = Fraction(0)
        self._proof: tuple[Levels, Descent] | None = None

    @property
    def close_enough(self) -> bool:
        """Whether the best cycle is within the gap of the bound."""
        return self.best is not None and self.best.cost <= self.lower * (1 + self.gap)

    def offer(self, days: Days | None) -> None:
        """Keeps a real cycle, if it is the best so far."""
        if days and (self.best is None or days.cost < self.best.cost):
            self.best = days

    def to_beat(self, graph: Graph, dropped_bits: int, fresh: bool) -> Fraction:
        """The mean from which a search of this graph starts. No dearer cycle is of use."""
        # Fixed has long cycles, which a fresh search finds in fewer rounds from far above.
        if self.best is None or (fresh and self.lattice.fixed):
            return Fraction((graph.dearest_day >> dropped_bits) + 1)
        if dropped_bits:
            # Each stock and the switch lose under one unit, so this rules out the best cycle too.
            return Fraction((int(self.best.cost) >> dropped_bits) - self.lattice.size - 1)
        return self.best.cost

    def learn(self, levels: Levels, descent: Descent, walks: Sequence[Days]) -> None:
        """Takes the bound that a search proved, and the real cycles behind its walks."""
        for walk in walks:
            if not self.lattice.fixed:
                self.offer(just_in_time(self.lattice, walk.setups))
            elif not walk.at_the_top(levels):
                self.offer(walk)
        if (lower := descent.mean * 2**descent.dropped_bits) > self.lower:
            self.lower, self._proof = lower, (levels, descent)

    def is_certified(self) -> bool:
        """Whether the checker accepts the lower bound. No cost is below 0."""
        if self._proof is None:
            return self.lower == 0
        levels, descent = self._proof
        potential = descent.potential
        if descent.dropped_bits:
            scale = 2**descent.dropped_bits * self.lower.denominator // descent.mean.denominator
            potential = potential.astype(object) * scale
        return certifies(self.lattice, levels, potential, self.lower)
