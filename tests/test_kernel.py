"""Each known way to prove something false, and that the kernel refuses it."""

import dataclasses

import pytest
import sympy as sp
from lsp.proof.search.putting import put, read

from lsp import Claim, Undecided, equal, exists, for_all, gcd, named, when
from lsp.proof.chain import kernel

x, y = sp.symbols("x y", real=True)
j, k, m, n = sp.symbols("j k m n", integer=True)
size = sp.Symbol("size", positive=True)
f, g = sp.Function("f", real=True), sp.Function("g", real=True)
span = sp.Function("span", positive=True)
ONE = sp.S.One


def follows(claim, *facts):
    """Whether the claim follows outright, with no hypothesis left over."""
    try:
        return not kernel.decide(claim, list(facts)).hypotheses
    except Undecided:
        return False


def test_only_the_kernel_makes_a_fact():
    with pytest.raises(TypeError, match="only the kernel"):
        kernel.Fact(read(x > 5), (), frozenset(), object())
    with pytest.raises(ValueError, match="key"):
        dataclasses.replace(kernel.assume(x > 5), hypotheses=())
    with pytest.raises(dataclasses.FrozenInstanceError):
        kernel.assume(x > 5).hypotheses = ()


def test_a_hypothesis_stays_until_it_is_discharged():
    fact = kernel.decide(x > 5, [kernel.assume(x > 6)])
    assert not kernel.closes(fact, [], x > 5)
    assert kernel.closes(fact, [x > 6], x > 5)
    assert not kernel.closes(fact, [x > 6], x > 4)
    assert follows((x > 6) >> (x > 5), kernel.discharge(fact, x > 6))
    assert not follows(x > 5, kernel.discharge(fact, x > 6))


def test_a_cut_brings_the_hypotheses_of_its_proof():
    fact = kernel.decide(x > 5, [kernel.assume(x > 6)])
    proof = kernel.decide(x > 6, [kernel.assume(x > 7)])
    assert kernel.cut(fact, proof).hypotheses == (read(x > 7),)


@pytest.mark.parametrize("rule", [kernel.generalise, kernel.induct])
@pytest.mark.parametrize("hypothesis", [f(j) > 0, j > 3, sp.Sum(f(k), (k, 1, j)) > 0])
def test_an_index_that_a_hypothesis_mentions_is_not_general(rule, hypothesis):
    with pytest.raises(ValueError, match="every index"):
        rule(kernel.assume(hypothesis), j, ONE, n)


@pytest.mark.parametrize("rule", [kernel.generalise, kernel.induct])
@pytest.mark.parametrize("index", [x, sp.Symbol("j", integer=True, positive=True)])
def test_an_index_is_whole_and_has_no_sign(rule, index):
    with pytest.raises(ValueError, match="integer=True and no sign"):
        rule(kernel.decide(sp.Ge(index**2, 0, evaluate=False), []), index, -ONE, n)


def test_a_range_cannot_mention_its_own_index():
    with pytest.raises(ValueError, match="every index"):
        kernel.generalise(kernel.decide(j <= j**2, []), j, ONE, j + 1)


def test_an_induction_needs_its_first_case():
    before = kernel.assume(kernel.earlier(read(j >= 5), j, ONE))
    assert not follows(j >= 5, before)
    with pytest.raises(Undecided):
        kernel.decide(j >= 5, [before, kernel.assume(j >= 1)])
    with pytest.raises(ValueError, match="first index"):
        kernel.induct(kernel.assume(j >= 5), j, -sp.oo, n)


def test_an_induction_proves_a_sum():
    total = sp.Sum(2 * k - 1, (k, 1, m))
    claim = read(equal(total, m**2))
    facts = [kernel.assume(kernel.earlier(claim, m, 0 * ONE)), kernel.assume(m >= 0)]
    fact = kernel.decide(claim, [*facts, kernel.unfold(total)])
    fact = kernel.induct(fact, m, 0 * ONE, sp.oo)
    assert kernel.closes(fact, [], for_all(m, 0, sp.oo, equal(total, m**2)))


def test_a_declared_sign_becomes_a_hypothesis():
    fact = kernel.decide(size + 1 / size >= 2, [])
    assert not follows(x + 1 / x >= 2, kernel.instantiate(fact, {size: x}))
    assert sp.false in kernel.instantiate(fact, {size: -1}).hypotheses
    assert follows(x**2 + 1 + 1 / (x**2 + 1) >= 2, kernel.instantiate(fact, {size: x**2 + 1}))


def test_a_declared_function_takes_only_terms_of_its_sign():
    fact = kernel.decide(span(1) + 1 / span(1) >= 2, [])
    assert kernel.instantiate(fact, {span(j): j - 5}).hypotheses


@pytest.mark.parametrize("term", [x, ONE / 2, m / 2, sp.sqrt(2)])
def test_a_whole_symbol_takes_only_a_whole_term(term):
    with pytest.raises(Undecided, match="whole"):
        kernel.instantiate(kernel.decide(n**2 >= n, []), {n: term})
    with pytest.raises(Undecided, match="whole"):
        kernel.specialise(kernel.assume(for_all(j, 1, n, f(j) > 0)), term)


def test_a_case_outside_the_range_is_not_free():
    fact = kernel.specialise(kernel.assume(for_all(j, 1, n, f(j) > 0)), n + 1)
    assert read(sp.Le(n + 1, n, evaluate=False)) in fact.hypotheses


@pytest.mark.parametrize("name", [j, k, sp.Symbol("k'", integer=True)])
def test_no_variable_is_captured(name):
    assert put(sp.Sum(x * f(j), (j, 1, n)), {x: name}) == put(sp.Sum(name * f(m), (m, 1, n)))
    moved = put(read(exists(j, 1, n, j > m)), {m: name})
    assert moved == read(exists(m, 1, n, m > name))


def test_a_sum_put_inside_a_sum_keeps_its_own_index():
    inner = sp.Sum(g(k) * j, (k, 1, j))
    expected = sp.Sum(m * 2 * sp.Sum(g(k) * m, (k, 1, m)), (m, 1, n))
    fact = kernel.assume(sp.Sum(2 * k * f(k), (k, 1, n)) > 0)
    assert kernel.instantiate(fact, {f(j): inner}).formula == read(expected > 0)


def test_a_bound_variable_cannot_be_taken_out_of_its_sum():
    with pytest.raises(ValueError, match="outside"):
        kernel.assume(put(sp.Sum(f(j), (j, 1, n))).args[3] > 0)


def test_sums_are_the_same_only_up_to_the_name_of_the_index():
    total = sp.Sum(f(j), (j, 1, n))
    assert follows(equal(total, sp.Sum(f(k), (k, 1, n))))
    for other in [sp.Sum(f(j), (k, 1, n)), sp.Sum(f(k), (k, 0, n)), sp.Sum(g(k), (k, 1, n))]:
        assert not follows(equal(total, other))


def test_a_sum_of_sums_is_read_from_the_outside_in():
    triangle = sp.Sum(sp.Sum(k, (k, 1, j)), (j, 1, 3))
    assert put(triangle) == 10
    assert not follows(
        equal(sp.Sum(f(k), (k, 1, j), (j, 1, n)), sp.Sum(f(k), (j, 1, n), (k, 1, j)))
    )


def test_a_sum_is_not_zero_or_positive_merely_for_its_terms():
    assert not follows(sp.Gt(sp.Sum(span(j), (j, 1, n)), 0, evaluate=False))
    assert not follows(equal(sp.Sum(f(j), (j, 3, n)), 0), kernel.unfold(sp.Sum(f(j), (j, 3, n))))


def test_putting_a_positive_function_does_not_lose_the_fact():
    fact = kernel.assume(sp.Sum(f(j), (j, 1, n)) > 0)
    assert kernel.instantiate(fact, {f(j): span(j)}).formula is not sp.true


@pytest.mark.parametrize(
    "parts",
    [
        (x, x + 1),
        (f(j), f(j) + 1),
        (f(j), f(j - 1) + 1),
        (f(j), f(j + 1), 0),
        (f(j), f(j - 1), f(1) + 1),
        (f(j), sp.Sum(f(k), (k, 0, j)) + 1, 0),
    ],
)
def test_a_definition_cannot_be_circular(parts):
    with pytest.raises(ValueError, match="circular"):
        kernel.define(*parts)


def test_a_definition_cannot_depend_on_an_index_that_it_lacks():
    definition = kernel.define(x, j)
    with pytest.raises(ValueError, match="every index"):
        kernel.generalise(definition, j, ONE, n)


def test_a_name_defined_twice_cannot_be_forgotten():
    first, second = kernel.define(x, 1), kernel.define(x, 2)
    absurd = kernel.decide(sp.false, [first, second])
    with pytest.raises(ValueError, match="name is taken"):
        kernel.forget(absurd, first)


def test_a_name_in_the_conclusion_cannot_be_forgotten():
    definition = kernel.define(x, 6)
    with pytest.raises(ValueError, match="name is taken"):
        kernel.forget(kernel.decide(x > 5, [definition]), definition)


@pytest.mark.parametrize("parts", [(size, -1), (span(j), j), (f(j), 1 / (j - 3)), (x, 1 / y)])
def test_a_definition_that_cannot_hold_gives_no_contradiction(parts):
    definition = kernel.define(*parts)
    with pytest.raises(Undecided):
        kernel.decide([f(3) > 0, span(0) > 1, sp.Ne(y, 0)], [definition])


def test_a_whole_name_needs_a_whole_value():
    with pytest.raises(Undecided, match="whole"):
        kernel.define(n, x / 2)


def test_a_denominator_must_not_be_zero_at_any_index():
    claim = for_all(j, 1, n, equal((j**2 - 9) / (j - 3), j + 3))
    assert not follows(claim)
    assert follows(for_all(j, 4, n, equal((j**2 - 9) / (j - 3), j + 3)))
    total = sp.Sum(1 / (j - 3), (j, 1, n))
    assert not follows(equal(total, sp.Sum(1 / (k - 3), (k, 1, n))))
    assert follows(equal(when(sp.Ne(x, 0), (x**2 + x) / x, 1), x + 1))


def test_a_sum_that_runs_backwards_does_not_hide_a_denominator():
    claim = equal(x * sp.Sum(1 / x, (j, 1, n)), n)
    with pytest.raises(Undecided):
        kernel.decide(claim, [kernel.assume(n < 0)])
    assert kernel.decide(claim, [kernel.assume([n >= 0, x > 0])])


def test_every_declared_sign_is_asked_of_a_value():
    zero = sp.Symbol("z", nonnegative=True, nonpositive=True)
    fact = kernel.instantiate(kernel.decide(sp.Le(zero, 0, evaluate=False), []), {zero: m})
    assert sp.false in kernel.instantiate(fact, {m: 1}).hypotheses


def test_a_name_cannot_hide_that_an_index_is_taken():
    with pytest.raises(ValueError, match="name is taken"):
        kernel.choose(k, exists(j, -sp.oo, sp.oo, j > named("K", k)))


def test_a_chosen_index_exists_only_if_the_claim_holds():
    existence = read(exists(j, 1, n, f(j) > 0))
    choice = kernel.choose(m, existence)
    with pytest.raises(Undecided):
        kernel.decide(f(m) > 0, [choice])
    assert kernel.decide(f(m) > 0, [choice, kernel.assume(existence)])
    with pytest.raises(ValueError, match="name is taken"):
        kernel.choose(n, existence)


def test_the_axiom_does_not_reach_the_root_of_two():
    fact = kernel.bezout(sp.sqrt(2), 1, 1, 1, 1)
    assert not follows(gcd(sp.sqrt(2), 1) > -1, fact)
    with pytest.raises(Undecided, match="whole"):
        kernel.bezout(sp.sqrt(2), 1, 1, sp.sqrt(2), 1)
    assert not kernel.bezout(6, 4, 1, 6, 4).hypotheses


def test_prose_and_citations_taint_all_that_uses_them():
    prose, cited = kernel.argue(f(j) > 6), kernel.cite([], y > 0)
    fact = kernel.generalise(kernel.decide(f(j) + y > 5, [prose, cited]), j, ONE, n)
    assert kernel.instantiate(fact, {y: 1 + x}).rests_on == prose.rests_on | cited.rests_on
    assert len(fact.rests_on) == 2
    assert not kernel.decide(x**2 + 1 > x, []).rests_on


@pytest.mark.parametrize(
    "other",
    [
        Claim(x > 4, [x > 6]),
        Claim(x > 5, [x >= 6]),
        Claim(x > 5),
        Claim(sp.Symbol("x", integer=True) > 5, [sp.Symbol("x", integer=True) > 6]),
    ],
)
def test_a_fingerprint_tells_claims_apart(other):
    assert Claim(x > 5, [x > 6]).fingerprint == Claim(sp.Lt(5, x), [sp.Lt(6, x)]).fingerprint
    assert Claim(x > 5, [x > 6]).fingerprint != other.fingerprint


@pytest.mark.parametrize(
    "claim",
    [
        Claim(x > 5, [x > 6, x < 6]),
        Claim(x > 5, [x > 6], example={x: 6}),
        Claim(size > 5, [size < 1], example={size: -1}),
        Claim(x > 5, [for_all(j, 1, n, f(j) > f(1)), n >= 1]),
        Claim(x > 5, [for_all(j, 1, n, f(j) > f(1)), n >= 1], example={n: 2, f(j): j}),
        Claim(x > 5, where={size: -1 - y**2}, example={y: 0}),
    ],
)
def test_hypotheses_must_hold_on_an_example(claim):
    with pytest.raises(Undecided):
        claim.checked_example()
