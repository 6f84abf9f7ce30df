"""The proof helper must be sound first: most of these tests hand it something false."""

import itertools
import pickle
import random
import time

import pytest
import sympy as sp
import z3
from sympy import Eq, Rational, sqrt

from lsp import Refuted, Undecided, equal, prove
from lsp.proof.core import solver

x, y, z = sp.symbols("x y z")
real = sp.Symbol("r", real=True)
a, b = sp.symbols("a b", positive=True)
k, m = sp.symbols("k m", integer=True)
n = sp.Symbol("n", integer=True, positive=True)

TRUE = [
    (x**2 + y**2 >= 2 * x * y, []),
    (a + b >= 2 * sqrt(a * b), []),
    (x + 1 / x >= 2, [x > 0]),
    (Eq((x**2 - 1) / (x - 1), x + 1), [x > 1]),
    (sp.Implies(x > 2, x > 1), []),
    (sp.Equivalent(x**2 < 1, (x < 1) & (x > -1)), []),
    (sp.Xor(x > 0, x < 0, Eq(x, 0)), []),
    (k >= 1, [k > 0]),
    (k**2 >= k, []),
    (sp.Min(x, y) <= sp.Max(x, z), []),
    (sp.Abs(x + y) <= sp.Abs(x) + sp.Abs(y), []),
    (sp.Mod(x, 3) < 3, []),
    (equal(sp.floor(x) + sp.ceiling(-x), 0), []),
    (sp.Ge(sp.Piecewise((1 / x, x > 0), (0, True)), 0, evaluate=False), []),
    (equal(sp.Sum(k, (k, 1, n)), n * (n + 1) / 2), []),
    (equal(sp.Integral(x * y, (x, 0, a)), y * a**2 / 2), []),
    (equal(sp.Derivative(1 / a, a), -1 / a**2), []),
    (Eq(x, Rational(1, 10)), [Eq(x, 0.1)]),
    (sp.Ne(sp.Symbol("odd", odd=True), 2 * k), []),
]

FALSE = [
    (sp.Implies(x > 1, x > 2), []),
    (x + 1 / x >= 2, [sp.Ne(x, 0)]),
    (Eq(sqrt(x**2), x), []),
    (x >= 1, [x > 0]),
    (sp.Ne(x**2, 2), []),
    (sp.Ne(x**3 - 3 * x, 1), [x > 0]),
    (k**2 > k, []),
    (Eq(sp.Mod(k, 3), k), []),
    (sp.Mod(x, -3) >= 0, []),
    (sp.floor(x) >= x, []),
    (a + b > 2 * sqrt(a * b), []),
    (equal(sp.Sum(k, (k, 1, n)), n**2), []),
    (equal(sp.Derivative(x**2, x), x), []),
    (sp.Derivative(1, x) > 0, []),
    (sp.Derivative(x**2, x, y) > 0, []),
    (Eq(x, Rational(0.1)), [Eq(x, 0.1)]),
    (x > Rational(1, 10**40), [x > 0]),
    (sp.Symbol("x") > 0, [sp.Symbol("x", positive=True) > 1]),
    (sp.false, []),
]


@pytest.mark.parametrize(("claim", "given"), TRUE, ids=str)
def test_true_claims_are_proved(claim, given):
    assert prove(claim, given) is None


@pytest.mark.parametrize(("claim", "given"), FALSE, ids=str)
def test_false_claims_are_refuted_with_exact_values(claim, given):
    with pytest.raises(Refuted) as caught:
        prove(claim, given)
    point = caught.value.counterexample
    assert set(point) == sp.Tuple(claim, *given).free_symbols
    assert not any(value.has(sp.Float) for value in point.values())
    assert all(hypothesis.subs(point) for hypothesis in given)
    assert not sp.simplify(claim.doit().subs(point))


def test_a_refutation_shows_its_counterexample_and_survives_pickling():
    with pytest.raises(Refuted, match=r"false at x = sqrt\(2\)") as caught:
        prove(sp.Ne(x**2, 2), [x > 0])
    assert pickle.loads(pickle.dumps(caught.value)).counterexample == {x: sqrt(2)}


@pytest.mark.parametrize("claim", [x + 1 == 1 + x, x == y, "x > 0", x, x + 1, None, 1])
def test_what_is_not_a_relation_is_refused(claim):
    with pytest.raises(TypeError):
        prove(claim)
    with pytest.raises(TypeError):
        prove(x < x + 1, [claim])


def test_hypotheses_must_be_a_list():
    with pytest.raises(TypeError, match="given must be a list"):
        prove(x > 0, x > 1)


@pytest.mark.parametrize(
    ("claim", "given", "cause"),
    [
        (Eq((x**2 - 1) / (x - 1), x + 1), [], "denominator x - 1"),
        (Eq(y / x, z / x), [Eq(y, z)], "denominator x"),
        (x >= 0, [1 / x > 0], "denominator x"),
        (sqrt(x) >= 0, [], "radicand x"),
        (x > 1, [sqrt(x) > 1], "radicand x"),
        (equal(sqrt(x) * sqrt(y), sqrt(x * y)), [], "radicand"),
        (sp.Mod(x, y) <= sp.Abs(y), [], "denominator y"),
        (equal(sp.Derivative(x + 1 / y, x), 1), [], "denominator y"),
        (equal(sp.Integral(x / y, (x, -1, 1)), 0), [], "denominator y"),
        (equal(sp.Sum(1, (k, 1, m)), m), [], "in order"),
        (equal(sp.Piecewise((1, x > 0)), 1), [], "every case"),
        (equal(sp.Piecewise((1 / x, x > 0), (0, True)) * 1 + 1 / x, 2 / x), [x >= 0], "denom"),
    ],
    ids=str,
)
def test_every_denominator_and_radicand_must_be_justified(claim, given, cause):
    with pytest.raises(Undecided, match=cause):
        prove(claim, given)


@pytest.mark.parametrize(
    "given", [[x > 1, x < 0], [sp.false], [k > 0, k < 1], [Eq(x**2, -a)], [a + x < 0, x > 0]]
)
@pytest.mark.parametrize("claim", [y > 5, equal(y, y), sp.true])
def test_contradictory_hypotheses_are_refused(claim, given):
    with pytest.raises(Undecided, match="contradictory"):
        prove(claim, given)


@pytest.mark.parametrize(
    "claim",
    [
        sp.sin(x) <= 1,
        sp.exp(x) > x,
        2**k > k,
        x < sp.pi + x**2,
        x < sp.oo,
        Eq(x, sp.I),
        equal(sp.Integral(1 / x**2, (x, -1, 1)), -2),
        equal(sp.Derivative(sp.Abs(a - 1), a), 1),
        equal(sp.Sum(k, (k, 0, a)), a * (a + 1) / 2),
        Eq(sp.Symbol("w", imaginary=True) ** 2, x),
        x**1000 >= 0,
        equal(sp.Derivative(x**3, (x, n)), 0),
        Eq(0.1 * x + 0.2 * x, 0.3 * x),
    ],
    ids=str,
)
def test_what_cannot_be_translated_is_undecided(claim):
    with pytest.raises(Undecided):
        prove(claim)


def test_a_nested_remainder_is_refused_and_its_floor_form_is_decided():
    inner = sp.Mod(k, 3)
    left, right = (sp.Mod(2 * part, 5, evaluate=False) for part in (inner, inner**2))
    for claim in (equal(left, right), equal(sp.Mod(2 * inner, 5), 3)):  # sympy believes both
        with pytest.raises(Undecided, match="Mod inside a Mod"):
            prove(claim, [Eq(k, 2)])
    prove(equal(sp.Mod(2 * (k - 3 * sp.floor(k / 3)), 5), 4), [Eq(k, 2)])


def test_a_number_too_long_to_print_is_undecided():
    with pytest.raises(Undecided, match="4,000 digits"):
        prove(x + 10**5000 > x)


def test_a_counterexample_of_high_degree_is_left_unconfirmed():
    with pytest.raises(Undecided, match="no certain sign"):
        prove(sp.Ne(x + y, z), [Eq(x**5 - x, 1), Eq(y**5 - y, 3)])


def test_work_that_z3_does_not_count_is_stopped_too(monkeypatch):
    monkeypatch.setattr(solver, "BACKSTOP_SECONDS", 0.2)
    with pytest.raises(Undecided, match="gave up"):
        prove(sqrt(a / (b + x)) + sqrt(b / (a + x)) + sqrt(x / (a + b)) > 2, [x > 0])


def test_time_spent_waiting_for_the_processor_changes_no_verdict(monkeypatch):
    def slow_check(own, check=z3.Solver.check):
        time.sleep(1.1 * solver.BACKSTOP_SECONDS)
        return check(own)

    monkeypatch.setattr(solver, "BACKSTOP_SECONDS", 1)
    monkeypatch.setattr(z3.Solver, "check", slow_check)
    assert prove(x**2 + y**2 >= 2 * x * y) is None


def test_a_counterexample_must_respect_every_declaration():
    prime = sp.Symbol("q", prime=True)
    with pytest.raises(Undecided, match="does not confirm"):
        prove(sp.Ne(prime + x, 4), [Eq(x, 0)])


def test_the_gcd_of_two_symbols_proves_nothing_about_them():
    p, d, divisor = sp.symbols("p d G", integer=True, positive=True)
    assert sp.gcd(p, d) == 1  # the trap
    with pytest.raises(Refuted):
        prove(Eq(divisor, sp.gcd(p, d)), [Eq(p, 2 * divisor), Eq(d, 3 * divisor)])


def test_running_out_of_resources_is_undecided(monkeypatch):
    monkeypatch.setattr(solver, "RESOURCE_LIMIT", 1)
    with pytest.raises(Undecided, match="resource limit"):
        prove(a + 9 * b >= 6 * sqrt(a * b))


def test_a_hard_claim_about_integers_is_not_accepted():
    i, j = sp.symbols("i j", integer=True, positive=True)
    with pytest.raises(Undecided):
        prove(sp.Ne(i**3 + j**3, n**3))


def random_term(rng, depth):
    if depth == 0:
        return rng.choice([real, k, a, sp.Integer(rng.randint(-2, 2))])
    left, right = random_term(rng, depth - 1), random_term(rng, rng.randrange(depth))
    operations = [
        lambda: left + right,
        lambda: left - right,
        lambda: left * right,
        lambda: left**2,
        lambda: left / (right**2 + 1),
        lambda: left / (right + a),
        lambda: sqrt(left**2 + 1),
        lambda: sp.Abs(left),
    ]
    return rng.choice(operations)()


def random_inference(rng):
    """Does the same thing to both sides of a relation, which is valid about as often as not."""
    left, right, other = (random_term(rng, 1) for _ in range(3))
    change = rng.choice([lambda u: u + other, lambda u: u * other, lambda u: u / (other + a), abs])
    relations = [sp.Le, sp.Lt, sp.Eq, sp.Ne]
    relation = rng.choice(relations)
    conclusion = rng.choice([relation, *relations])
    return (
        conclusion(change(left), change(right), evaluate=False),
        relation(left, right, evaluate=False),
    )


def test_verdicts_agree_with_exact_substitution():
    rng = random.Random(1)
    grid = list(itertools.product([-2, 0, Rational(1, 2), 1], [-1, 0, 2], [Rational(1, 2), 2]))
    verdicts = {"proved": 0, "refuted": 0}
    for _ in range(150):
        claim, hypothesis = random_inference(rng)
        try:
            prove(claim, [hypothesis])
        except Refuted as refutation:
            verdicts["refuted"] += 1
            assert sp.simplify(hypothesis.subs(refutation.counterexample))
            assert not sp.simplify(claim.subs(refutation.counterexample))
        except Undecided:
            continue
        else:
            verdicts["proved"] += 1
            for values in grid:
                point = dict(zip([real, k, a], map(sp.S, values), strict=True))
                assumed, claimed = (part.xreplace(point).doit() for part in (hypothesis, claim))
                assert not assumed or claimed, (claim, point)
    assert min(verdicts.values()) >= 20


def test_the_questions_of_one_step_share_an_allowance(monkeypatch):
    monkeypatch.setattr(solver, "BACKSTOP_SECONDS", 0)
    with solver.allowance():
        monkeypatch.undo()
        with pytest.raises(Undecided, match="gave up"):
            prove(x**2 + 7 * y**2 >= 2 * x * y)
    prove(x**2 + 7 * y**2 >= 2 * x * y)


def test_an_identity_with_many_denominators_is_found_by_clearing_them():
    u, v, w = sp.symbols("u v w")
    denominators = [x - y, y - z * u, z + v, u**2 - w, v * x - 1]
    total = sum(top / bottom for top, bottom in zip((x, y, z, u, v), denominators, strict=True))
    prove(equal(total, sp.together(total)), [sp.Ne(bottom, 0) for bottom in denominators])


def test_an_identity_with_high_powers_is_multiplied_out():
    prove(equal((x + y + 1) ** 30 * (x - y) ** 30, (x**2 + x - y**2 - y) ** 30))
