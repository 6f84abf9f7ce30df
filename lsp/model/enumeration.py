"""Small instances in order, for trying a conjecture."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import product
from typing import Any

from . import reading
from .instance import Instance


def small_instances(
    products: int, largest: int, switching: Iterable[Any] | None = None
) -> Iterator[Instance]:
    """Every feasible instance with entries from 1 to `largest`, in order of the largest entry.

    The instances are made one at a time, so a search may stop early. Their number grows very
    fast: pass a `switching` matrix to hold it fixed and vary only the other data.

    >>> [(int(i.demand[0]), int(i.production[0])) for i in small_instances(1, largest=2)]
    [(1, 1), (1, 1), (1, 2), (1, 2), (2, 2), (2, 2)]
    """
    size = reading.whole(products, "products", least=1)
    largest = reading.whole(largest, "largest", least=1)
    if switching is not None:
        switching = Instance([1] * size, [1] * size, [1] * size, switching).switching
    # The load is at least size/top, so nothing is feasible below top = size.
    return (
        instance for top in range(size, largest + 1) for instance in _reaching(top, size, switching)
    )


def _reaching(top: int, size: int, switching: Iterable[Iterable[Any]] | None) -> Iterator[Instance]:
    values = range(1, top + 1)
    free_costs = size if switching else size * size
    for rates in _feasible_rates(top, size, Fraction(1)):
        demand, production = zip(*rates, strict=True)
        for costs in product(values, repeat=free_costs):
            if top in production + costs:
                rest = iter(costs[size:])
                matrix = switching or [
                    [0 if i == j else next(rest) for j in range(size)] for i in range(size)
                ]
                yield Instance(demand, production, costs[:size], matrix)


def _feasible_rates(top: int, size: int, room: Fraction) -> Iterator[tuple[tuple[int, int], ...]]:
    if size == 0:
        yield ()
        return
    for demand, production in product(range(1, top + 1), repeat=2):
        left = room - Fraction(demand, production)
        if left >= Fraction(size - 1, top):
            for others in _feasible_rates(top, size - 1, left):
                yield ((demand, production), *others)
