"""One product, in time polynomial in the number of digits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, overload

import sympy as sp

from .. import formulas
from ..model import Infeasible, Instance, Phase, Schedule, Solution, TooLarge, Variant
from ..model.display import text
from ..model.exact import floor, rational_gcd
from ..model.floats import near_miss_hint
from ..model.instance import rates_hint
from ..model.labels import product_name

MAX_WALK = 100_000


def solve_one_product(instance: Instance, variant: Variant) -> Solution:
    """Follows demand where the rate is free, and Theorem 1's rule where it is not."""
    (demand,), (rate,), (holding,) = instance.demand, instance.production, instance.holding
    if variant != "fixed":
        return Solution(variant, Schedule([Phase(0, 0, 1, demand)], [0]), sp.S.Zero, sp.S.Zero)
    data = {formulas.p: rate, formulas.h: holding, formulas.G: rational_gcd(rate, demand)}
    days = formulas.batch_length.xreplace(data)
    cost = formulas.batch_cost.xreplace(data)
    phases = BatchPhases(int(days), int(days * demand / rate), rate, rates_hint(instance))
    return Solution(variant, BatchSchedule(phases), cost, cost)


@dataclass(frozen=True, eq=False, repr=False)
class BatchPhases(Sequence[Phase]):
    """The maximal phases of Theorem 1's cycle from stock 0, each computed when it is asked for.

    Iterating and indexing always work. Whatever needs all the phases at once begins by asking
    for their number, so `len` is where a cycle past MAX_WALK phases is refused.
    """

    days: int
    batches: int
    rate: sp.Rational
    hint: str = ""  # ends a refusal, if floats made the cycle so long

    @property
    def total(self) -> int:
        """The number of phases, two for each day of the rarer kind, busy or idle."""
        return 2 * min(self.batches, self.days - self.batches) or 1

    def _start(self, index: int) -> int:
        pair, is_idle = divmod(index, 2)
        idle_days = self.days - self.batches
        if idle_days == 0:
            return index
        if self.batches <= idle_days:
            # Batches stand alone, and each is made when the earlier ones run out.
            return pair * self.days // self.batches + is_idle
        # Idle days stand alone, and the k-th ends at time ceil(k * days / idle_days).
        return -(-(pair + is_idle) * self.days // idle_days) - is_idle

    def _phase(self, index: int) -> Phase:
        product, rate = (None, 0) if index % 2 else (0, self.rate)
        return Phase(product, self._start(index), self._start(index + 1), rate)

    @overload
    def __getitem__(self, index: int) -> Phase: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Phase, ...]: ...
    def __getitem__(self, index: int | slice) -> Phase | tuple[Phase, ...]:
        if isinstance(index, slice):
            chosen = range(self.total)[index]
            if chosen[MAX_WALK:]:
                raise self._too_long()
            return tuple(map(self._phase, chosen))
        return self._phase(range(self.total)[index])

    def __iter__(self) -> Iterator[Phase]:
        return map(self._phase, range(self.total))

    def __reversed__(self) -> Iterator[Phase]:
        return map(self._phase, reversed(range(self.total)))

    def __len__(self) -> int:
        if self.total > MAX_WALK:
            raise self._too_long()
        return self.total

    def __bool__(self) -> bool:
        return True

    def __contains__(self, phase: object) -> bool:
        return phase in tuple(self)

    def index(self, *search: Any) -> int:
        return tuple(self).index(*search)

    def count(self, phase: Any) -> int:
        return tuple(self).count(phase)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, BatchPhases):
            return (self.days, self.batches, self.rate) == (other.days, other.batches, other.rate)
        return isinstance(other, tuple) and len(other) == self.total and tuple(iter(self)) == other

    def __hash__(self) -> int:
        return hash(tuple(self) if self.total <= MAX_WALK else (self.days, self.batches))

    def __repr__(self) -> str:
        return f"<{text(self.total)} phases, from {self[0]}>"

    def _too_long(self) -> TooLarge:
        return TooLarge(
            f"the cycle has {text(self.total)} phases, and at most {MAX_WALK:,} are walked at "
            "once; use schedule.phase_count, schedule.stock or a slice such as phases[:10]"
            + self.hint
        )


class BatchSchedule(Schedule):
    """Theorem 1's cycle, which is never stored."""

    phases: BatchPhases

    def __init__(self, phases: BatchPhases) -> None:
        object.__setattr__(self, "phases", phases)
        object.__setattr__(self, "initial_stock", (sp.S.Zero,))

    @property
    def phase_count(self) -> int:
        return self.phases.total

    def _stock(self, instance: Instance, product: int, time: sp.Expr) -> sp.Expr:
        rate = self.phases.rate
        demand = rate * self.phases.batches / self.phases.days
        if instance.demand[product] != demand:
            raise Infeasible(
                f"the stock of {product_name(instance.names, product)} must return to its initial "
                f"level, but the cycle is for demand {text(demand)}, "
                f"not {text(instance.demand[product])}"
                + near_miss_hint(demand, instance.demand[product])
            )
        data = {formulas.q0: sp.S.Zero, formulas.d: demand, formulas.p: rate}
        day = floor(time)
        before, after = (
            formulas.batch_stock.xreplace(data | {formulas.t: day + k}) for k in (0, 1)
        )
        return before + (after - before) * (time - day)
