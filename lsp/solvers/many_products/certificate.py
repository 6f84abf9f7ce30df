"""The exact check of a lower bound. It trusts nothing that the search did."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import sympy as sp

from ... import formulas as f
from ...model import Instance
from ...model.exact import least, sign, tidy

Family = frozenset[int]


class Charge(NamedTuple):
    """A family, its part θ of its members' holding costs, its toll w and its price c."""

    family: Family
    part: sp.Rational
    toll: sp.Rational
    price: sp.Expr


def family_weight(instance: Instance, family: Family) -> sp.Rational:
    """The weight a for which an absence of length g from a whole family costs at least a·g².

    Measured in the machine's time, the stock of several products behaves as that of one with p = 1.
    Holding it costs h·p for each, which is cut into layers: the dearest k members share layer k.

    >>> family_weight(Instance([1, 1, 1], [4, 4, 4], [1, 3, 1], [[0] * 3] * 3), frozenset({0, 1}))
    10/3
    """
    members = [(instance.holding[i] * instance.production[i], instance.loads[i]) for i in family]
    costs, loads = zip(*sorted(members, reverse=True), strict=True)
    return sum(
        f.absence_weight.xreplace({f.d: load, f.p: sp.S.One, f.h: cost - next_cost})
        for load, (cost, next_cost) in zip(accumulate(loads), pairwise([*costs, 0]), strict=True)
    )


def certified_bound(
    instance: Instance,
    potentials: Sequence[sp.Rational],
    prices: Sequence[sp.Expr],
    charges: Sequence[Charge] = (),
) -> sp.Expr:
    """The lower bound on every Continuous schedule that a certificate proves.

    Without charges this is Theorem N, for potentials u and prices c. With them it is Theorem S,
    in which each product is a family too, with the part and the toll that the charges leave it.

    Raises:
        ValueError: the certificate breaks a condition, so it proves nothing.

    >>> pair = Instance([1, 1], [2, 2], [1, 1], [[0, 2], [0, 0]])
    >>> certified_bound(pair, potentials=[sp.S(0), sp.S(1)], prices=[sp.S(1), sp.S(1)])
    2
    """
    products = range(instance.size)
    if not len(potentials) == len(prices) == instance.size:
        raise ValueError("a certificate has one potential and one price for each product")
    numbers = [*potentials, *prices, *(number for charge in charges for number in charge[1:])]
    if any(number.has(sp.Float) for number in map(sp.S, numbers)):
        raise ValueError("a certificate has exact numbers, not floats")
    if not all(frozenset() < charge.family < frozenset(products) for charge in charges):
        raise ValueError("a family has some of the products, and not all")
    charges = [*charges, *(_left(instance, potentials, charges, i, prices[i]) for i in products)]
    for charge in charges:
        _check(instance, charge)
    totals = [sum(charge.price for charge in charges if i in charge.family) for i in products]
    highest = -least(-total for total in totals)
    away = sum(
        charge.price * (1 - sum(instance.loads[i] for i in charge.family)) for charge in charges
    )
    return tidy(2 * away - 2 * (1 - instance.load) * highest)


def _left(
    instance: Instance,
    potentials: Sequence[sp.Rational],
    charges: Sequence[Charge],
    i: int,
    price: sp.Expr,
) -> Charge:
    """What the families of product i leave it, of its holding cost and of each switch from it."""
    own = [charge for charge in charges if i in charge.family]
    toll = min(
        cost + potentials[i] - potentials[j] - sum(c.toll for c in own if j not in c.family)
        for j, cost in enumerate(instance.switching[i])
        if j != i
    )
    return Charge(frozenset({i}), 1 - sum(charge.part for charge in own), toll, price)


def _check(instance: Instance, charge: Charge) -> None:
    family, part, toll, price = charge
    name = f"product {min(family)}" if len(family) == 1 else f"family {sorted(family)}"
    if part < 0:
        raise ValueError(f"the certificate gives {name} a negative part of the holding cost")
    if toll < 0:
        raise ValueError(f"the certificate gives {name} a negative toll")
    if sign(price) < 0:
        raise ValueError(f"the price of {name} is negative")
    if sign(part * family_weight(instance, family) * toll - price**2) < 0:
        raise ValueError(f"the price of {name} is more than its toll allows")
