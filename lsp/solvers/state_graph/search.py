"""Adds levels until the graph's bound meets a real cycle."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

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
from .mending import mend
from .progress import Progress
from .refusal import refusal
from .simple import simple_cycle

# A graph usually takes about this many rounds.
_USUAL_ROUNDS = 10
# Few levels are tried for as much work as this many rounds on every level would take.
_ROUNDS_RISKED = 4


class Stage(NamedTuple):
    """Where a search stood after one graph. Its work is in visits to states, as `Budget` counts."""

    levels: tuple[int, ...]
    states: int
    lower_bound: sp.Rational
    cost: sp.Rational | None  # of the best real cycle so far, if there is one
    days: int | None
    work: int


def solve_state_graph(
    instance: Instance,
    variant: Variant,
    max_states: int = MAX_STATES,
    *,
    gap: Fraction = Fraction(0),
    first_caps: Sequence[int] | None = None,
    on_stage: Callable[[Stage], None] | None = None,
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
    if not lattice.fixed and lattice.size > 1:
        bounds.offer(simple_cycle(lattice, bound))
    # A simple cycle is usually close to the optimum, but on a busy machine it can be far above.
    estimate = min(int(bounds.best.cost), bound * 3 // 2) if bounds.best else bound
    caps = first_caps or guess_caps(lattice, estimate)
    dense = CapPlan(lattice, budget, bound, caps)
    sparse = None if lattice.fixed else LevelPlan(lattice, budget, bounds, caps)
    with Progress() as progress, suppress(OutOfWork):
        while not bounds.close_enough and (plan := _cheaper(dense, sparse, budget)):
            assert plan.levels
            graph, earlier_work = Graph(lattice, plan.levels), budget.work
            walks = _search(graph, bounds, budget, progress, hasty=plan is sparse)
            if plan is sparse and not bounds.close_enough:
                mend(walks[-1].setups, budget.work - earlier_work, bounds, budget)
            if on_stage:
                on_stage(_stage(graph, bounds, budget))
            del graph  # make room for the next
            if not bounds.close_enough:
                plan.refine(walks[-1])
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
    graph: Graph, bounds: Bounds, budget: Budget, progress: Progress, hasty: bool
) -> list[Days]:
    """Improves both bounds on this graph. Gives the ever cheaper walks that it found.

    Long costs are first cut to their leading bits, which is quick and still gives a bound. A hasty
    search ends there if a walk beats every real cycle, since the levels must change anyway.
    """

    def on_round(long_numbers: bool) -> None:
        budget.spend_round(graph.size, long_numbers)
        progress.show(f"Searching {graph.size:,} states: round {budget.rounds}")

    policy = Policy(graph, on_round)
    for dropped_bits in sorted({policy.spare_bits, 0}, reverse=True):
        start = bounds.to_beat(graph, dropped_bits, fresh=dropped_bits == policy.spare_bits)
        descent = policy.descend(start, dropped_bits)
        walks = [Days.of(graph.lattice, *graph.states(cycle[::-1])) for cycle in descent.cycles]
        bounds.learn(graph.levels, descent, walks)
        cheats = descent.mean < bounds.to_beat(graph, dropped_bits, fresh=False)
        if bounds.close_enough or (hasty and cheats):
            break
    return walks


def _stage(graph: Graph, bounds: Bounds, budget: Budget) -> Stage:
    money, best = graph.lattice.money, bounds.best
    cost, days = (money(best.cost), len(best.setups)) if best else (None, None)
    return Stage(graph.shape[1:], graph.size, money(bounds.lower), cost, days, budget.work)
