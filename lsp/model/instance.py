"""The data of a problem, and the three variants of its rules."""

import reprlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, get_args

import sympy as sp

from . import labels, reading
from .display import latex, listed, markdown_table, shown_name, text
from .errors import Infeasible
from .floats import float_hint, rounded_float
from .labels import product_name
from .switching import read_switching, switching_labels

Variant = Literal["continuous", "discrete", "fixed"]


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """The products that one machine makes. All data are stored as exact rationals.

    Each argument is a list or an array, or else a dict or a pandas object, whose labels name the
    products. Labelled data are aligned by label, and plain data follow the order of `demand`.

    Args:
        demand: the rate *d* at which each product is used.
        production: the top rate *p* at which each can be made.
        holding: the cost *h* of keeping one unit for one unit of time.
        switching: the matrix *s*, whose entry ``[i][j]`` is the cost of switching from
            product i to product j. Or one set-up cost for each product, which is the cost of
            every switch *to* it. A single product needs none.
        names: the products' names, in the order that plain data then follow. Any labels must
            match them. The attribute holds them as text, or is None. ``==`` ignores them.

    >>> Instance(demand=[0.1], production=[3], holding=[2]).load
    1/30
    >>> plant = Instance({"nut": 1, "bolt": 6}, [10, 10], {"bolt": 1, "nut": 9}, [70, 40])
    >>> plant.names, plant.holding, plant.switching
    (('nut', 'bolt'), (9, 1), ((0, 40), (70, 0)))
    """

    demand: tuple[sp.Rational, ...]
    production: tuple[sp.Rational, ...]
    holding: tuple[sp.Rational, ...]
    switching: tuple[tuple[sp.Rational, ...], ...]
    names: tuple[str, ...] | None = field(default=None, compare=False)

    def __init__(
        self,
        demand: Iterable[Any],
        production: Iterable[Any],
        holding: Iterable[Any],
        switching: Iterable[Any] | None = None,
        names: Iterable[Any] | None = None,
    ) -> None:
        put = object.__setattr__
        data = {"demand": demand, "production": production, "holding": holding}
        put(self, "names", _names(names, data, switching))
        entries: dict[str, dict[str, Any]] = {}
        size = len(self.names or ())
        for what, values in data.items():
            column = labels.aligned(values, what, self.names, size)
            if not (size := size or len(column)):
                raise ValueError("demand is empty: an instance needs at least one product")
            if len(column) != size:
                named = f"the products are {labels.quoted(self.names)}" if self.names else ""
                raise ValueError(
                    f"{what} has length {len(column)}, but {named or f'demand has {size}'}"
                )
            places = [f"{what} of {product_name(self.names, i)}" for i in range(size)]
            put(self, what, tuple(map(_positive, column, places)))
            entries[what] = dict(zip(places, column, strict=True))
        put(self, "switching", read_switching(switching, self.names, size))
        rates = entries["demand"] | entries["production"]
        put(self, "_rounded", tuple(filter(None, map(rounded_float, rates.values(), rates))))

    @property
    def size(self) -> int:
        """The number of products, *n*."""
        return len(self.demand)

    @cached_property
    def loads(self) -> tuple[sp.Rational, ...]:
        """Each product's load *d/p*, the least share of the machine's time that it needs."""
        return tuple(d / p for d, p in zip(self.demand, self.production, strict=True))

    @cached_property
    def load(self) -> sp.Rational:
        """The sum of the loads. A schedule exists exactly when it is at most 1 (Lemma 2)."""
        return sum(self.loads[1:], self.loads[0])

    def __repr__(self) -> str:
        names = f", names={list(self.names)}" if self.names else ""
        return (
            f"Instance(demand={listed(self.demand)}, production={listed(self.production)}, "
            f"holding={listed(self.holding)}, switching=[{', '.join(map(listed, self.switching))}]"
            f"{names})"
        )

    def _repr_markdown_(self) -> str:
        header = ["product $i$", "$d_i$", "$p_i$", "$h_i$"]
        columns = [self.demand, self.production, self.holding]
        products = [shown_name(self.names, i) for i in range(self.size)]
        if self.size > 1:
            header += [f"$s$ to {j}" if self.names else f"$s_{{i,{j}}}$" for j in products]
            columns += zip(*self.switching, strict=True)
        rows = [[name, *map(latex, row)] for name, *row in zip(products, *columns, strict=True)]
        return markdown_table(header, rows) + f"\n\nThe total load is {latex(self.load)}."


def require_solvable(instance: Instance, variant: str) -> None:
    """Refuses anything but a known variant and an instance that the machine can serve."""
    reading.require(instance, Instance, "instance")
    if not isinstance(variant, str) or variant not in get_args(Variant):
        raise ValueError(
            f"unknown variant {reprlib.repr(variant)}: use 'continuous', 'discrete' or 'fixed'"
        )
    if instance.load.p > instance.load.q:
        raise Infeasible(
            "the machine is overloaded: its load, the sum of demand/production, "
            f"is {text(instance.load)}, which is more than 1"
            + rates_hint(instance, miss=instance.load - 1)
        )


def rates_hint(
    instance: Instance, miss: sp.Rational | int = 0, near_fractions: bool = False
) -> str:
    """The end of a refusal that long rates may have caused: see `float_hint`.

    With `near_fractions`, only floats that are close to a short fraction are blamed.
    """
    floats = vars(instance).get("_rounded", ())
    return float_hint([value for value in floats if value.meant or not near_fractions], miss)


def _names(given: Any, data: dict[str, Any], switching: Any) -> labels.Names:
    if given is not None:
        return labels.given_names(given)
    found = {what: labels.labels_of(values) for what, values in data.items()}
    if found["demand"] is not None:
        return labels.names_from(found["demand"], "demand")
    return labels.names_beside_a_list("demand", found | switching_labels(switching))


def _positive(value: Any, what: str) -> sp.Rational:
    number = reading.rational(value, what)
    if number.p <= 0:
        raise ValueError(f"{what} must be positive, not {text(number)}")
    return number
