"""A good simple cycle in Discrete. The search starts with its cost as the one to beat."""

from .days import Days, just_in_time
from .lattice import Lattice

_LONGEST = 3_000


def simple_cycle(lattice: Lattice, bound: int) -> Days | None:
    """The best of one simple cycle for each length, or None if no short one is feasible.

    `bound` is an estimate of the optimum from below.
    """
    d, p, h = lattice.demand, lattice.production, lattice.holding
    products = range(lattice.size)
    switching, tour = min(_nearest_tour(lattice, first) for first in products)
    # An absence of m days holds about m² h d p / 2(p - d), so m should go as one over that factor.
    factors = [h[i] * d[i] * p[i] // (p[i] - d[i]) for i in products]
    weights = [(max(factors) << 16) // factor for factor in factors]
    cheapest_first = sorted(products, key=lambda i: h[i] * d[i])

    best_total, best_length, best_absences = 1, 0, {}
    # At the best length, switching is about half of the cost.
    shortest = min(max(lattice.size, switching // max(bound, 1)), _LONGEST // 2)
    for length in range(shortest, _LONGEST):
        most = [length * (p[i] - d[i]) // p[i] for i in products]
        # On each day, all the products but one are absent.
        left, room, weight = (lattice.size - 1) * length, sum(most), sum(weights)
        if room < left:
            continue
        absences, holding = {}, 0
        for i in cheapest_first:
            room -= most[i]
            share = (2 * left * weights[i] + weight) // (2 * weight)
            away = absences[i] = min(max(share, left - room), most[i])
            left, weight = left - away, weight - weights[i]
            peak, surplus = away * d[i], p[i] - d[i]
            sprint = peak // surplus
            holding += (
                h[i] * (peak * (away + 1) + sprint * (2 * peak - surplus * (sprint + 1))) // 2
            )
        if (holding + switching) * best_length < best_total * length:
            best_total, best_length, best_absences = holding + switching, length, absences
        elif holding * best_length > best_total * length:
            break  # longer cycles hold still more
    setups = [i for i in tour if best_length for _ in range(best_length - best_absences[i])]
    return just_in_time(lattice, setups) if setups else None


def _nearest_tour(lattice: Lattice, first: int) -> tuple[int, list[int]]:
    """The cost and order of the tour that always takes the cheapest switch to a new product."""
    tour, left = [first], [i for i in range(lattice.size) if i != first]
    while left:
        tour.append(min(left, key=lattice.switching[tour[-1]].__getitem__))
        left.remove(tour[-1])
    return sum(lattice.switching[tour[t - 1]][k] for t, k in enumerate(tour)), tour
