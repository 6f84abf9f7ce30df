"""General lemmas about sums. The book's appendix proves them, by induction."""

import sympy as sp

from ..core import kernel
from ..core.normal import factored, normal, polynomial
from ..core.terms import OPEN, Term, conjuncts, fill, index
from ..reader.logic import equal, for_all, when
from ..reader.notation import named
from ..reader.reading import name_of
from ..search.writing import written
from .claim import Claim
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

c, k, m = sp.symbols("c k m", integer=True)
_none_negative = for_all(j, a, b, f(j) >= 0)
_among = [a <= c, c <= b]

#: A sum of terms that are not negative is not negative.
nonnegative = Claim(total(f(j)) >= 0, [_in_order, _none_negative], example=_example, name="Lemma V")
#: It is at least each of its terms.
one_term = Claim(
    for_all(k, a, b, f(k) <= total(f(j))), [_none_negative], example=_example, name="Lemma V"
)
#: A bracket picks out one term.
single_term = Claim(
    equal(total(when(equal(c, j)) * f(j)), f(c)), _among, example=_example | {c: 2}, name="Lemma V"
)

#: A sum may be cut in two.
split = Claim(
    equal(total(f(j)), sp.Sum(f(j), (j, a, c - 1)) + sp.Sum(f(j), (j, c, b))),
    [a <= c, c <= b + 1],
    example=_example | {c: 2},
    name="Lemma W",
)
#: It may be read backwards.
reverse = Claim(
    equal(total(f(a + b - j)), total(f(j))), [_in_order], example=_example, name="Lemma W"
)
_opposite = named("j'", when(j < c, c - j, c + b - j))
#: So it may be read backwards round a cycle, in which j and c - j, or c + b - j, change places.
mirror = Claim(
    equal(sp.Sum(f(_opposite), (j, 1, b)), sp.Sum(f(j), (j, 1, b))),
    [1 <= c, c <= b + 1],
    example={b: 3, c: 2, f(j): j},
    name="Lemma W",
)
#: A table may be added up by rows or by columns.
F = sp.Function("F", real=True)
swap = Claim(
    equal(
        sp.Sum(sp.Sum(F(k, j), (j, 1, b)), (k, 1, m)), sp.Sum(sp.Sum(F(k, j), (k, 1, m)), (j, 1, b))
    ),
    [0 <= b, 0 <= m],
    example={b: 3, m: 2, F(k, j): k * j},
    name="Lemma W",
)
label = sp.Function("tau", integer=True)
#: Terms that carry labels may be added up one label at a time.
grouping = Claim(
    equal(
        sp.Sum(when(equal(label(k), j)) * f(j) * g(k), (k, 1, m), (j, 1, b)),
        sp.Sum(f(label(k)) * g(k), (k, 1, m)),
    ),
    [0 <= b, 0 <= m, for_all(k, 1, m, [1 <= label(k), label(k) <= b])],
    example={b: 3, m: 2, label(k): k, f(j): j, g(k): k},
    name="Lemma W",
)

Limits = tuple[sp.Symbol, sp.Expr | int, sp.Expr | int]


def over(limits: Limits, term: sp.Expr) -> dict[sp.Expr, sp.Expr | int]:
    """Values for a lemma's `at`, which apply it to the sum of this term."""
    variable, low, high = limits
    return {f(variable): term, a: low, b: high}


def swapped(term: sp.Expr, outer: Limits, inner: Limits) -> Reason:
    """The reason why two sums from 1 may change places."""
    return swap.at({F(outer[0], inner[0]): term, m: outer[2], b: inner[2]})


def grouped(term: sp.Expr, limits: Limits, by: sp.Expr, factor: sp.Expr, labels: Limits) -> Reason:
    """The reason why a sum from 1 may be sorted by a label, with a factor for each label."""
    variable = limits[0]
    values = {g(variable): term, label(variable): by, f(labels[0]): factor}
    return grouping.at(values, {m: limits[2], b: labels[2]})


def added_up(reason: Reason) -> Reason:
    """A comparison that holds at every index, with the lemmas that add it up."""
    formula = reason.facts[0].formula
    if formula.kind != "all":  # its range was short enough to write out
        return reason.joined([])
    low, high, body = formula.parts
    comparisons = [part for part in conjuncts(body) if part.kind in ("<", "<=", "=")]
    if not comparisons or OPEN in (low, high):
        shown = written(formula)
        raise ValueError(f"only a comparison over a finite range can be added up, not {shown}")

    def cited(lemma: Claim, *sequences: Term) -> Reason:
        heads = map(name_of, [a, b, f(j), g(j)])
        values = dict(zip(heads, [low, high, *sequences], strict=False))
        return Reason((kernel.instantiate(lemma.at().facts[0], values),), (lemma,))

    lemmas = []
    for comparison in comparisons:
        left, right = comparison.parts
        lemmas.append(cited(termwise_equal if comparison.kind == "=" else termwise, left, right))
        terms = [term for _, term in factored(polynomial(left - right), lambda x: x.loose > 0)]
        for term in dict.fromkeys(terms):
            if term.loose and normal(fill(term, (index(0) - 1,))) in terms:
                lemmas.append(cited(telescoping, term))
    return reason.joined(lemmas)
