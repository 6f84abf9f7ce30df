"""Finds the families: sets of products with cheap switches inside, and dear ones to the rest."""

from fractions import Fraction
from itertools import combinations

from .certificate import Family
from .problem import Matrix

#: A family is kept if the cheapest round trip out costs this many times the dearest link inside.
_CONTRAST = Fraction(3, 2)


def find_families(distances: Matrix) -> list[Family]:
    """Joins products along the cheapest round trips first, so families may lie inside others.

    >>> pairs = [[0, 1, 9, 9], [1, 0, 9, 9], [9, 9, 0, 2], [9, 9, 2, 0]]
    >>> [sorted(family) for family in find_families(pairs)]
    [[0, 1], [2, 3]]
    """
    products = range(len(distances))
    trips = sorted((distances[i][j] + distances[j][i], i, j) for i, j in combinations(products, 2))
    family_of = [frozenset({i}) for i in products]
    dearest_link: dict[Family, Fraction] = {}
    families = []
    for trip, i, j in trips:
        if j in family_of[i]:
            continue
        parts = family_of[i], family_of[j]
        families += [
            part for part in parts if len(part) > 1 and trip > _CONTRAST * dearest_link[part]
        ]
        joined = parts[0] | parts[1]
        dearest_link[joined] = trip
        for member in joined:
            family_of[member] = joined
    return families


def cheapest_trip_out(distances: Matrix, family: Family) -> Fraction:
    """The least cost of leaving a family and coming back to the same product."""
    outside = set(range(len(distances))) - family
    return min(distances[i][j] + distances[j][i] for i in family for j in outside)
