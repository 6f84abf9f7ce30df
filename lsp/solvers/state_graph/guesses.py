"""Quick estimates of how much stock matters. They affect speed and refusals, never answers."""

import math
from collections.abc import Sequence

from .lattice import Lattice


def guess_caps(lattice: Lattice, cost: int) -> list[int]:
    """A cap for each product that is probably high enough, given an estimate of the optimum."""
    # A walk may sit at the cap and never make the product. That has to be charged more than
    # leaving the product out would save.
    products = range(lattice.size)
    savings = [
        max(cost - cost_bound(lattice, [j for j in products if j != i]), 1) for i in products
    ]
    d, p, h = lattice.demand, lattice.production, lattice.holding
    if lattice.fixed:
        # The estimate is a weak lower bound, so there is a margin, found by trial.
        return [2 * savings[i] // h[i] + p[i] + 1 for i in products]
    # Leaving out all the products but one saves everything.
    rest = max(sum(savings) - max(savings), 1)
    savings = [max(saving, saving * cost // rest) for saving in savings]
    return [max(savings[i] * (p[i] - d[i]) // (h[i] * p[i]), d[i]) + 1 for i in products]


def plainly_low(lattice: Lattice, caps: Sequence[int], bound: int) -> list[int]:
    """Products at whose caps a walk would sit, making just one other, to cost less than `bound`."""
    held = [lattice.charges(i, [cap])[0] for i, cap in enumerate(caps)]
    for made in range(lattice.size):
        if sum(held) - held[made] + cost_bound(lattice, [made]) + 1 < bound:
            return [i for i in range(lattice.size) if i != made]
    return []


def cost_bound(lattice: Lattice, products: Sequence[int]) -> int:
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
