"""Potentials that charge each family a given toll, or the loops that rule them out.

A switch from i to j owes the toll of each family that it leaves, and a single product counts as a
family. Potentials u must keep what it owes within s_ij + u_i − u_j. They exist unless some loop is
overcharged: it owes more than its switches cost.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import permutations, product

from .certificate import Family
from .problem import Matrix, Order
from .rounding import in_whole_units

Tolls = Mapping[Family, Fraction]


def potentials_for(switching: Matrix, tolls: Tolls) -> list[Fraction] | None:
    """Potentials that give every family its toll or more, if there are any."""
    margins, unit = _margins(switching, tolls)
    distances, loop = _shortest_walks(margins, range(len(switching)))
    return None if loop else [distance * unit for distance in distances]


def overcharged_loops(switching: Matrix, tolls: Tolls) -> list[Order]:
    """Several overcharged loops, or none if there is none."""
    margins, _ = _margins(switching, tolls)
    products, loops = list(range(len(switching))), []
    while loop := _shortest_walks(margins, products)[1]:
        loops.append(loop)
        # Without one of its products, the next loop is another.
        products.remove(max(loop, key=lambda i: tolls[frozenset({i})]))
    return loops


def _margins(switching: Matrix, tolls: Tolls) -> tuple[list[list[int]], Fraction]:
    (*margins, amounts), unit = in_whole_units([*switching, list(tolls.values())])
    for family, amount in zip(tolls, amounts, strict=True):
        for i, j in product(family, set(range(len(margins))) - family):
            margins[i][j] -= amount
    return margins, unit


def _shortest_walks(margins: list[list[int]], products: Sequence[int]) -> tuple[list[int], Order]:
    """Bellman and Ford's method: the shortest walk into each product, or else a negative loop."""
    distances = [0] * len(margins)
    previous: dict[int, int] = {}
    while True:
        changed = None
        for i, j in permutations(products, 2):
            if distances[i] + margins[i][j] < distances[j]:
                distances[j], previous[j], changed = distances[i] + margins[i][j], i, j
        if changed is None:
            return distances, ()
        trail = [changed]
        while (before := previous.get(trail[0])) is not None:
            if before in trail:
                return distances, tuple(trail[: trail.index(before) + 1])
            trail.insert(0, before)
