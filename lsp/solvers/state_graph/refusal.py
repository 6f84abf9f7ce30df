"""Says why a search stopped, and what to pass instead."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, Context
from fractions import Fraction

from ...model import Instance, TooLarge
from ...model.display import text
from ...model.instance import rates_hint
from ...model.labels import product_name
from ..limits import MAX_STATES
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
    """The error for a search that these plans could not finish. The surest cure comes first."""
    # Each wish is a number of levels for every product.
    wishes = [plan.ample_levels() for plan in plans] or [[3] * instance.size]
    wish = min(wishes, key=budget.states)
    cause = f"the search reached its limit, which is {text(budget.max_states)} states"
    if budget.weight > 1:
        cause += f" (each counts {budget.weight} times, for its long costs)"
    # Discrete takes long rates in its stride, unless they just miss a short fraction.
    cause += rates_hint(instance, near_fractions=not bounds.lattice.fixed)
    advice = [cause, *_accepting(bounds), _searching_on(budget.states(wish), budget, bounds)]
    if wish.count(max(wish)) == 1:
        widest = product_name(instance.names, wish.index(max(wish)))
        advice.append(f"The most stock levels are those of {widest}")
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
    # A limit costs nothing until it is reached, so the advice errs on the high side.
    states = int(_rounded_up(Fraction(max(states, 2 * budget.max_states, MAX_STATES))))
    size = budget.bytes_for(states)
    if size > _MOST_BYTES:
        cure = "rates with fewer digits, " * bounds.lattice.fixed
        return (
            f"The optimum needs about {text(states)} states, so a larger max_states will not help: "
            f"try {cure}fewer products, or less extreme costs"
        )
    gigabytes = float(_rounded_up(Fraction(size, 10**9)))
    return f"To search on, pass max_states={states}, which may take {gigabytes:g} GB of memory"


def _rounded_up(number: Fraction) -> Fraction:
    return Fraction(_TWO_DIGITS_UP.divide(number.numerator, number.denominator))
