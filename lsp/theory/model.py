"""The model: the rules and the cost of a cycle with any number of phases, each stated once."""

import sympy as sp

from ..formulas import n
from ..proof import All, equal, for_all, when

#: A product, from 1 to n, and a phase, from 1 to N.
i, j = sp.symbols("i j", integer=True)
N = sp.Symbol("N", integer=True, positive=True)

#: The data: d(i), p(i), h(i), and s(i, j) for a switch from product i to product j.
d, p, h = (sp.Function(name, positive=True) for name in "dph")
s = sp.Function("s", nonnegative=True)

#: Phase j lasts L(j), is set up for the product sigma(j), and makes it at the rate r(j).
L, r = (sp.Function(name, real=True) for name in "Lr")
sigma = sp.Function("sigma", integer=True)
#: q(i, j) is the stock of product i when phase j ends. The cycle starts from q(i, 0) and sigma(0).
q = sp.Function("q", real=True)


def in_every_phase(formula: sp.Basic) -> sp.Basic:
    """The formula holds for j = 1, ..., N."""
    return for_all(j, 1, N, formula)


def over_phases(term: sp.Expr) -> sp.Expr:
    """The sum over j = 1, ..., N."""
    return sp.Sum(term, (j, 1, N))


length = over_phases(L(j))
made = when(equal(sigma(j), i), r(j))

#: The rules of every variant.
RULES = {
    "time": All(in_every_phase(L(j) >= 0), length > 0),
    "set-up": in_every_phase([sigma(j) >= 1, sigma(j) <= n]),
    "rate": in_every_phase([r(j) >= 0, r(j) <= p(sigma(j))]),
    "idle": in_every_phase((equal(L(j), 0) | equal(r(j), 0)) >> equal(sigma(j), sigma(j - 1))),
    "balance": for_all(i, 1, n, in_every_phase(equal(q(i, j), q(i, j - 1) + (made - d(i)) * L(j)))),
    "stock": for_all(i, 1, n, for_all(j, 0, N, q(i, j) >= 0)),
    "return": All(for_all(i, 1, n, equal(q(i, N), q(i, 0))), equal(sigma(N), sigma(0))),
}
#: The rule that Discrete adds, and the one that Fixed adds to that.
DAY_RULES = {
    "day": in_every_phase(equal(L(j), 1)),
    "batch": in_every_phase(equal(r(j), 0) | equal(r(j), p(sigma(j)))),
}

#: What one cycle pays: to hold product i, in Continuous and in whole days, and to switch.
COSTS = {
    "holding": over_phases(h(i) * L(j) * (q(i, j - 1) + q(i, j)) / 2),
    "daily holding": over_phases(h(i) * q(i, j)),
    "switching": over_phases(when(sp.Ne(sigma(j - 1), sigma(j)), s(sigma(j - 1), sigma(j)))),
}

#: The time for which the machine is set up for product i, and the number of times that it leaves.
time = over_phases(when(equal(sigma(j), i)) * L(j))
absences = over_phases(when(equal(sigma(j - 1), i) & sp.Ne(sigma(j), i)))
