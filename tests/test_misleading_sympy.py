"""What sympy's rewriting and its guesses could get proved, and mistakes that must be named."""

import _thread
import signal
import threading

import pytest
import sympy as sp
import z3
from sympy import Rational, Sum, oo, sqrt

import lsp
from lsp import Claim, Refuted, Result, Undecided, equal, exists, for_all, named, prove, whole
from lsp.proof.core import solver
from lsp.theory import TWO

x, y = sp.symbols("x y", real=True)
i, j, k, m, n = sp.symbols("i j k m n", integer=True)
t = sp.Symbol("t", positive=True)
f = sp.Function("f", real=True)
CLOSE = (4 + 93222358 * sqrt(2)) / 7  # just below 18833761


def start(conclusion, given=(), **options):
    claim = Claim(conclusion, list(given), **options)
    return Result("probe", "Probe", "Stated.", claims=claim).proof()


FALSE = {
    "a factor leaves an empty sum": (equal(Sum(1 / n, (j, 1, n)), 1), [n >= 0]),
    "a factor leaves a backward sum": (equal(x * Sum(1 / x, (j, 1, n)), n), [n < 0]),
    "a name hides a denominator": (equal(x * named("A", 1 / x), 1), []),
    "a name hides a radicand": (equal(named("A", sqrt(x)) ** 2, x), []),
    "a name hides a zero": (equal(named("A", x) / named("B", x), 1), []),
    "a short sum hides a denominator": (equal(x * Sum(1 / x, (j, 1, 3)), 3), []),
    "undefined terms cancel": (equal(named("A", 1 / x) - 1 / x, 0), []),
    "a sum meets a pole": (sp.Lt(Sum(1 / (j - 2), (j, 1, 3)), 1, evaluate=False), []),
    "both branches are undefined": (equal(x * lsp.when(y > 0, 1 / x, 1 / x), 1), []),
    "a backward sum is no hypothesis": (n >= 0, [Sum(1 / (2 * j + 1), (j, 1, n)) <= 5, n**2 <= 1]),
    "a float makes sympy look again": (sp.ITE(equal(0.5 * x, x / 2), y > 0, y <= 0), [y < 0]),
    "a float hides a radicand": ((sqrt(x) > 0.5) | (sqrt(x) <= Rational(1, 2)), [x < 0]),
    "an undefined range has no index": (exists(j, 1, lsp.floor(1 / x), j < 0), [equal(x, 0)]),
    "sympy takes a third for whole": (whole(m * (2 * n + 2) / 6), []),
    "sympy would drop a ceiling": (equal(lsp.ceiling(m * (2 * n + 2) / 6), m * (n + 1) / 3), []),
    "sympy would round up": (equal(lsp.floor(CLOSE), 18833761), []),
}
TRUE = {
    "a sum that is not empty": (equal(Sum(1 / n, (j, 1, n)), 1), [n >= 1]),
    "a name with a safe denominator": (equal(x * named("A", 1 / x), 1), [x > 0]),
    "a positive factor cancels": (equal(t * Sum(1 / t, (j, 1, 3)), 3), []),
    "a half that is whole": (whole(m * (2 * n + 2) / 2), []),
    "a floor that waits": (equal(lsp.floor(CLOSE), 18833760), []),
    "a ceiling that waits": (equal(lsp.ceiling(CLOSE), 18833761), []),
    "a sum of squares": (equal(Sum(j**2, (j, 1, n)), n * (n + 1) * (2 * n + 1) / 6), [n >= 0]),
    "a float is its decimal": (equal((x**2 + 1) ** 0.5 * 0.1, sqrt(x**2 + 1) / 10), []),
    "a root of a positive sum": (equal(named("A", sqrt(t + 1)) ** 2, t + 1), []),
}
PROVERS = pytest.mark.parametrize(
    "prover",
    [prove, lambda claim, given: start(claim, given).conclude()],
    ids=["prove", "chained"],
)


@PROVERS
@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_is_not_proved(prover, name):
    with pytest.raises((Refuted, Undecided)):
        prover(*FALSE[name])


@PROVERS
@pytest.mark.parametrize("name", TRUE)
def test_its_true_neighbour_is(prover, name):
    assert prover(*TRUE[name]) is None


def test_a_backward_sum_has_the_terms_between_its_limits():
    start(equal(Sum(1 / x, (j, 1, n)), n / x), [x > 0], example={x: 1, n: -2}).conclude()
    with pytest.raises(Undecided):
        start(n >= 0, [Sum(1 / (2 * j + 1), (j, 1, n)) <= 5], example={n: 1}).conclude()


def test_a_limit_may_have_a_denominator_that_is_never_zero():
    size = sp.Symbol("size", integer=True, positive=True)
    start(for_all(j, 0, lsp.floor(n / (2 * size - 1)), j >= 0)).conclude()


def test_a_sum_in_closed_form_is_still_an_index():
    value = f(Sum(j, (j, 1, n)))
    assert Claim(value >= 1, [value > 1]).at({f(k): k}).facts


def test_a_floor_that_waits_has_the_right_value():
    assert (lsp.floor(CLOSE).n(), lsp.ceiling(CLOSE).n()) == (18833760.0, 18833761.0)
    assert lsp.floor(x).subs(x, Rational(-7, 2)) == -4 and lsp.ceiling(x / 2).subs(x, 7) == 4
    assert lsp.remainder(CLOSE, 1).n() > 0.99
    assert TWO.at({x: CLOSE})(sp.floor(x)) == lsp.floor(CLOSE)


@pytest.mark.parametrize(
    "value",
    [
        oo,
        sp.zoo,
        sp.nan,
        sp.I,
        named("A", oo),
        *(sp.Symbol("z", **{word: True}) for word in ("complex", "extended_real", "algebraic")),
        sp.Symbol("z", commutative=False),
        sp.Function("g", complex=True)(1),
    ],
    ids=sp.srepr,
)
def test_only_a_real_number_is_a_value(value):
    true = Claim(sp.Ne(x**2, -1, evaluate=False))
    with pytest.raises(Undecided):
        true.at({x: value})
    with pytest.raises(Undecided):
        start(x**2 + 1 > x).define(None, {y: value})


@pytest.mark.parametrize(
    "claim", [for_all(j, oo, oo, j < 0), exists(j, 1, -oo, j > 0), Sum(f(j), (j, 1, oo)) > 0]
)
def test_infinity_is_only_the_open_end_of_a_range(claim):
    with pytest.raises(Undecided, match="cannot hold"):
        start(claim)


def test_a_third_is_no_index_whatever_sympy_says():
    third = m * (2 * n + 2) / 6
    with pytest.raises(Undecided, match="not known to be whole"):
        Claim(k**2 >= k).at({k: third})
    with pytest.raises(Undecided, match="not known to be whole"):
        start(for_all(j, 1, third, j > 0))


def test_a_claim_cannot_change_after_it_is_stated():
    given, where, example, name = [x > 1], {y: x}, {x: 6}, named("A", x)
    claim = Claim(name > 5, given, where=where, example=example)
    fingerprint = claim.fingerprint
    for part in ("conclusion", "given", "where", "example", "hypotheses", "fingerprint"):
        with pytest.raises(AttributeError):
            setattr(claim, part, x > 0)
    with pytest.raises(AttributeError):
        name.body = x + 5
    for hypotheses in (given, claim.given):
        hypotheses.append(x > 6)
    for values in (where, claim.where, example, claim.example[0]):
        values[x] = 7
    assert (claim.fingerprint, claim.example) == (fingerprint, [{x: 6}])


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda: for_all("j", 1, n, x > 0), "an index is a symbol"),
        (lambda: exists(j + 1, 1, n, x > 0), "an index is a symbol"),
        (lambda: for_all(j, 1, "n", x > 0), "a limit must be"),
        (lambda: lsp.when(x > 0, "y"), "a branch of when"),
        (lambda: whole(x > 0), "what is whole"),
        (lambda: Claim(x > 0).at([x, 1]), "values are a dict"),
        (lambda: Claim(x > 0).at({"x": 1}), "only a symbol"),
        (lambda: Claim(x > 0).at({x: "1"}), "the value of x"),
        (lambda: Claim(f(1) > 0).at({f(1): 2}), "for f\\(j\\)"),
        (lambda: Claim(f(1) > 0).at({f(i, j): 2}), "another number of indices"),
        (lambda: Claim(x > 0, where=[x, 1]), "where takes a dict"),
        (lambda: Claim(x > 0, example=[x, 1]), "example takes a dict"),
        (lambda: start(x > 0).define("Let.", {f(1): 1, f(j): j}), "a recursion gives"),
        (lambda: start(x > 0).define("Let.", [y, 1]), "define takes a dict"),
        (lambda: start(x > 0).obtain("Take.", [k], k > 0, by=[]), "needs a reason"),
        (lambda: start(x > 0).obtain("Take.", ["k"], k > 0, by=x > 1), "names some symbols"),
        (lambda: start(x > 0).routine(x**2 + 1 > x)(1), "every index"),
        (lambda: start(x > 0).routine(for_all(j, 1, n, j > 0))("j"), "an index"),
    ],
)
def test_a_mistake_is_named(mistake, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        mistake()


@pytest.mark.parametrize("inner", [99, j], ids=["a cube", "a pyramid"])
@pytest.mark.parametrize("use", [prove, start, TWO], ids=["prove", "chained", "put"])
def test_too_many_terms_are_refused_and_not_written_out(use, inner):
    total = Sum(f(i + j * k), (k, 1, inner), (j, 1, 99), (i, 1, 99))
    with pytest.raises(Undecided, match="more than 10,000 terms"):
        use(sp.Gt(total, 0, evaluate=False))


@pytest.fixture
def deaf(monkeypatch):
    """A z3 that heeds no interrupt, and uses the processor until the test ends."""
    started, ended = threading.Event(), threading.Event()

    def check(_):
        started.set()
        while not ended.is_set():
            sum(range(1000))

    monkeypatch.setattr(z3.Solver, "check", check)
    yield started
    ended.set()


@PROVERS
def test_a_claim_ends_at_the_limit_even_if_z3_goes_on(prover, deaf, monkeypatch):
    monkeypatch.setattr(solver, "BACKSTOP_SECONDS", 0.1)
    with pytest.raises(Undecided, match="gave up"):
        prover(x**4 + 11 > x, [])
    assert deaf.is_set()


@PROVERS
def test_ctrl_c_ends_a_hard_claim(prover, deaf, request):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    threading.Thread(target=lambda: deaf.wait() and _thread.interrupt_main(), daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        prover(x**4 + 13 > x, [])
