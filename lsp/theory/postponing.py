"""Making later what can be made later. The chapter on feasibility proves that this pays."""

import sympy as sp

from ..proof import Claim, equal, named, when
from .cycles import ANY
from .examples import in_turn
from .model import L, N, i, j, p, q, r, sigma

#: An amount epsilon moves from phase a to phase b. Both are set up for product k.
a, b = sp.symbols("a b", integer=True)
epsilon = sp.Symbol("varepsilon", real=True)
k = named("k", sigma(b))
#: The last of the phases 1, ..., j that makes some of product k, or 0 if none does.
last = sp.Function("ell", integer=True)
#: 1 for the phases from a to b - 1, round the cycle if need be, and 0 for the others.
waiting = sp.Function("u", integer=True)


def makes(phase: sp.Expr) -> sp.Basic:
    """The phase makes some of product k."""
    return equal(sigma(phase), k) & (r(phase) > 0) & (L(phase) > 0)


#: Phase a is the last before b that makes product k, and epsilon is small enough to move.
choices = {
    last(0): 0,
    last(j): when(makes(j), j, last(j - 1)),
    a: when(last(b - 1) > 0, last(b - 1), last(N)),
    waiting(j): when(a <= j) - when(b <= j) + when(b <= a),
    epsilon: sp.Min(r(a) * L(a) / 2, (p(k) - r(b)) * L(b), q(k, b - 1), evaluate=False),
}
postponed = ANY.given_by(
    "P",
    {
        r(j): r(j) - when(equal(j, a), epsilon / L(a)) + when(equal(j, b), epsilon / L(b)),
        q(i, j): q(i, j) - epsilon * when(equal(sigma(b), i)) * waiting(j),
    },
)
is_better = [postponed.continuous, postponed.cost < ANY.cost]

#: Phase b is a phase of the cycle, and it is not empty.
lasts = [1 <= b, b <= N, L(b) > 0]
#: If it idles, or runs below the top rate with stock in hand, postponing is legal and cheaper.
pays = Claim(
    [*is_better, ANY.discrete >> (postponed.discrete & (postponed.daily_cost < ANY.daily_cost))],
    [ANY.continuous, *lasts, equal(r(b), 0) | ((r(b) < p(k)) & (q(k, b - 1) > 0))],
    where=choices,
    example=[in_turn, {b: 3}],
    name="Lemma 3",
)
