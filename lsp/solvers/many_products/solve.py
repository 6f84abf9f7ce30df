"""The two entry points: the best cycle that can be found, and the best simple cycle."""

from fractions import Fraction

import sympy as sp

from ...model import Instance, Solution, TooLarge
from ...model.exact import LONG_RADICAND, has_short_root
from ...model.instance import require_solvable
from ..one_product import solve_one_product
from .bound import lower_bound, matching_bound
from .cycle import Cycle, best_shares, simple_cycle
from .problem import Problem
from .rounding import proportions, root_below
from .search import best_timing
from .timing import Timing
from .tours import MAX_EXACT_TOUR, short_tour

MAX_PRODUCTS = 60
MAX_SIMPLE_PRODUCTS = MAX_EXACT_TOUR

#: The steps into which an average run is cut when its duration is rounded. It has many divisors.
_TICKS = 5040
_LENGTH_DIGITS = 5
_SHORT_RADICAND = 10**8


def solve_many_products(instance: Instance) -> Solution:
    """A good Continuous schedule, in which a product may run several times, and a lower bound.

    Up to MAX_SIMPLE_PRODUCTS products, it is never worse than the best simple cycle.

    Raises:
        TooLarge: there are more than MAX_PRODUCTS products.
        ValueError: no optimum exists, because there is a free way round all the products.

    >>> best = solve_many_products(
    ...     Instance([1, 1, 1], [3, 3, 3], [1, 1, 1], [[0, 1, 1], [1, 0, 2], [1, 2, 0]])
    ... )
    >>> best.cost, best.optimal
    (2*sqrt(30)/3, True)
    """
    _require_at_most(MAX_PRODUCTS, instance, "the continuous variant is solved")
    problem = Problem(instance)
    if not any(map(any, problem.distances)):
        raise _free_switching()
    simple = simple_cycle(problem, short_tour(problem.switching))
    if (bound := matching_bound(simple)) is not None:
        return _solution(simple, bound)

    starts = [simple.order]
    if problem.distances != problem.switching:
        starts.insert(0, problem.by_cheapest_routes(short_tour(problem.distances)))
    found = _exact_cycle(problem, best_timing(problem, starts))
    if (bound := matching_bound(found)) is not None:
        return _solution(found, bound)
    length = _best_length(found, _SHORT_RADICAND)
    if found.cost(length) ** 2 < sp.S(simple.squared_cost):
        return _solution(found, lower_bound(problem), length)
    return _solution(simple, lower_bound(problem))


def best_simple_cycle(instance: Instance) -> Solution:
    """The best Continuous cycle that runs each product once, for up to 16 products."""
    require_solvable(instance, "continuous")
    if instance.size == 1:
        return solve_one_product(instance, "continuous")
    _require_at_most(MAX_SIMPLE_PRODUCTS, instance, "the best simple cycle is found")
    problem = Problem(instance)
    simple = simple_cycle(problem, short_tour(problem.switching))
    if simple.switching == 0:
        raise _free_switching()
    return _solution(simple, matching_bound(simple) or lower_bound(problem))


def _require_at_most(limit: int, instance: Instance, task: str) -> None:
    if instance.size > limit:
        raise TooLarge(f"{task} for at most {limit} products, and there are {instance.size}")


def _free_switching() -> ValueError:
    return ValueError(
        "no optimum exists, because switching is free on a way round all the products: going "
        "round it ever faster brings the cost as near to 0 as you like, but never to 0"
    )


def _exact_cycle(problem: Problem, timing: Timing) -> Cycle:
    """Rounds each product's share and its split into runs, so that no share is below its load."""
    order = timing.order
    splits = [Fraction(0)] * len(order)
    for product in range(problem.size):
        runs = [run for run, i in enumerate(order) if i == product]
        ticks = _TICKS * len(runs)
        parts = [
            max(part, Fraction(1, ticks)) for part in proportions(timing.durations[runs], ticks)
        ]
        for run, part in zip(runs, parts, strict=True):
            splits[run] = part / sum(parts)
    spare = proportions(timing.spare, _TICKS)
    rounded = [load + part * problem.slack for load, part in zip(problem.loads, spare, strict=True)]
    cycles = [
        Cycle(problem, order, [shares[i] * split for i, split in zip(order, splits, strict=True)])
        for shares in (rounded, best_shares(problem, order))
    ]
    return min(cycles, key=lambda cycle: cycle.squared_cost)


def _best_length(cycle: Cycle, longest_radicand: int) -> sp.Expr:
    """The best length if it is short to write, or else its leading digits, which lose < 10⁻⁸."""
    square = cycle.squared_length
    if has_short_root(square, longest_radicand):
        return sp.sqrt(sp.S(square))
    return sp.S(root_below(square, _LENGTH_DIGITS))


def _solution(cycle: Cycle, bound: sp.Expr, length: sp.Expr | None = None) -> Solution:
    length = length or _best_length(cycle, LONG_RADICAND)
    return Solution("continuous", cycle.schedule(length), cycle.cost(length), bound)
