"""Each known way to prove something false with the kernel's rules, and that they refuse it."""

import copy
import dataclasses
import pickle
from functools import partial

import pytest
import sympy as sp

from lsp import Claim, Undecided, equal, exists, for_all, gcd, named, when
from lsp.proof.chain.derive import decide
from lsp.proof.core import kernel, terms
from lsp.proof.core.normal import normal
from lsp.proof.core.terms import FALSE, OPEN, TRUE, Term, index, number
from lsp.proof.reader.reading import name_of, read, read_term, read_value, read_values
from lsp.theory import ANY

x, y = sp.symbols("x y", real=True)
j, k, m, n = sp.symbols("j k m n", integer=True)
size = sp.Symbol("size", positive=True)
f, g = sp.Function("f", real=True), sp.Function("g", real=True)
span = sp.Function("span", positive=True)
ONE = sp.S.One


def assume(claim):
    return kernel.assume(read(claim))


def derived(claim, *facts):
    return decide(read(claim), facts)


def at(fact, values):
    return kernel.instantiate(fact, read_values(values))


def define(head, *values):
    return kernel.define(name_of(head), *map(partial(read_value, head), values))


def unfold(total):
    return kernel.unfold(read_term(total))


def over(rule, fact, variable, low, high):
    limits = (OPEN if limit in (-sp.oo, sp.oo) else read_term(limit) for limit in (low, high))
    return rule(fact, name_of(variable), *limits)


def earlier(claim, variable, low):
    return kernel.assume(kernel.earlier(read(claim), name_of(variable), read_term(low)))


def closes(fact, given, conclusion):
    return kernel.closes(fact, read(given), read(conclusion))


def follows(claim, *facts):
    """Whether the claim follows outright, with no hypothesis left over."""
    try:
        return not derived(claim, *facts).hypotheses
    except Undecided:
        return False


def test_a_term_is_never_rewritten_and_cannot_be_changed():
    term = read_term(x) - read_term(x)
    assert term.kind == "+" and normal(term) is number(0)
    assert copy.deepcopy(term) is pickle.loads(pickle.dumps(term)) is term
    with pytest.raises(AttributeError, match="cannot be changed"):
        term.parts = ()


@pytest.mark.parametrize(
    "build",
    [
        lambda: Term("+", TRUE),
        lambda: Term("not", number(1)),
        lambda: Term("<", number(1), OPEN),
        lambda: Term("number", data=0.1),
        lambda: Term("floor", number(1), data=2),
        lambda: Term("sum", number(1), OPEN, index(0)),
        lambda: Term("sum", number(1), read_term(x), index(0)),
        lambda: Term("witness", TRUE),
        lambda: index(-1),
        lambda: terms.Name("f", 1)(),
        lambda: terms.Name("x", signs=frozenset())(),
        lambda: kernel.assume(number(1)),
        lambda: kernel.assume(terms.compare(index(0), "<", 1)),
        lambda: kernel.instantiate(assume(x > 0), {name_of(x): index(0)}),
        lambda: kernel.unfold(read(for_all(j, 1, n, f(j) > 0))),
        lambda: kernel.choose(name_of(m), read_term(sp.Sum(f(j), (j, 1, n)))),
    ],
)
def test_what_is_ill_formed_is_refused(build):
    with pytest.raises(TypeError):
        build()


def test_only_the_kernel_makes_a_fact():
    with pytest.raises(TypeError, match="only the kernel"):
        kernel.Fact(read(x > 5), (), frozenset(), object())
    with pytest.raises(ValueError, match="key"):
        dataclasses.replace(assume(x > 5), hypotheses=())
    with pytest.raises(dataclasses.FrozenInstanceError):
        assume(x > 5).hypotheses = ()


def test_a_hypothesis_stays_until_it_is_discharged():
    fact = derived(x > 5, assume(x > 6))
    assert not closes(fact, [], x > 5)
    assert closes(fact, [x > 6], x > 5)
    assert not closes(fact, [x > 6], x > 4)
    assert follows((x > 6) >> (x > 5), kernel.discharge(fact, read(x > 6)))
    assert not follows(x > 5, kernel.discharge(fact, read(x > 6)))


def test_a_cut_brings_the_hypotheses_of_its_proof():
    fact = derived(x > 5, assume(x > 6))
    proof = derived(x > 6, assume(x > 7))
    assert kernel.cut(fact, proof).hypotheses == (read(x > 7),)


@pytest.mark.parametrize("rule", [kernel.generalise, kernel.induct])
@pytest.mark.parametrize("hypothesis", [f(j) > 0, j > 3, sp.Sum(f(k), (k, 1, j)) > 0])
def test_an_index_that_a_hypothesis_mentions_is_not_general(rule, hypothesis):
    with pytest.raises(ValueError, match="every index"):
        over(rule, assume(hypothesis), j, ONE, n)


@pytest.mark.parametrize("rule", [kernel.generalise, kernel.induct])
@pytest.mark.parametrize("index", [x, sp.Symbol("j", integer=True, positive=True)])
def test_an_index_is_whole_and_has_no_sign(rule, index):
    with pytest.raises(ValueError, match="integer=True and no sign"):
        over(rule, derived(sp.Ge(index**2, 0, evaluate=False)), index, -ONE, n)


def test_a_range_cannot_mention_its_own_index():
    with pytest.raises(ValueError, match="every index"):
        over(kernel.generalise, derived(j <= j**2), j, ONE, j + 1)


def test_an_induction_needs_its_first_case():
    before = earlier(j >= 5, j, 1)
    assert not follows(j >= 5, before)
    with pytest.raises(Undecided):
        derived(j >= 5, before, assume(j >= 1))
    with pytest.raises(ValueError, match="first index"):
        over(kernel.induct, assume(j >= 5), j, -sp.oo, n)


def test_an_induction_proves_a_sum():
    total = sp.Sum(f(k) - f(k - 1), (k, 1, m))
    claim = equal(total, f(m) - f(0))
    facts = [earlier(claim, m, 0), assume(m >= 0)]
    fact = derived(claim, *facts, unfold(total))
    fact = over(kernel.induct, fact, m, 0 * ONE, sp.oo)
    assert closes(fact, [], for_all(m, 0, sp.oo, claim))


def test_a_declared_sign_becomes_a_hypothesis():
    fact = derived(size + 1 / size >= 2)
    assert not follows(x + 1 / x >= 2, at(fact, {size: x}))
    assert FALSE in at(fact, {size: -1}).hypotheses
    assert follows(x**2 + 1 + 1 / (x**2 + 1) >= 2, at(fact, {size: x**2 + 1}))


def test_a_declared_function_takes_only_terms_of_its_sign():
    fact = derived(span(1) + 1 / span(1) >= 2)
    assert at(fact, {span(j): j - 5}).hypotheses


@pytest.mark.parametrize("term", [x, ONE / 2, m / 2, sp.sqrt(2)])
def test_a_whole_symbol_takes_only_a_whole_term(term):
    with pytest.raises(Undecided, match="whole"):
        at(derived(n**2 >= n), {n: term})
    with pytest.raises(Undecided, match="whole"):
        kernel.specialise(assume(for_all(j, 1, n, f(j) > 0)), read_term(term))


def test_a_case_outside_the_range_is_not_free():
    fact = kernel.specialise(assume(for_all(j, 1, n, f(j) > 0)), read_term(n + 1))
    assert fact.hypotheses == (FALSE,)


@pytest.mark.parametrize("name", [j, k, sp.Symbol("k'", integer=True)])
def test_no_variable_is_captured(name):
    fact = at(assume([sp.Sum(x * f(j), (j, 1, n)) > 0, exists(j, 1, n, j > m)]), {x: name, m: name})
    expected = [sp.Sum(name * f(m), (m, 1, n)) > 0, exists(m, 1, n, m > name)]
    assert fact.formula is normal(read(expected))


def test_a_sum_put_inside_a_sum_keeps_its_own_index():
    inner = sp.Sum(g(k) * j, (k, 1, j))
    expected = sp.Sum(m * 2 * sp.Sum(g(k) * m, (k, 1, m)), (m, 1, n))
    fact = assume(sp.Sum(2 * k * f(k), (k, 1, n)) > 0)
    assert at(fact, {f(j): inner}).formula is normal(read(expected > 0))


def test_a_bound_variable_cannot_be_taken_out_of_its_sum():
    with pytest.raises(ValueError, match="outside"):
        assume(ANY(sp.Sum(f(j), (j, 1, n))).args[3] > 0)


def test_sums_are_the_same_only_up_to_the_name_of_the_index():
    total = sp.Sum(f(j), (j, 1, n))
    assert follows(equal(total, sp.Sum(f(k), (k, 1, n))))
    for other in [sp.Sum(f(j), (k, 1, n)), sp.Sum(f(k), (k, 0, n)), sp.Sum(g(k), (k, 1, n))]:
        assert not follows(equal(total, other))


def test_a_sum_of_sums_is_read_from_the_outside_in():
    triangle = sp.Sum(sp.Sum(k, (k, 1, j)), (j, 1, 3))
    assert normal(read_term(triangle)) is number(10)
    assert not follows(
        equal(sp.Sum(f(k), (k, 1, j), (j, 1, n)), sp.Sum(f(k), (j, 1, n), (k, 1, j)))
    )


def test_a_sum_is_not_zero_or_positive_merely_for_its_terms():
    assert not follows(sp.Gt(sp.Sum(span(j), (j, 1, n)), 0, evaluate=False))
    assert not follows(equal(sp.Sum(f(j), (j, 3, n)), 0), unfold(sp.Sum(f(j), (j, 3, n))))


def test_putting_a_positive_function_does_not_lose_the_fact():
    fact = assume(sp.Sum(f(j), (j, 1, n)) > 0)
    assert at(fact, {f(j): span(j)}).formula is not TRUE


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
        define(*parts)


def test_a_definition_cannot_depend_on_an_index_that_it_lacks():
    definition = define(x, j)
    with pytest.raises(ValueError, match="every index"):
        over(kernel.generalise, definition, j, ONE, n)


def test_a_name_defined_twice_cannot_be_forgotten():
    first, second = define(x, 1), define(x, 2)
    absurd = derived(sp.false, first, second)
    with pytest.raises(ValueError, match="is taken"):
        kernel.forget(absurd, first)


def test_a_name_in_the_conclusion_cannot_be_forgotten():
    definition = define(x, 6)
    with pytest.raises(ValueError, match="is taken"):
        kernel.forget(derived(x > 5, definition), definition)


@pytest.mark.parametrize("parts", [(size, -1), (span(j), j), (f(j), 1 / (j - 3)), (x, 1 / y)])
def test_a_definition_that_cannot_hold_gives_no_contradiction(parts):
    definition = define(*parts)
    with pytest.raises(Undecided):
        derived([f(3) > 0, span(0) > 1, sp.Ne(y, 0)], definition)


def test_a_whole_name_needs_a_whole_value():
    with pytest.raises(Undecided, match="whole"):
        define(n, x / 2)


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
        derived(claim, assume(n < 0))
    assert derived(claim, assume([n >= 0, x > 0]))


def test_every_declared_sign_is_asked_of_a_value():
    zero = sp.Symbol("z", nonnegative=True, nonpositive=True)
    fact = at(derived(sp.Le(zero, 0, evaluate=False)), {zero: m})
    assert FALSE in at(fact, {m: 1}).hypotheses


def test_a_name_cannot_hide_that_an_index_is_taken():
    with pytest.raises(ValueError, match="is taken"):
        kernel.choose(name_of(k), read(for_all(j, -sp.oo, sp.oo, j <= named("K", k))))


def test_a_chosen_index_exists_only_if_the_claim_holds():
    existence = exists(j, 1, n, f(j) > 0)
    choice = kernel.choose(name_of(m), terms.negate(read(existence)))
    with pytest.raises(Undecided):
        derived(f(m) > 0, choice)
    assert derived(f(m) > 0, choice, assume(existence))
    with pytest.raises(ValueError, match="is taken"):
        kernel.choose(name_of(n), terms.negate(read(existence)))


def test_the_axiom_does_not_reach_the_root_of_two():
    fact = kernel.bezout(*map(read_term, [sp.sqrt(2), 1, 1, 1, 1]))
    assert not follows(gcd(sp.sqrt(2), 1) > -1, fact)
    with pytest.raises(Undecided, match="whole"):
        kernel.bezout(*map(read_term, [sp.sqrt(2), 1, 1, sp.sqrt(2), 1]))
    assert not kernel.bezout(*map(read_term, [6, 4, 1, 6, 4])).hypotheses


def test_prose_and_citations_taint_all_that_uses_them():
    prose, cited = kernel.argue(read(f(j) > 6)), kernel.cite(TRUE, read(y > 0))
    fact = over(kernel.generalise, derived(f(j) + y > 5, prose, cited), j, ONE, n)
    assert at(fact, {y: 1 + x}).rests_on == prose.rests_on | cited.rests_on
    assert len(fact.rests_on) == 2
    assert not derived(x**2 + 1 > x).rests_on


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
