"""Two products in Continuous: the true optimum, and the paper's three-phase cycle."""

import sympy as sp

from .. import formulas as f
from ..model import Instance, Schedule, Solution
from ..model.exact import square_root
from ..model.instance import require_solvable
from ..model.solution import named


def solve_two_products(instance: Instance) -> Solution:
    """The simple cycle with the optimal share and length."""
    data = _data(instance, first=0)
    # Numbers go in first, because sympy is slow to build a Min or Max of long expressions.
    data |= {symbol: f.in_data(symbol).xreplace(data) for symbol in (f.rho1, f.rho2, f.a1, f.a2)}
    data[f.x] = f.best_share.xreplace(data)
    length, cost = (_root_at(form, data) for form in (f.simple_length, f.simple_cost))
    return Solution("continuous", _simple_cycle(instance, 0, data[f.x], length), cost, cost)


def three_phase_cycle(instance: Instance) -> Solution:
    """The cycle of the paper's Theorem 2, for two products in Continuous. It may not be optimal.

    As in the paper, the product that is cheaper to hold comes first and runs at its top rate
    only. A tie goes to product 0. The lower bound is the true optimum.

    >>> paper = three_phase_cycle(Instance([1, 1], [3, 3], [2, 3], [[0, 1], [1, 0]]))
    >>> paper.cost, paper.lower_bound, paper.optimal
    (sqrt(66)/3, 6*sqrt(5)/5, False)
    """
    require_solvable(instance, "continuous")
    if instance.size != 2:
        raise ValueError(f"the three-phase cycle is for 2 products, not {instance.size}")
    first = 1 if instance.holding[1] < instance.holding[0] else 0
    data = _data(instance, first)
    data[f.t] = _root_at(f.three_phase_time, data)
    length = f.three_phase_length.xreplace(data)
    schedule = _simple_cycle(instance, first, instance.loads[first], length)
    cost = _root_at(f.three_phase_minimum, data)
    optimum = solve_two_products(instance).cost
    return named(Solution("continuous", schedule, cost, optimum), instance)


def _root_at(form: sp.Expr, data: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The value of a positive formula whose square is rational."""
    return square_root((form**2).xreplace(data))


def _data(instance: Instance, first: int) -> dict[sp.Symbol, sp.Expr]:
    round_trip = instance.switching[0][1] + instance.switching[1][0]
    if round_trip == 0:
        raise ValueError(
            "no optimum exists, because switching is free (S = 0): any cycle gets cheaper when "
            "it is made shorter"
        )
    data = {f.S: round_trip}
    for i, (d, p, h) in [(first, (f.d1, f.p1, f.h1)), (1 - first, (f.d2, f.p2, f.h2))]:
        data |= {d: instance.demand[i], p: instance.production[i], h: instance.holding[i]}
    return data


def _simple_cycle(instance: Instance, first: int, share: sp.Expr, length: sp.Expr) -> Schedule:
    """Each product in turn: at rate d on zero stock, then at rate p to cover its absence."""
    steps = []
    for product, run in [(first, share * length), (1 - first, (1 - share) * length)]:
        demand, rate = instance.demand[product], instance.production[product]
        ramp = f.ramp_time.xreplace({f.d: demand, f.p: rate, f.g: length - run})
        steps += [(product, run - ramp, demand), (product, ramp, rate)]
    stock = [
        0 if i == first else demand * share * length for i, demand in enumerate(instance.demand)
    ]
    return Schedule.from_durations(steps, stock)
