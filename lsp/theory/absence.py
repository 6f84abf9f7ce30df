"""Lemma E: what a product's absences cost. The chapter on simple cycles proves these.

Each claim is about one product i. Its weight `a` is positive, which says that d(i) < p(i).
"""

from typing import Any

import sympy as sp

from .. import formulas as F
from ..formulas import n
from ..proof import Claim, equal, for_all
from .cycles import ANY
from .examples import in_turn
from .model import N, d, h, i, j, p, q, sigma

a = sp.Symbol("a", positive=True)
#: A trial length for one absence.
gamma = sp.Symbol("gamma", nonnegative=True)
#: The absence weight of product i.
weight = F.absence_weight.xreplace({F.d: d(i), F.p: p(i), F.h: h(i)})
#: The total length of its absences.
away = ANY.length - ANY.time(i)

_product = [i >= 1, i <= n]
#: A legal cycle with at least two products, and one of them.
setting = [ANY.continuous, n >= 2, *_product]
_shared: dict[str, Any] = {"example": [in_turn, {i: 1}], "name": "Lemma E"}

#: The bound for any trial length. It is linear in the cycle's totals, so it adds up well.
#: It needs only five rules, so it also holds for a stock that several products share.
linear_bound = Claim(
    ANY.holding(i) >= 2 * a * gamma * away - ANY.absences(i) * a * gamma**2,
    [*map(ANY.rule, ["time", "rate", "balance", "stock", "return"]), *_product],
    where={a: weight},
    **_shared,
)
#: A product that shares the machine has time to build stock, and is absent at least once.
must_leave = Claim([d(i) < p(i), away > 0, ANY.absences(i) >= 1], setting, **_shared)
#: The bound at the best trial length, which is that of the average absence.
bound = Claim(
    ANY.holding(i) >= a * away**2 / ANY.absences(i),
    setting,
    where={a: weight},
    **_shared,
)

#: Phase j is the first of an absence, or the first of a run.
leaves = equal(sigma(j - 1), i) & sp.Ne(sigma(j), i)
returns = sp.Ne(sigma(j - 1), i) & equal(sigma(j), i)
#: A cycle that meets the bound starts each absence on the same stock, and ends it on none.
equality = Claim(
    [
        for_all(j, 1, N, leaves >> equal(q(i, j - 1), d(i) * away / ANY.absences(i))),
        for_all(j, 1, N, returns >> equal(q(i, j - 1), 0)),
    ],
    [*setting, equal(*bound.conclusion.args)],
    where={a: weight},
    **_shared,
)
