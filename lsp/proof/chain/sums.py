"""General lemmas about sums. The book's appendix proves them, by induction."""

from collections.abc import Iterator

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..decide import equal
from .claim import Claim
from .ground import products
from .logic import ForAll, conjuncts, for_all
from .reading import put
from .reason import Reason

j, a, b = sp.symbols("j a b", integer=True)
f, g = sp.Function("f", real=True), sp.Function("g", real=True)
_in_order = a <= b + 1
_example = {a: 1, b: 3, f(j): j, g(j): j}


def total(term: sp.Expr) -> sp.Expr:
    """The sum of a term over j = a, ..., b."""
    return sp.Sum(term, (j, a, b))


#: Inequalities add up term by term.
termwise = Claim(
    total(f(j)) <= total(g(j)),
    [_in_order, for_all(j, a, b, f(j) <= g(j))],
    example=_example,
    name="Lemma U",
)
#: So do equations.
termwise_equal = Claim(
    equal(total(f(j)), total(g(j))),
    [_in_order, for_all(j, a, b, equal(f(j), g(j)))],
    example=_example,
    name="Lemma U",
)
#: A sum of differences collapses to its ends.
telescoping = Claim(
    equal(total(f(j) - f(j - 1)), f(b) - f(a - 1)), [_in_order], example=_example, name="Lemma U"
)


def add_up(formula: Boolean) -> Iterator[Reason]:
    """The lemmas that add up a comparison which holds at every index."""
    if not isinstance(formula, ForAll):  # its range was short enough to write out
        return
    index, low, high, body = formula.args
    comparisons = [part for part in conjuncts(body) if isinstance(part, sp.Le | sp.Lt | sp.Eq)]
    if not comparisons or low.is_infinite or high.is_infinite:
        raise ValueError(f"only a comparison over a finite range can be added up, not {formula}")
    here, limits = sp.Dummy("j", integer=True), {a: low, b: high}
    for comparison in comparisons:
        left, right = (put(side, {index: here}) for side in comparison.args)
        lemma = termwise_equal if isinstance(comparison, sp.Eq) else termwise
        yield lemma.at(limits, {f(here): left, g(here): right})
        terms = list(dict.fromkeys(term for _, term in products(left - right, here) if term != 1))
        for term in terms:
            if put(term, {here: here - 1}) in terms:
                yield telescoping.at(limits, {f(here): term})
