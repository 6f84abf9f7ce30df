"""Proposition F and Lemma 7, for two products. The chapter on simple cycles proves these."""

from typing import Any

import sympy as sp

from .. import formulas as F
from ..formulas import C, S, a1, a2, d1, d2, p1, p2, rho1, rho2, x
from ..proof import Claim, equal, latex, named
from .cycles import TWO, Cycle, described, s12, s21
from .examples import in_turn, instance

_weights = {name: F.in_data(name) for name in (rho1, rho2, a1, a2)}
#: For a claim's ``where``. Each name is positive, so these say that S > 0, d1 < p1 and d2 < p2.
definitions = {S: s12 + s21, **_weights}
#: Each product gets at least its load.
feasible_share = [rho1 <= x, x <= 1 - rho2]


def sprints(share: Any, length: Any) -> tuple[sp.Expr, sp.Expr]:
    """How long each product is made at its top rate, to last through the other's run."""
    return (
        F.ramp_time.xreplace({F.d: d1, F.p: p1, F.g: (1 - share) * length}),
        F.ramp_time.xreplace({F.d: d2, F.p: p2, F.g: share * length}),
    )


def _spelled_out(share: Any, length: Any, name: str) -> Cycle:
    t1, t2 = map(named, ["t_1", "t_2"], sprints(share, length))
    run1, run2 = share * length, (1 - share) * length
    phases = [(1, run1 - t1, d1), (1, t1, p1), (2, run2 - t2, d2), (2, t2, p2)]
    return TWO.following(name, phases, stock=[0, d2 * run1], may_be_empty=[1, 3])


def simple_cycle(share: Any, length: Any, name: str = "W") -> Cycle:
    """The cycle of this length that gives product 1 this share, and product 2 the rest.

    Each run keeps pace with demand on zero stock, and then sprints.
    """
    values = f"the share ${latex(sp.S(share))}$ and the length ${latex(sp.S(length))}$"
    text = f"${name}$ is the cycle of Proposition F with {values}"
    return described(_spelled_out(share, length, name), text, share, length)


def is_simple(cycle: Cycle) -> list[Any]:
    """The machine leaves each of the two products once."""
    return [equal(cycle.absences(product), 1) for product in (1, 2)]


W = _spelled_out(x, C, "W")
_halves = [instance, {x: sp.Rational(1, 2), C: 1}]

#: The cycle is legal and simple, and this is its cost, even if switching is free.
cost = Claim(
    [W.continuous, *is_simple(W), equal(W.cost, F.holding_slope * C + (s12 + s21) / C)],
    feasible_share,
    where=_weights,
    example=_halves,
    name="Proposition F",
)
_cost = F.holding_slope * C + S / C
#: No length beats `simple_length`, and no other matches it.
best_length = Claim(
    [_cost >= F.simple_cost, sp.Equivalent(equal(_cost, F.simple_cost), equal(C, F.simple_length))],
    name="Proposition F",
)

#: No cycle beats the best simple cycle with its own share.
lower_bound = Claim(
    [*feasible_share, TWO.cost >= F.simple_cost],
    [TWO.continuous],
    where={**definitions, x: TWO.time(1) / TWO.length},
    example=in_turn,
    name="Lemma 7",
)

x_star, C_star = sp.symbols("x^* C^*", positive=True)
#: The definitions, with the best share and the best length for it.
best = {**definitions, x_star: F.best_share, C_star: F.simple_length.xreplace({x: x_star})}
best_cycle = simple_cycle(x_star, C_star, "W^*")
best_cost = F.simple_cost.xreplace({x: x_star})

#: The simple cycle with that share and that length is legal, and this is its cost.
attained = Claim(
    [best_cycle.continuous, *is_simple(best_cycle), equal(best_cycle.cost, best_cost)],
    [rho1 + rho2 <= 1],
    where=best,
    example=instance,
    name="Lemma 7",
)
#: No legal cycle costs less.
optimal = Claim(
    TWO.cost >= best_cost, [TWO.continuous], where=best, example=in_turn, name="Lemma 7"
)
