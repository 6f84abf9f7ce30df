"""Theorem G, the optimum for two products. The chapter on the true optimum proves these.

A claim that cites one of them takes ``where=best``, which defines its names.
"""

import sympy as sp

from .. import formulas as F
from ..formulas import rho1, rho2, x
from ..proof import Claim, equal
from .cycles import TWO
from .examples import in_turn, instance
from .simple_cycles import C_star, best, best_cost, best_cycle, feasible_share, x_star

__all__ = ["attained", "best", "best_cost", "best_cycle", "best_share", "lower_bound", "x_star"]

_least_slope = F.holding_slope.xreplace({x: x_star})

#: The share x* is feasible, and every other feasible share has a larger K.
best_share = Claim(
    [rho1 <= x_star, x_star <= 1 - rho2, sp.Ne(x, x_star) >> (F.holding_slope > _least_slope)],
    feasible_share,
    where={x_star: F.best_share},
    name="Theorem G",
)
#: No legal cycle costs less than `best_cost`, and one that costs that much has the share x*.
lower_bound = Claim(
    [
        TWO.cost >= best_cost,
        equal(TWO.cost, best_cost) >> equal(TWO.time(1) / TWO.length, x_star),
    ],
    [TWO.continuous],
    where=best,
    example=in_turn,
    name="Theorem G",
)
#: The simple cycle with that share and the length C* is legal, and costs that much.
attained = Claim(
    [best_cycle.continuous, equal(best_cycle.length, C_star), equal(best_cycle.cost, best_cost)],
    [rho1 + rho2 <= 1],
    where=best,
    example=instance,
    name="Theorem G",
)
