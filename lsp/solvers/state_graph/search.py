"""Adds levels until the graph's bound meets a real cycle."""

from collections.abc import Sequence
from fractions import Fraction

from ...model import Instance, Solution, Variant, reading
from ..limits import MAX_STATES
from .bounds import Bounds
from .budget import Budget, OutOfWork
from .caps import CapPlan
from .days import Days, to_schedule
from .graph import Graph
from .guesses import cost_bound, guess_caps
from .howard import Policy
from .lattice import Lattice
from .levels import LevelPlan
from .progress import Progress
from .refusal import refusal
from .simple import simple_cycle

# A graph usually takes about this many rounds.
_USUAL_ROUNDS = 10
# Few levels are tried for as much work as this many rounds on every level would take.
_ROUNDS_RISKED = 4


def solve_state_graph(
    instance: Instance,
    variant: Variant,
    max_states: int = MAX_STATES,
    *,
    gap: Fraction = Fraction(0),
    first_caps: Sequence[int] | None = None,
) -> Solution:
    """A schedule within `gap` of the optimum in Discrete or Fixed, over all cycle lengths.

    The gap decides only when to stop, so a search that reached some gap will reach it again.
    `first_caps` replaces the first guess at the caps. The optimum does not depend on it.

    Raises:
        TooLarge: that takes a larger graph, or more work, than `max_states` allows.
    """
    lattice = Lattice.of(instance, variant)
    budget = Budget(lattice, reading.whole(max_states, "max_states", least=1))
    bounds = Bounds(lattice, gap)
    if budget.states([2] * lattice.size) > budget.max_states:
        raise refusal(instance, budget, bounds, plans=[])  # the guesses are slow for very many

    bound = cost_bound(lattice, range(lattice.size))
    caps = first_caps or guess_caps(lattice, bound)
    dense = CapPlan(lattice, budget, bound, caps)
    sparse = None if lattice.fixed else LevelPlan(lattice, budget, caps)
    if sparse and lattice.size > 1:
        bounds.offer(simple_cycle(lattice))
    with Progress() as progress:
        try:
            while not bounds.close_enough and (plan := _cheaper(dense, sparse, budget)):
                walks = _search(plan, bounds, budget, progress)
                if not bounds.close_enough:
                    plan.refine(walks[-1])
        except OutOfWork:
            pass
    if not bounds.is_certified():
        raise AssertionError(f"the search gave an invalid certificate for {instance}")
    if bounds.best is None or not bounds.close_enough:
        raise refusal(instance, budget, bounds, [sparse, dense] if sparse else [dense])
    schedule = to_schedule(lattice, bounds.best)
    return Solution(variant, schedule, lattice.money(bounds.best.cost), lattice.money(bounds.lower))


def _cheaper(
    dense: CapPlan, sparse: LevelPlan | None, budget: Budget
) -> CapPlan | LevelPlan | None:
    """The plan whose levels to search next, unless neither has any that fit."""
    if not (sparse and sparse.levels and budget.allows_refining):
        return dense if dense.levels else None
    if not dense.levels:
        return sparse
    few, every = (budget.states(map(len, levels)) for levels in (sparse.levels, dense.levels))
    return sparse if budget.work + _USUAL_ROUNDS * (few + 200) < _ROUNDS_RISKED * every else dense


def _search(
    plan: CapPlan | LevelPlan, bounds: Bounds, budget: Budget, progress: Progress
) -> list[Days]:
    """Improves both bounds on the plan's graph. Gives the ever cheaper walks that it found."""
    assert plan.levels
    graph = Graph(bounds.lattice, plan.levels)

    def on_round(long_numbers: bool) -> None:
        budget.spend_round(graph.size, long_numbers)
        progress.show(f"Searching {graph.size:,} states: round {budget.rounds}")

    policy = Policy(graph, on_round)
    # Long costs are first cut to their leading bits, which is quick and still gives a bound.
    for dropped_bits in sorted({policy.spare_bits, 0}, reverse=True):
        descent = policy.descend(bounds.to_beat(graph, dropped_bits), dropped_bits)
        walks = [Days.of(graph.lattice, *graph.states(cycle[::-1])) for cycle in descent.cycles]
        bounds.learn(graph.levels, descent, walks)
        cheats = walks and bounds.best and walks[-1].cost < bounds.best.cost
        if bounds.close_enough or (cheats and isinstance(plan, LevelPlan)):
            break
    return walks
