"""The search, in floats, for the parts, tolls and prices that give the best bound."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from .certificate import Charge, Family, family_weight
from .families import cheapest_trip_out
from .potentials import overcharged_loops
from .problem import Order, Problem, fraction
from .rounding import root_below
from .timing import Floats

_WORKING_DIGITS = 15
#: The optimiser may break a constraint by the tolerance. Giving up the margin covers that.
_TOLERANCE = 1e-10
_MARGIN = Fraction(1, 10**7)
_MAX_ROUNDS = 500
#: A tangent is dropped after this many rounds out of use, which keeps the programme small.
_PATIENCE = 10
_MAX_COEFFICIENT = Fraction(10**7)
#: The least part of a holding cost that anything gets. It keeps the tangents from being steep.
_LEAST_PART = 1e-8


def best_charges(problem: Problem, families: Sequence[Family]) -> list[Charge]:
    """The charges of each product, and then of each family. Potentials exist for their tolls."""
    families = [*(frozenset({i}) for i in range(problem.size)), *families]
    weights = [fraction(family_weight(problem.instance, family)) for family in families]
    parts, tolls = _cutting_planes(problem, families, weights)
    # In floats, a product's parts may add up to a little more than 1.
    whole = max(
        sum(part for family, part in zip(families, parts, strict=True) if i in family)
        for i in range(problem.size)
    )
    charges = []
    for family, weight, part, toll in zip(families, weights, parts, tolls, strict=True):
        price = root_below(part / whole * weight * toll, _WORKING_DIGITS)
        charges.append(Charge(family, *sp.S([part / whole, toll, price])))
    return charges


def _cutting_planes(
    problem: Problem, families: Sequence[Family], weights: Sequence[Fraction]
) -> tuple[list[Fraction], list[Fraction]]:
    """Kelley's method: adds what the programme's answer breaks, until it breaks nothing."""
    ceilings = [cheapest_trip_out(problem.distances, family) for family in families]
    if any(ceilings):
        programme = _Programme(problem, families, weights, ceilings)
        for _ in range(_MAX_ROUNDS):
            if (answer := programme.solve()) is None:
                break
            parts, needs = ([Fraction(value) for value in values] for values in answer)
            tolls = [c * need * (1 - _MARGIN) for c, need in zip(ceilings, needs, strict=True)]
            loops = overcharged_loops(problem.switching, dict(zip(families, tolls, strict=True)))
            if not loops:
                return parts, tolls
            programme.add_loops(loops)
    # A loop leaves a family at most once for each member, and if it does so it costs at least
    # that family's ceiling. So these tolls always fit.
    exits = sum(map(len, families))
    return [Fraction(1)] * len(families), [ceiling / exits for ceiling in ceilings]


class _Programme:
    """A linear programme that overestimates the best bound.

    Each family has three variables: its part θ; y, its toll over its ceiling; and z ≤ √(θy), its
    price over the highest possible. One more is the excess of the highest total price of a product
    over that of a leading one. In those units, and with loops in place of potentials, the scales
    of the data drop out.
    """

    def __init__(
        self,
        problem: Problem,
        families: Sequence[Family],
        weights: Sequence[Fraction],
        ceilings: Sequence[Fraction],
    ) -> None:
        self.problem, self.families, self.ceilings = problem, families, ceilings
        self.parts, self.tolls, self.prices = np.arange(3 * len(families)).reshape(3, -1)
        member = np.array([[int(i in family) for family in families] for i in range(problem.size)])
        highest = np.array(
            [root_below(a * w, _WORKING_DIGITS) for a, w in zip(weights, ceilings, strict=True)]
        )
        leader = member[np.argmax(member @ highest)]
        # In fractions, as the terms may nearly cancel.
        gains = highest * (1 - np.array(problem.loads) @ member - leader * problem.slack)
        unit = gains.max()
        self.objective = np.zeros(3 * len(families) + 1)
        self.objective[self.prices], self.objective[-1] = -gains / unit, problem.slack
        self.rows: list[Floats] = []
        self.limits: list[float] = []
        self.tangents: list[tuple[Floats, int]] = []  # each with the rounds since it was touched
        self.loops: set[tuple[tuple[int, ...], Fraction]] = set()
        scaled = np.array([min(price / unit, _MAX_COEFFICIENT) for price in highest], float)
        for row in member:
            self._add(self.parts, row, 1)
            self._add([*self.prices, -1], [*(row - leader) * scaled, -1], 0)

    def solve(self) -> tuple[Floats, Floats] | None:
        """The best θ and the y that the best z needs, or None if the optimiser fails.

        Wherever z > √(θy), a tangent cuts it off.
        """
        from scipy.optimize import linprog

        count = len(self.families)
        result = linprog(
            self.objective,
            A_ub=np.array(self.rows + [row for row, _ in self.tangents]),
            b_ub=self.limits + [0] * len(self.tangents),
            bounds=[(_LEAST_PART, 1)] * count + [(0, 1)] * (2 * count) + [(0, None)],
            method="highs-ds",
            options={
                "presolve": False,
                "primal_feasibility_tolerance": _TOLERANCE,
                "dual_feasibility_tolerance": _TOLERANCE,
            },
        )
        if not result.success:
            return None
        slacks = result.slack[len(self.rows) :]
        self.tangents = [
            (row, idle + 1 if slack > _TOLERANCE else 0)
            for (row, idle), slack in zip(self.tangents, slacks, strict=True)
            if idle < _PATIENCE
        ]
        parts, tolls, prices = result.x[:-1].reshape(3, -1)
        slopes = prices / np.maximum(parts, prices**2)
        for k in np.flatnonzero(slopes * prices > tolls + _TOLERANCE):
            tangent = [-(slopes[k] ** 2), -1, 2 * slopes[k]]
            columns = [self.parts[k], self.tolls[k], self.prices[k]]
            self.tangents.append((self._row(columns, tangent), 0))
        return parts, slopes * prices

    def add_loops(self, loops: Sequence[Order]) -> None:
        """Keeps the tolls of each loop within the cost of its switches."""
        for loop in loops:
            switches, cost = list(pairwise(loop + loop[:1])), self.problem.switching_cost(loop)
            exits = tuple(
                sum(i in family and j not in family for i, j in switches)
                for family in self.families
            )
            if (exits, cost) not in self.loops:
                self.loops.add((exits, cost))
                owed = [count * c / cost for count, c in zip(exits, self.ceilings, strict=True)]
                self._add(self.tolls, np.array(owed, float), 1)

    def _add(self, columns: ArrayLike, coefficients: ArrayLike, limit: float) -> None:
        self.rows.append(self._row(columns, coefficients))
        self.limits.append(limit)

    def _row(self, columns: ArrayLike, coefficients: ArrayLike) -> Floats:
        row = np.zeros_like(self.objective)
        row[np.asarray(columns)] = coefficients
        return row
