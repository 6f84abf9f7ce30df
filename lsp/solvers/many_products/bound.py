"""Finds the certificate of a lower bound. Only `certified_bound` turns one into a number."""

from collections.abc import Sequence

import sympy as sp

from ...model.exact import has_short_root
from .certificate import Family, certified_bound
from .cycle import Cycle
from .families import find_families
from .potentials import potentials_for
from .problem import Problem, fraction
from .programme import best_charges
from .rounding import rounded_down

_SHOWN_DIGITS = 6


def matching_bound(cycle: Cycle) -> sp.Expr | None:
    """The cost of a cycle at its best length, if a certificate proves that nothing is cheaper.

    The bound is attained only if each product's absences have one length g, its toll is their
    cost a·g², and its price is a·g. So there is just one certificate to try.
    """
    problem = cycle.problem
    absences = dict(zip(cycle.order, cycle.closing, strict=True))
    if any(cycle.opening) or [absences[i] for i in cycle.order] != cycle.closing:
        return None
    square = cycle.squared_length
    if not has_short_root(square):
        return None
    prices = [weight * absences[i] for i, weight in enumerate(problem.weights)]
    tolls = {frozenset({i}): price * absences[i] * square for i, price in enumerate(prices)}
    potentials = potentials_for(problem.switching, tolls)
    if potentials is None:
        return None
    length = sp.sqrt(sp.S(square))
    bound = certified_bound(problem.instance, sp.S(potentials), [sp.S(c) * length for c in prices])
    return bound if bound**2 == sp.S(cycle.squared_cost) else None


def lower_bound(problem: Problem) -> sp.Rational:
    """The better of the bounds with and without families, so that they never weaken it."""
    plain = bound_for(problem, [])
    families = find_families(problem.distances)
    return max(plain, bound_for(problem, families)) if families else plain


def bound_for(problem: Problem, families: Sequence[Family]) -> sp.Rational:
    """Very nearly the best bound that a certificate on these families proves, as a short number."""
    charges = best_charges(problem, families)
    potentials = potentials_for(problem.switching, {c.family: fraction(c.toll) for c in charges})
    prices = [charge.price for charge in charges[: problem.size]]
    bound = certified_bound(problem.instance, sp.S(potentials), prices, charges[problem.size :])
    return sp.S(rounded_down(fraction(bound), _SHOWN_DIGITS))
