"""`solve`, and the methods between which it chooses.

The searches need numpy, so each is imported only when it is called.
"""

from fractions import Fraction
from typing import TYPE_CHECKING

from ..model import Instance, Solution, Variant, reading
from ..model.instance import require_solvable
from ..model.solution import named
from .limits import MAX_STATES
from .one_product import solve_one_product
from .two_products import solve_two_products, three_phase_cycle

if TYPE_CHECKING:
    from .state_graph.search import Stage

__all__ = ["best_simple_cycle", "solve", "stages", "three_phase_cycle"]


def solve(
    instance: Instance,
    variant: Variant,
    *,
    max_states: int = MAX_STATES,
    gap: float | Fraction | None = None,
) -> Solution:
    """The best schedule that can be found, with its exact cost and a proved lower bound.

    Args:
        instance: the problem.
        variant: ``"continuous"``, ``"discrete"`` or ``"fixed"``.
        max_states: the limit on the search for two or more products in Discrete and Fixed.
        gap: lets that search stop once the cost is at most ``1 + gap`` times the lower bound.
            Without it, the search certifies the optimum or refuses. Continuous ignores it.

    Raises:
        Infeasible: the machine is overloaded.
        TooLarge: the instance is past a limit, which the message gives.
        ValueError: no optimum exists, because there is a free way round all the products.

    >>> best = solve(Instance([1, 1], [3, 3], [2, 3], [[0, 1], [1, 0]]), "continuous")
    >>> best.cost, best.optimal
    (6*sqrt(5)/5, True)
    """
    require_solvable(instance, variant)
    max_states = reading.whole(max_states, "max_states", least=1)
    allowed = reading.non_negative(reading.rational(0 if gap is None else gap, "gap"), "gap")
    return named(_solve(instance, variant, max_states, Fraction(allowed.p, allowed.q)), instance)


def _solve(instance: Instance, variant: Variant, max_states: int, gap: Fraction) -> Solution:
    if instance.size == 1:
        return solve_one_product(instance, variant)
    if variant != "continuous":
        from .state_graph import solve_state_graph

        return solve_state_graph(instance, variant, max_states, gap=gap)
    if instance.size == 2:
        return solve_two_products(instance)
    from .many_products import solve_many_products

    return solve_many_products(instance)


def stages(instance: Instance, variant: Variant) -> list["Stage"]:
    """How the search in Discrete or Fixed reaches the optimum, graph by graph.

    Each stage has the number of ``levels`` of each product, the graph's ``states``, the
    ``lower_bound``, the ``cost`` and the ``days`` of the best cycle so far (None before the first),
    and the ``work`` so far, in visits to states. They may change as the search improves.

    >>> last = stages(Instance([1, 1], [3, 3], [1, 400], [1, 1]), "discrete")[-1]
    >>> last.lower_bound == last.cost
    True
    """
    from .state_graph import solve_state_graph

    require_solvable(instance, variant)
    if variant == "continuous":
        raise ValueError("only the search in whole days has stages: use 'discrete' or 'fixed'")
    passed: list[Stage] = []
    solve_state_graph(instance, variant, on_stage=passed.append)
    return passed


def best_simple_cycle(instance: Instance) -> Solution:
    """The best Continuous cycle that runs each product once, for up to 16 products.

    Its order and shares are exactly the best. So is its length, unless that is the root of a
    number of over 1,000 digits, which is rounded. Its lower bound holds for all schedules,
    simple or not, so `optimal` is True only if running a product twice cannot help.

    Raises:
        Infeasible: the machine is overloaded.
        TooLarge: there are more than 16 products.
        ValueError: no optimum exists, because some tour of the products is free.

    >>> simple = best_simple_cycle(
    ...     Instance([1, 1, 1], [3, 3, 3], [1, 1, 1], [[0, 1, 1], [1, 0, 2], [1, 2, 0]])
    ... )
    >>> simple.cost, float(simple.lower_bound), simple.optimal
    (4, 3.65148, False)
    """
    from .many_products import best_simple_cycle

    return named(best_simple_cycle(instance), instance)
