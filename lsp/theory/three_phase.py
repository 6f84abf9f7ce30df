"""The paper's cycle for two products. The chapter on the three-phase cycle proves these."""

from functools import partial

import sympy as sp

from .. import formulas as F
from ..formulas import S, d1, d2, h1, h2, p1, p2, t
from ..proof import All, Claim, NamedFormula, NamedTerm, equal, latex, named
from .cycles import TWO, Cycle, s12, s21
from .examples import instance
from .model import L, N, q, r, sigma

#: The product and the rate of each phase.
SHAPE = [(1, p1), (2, d2), (2, p2)]
#: Any cycle with three phases, for two products.
THREE = TWO.at({N: 3})

feasible = d1 / p1 + d2 / p2 <= 1
t_star = sp.Symbol("t^*", positive=True)


def cost(time: sp.Expr, spelled_out: bool = False) -> sp.Expr:
    """The paper's c̄(t), at any t. A statement prints its formula only if it is spelled out."""
    meaning = r"$\bar c(t)$ is the cost in Theorem 2's algebra"
    if spelled_out:
        meaning = rf"$\bar c(t) = {latex(F.three_phase_cost)}$"
    body = F.three_phase_cost.xreplace({t: time})
    return NamedTerm(rf"\bar c({latex(time)})", body, meaning=meaning)


def has_shape(cycle: Cycle, name: str = "") -> sp.Basic:
    """Each of the cycle's three phases is empty, or has the paper's product and rate."""
    rules = [
        (L(k) > 0) >> (equal(sigma(k), product) & equal(r(k), rate))
        for k, (product, rate) in enumerate(SHAPE, start=1)
    ]
    shown = ", ".join(f"$({product}, {latex(rate)})$" for product, rate in SHAPE)
    meaning = rf"the paper's shape is $(\sigma, r)$ = {shown}, in the phases that are not empty"
    label = f"${name}$ has the paper's shape" if name else "the paper's shape"
    return NamedFormula(label, cycle(All(*rules)), meaning=meaning, setting=cycle.setting)


_c = partial(cost, spelled_out=True)
#: The length of the first phase.
first = named("t", L(1))
#: A cycle of that shape.
example = instance.following("E", [(1, 2, 3), (2, 3, 1), (2, 1, 3)], stock=[0, 2])

#: The first phase fixes the length, and the cost apart from stock that is never used.
any_cycle = Claim(
    [
        first > 0,
        equal(THREE.length, F.three_phase_length.xreplace({t: first})),
        equal(THREE.cost, _c(first) + h1 * q(1, 0) + h2 * q(2, 1)),
    ],
    [THREE.continuous, has_shape(THREE)],
    where={S: s12 + s21},
    example=example,
    name="Theorem 2's algebra",
)
#: No first phase is as good as t*, and this is its cost.
minimum = Claim(
    [sp.Ne(t, t_star) >> (_c(t) > _c(t_star)), equal(_c(t_star), F.three_phase_minimum)],
    [feasible],
    where={t_star: F.three_phase_time},
    example=[instance, {S: 2}],
    name="Theorem 2's algebra",
)
