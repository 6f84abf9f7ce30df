"""How much stock the graph tells apart. These choices affect speed and refusals, never answers."""

import math
from collections.abc import Collection, Sequence
from fractions import Fraction

from ...model import TooLarge
from ...model.display import text
from .lattice import Caps, Lattice

# The search holds a number for each state and product. Long numbers take more memory, so every
# further stretch of this many bits in all counts the state once more.
_BITS_PER_STATE = 256


class CapPlan:
    """The caps that are wanted, and the least that are worth trying if those do not fit."""

    def __init__(self, lattice: Lattice, max_states: int, first: Caps | None = None) -> None:
        self._lattice, self._max_states = lattice, max_states
        # A cap must exceed the peak stock. In Fixed that passes through every remainder modulo p.
        # In Discrete it covers at least a day on which another product is made.
        self._least = list(lattice.production if lattice.fixed else (d + 1 for d in lattice.demand))
        bits = lattice.size * lattice.dearest_day((1,) * lattice.size).bit_length()
        self._weight = 1 + bits // _BITS_PER_STATE
        everything = range(lattice.size)
        self._wanted = self._least.copy()
        self._require_room()  # first, because the bounds below are slow for very many products
        self._bound = _cost_bound(lattice, everything)
        self._wanted = list(map(max, self._least, first or map(self._guess, everything)))

    def next_caps(self) -> Caps:
        """Caps that fit the limit, and that are not known to be too low."""
        while True:
            caps = self._fitted()
            if not (low := self._plainly_low(caps)):
                return caps
            self.outgrow(caps, low)

    def outgrow(self, caps: Caps, products: Collection[int]) -> None:
        """Notes that these products' caps were too low."""
        for i in products:
            self._least[i] = caps[i] + 1
            self._wanted[i] = max(self._wanted[i], caps[i] * 3 // 2 + 1)

    def _guess(self, product: int) -> int:
        # A walk may sit at the cap and never make the product. Holding that much stock has to
        # cost more than leaving the product out would save. The bound understates that saving,
        # above all in Fixed, so there is a margin, found by trial.
        lattice = self._lattice
        others = [i for i in range(lattice.size) if i != product]
        saving = self._bound - _cost_bound(lattice, others)
        if lattice.fixed:
            return saving * 2 // lattice.holding[product] + self._least[product] + 1
        return max(saving * 5 // (4 * lattice.holding[product]), self._least[product]) + 2

    def _plainly_low(self, caps: Caps) -> list[int]:
        """Products at whose caps a walk would sit, making just one other, to beat all schedules."""
        lattice = self._lattice
        held = [cost * cap for cost, cap in zip(lattice.holding, caps, strict=True)]
        for made in range(lattice.size):
            if sum(held) - held[made] + _cost_bound(lattice, [made]) + 1 < self._bound:
                return [i for i in range(lattice.size) if i != made]
        return []

    def _fitted(self) -> Caps:
        """The wanted caps, with the most generous ones trimmed until the graph fits."""
        self._require_room()
        caps = [min(cap, self._max_states) for cap in self._wanted]
        while self._states(caps) > self._max_states:
            i = max(range(len(caps)), key=lambda i: Fraction(caps[i], self._least[i]))
            caps[i] -= (caps[i] - self._least[i]) // 8 + 1
        return tuple(caps)

    def _require_room(self) -> None:
        least, wanted = self._states(self._least), self._states(self._wanted)
        if least > self._max_states:
            estimate = f", and perhaps {text(wanted)}" * (wanted > least)
            weight = f" (each counts {self._weight} times, for its long costs)" * (self._weight > 1)
            raise TooLarge(
                f"the search needs {text(least)} states or more{estimate}{weight}, but the limit "
                f"is {text(self._max_states)}; pass a larger max_states to raise it"
            )

    def _states(self, caps: Sequence[int]) -> int:
        return self._weight * len(caps) * math.prod(cap + 1 for cap in caps)


def _cost_bound(lattice: Lattice, products: Sequence[int]) -> int:
    """A quick lower bound on the daily cost of making only these products.

    Each day on which a product is absent has a price: the balance of its switches against the
    stock that covers an absence, and never less than a day's demand in stock. The products are
    absent least, in money, if the dearest gets all the spare time. In Fixed, Lemma 5 holds too.
    """
    d, p, h, s = lattice.demand, lattice.production, lattice.holding, lattice.switching
    batches = sum(h[i] * (p[i] - 1) for i in products) // 2 if lattice.fixed else 0
    if len(products) < 2:
        return batches
    price = {}
    for i in products:
        others = [j for j in products if j != i]
        visit = min(s[j][i] for j in others) + min(s[i][j] for j in others)
        price[i] = max(math.isqrt(visit * h[i] * d[i] * p[i] // (p[i] - d[i])), h[i] * d[i])
    dearest = max(products, key=price.__getitem__)
    absences = sum(
        (price[i] * (p[i] - d[i]) + price[dearest] * d[i]) // p[i] for i in products if i != dearest
    )
    return max(batches, absences)
