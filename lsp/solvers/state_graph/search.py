"""Raises the caps until the graph's best cycle is a real schedule.

That happens in the end. Only finitely many states cost less than a known schedule does a day, and
a best cycle passes each at most once, so it cannot save enough to pay for a visit to a high cap.
"""

from itertools import count

import sympy as sp

from ...model import Instance, Solution, Variant, reading
from ..limits import MAX_STATES
from .caps import CapPlan
from .certificate import certifies
from .days import average_cost, to_schedule
from .graph import Graph
from .howard import BestCycle, best_cycle
from .lattice import Caps, Lattice
from .progress import Progress


def solve_state_graph(
    instance: Instance,
    variant: Variant,
    max_states: int = MAX_STATES,
    *,
    first_caps: Caps | None = None,
) -> Solution:
    """The optimum in Discrete or Fixed, over all cycle lengths and stock levels.

    `first_caps` replaces the first guess at the caps. The cost does not depend on it.

    Raises:
        TooLarge: the graph would have more than `max_states` states.
    """
    lattice = Lattice.of(instance, variant)
    plan = CapPlan(lattice, reading.whole(max_states, "max_states", least=1), first_caps)
    with Progress() as progress:
        while True:
            caps = plan.next_caps()
            graph = Graph(lattice, caps)
            best = _search(graph, progress)
            setups, stocks = graph.states(best.states[::-1])
            touched = [i for i, peak in enumerate(stocks.max(axis=1)) if peak == caps[i]]
            if not touched:
                break
            plan.outgrow(caps, touched)
            del graph, best  # make room for the next
        if not certifies(lattice, best.potential.reshape(graph.shape), best.mean):
            raise AssertionError(f"the search gave an invalid certificate for {instance}")
        return Solution(
            variant,
            to_schedule(lattice, setups, stocks),
            cost=average_cost(lattice, setups, stocks),
            lower_bound=sp.Rational(*best.mean.as_integer_ratio()) * lattice.money_unit,
        )


def _search(graph: Graph, progress: Progress) -> BestCycle:
    rounds = count(1)
    return best_cycle(
        graph, lambda: progress.show(f"Searching {graph.size:,} states: round {next(rounds)}")
    )
