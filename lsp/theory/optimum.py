"""Theorem G, the optimum for two products. The chapter on the true optimum proves these.

A claim that cites one of them takes ``where=best``, which defines its names.
"""

import sympy as sp

from .. import formulas as F
from ..formulas import a1, a2, rho1, rho2, x
from ..proof import Claim, NamedTerm, equal, latex
from .cycles import TWO
from .examples import in_turn, instance
from .simple_cycles import C_star, best, best_cost, best_cycle, feasible_share, x_star

__all__ = ["attained", "best", "best_cost", "best_cycle", "best_share", "lower_bound", "x_star"]


def K(share: sp.Expr) -> sp.Expr:
    """K(x), at any share. Pages print it by its name."""
    body = F.holding_slope.xreplace({x: share})
    return NamedTerm(f"K({latex(share)})", body, meaning=f"$K(x) = {latex(F.holding_slope)}$")


def simple_cost(share: sp.Expr) -> sp.Expr:
    """What the simple cycle with this share costs, at its best length."""
    return F.simple_cost.xreplace({F.holding_slope: K(share)})


_third = sp.Rational(1, 3)
_least = simple_cost(x_star)

#: The share x* is feasible, and every other feasible share has a larger K.
best_share = Claim(
    [rho1 <= x_star, x_star <= 1 - rho2, sp.Ne(x, x_star) >> (K(x) > K(x_star))],
    feasible_share,
    where={x_star: F.best_share},
    example={a1: 2, a2: 3, rho1: _third, rho2: _third, x: _third},
    name="Theorem G",
)
#: No legal cycle costs less than `best_cost`, and one that costs that much has the share x*.
lower_bound = Claim(
    [TWO.cost >= _least, equal(TWO.cost, _least) >> equal(TWO.time(1) / TWO.length, x_star)],
    [TWO.continuous],
    where=best,
    example=in_turn,
    name="Theorem G",
)
#: The simple cycle with that share and the length C* is legal, and costs that much.
attained = Claim(
    [best_cycle.continuous, equal(best_cycle.length, C_star), equal(best_cycle.cost, _least)],
    [rho1 + rho2 <= 1],
    where=best,
    example=instance,
    name="Theorem G",
)
