"""The guards of the core that random terms seldom or never meet."""

from fractions import Fraction

import pytest

from lsp.proof.core import calculus, ground, kernel
from lsp.proof.core.normal import normal, vanishes_if
from lsp.proof.core.smt import Script
from lsp.proof.core.terms import (
    FALSE,
    OPEN,
    TRUE,
    Name,
    Term,
    Undecided,
    both,
    compare,
    fill,
    implies,
    index,
    is_whole,
    negate,
    number,
    shift,
    within,
)
from lsp.proof.search.hints import hints

X, K, F = Name("x"), Name("k", is_whole=True), Name("f", 1)
x, y, k, n = X(), Name("y")(), K(), Name("n", is_whole=True)()
ZERO, ONE, HALF, THIRD = number(0), number(1), Fraction(1, 2), Fraction(1, 3)
EVERY = Term("all", ONE, n, compare(F(index(0)), ">", 0))


def follows(goal, *premises):
    try:
        return bool(kernel.decide(goal, map(kernel.assume, premises), hints))
    except Undecided:
        return False


@pytest.mark.parametrize(
    "build",
    [
        lambda: Term("number", data=0.123),
        lambda: Term("index", data=-1),
        lambda: Term("index", data=Fraction(1, 2)),
        lambda: Term("+", x, y, data=1),
        lambda: Term("+", x, TRUE),
        lambda: Term("sum", ONE, x, x),
        lambda: Term("witness", TRUE),
        lambda: F(x, y),
        lambda: Name("x", signs=frozenset())(),
    ],
)
def test_a_malformed_term_cannot_be_built(build):
    with pytest.raises(TypeError, match="can be made of"):
        build()


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: setattr(Name("unused")(), "kind", "+"), "cannot be changed"),
        (lambda: kernel.Fact(FALSE, (), frozenset(), object()), "only the kernel"),
        (lambda: kernel.argue(x), "no formula"),
        (lambda: kernel.assume(compare(index(0), ">", 0)), "outside its binder"),
        (lambda: kernel.instantiate(kernel.assume(EVERY), {F: TRUE}), "no value"),
        (lambda: kernel.instantiate(kernel.assume(EVERY), {F: index(1)}), "no value"),
        (lambda: kernel.specialise(kernel.assume(EVERY), x), "is whole, but"),
        (lambda: kernel.specialise(kernel.assume(compare(x, ">", 0)), k), "every index"),
        (lambda: kernel.generalise(kernel.argue(TRUE), Name("g", 1, True), n, n), "must be a sym"),
        (lambda: kernel.generalise(kernel.argue(TRUE), X, n, n), "must be a sym"),
        (lambda: kernel.generalise(kernel.argue(TRUE), K, k, n), "or a limit"),
        (lambda: kernel.generalise(kernel.argue(TRUE), K, n, k), "or a limit"),
        (lambda: kernel.induct(kernel.argue(TRUE), K, OPEN, n), "first index"),
        (lambda: kernel.unfold(Term("+", k, n, x)), "no sum"),
        (lambda: kernel.choose(K, compare(x, ">", 0)), "every index"),
        (lambda: kernel.choose(n.data, EVERY), "is taken"),
        (lambda: kernel.define(K, x), "is whole, but"),
        (lambda: kernel.define(F, Term("sum", ONE, n, F(index(0) - 1)), ONE), "circular"),
        (lambda: kernel.bezout(x, y, ONE, x, n), "is whole, but"),
        (lambda: kernel.cite(TRUE, compare(x, ">", Name("x", origin=1)())), "two different"),
        (lambda: ground.instance(EVERY, x), "no index"),
        (lambda: ground.instance(EVERY, index(0)), "no index"),
        (lambda: fill(F(index(0)), (x,)), "known to be whole"),
        (lambda: number(10**4000), "digits"),
        (lambda: normal((x + 1) ** 101), "exponent"),
        (lambda: normal(Term("floor", number(10**3000) ** 6 * 0)), "digits"),
        (lambda: normal(Term("sum", ONE, number(101), Term("sum", ONE, number(101), x))), "write"),
    ],
)
def test_each_refusal_gives_its_reason(attempt, message):
    with pytest.raises((AttributeError, TypeError, ValueError, Undecided), match=message):
        attempt()


def f_sum(body):
    return Term("sum", ONE, n, body)


def equal(a, b):
    return compare(a, "=", b)


LONG = [Term("+", *(Name(f"{label}{i}")() for i in range(142))) for label in "ab"]


def bracket(term):
    return Term("if", compare(term, ">", 0), ONE, ZERO)


def some(claim):
    return negate(Term("all", ONE, n, negate(claim)))


J = index(0)
SOME_PAIR = Term("all", ONE, n, compare(F(J), "<=", F(index(1))))
#: Each is a claim and its premises.
FALSE_CLAIMS = [
    [equal(Term("floor", x), ZERO), compare(k * n, ">", 1)],
    [compare(Term("floor", x), "<", x)],
    [equal(F(x), Name("g", 1)(x))],
    [equal(Term("gcd", x, y), x**y)],
    [equal(f_sum(F(J + x)), f_sum(F(J * x)))],
    [equal(LONG[0] * LONG[1], ZERO)],
    [equal(f_sum(J**-1), ZERO)],
    [equal(f_sum(J**k), ZERO)],
    [compare(x * y, ">=", 1), compare(x * y, ">", 0)],
    [equal(x * (x + y) ** -1 + y * (x + y) ** -1, ONE)],
    [compare(x * (x * x + 1) ** -1 * x + (x * x + 1) ** -1, "<", 1)],
    [equal(x ** (y + F(y)), x**y * x ** F(y)), compare(x, "!=", 0)],
    [equal(x ** (k * HALF), ONE), compare(x, ">", 0)],
    [equal(x ** (k + n), x**k * x**n)],
    [equal(x ** (k - n), x**k * (x**n) ** -1), compare(k, ">", 0), compare(n, ">", 0)],
    [equal(bracket(x), ONE)],
    [equal(bracket(x), ZERO)],
    [equal(bracket(x), bracket(y))],
    [compare(F(k), ">", 0), EVERY],
    [EVERY, compare(F(ONE), ">", 0)],
    [compare(F(ONE), "<=", 0), negate(EVERY)],
    [compare(F(k), ">", 0), some(compare(F(J), ">", 0)), within(k, ONE, n)],
    [negate(EVERY), compare(x, ">", 0)],
    [compare(x, "<=", 0), negate(both(EVERY, compare(x, ">", 0)))],
    [FALSE, negate(Term("all", ONE, n, SOME_PAIR))],
    [implies(compare(x, ">", 0), compare(y, ">", 0))],
]


@pytest.mark.parametrize("sequent", FALSE_CLAIMS)
def test_a_false_claim_does_not_follow(sequent):
    assert not follows(*sequent)


def test_a_contradiction_is_found():
    assert follows(FALSE, compare(x, ">", 1), negate(compare(x, ">", 0)))


def test_only_closed_terms_are_compared_as_arguments():
    sums = [f_sum(F(Term("if", compare(term, ">", 0), J, ONE))) for term in (x, y)]
    assert not any(atom.loose for atom in Script([normal(equal(*sums))]).variables)


def test_only_a_root_that_is_squared_may_go():
    assert vanishes_if((x**HALF) ** 2 * x**2 - 1) is FALSE


def test_a_sequence_may_use_its_previous_term():
    doubling = kernel.define(F, F(index(0) - 1) * 2, ONE)
    assert kernel.decide(equal(F(ONE), 2), [doubling], hints)


def test_a_name_that_a_hypothesis_has_cannot_be_forgotten():
    first, second = kernel.define(X, ZERO), kernel.define(X, ONE)
    with pytest.raises(ValueError, match="is taken"):
        kernel.forget(kernel.decide(FALSE, [first, second]), first)


def test_an_index_keeps_its_binder():
    assert fill(J + index(1), (k,)) is k + J
    assert shift(f_sum(J + index(1)), 1) is f_sum(J + index(2))


def test_a_limit_stays_whole_in_normal_form():
    triangle = f_sum(index(0))
    assert normal(Term("sum", ONE, triangle, F(index(0)))).parts[1].kind == "floor"


def test_a_fingerprint_holds_the_declaration_of_a_name_that_cancels():
    claims = [equal(name() * 0, ZERO) for name in (X, Name("x", is_whole=True))]
    assert len({kernel.fingerprint(TRUE, claim) for claim in claims}) == 2


def test_only_a_product_of_integers_has_a_remainder():
    size = Name("size", is_whole=True, signs=frozenset([1]))()
    for product in (k * x, k * size**-1):
        assert not list(Script([normal(equal(product * HALF, n))]).residues())
    (case,) = (x for x in Script([normal(equal(k * k * THIRD, n))]).residues() if "3) 2)" in x)
    assert case.endswith("3) 1)))")


def test_a_negative_power_of_a_positive_variable_is_not_lost():
    size = Name("size", signs=frozenset([1]))
    with pytest.raises(Undecided, match="polynomial"):
        calculus.integral(size() ** -2, size, ONE, x)
    assert not follows(compare(size() ** -1, ">=", 1), compare(size(), ">", 1))


def test_an_integrand_that_cancels_must_still_be_defined():
    with pytest.raises(Undecided, match="polynomial"):
        calculus.integral(x**-1 - x**-1, X, number(-1), ONE)


def test_the_axiom_keeps_its_hypotheses():
    """They matter only at irrational numbers, where the fuzzer's evaluator has no gcd."""
    equations = [compare(x, "=", n), compare(y, "=", k)]
    signs = [compare(term, ">", 0) for term in (x, y, n, k)]
    assert set(kernel.bezout(x, y, ONE, n, k).hypotheses) == {*equations, *signs}


def test_an_argument_stays_whole_in_closed_form():
    (argument,) = normal(F(Term("sum", ONE, n, J))).parts
    assert is_whole(argument)
