"""Says why a search stopped, and what to pass instead."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, Context
from fractions import Fraction

from ...model import Instance, TooLarge
from ...model.display import text
from ...model.labels import product_name
from .bounds import Bounds
from .budget import Budget
from .caps import CapPlan
from .levels import LevelPlan

# Advice that needs more memory than this is of no use.
_MOST_BYTES = 256 * 10**9
_TWO_DIGITS_UP = Context(prec=2, rounding=ROUND_CEILING)


def refusal(
    instance: Instance, budget: Budget, bounds: Bounds, plans: Sequence[CapPlan | LevelPlan]
) -> TooLarge:
    """The error for a search that these plans could not finish."""
    # Each wish is a number of levels for every product.
    wishes = [plan.ample_levels() for plan in plans] or [[3] * instance.size]
    wish = min(wishes, key=budget.states)
    states = _rounded_up(Fraction(max(budget.states(wish), 2 * budget.max_states)))
    cause = f"the search reached its limit, which is {text(budget.max_states)} states"
    if budget.weight > 1:
        cause += f" (each counts {budget.weight} times, for its long costs)"
    if min(wish) < max(wish):
        cause += (
            f"; {product_name(instance.names, wish.index(max(wish)))} has the most stock levels"
        )
    advice = [cause, *_accepting(bounds), _searching_on(int(states), budget, bounds)]
    return TooLarge(". ".join(advice))


def _accepting(bounds: Bounds) -> list[str]:
    if bounds.best is None or bounds.lower == 0:
        return []
    gap = _rounded_up(bounds.best.cost / bounds.lower - 1)
    if not 1e-300 < gap < 1e300:  # no float prints as this
        return [f"Its best schedule is accepted by gap={'1e-300' if gap < 1 else text(int(gap))}"]
    return [
        f"Its best schedule costs at most {float(100 * gap):g}% more than the optimum: "
        f"pass gap={float(gap):g} to accept it"
    ]


def _searching_on(states: int, budget: Budget, bounds: Bounds) -> str:
    size = budget.bytes_for(states)
    if size > _MOST_BYTES:
        cure = (
            "rates with fewer digits, " * bounds.lattice.fixed + "fewer products, or less extreme"
        )
        return (
            f"Going on needs about {text(states)} states, which is too many for a larger "
            f"max_states to help: try {cure} costs"
        )
    gigabytes = max(float(_rounded_up(Fraction(size, 10**9))), 0.1)
    return (
        f"Going on needs about {states} states and {gigabytes:g} GB of memory: "
        f"pass max_states={states} to try that"
    )


def _rounded_up(number: Fraction) -> Fraction:
    return Fraction(_TWO_DIGITS_UP.divide(number.numerator, number.denominator))
