"""The cost of a schedule, straight from the rules. No closed form is used here."""

from collections.abc import Sequence
from itertools import pairwise

import sympy as sp

from . import reading
from .display import text
from .errors import Infeasible
from .exact import sign, tidy
from .floats import near_miss_hint
from .instance import Instance, Variant, require_solvable
from .labels import product_name
from .schedule import Phase, Schedule, require_same_products


def evaluate(instance: Instance, schedule: Schedule, variant: Variant) -> sp.Expr:
    """The exact cost of a schedule per unit of time.

    Raises:
        Infeasible: the machine is overloaded, or the schedule breaks a rule of the variant.
        TooLarge: the schedule is a lazy cycle with too many phases to walk.

    >>> cycle = Schedule([Phase(0, 0, 1, 3), Phase(1, 1, 2, 3), Phase(None, 2, 3, 0)])
    >>> evaluate(Instance([1, 1], [3, 3], [1, 1], [[0, 4], [4, 0]]), cycle, "fixed")
    14/3
    """
    require_solvable(instance, variant)
    reading.require(schedule, Schedule, "schedule")
    require_same_products(instance, schedule)
    phases = list(schedule.phases)
    for phase in phases:
        _check_phase(instance, phase, variant)
    holding = sum(
        cost * _stock_held(schedule.stock_curve(instance, product), variant)
        for product, cost in enumerate(instance.holding)
    )
    total = tidy(holding + _switching_cost(instance, phases))
    return tidy(total * sp.radsimp(1 / schedule.length))


def _check_phase(instance: Instance, phase: Phase, variant: Variant) -> None:
    if phase.product is not None and phase.product >= instance.size:
        raise Infeasible(
            f"the phase at time {text(phase.start)} makes product {phase.product}, "
            f"but the products are 0 to {instance.size - 1}"
        )
    name = "an idle phase" if phase.product is None else product_name(instance.names, phase.product)
    if variant != "continuous" and not _is_whole(phase.end):
        raise Infeasible(
            f"the {variant} variant works in whole days, but {name} ends at time {text(phase.end)}"
            + near_miss_hint(phase.end, phase.end.round())
        )
    if phase.product is None:
        return
    top = instance.production[phase.product]
    excess = sign(phase.rate - top)
    if excess > 0 or (excess < 0 and variant == "fixed"):
        rule = "no rate may exceed" if excess > 0 else "the fixed variant allows only"
        raise Infeasible(
            f"{name} is made at rate {text(phase.rate)} from time {text(phase.start)}, "
            f"but {rule} its production rate {text(top)}" + near_miss_hint(phase.rate, top)
        )


def _is_whole(time: sp.Expr) -> bool:
    return time.is_Integer or sign(time - time.round()) == 0


def _stock_held(corners: Sequence[tuple[sp.Expr, sp.Expr]], variant: Variant) -> sp.Expr:
    """The integral of the stock, or its sum over the ends of the days."""
    held = sp.S.Zero
    for (start, first), (end, last) in pairwise(corners):
        if variant != "continuous":
            first += (last - first) / (end - start)  # the first day's end starts the series
        held += tidy((end - start) * (first + last) / 2)
    return held


def _switching_cost(instance: Instance, phases: Sequence[Phase]) -> sp.Expr:
    # The set-up survives idling, and the cycle wraps round.
    setups = [phase.product for phase in phases if phase.product is not None]
    return sum(instance.switching[i][j] for i, j in pairwise(setups + setups[:1]))
