"""An instance in whole numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from ...model import Instance, Variant
from ...model.exact import rational_gcd

Levels = tuple[Sequence[int], ...]  # for each product, the stocks that the graph tells apart
Indices = NDArray[np.intp]
Integers = NDArray[Any]  # int64, or Python integers where that could overflow


@dataclass(frozen=True)
class Lattice:
    """Stock counted in units of gcd(p, d), and money in the largest unit that keeps costs whole.

    No schedule gains from stock between two units. In Fixed the remainder never changes, so it
    can be thrown away. In Discrete, making everything just in time leaves no remainder.
    """

    fixed: bool
    demand: tuple[int, ...]
    production: tuple[int, ...]
    holding: tuple[int, ...]
    switching: tuple[tuple[int, ...], ...]
    stock_units: tuple[sp.Rational, ...]
    money_unit: sp.Rational

    @classmethod
    def of(cls, instance: Instance, variant: Variant) -> "Lattice":
        """The same instance in these units."""
        units = tuple(map(rational_gcd, instance.demand, instance.production))
        holding = [
            sp.Rational(cost.p * unit.p, cost.q * unit.q)
            for cost, unit in zip(instance.holding, units, strict=True)
        ]
        costs = [cost for row in (holding, *instance.switching) for cost in row]
        money = sp.Rational(math.gcd(*(c.p for c in costs)), math.lcm(*(c.q for c in costs)))
        return cls(
            fixed=variant == "fixed",
            demand=tuple(map(_count, instance.demand, units)),
            production=tuple(map(_count, instance.production, units)),
            holding=tuple(_count(cost, money) for cost in holding),
            switching=tuple(tuple(_count(s, money) for s in row) for row in instance.switching),
            stock_units=units,
            money_unit=money,
        )

    @property
    def size(self) -> int:
        """The number of products."""
        return len(self.demand)

    def charges(self, product: int, stocks: Iterable[int]) -> list[int]:
        """What a day is charged for ending with each of these stocks.

        Fixed pays for the stock itself. Discrete pays nothing on a day that makes the product.
        On the others it also pays for building up one more day's demand, as late as possible.
        Round a cycle that comes to the same, and less of it is lost by rounding stocks down.
        """
        cost, demand = self.holding[product], self.demand[product]
        surplus = self.production[product] - demand
        if self.fixed or not surplus:
            return [cost * stock for stock in stocks]
        charges = []
        for stock in stocks:
            # The quickest way up to q has the nightly stocks q, q - surplus, ..., q % surplus.
            tonight = (stock // surplus + 1) * (stock + stock % surplus) // 2
            earlier = stock + demand
            last_night = (earlier // surplus + 1) * (earlier + earlier % surplus) // 2
            charges.append(cost * (stock + last_night - tonight))
        return charges

    def dearest_day(self, levels: Levels) -> int:
        """The most that a day can be charged with stock up to the top levels."""
        held = sum(self.charges(i, stocks[-1:])[0] for i, stocks in enumerate(levels))
        return held + max(map(max, self.switching))

    def stock(self, product: int, amount: int) -> sp.Rational:
        """An amount of the lattice's stock, in the instance's."""
        unit = self.stock_units[product]
        return sp.Rational(amount * unit.p, unit.q)

    def money(self, amount: Fraction) -> sp.Rational:
        """An amount of the lattice's money, in the instance's."""
        unit = self.money_unit
        return sp.Rational(amount.numerator * unit.p, amount.denominator * unit.q)


def integer_type(largest: int) -> type:
    """A numpy element type that is exact for numbers up to this size."""
    return np.int64 if largest < 2**63 else object


def _count(amount: sp.Rational, unit: sp.Rational) -> int:
    return amount.p * unit.q // (amount.q * unit.p)
