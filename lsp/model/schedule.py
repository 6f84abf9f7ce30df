"""A cycle of phases, and the stock that it leads to."""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import sympy as sp

from . import labels, reading
from .display import latex, listed, markdown_table, shown_name, text
from .errors import Infeasible
from .exact import floor, is_less, least, sign, tidy
from .floats import near_miss_hint
from .instance import Instance
from .labels import product_name

_SHOWN_PHASES = 8


@dataclass(frozen=True, init=False, repr=False, slots=True)
class Phase:
    """An interval in which the machine makes one product at one rate.

    Products count from 0, even if they have names. An idle phase has product ``None`` and rate 0.

    >>> Phase(product=0, start=0, end=0.5, rate=3).duration
    1/2
    """

    product: int | None
    start: sp.Expr
    end: sp.Expr
    rate: sp.Expr

    def __init__(self, product: int | None, start: Any, end: Any, rate: Any) -> None:
        if isinstance(product, str):
            raise TypeError(
                f"product must be an integer, not {product!r}: use instance.names.index"
                f"({product!r}), or Schedule.from_durations with names=instance.names"
            )
        put = object.__setattr__
        put(self, "product", None if product is None else reading.whole(product, "product"))
        put(self, "start", reading.real(start, "start of a phase"))
        put(self, "end", reading.real(end, "end of a phase"))
        put(self, "rate", reading.real(rate, "rate of a phase"))
        if not is_less(self.start, self.end):
            raise Infeasible(f"a phase must end after it starts, unlike {self}")
        if product is None and sign(self.rate) != 0:
            raise Infeasible(f"an idle phase must have rate 0, unlike {self}")
        if product is not None and sign(self.rate) <= 0:
            raise Infeasible(f"a product needs a positive rate (None is idle), unlike {self}")

    @property
    def duration(self) -> sp.Expr:
        """The time from start to end."""
        return self.end - self.start

    def __repr__(self) -> str:
        return f"Phase({self.product}, {text(self.start)}, {text(self.end)}, {text(self.rate)})"


@dataclass(frozen=True, init=False, repr=False)
class Schedule:
    """Phases that follow one another from time 0, and then repeat for ever.

    Args:
        phases: the phases of one cycle, in order, without gaps or overlaps.
        initial_stock: each product's stock at time 0. By default, each product starts with
            just enough never to run short. It may have labels, as the data of an `Instance` may.
        names: the products' names, in order. A solver's schedule has those of its instance.

    >>> cycle = Schedule([Phase(0, 0, 1, 3), Phase(None, 1, 3, 0)])
    >>> cycle.stock(Instance([1], [3], [1]), product=0, time=301)
    2
    """

    phases: Sequence[Phase]
    initial_stock: tuple[sp.Expr, ...] | None
    names: tuple[str, ...] | None = field(default=None, compare=False)

    def __init__(
        self,
        phases: Iterable[Phase],
        initial_stock: Iterable[Any] | None = None,
        names: Iterable[Any] | None = None,
    ) -> None:
        put = object.__setattr__
        put(self, "phases", _consecutive(phases))
        put(self, "names", _names(names, initial_stock))
        if self.names and any((p.product or 0) >= len(self.names) for p in self.phases):
            raise ValueError(f"the phases make more products than {labels.quoted(self.names)}")
        put(self, "initial_stock", _initial_stock(initial_stock, self.names))

    @classmethod
    def from_durations(
        cls,
        steps: Iterable[tuple[Any, Any, Any]],
        initial_stock: Iterable[Any] | None = None,
        names: Iterable[Any] | None = None,
    ) -> "Schedule":
        """Lays ``(product, duration, rate)`` triples end to end.

        Empty steps are dropped, and neighbours with the same product and rate are joined.
        With `names`, a step may give its product by name.

        >>> Schedule.from_durations([(0, 1, 3), (0, 1, 3), (0, 0, 1), (None, 4, 0)])
        Schedule([Phase(0, 0, 2, 3), Phase(None, 2, 6, 0)], initial_stock=None)
        """
        known = _names(names, initial_stock)
        phases: list[Phase] = []
        for index, entry in enumerate(reading.entries(steps, "steps")):
            step = reading.entries(entry, f"step {index}")
            if len(step) != 3:
                raise ValueError(
                    f"step {index} must be (product, duration, rate), but has length {len(step)}"
                )
            product, duration, rate = step
            if known and product is not None:
                product = labels.index_of(product, known)
            duration = reading.non_negative(duration, "duration of a phase")
            if sign(duration) == 0:
                continue
            start = phases[-1].end if phases else sp.S.Zero
            phase = Phase(product, start, start + duration, rate)
            if phases and (phases[-1].product, phases[-1].rate) == (phase.product, phase.rate):
                phase = Phase(product, phases.pop().start, phase.end, rate)
            phases.append(phase)
        return Schedule(phases, initial_stock, known)

    @property
    def length(self) -> sp.Expr:
        """The cycle length, *C*."""
        return self.phases[-1].end

    @property
    def phase_count(self) -> int:
        """The number of phases. Unlike ``len(phases)``, it works however many there are."""
        return len(self.phases)

    def scaled(self, factor: Any) -> "Schedule":
        """The same cycle with every time and every stock multiplied by `factor`."""
        factor = reading.real(factor, "factor")
        if sign(factor) <= 0:
            raise ValueError(f"factor must be positive, not {text(factor)}")
        stock = self.initial_stock
        return Schedule(
            [Phase(p.product, factor * p.start, factor * p.end, p.rate) for p in list(self.phases)],
            None if stock is None else [factor * level for level in stock],
            self.names,
        )

    def stock(self, instance: Instance, product: int | str, time: Any) -> sp.Expr:
        """The stock of a product at any time, in this cycle or another. Day t ends at time t.

        The product is given by its index or its name. An integer is always an index.
        """
        product = self._index(instance, product)
        time = reading.real(time, "time")
        within_cycle = time - floor(time / self.length) * self.length
        return tidy(self._stock(instance, product, within_cycle))

    def _stock(self, instance: Instance, product: int, time: sp.Expr) -> sp.Expr:
        corners = self.stock_curve(instance, product)
        start, level = corners[0]
        for end, next_level in corners[1:]:
            if sign(end - time) >= 0:
                break
            start, level = end, next_level
        slope = sp.cancel((next_level - level) / (end - start))
        return level + slope * (time - start)

    def stock_curve(self, instance: Instance, product: int | str) -> list[tuple[sp.Expr, sp.Expr]]:
        """The corners ``(time, stock)`` of a product's stock over one cycle.

        Raises:
            Infeasible: the stock does not return to where it began, or goes negative.
        """
        product = self._index(instance, product)
        name = product_name(instance.names, product)
        demand, zero = instance.demand[product], sp.S.Zero
        corners, made = [(zero, zero)], zero
        for phase in list(self.phases):  # list() refuses a cycle that is too long to walk
            if phase.product == product:
                if phase.start != corners[-1][0]:
                    corners.append((phase.start, tidy(made - demand * phase.start)))
                made = tidy(made + phase.rate * phase.duration)
                corners.append((phase.end, tidy(made - demand * phase.end)))
        if corners[-1][0] != self.length:
            corners.append((self.length, tidy(made - demand * self.length)))
        if sign(corners[-1][1]) != 0:
            raise Infeasible(
                f"the stock of {name} must return to its initial level, but by time "
                f"{text(self.length)} the cycle makes {text(made)} "
                f"and uses {text(demand * self.length)}"
                + near_miss_hint(made, demand * self.length)
            )
        lowest = least(change for _, change in corners)
        initial = -lowest if self.initial_stock is None else self.initial_stock[product]
        corners = [(time, initial + change) for time, change in corners]
        if sign(initial + lowest) < 0:
            time, level = next(corner for corner in corners if sign(corner[1]) < 0)
            raise Infeasible(
                f"stock must never be negative, but {name} has {text(level)} at time {text(time)}"
                + near_miss_hint(initial, -lowest)
            )
        return corners

    def _index(self, instance: Instance, product: Any) -> int:
        reading.require(instance, Instance, "instance")
        require_same_products(instance, self)
        if (index := labels.index_of(product, instance.names)) >= instance.size:
            names = f", or by name {labels.quoted(instance.names)}" if instance.names else ""
            raise ValueError(
                f"there is no product {text(index)}: they are 0 to {instance.size - 1}{names}"
            )
        if self.initial_stock is not None and len(self.initial_stock) != instance.size:
            raise ValueError(
                f"initial_stock has length {len(self.initial_stock)}, "
                f"but the instance has {instance.size} products"
            )
        return index

    def __repr__(self) -> str:
        shown = [repr(phase) for phase in islice(self.phases, _SHOWN_PHASES)]
        if self.phase_count > _SHOWN_PHASES:
            shown.append(f"... {text(self.phase_count)} phases in all")
        stock = None if self.initial_stock is None else listed(self.initial_stock)
        names = f", names={list(self.names)}" if self.names else ""
        return f"Schedule([{', '.join(shown)}], initial_stock={stock}{names})"

    def _repr_markdown_(self) -> str:
        rows = [
            ["idle" if p.product is None else shown_name(self.names, p.product)]
            + [latex(value) for value in (p.start, p.end, p.rate)]
            for p in islice(self.phases, _SHOWN_PHASES)
        ]
        summary = f"The cycle has length {latex(self.length)}"
        if self.initial_stock is not None:
            levels = [
                latex(level) + f" of {shown_name(self.names, i)}" * bool(self.names)
                for i, level in enumerate(self.initial_stock)
            ]
            summary += f" and initial stock {', '.join(levels)}"
        if self.phase_count > _SHOWN_PHASES:
            summary += f". These are the first {_SHOWN_PHASES} of {latex(self.phase_count)} phases"
        return markdown_table(["product", "from", "to", "rate"], rows) + f"\n\n{summary}."


def with_names(schedule: Schedule, names: labels.Names) -> Schedule:
    """The same schedule with names. It is copied and not rebuilt, as its phases may be lazy."""
    named = copy.copy(schedule)
    object.__setattr__(named, "names", names)
    return named


def require_same_products(instance: Instance, schedule: Schedule) -> None:
    """Refuses a schedule whose indices stand for other products than the instance's."""
    if not schedule.names:
        return
    own = f"the schedule's products are {labels.quoted(schedule.names)}"
    if instance.names and instance.names != schedule.names:
        raise ValueError(
            f"{own}, but the instance's are {labels.quoted(instance.names)}: "
            "build both with the same names=[...]"
        )
    if len(schedule.names) != instance.size:
        raise ValueError(f"{own}, but the instance has {instance.size}")


def _names(given: Any, initial_stock: Any) -> labels.Names:
    if given is not None:
        return labels.given_names(given)
    return labels.names_beside_a_list("phases", {"initial_stock": labels.labels_of(initial_stock)})


def _initial_stock(values: Any, names: labels.Names) -> tuple[sp.Expr, ...] | None:
    if values is None:
        return None
    levels = labels.aligned(values, "initial_stock", names)
    if names and len(levels) != len(names):
        raise ValueError(f"initial_stock has length {len(levels)}, but names has {len(names)}")
    return tuple(
        reading.non_negative(level, f"initial_stock of {product_name(names, product)}")
        for product, level in enumerate(levels)
    )


def _consecutive(phases: Iterable[Phase]) -> tuple[Phase, ...]:
    listed_phases = tuple(reading.entries(phases, "phases"))
    if not listed_phases:
        raise ValueError("phases is empty: a schedule needs at least one")
    clock = sp.S.Zero
    for index, phase in enumerate(listed_phases):
        reading.require(phase, Phase, f"phase {index}")
        if phase.start is not clock and (offset := sign(phase.start - clock)):
            fault = "leaves a gap" if offset > 0 else "overlaps what comes before"
            raise Infeasible(
                f"phase {index} {fault}: {phase} should start at time {text(clock)}"
                + near_miss_hint(phase.start, clock)
            )
        clock = phase.end
    return listed_phases
