"""Kinds of claim that are easy to get wrong, each with its right verdict."""

import itertools
import random

import pytest
import sympy as sp
from sympy import Abs, Eq, Implies, Integral, Max, Min, Ne, Piecewise, Rational, Sum, floor, sqrt

from lsp import Refuted, Undecided, equal, formulas, gcd, prove, remainder
from lsp.proof.author.decide import entail

x, y, S = sp.symbols("x y S")
r = sp.Symbol("r", real=True)
t = sp.Symbol("t", positive=True)
i, j, k = sp.symbols("i j k", integer=True)
n = sp.Symbol("n", integer=True, positive=True)
even = sp.Symbol("e", even=True)
prime = sp.Symbol("w", prime=True)
irrational = sp.Symbol("z", irrational=True)
c = sp.Symbol("c", complex=True)
zero = sp.Symbol("o", zero=True)
P, Q, R = sp.symbols("P Q R")
G, A = sp.Function("G"), sp.IndexedBase("A")
span = sp.Function("span", positive=True)

PROVED = {
    "a bound variable in its own limits": [
        (equal(Integral(r, (r, 0, Max(r, 0))), Max(r, 0) ** 2 / 2), []),
        (equal(Sum(1, (k, 1, Abs(k))), Abs(k)), []),
        (equal(Sum(Sum(k, (k, 1, k)), (k, 1, 3)), 10), []),
    ],
    "a bound variable inside its declaration": [
        (equal(Integral(Abs(t), (t, 0, 1)), Rational(1, 2)), []),
        (equal(Integral(t, (t, 0, x)), x**2 / 2), [x >= 0]),
        (equal(Sum(Min(n, 1), (n, 1, 3)), 3), []),
        (equal(Sum(n, (n, 1, k)), k * (k + 1) / 2), [k >= 0]),
    ],
    "a declaration that only narrows": [
        (prime + x > 0, [x >= 0]),
        (prime > x, [x < 0]),
        (x > 5, [equal(prime, 5), x > prime]),
        (x > 20, [prime > 23, x > prime]),
        (x > 1, [irrational > 1, x > irrational]),
        (x + irrational > irrational, [x > 1]),
        (x > 1, [equal(irrational**2, 2), x > irrational**2]),
    ],
    "a complex symbol that is as good as real": [
        (equal((c + x) ** 2, c**2 + 2 * c * x + 1), [Eq(x**2, 1)]),
        (equal((c**2 - 1) / (c - 1), c + 1), [Ne(c, 1)]),
        (Ne(c**2, -1), [c > 1]),
    ],
    "a guarded denominator": [
        (Implies(x > 0, x + 1 / x >= 2), []),
        (Eq(x, 0) | (1 / x**2 > 0), []),
        (Implies(x >= 0, sqrt(x) <= (x + 1) / 2), []),
        (y > 0, [(x > 0) & (y > 1 / x)]),
    ],
    "linear in integers": [
        (k <= j, [k < j + 1]),
        (Ne(2 * k, 2 * j + 1), []),
        (Ne(6 * i + 10 * j, 4 * k + 1), []),
        (Eq(k, j), [3 * k < 3 * j + 2, 3 * j < 3 * k + 2]),
        (equal(floor(k / 2) + sp.ceiling(k / 2), k), []),
    ],
    "a sum with numbers for limits": [
        (equal(Sum(x**k, (k, 0, 4)), (x**5 - 1) / (x - 1)), [Ne(x, 1)]),
        (equal(Sum(1 / (k * (k + 1)), (k, 1, 9)), Rational(9, 10)), []),
        (equal(Sum(A[k + 1] - A[k], (k, 0, 4)), A[5] - A[0]), []),
        (equal(Sum(2**k, (k, 0, 4)), 31), []),
    ],
    "whatever the values are": [
        (G(S) ** 2 + 1 >= 2 * G(S), []),
        (equal(G(x), G(y)), [Eq(x, y)]),
        (A[k] < A[k + 2], [A[k] < A[k + 1], A[k + 1] < A[k + 2]]),
        (2**k + x > 2**k, [x > 0]),
        (equal((2**k + 1) ** 2, (2**k) ** 2 + 2 * 2**k + 1), []),
        (equal(2 ** (k + 1), 2 * 2**k), []),
        (equal(x ** (k - 1) * x, x**k), [Ne(x, 0)]),
        (equal(x**n * (x**n + 1), x ** (2 * n) + x**n), []),
        (x > 1, [2 * y > 1, y < 1, x > 2**y, 2**y > 1]),
        (span(k) + x > 0, [x >= 0]),
        (x > 8, [Eq(2**k, 8), x > 2**k]),
        (x > 2, [Eq(gcd(n, k), 2), x > gcd(n, k)]),
    ],
    "a remainder by a small constant": [
        (equal(remainder(n**3 + 2 * n, 3), 0), []),
        (equal(sp.Mod(n**3 + 2 * n, 3), 0), []),
        (equal(remainder(k**5 - k, 5), 0), []),
        (equal(remainder(k**3 - k, 6), 0), []),
        (Ne(remainder(j**2 + k**2, 4), 3), []),
        (equal(remainder(k**2, 8), 1), [Eq(remainder(k, 2), 1)]),
        (equal(remainder(-k, 3 * k), 2 * k), [k > 0]),
    ],
    "Boolean symbols": [
        (P | ~P, []),
        (Implies(P, R), [Implies(P, Q), Implies(Q, R)]),
        (Q, [P, Implies(P, Q)]),
        (x > 0, [P, Implies(P, x > 1)]),
    ],
}

#: Each with a test that only a true counterexample passes.
REFUTED = {
    "a bound variable in its own limits": [
        (equal(Integral(x, (x, 0, Max(x, 0))), x**2 / 2), [], lambda at: at[x] < 0),
        (equal(Sum(1, (k, 1, Abs(k))), k), [], lambda at: at[k] < 0),
    ],
    "never rewritten": [
        (remainder(-k, 3 * k) < 0, [k > 0], lambda at: at[k] > 0),
        (equal(gcd(n, n + 2), 1), [], lambda at: at[n] % 2 == 0),
    ],
    "a branch that is not taken": [
        (Piecewise((Max(1 / x, 1), y > 0), (0, True)) > 0, [Eq(x, y)], lambda at: at[y] <= 0),
        (Piecewise((Max(1 / x, 1), x > 0), (0, True)) > 0, [x >= 0], lambda at: at[x] == 0),
        (Piecewise((Max(sqrt(x), 1), x > 0), (x, True)) >= 0, [], lambda at: at[x] < 0),
    ],
    "a guarded denominator": [(Implies(x > 0, x + 1 / x > 2), [], lambda at: at[x] == 1)],
    "a declaration that only narrows": [
        (Eq(remainder(prime, 2), 1), [], lambda at: at[prime] == 2),
        (prime < 8, [], lambda at: at[prime] > 8 and sp.isprime(at[prime])),
    ],
    "a high power": [
        (Eq(sum(sp.symbols("a:f")) ** 30, 1), [], lambda at: abs(sum(at.values())) != 1),
    ],
    "a sum with numbers for limits": [
        (equal(Sum(x**k, (k, 0, 4)), 1 + x + x**2 + x**3), [], lambda at: at[x] != 0),
    ],
    "a symbolic exponent": [
        (2**n > n**2, [], lambda at: at[n] in (2, 3, 4)),
        (2**k < 1000, [], lambda at: at[k] >= 10),
        (equal(x ** (n - 1) * x, x ** (n + 1)), [], lambda at: at[x] not in (0, 1)),
        (equal(x ** (n - 1), 0), [Eq(x, 0)], lambda at: at[n] == 1),
        (equal(x ** (k + 2), x**k), [k > 0], lambda at: at[x] not in (-1, 0, 1)),
    ],
    "a remainder by a small constant": [
        (equal(remainder(k**3 + k, 3), 0), [], lambda at: at[k] % 3 != 0),
    ],
    "Boolean symbols": [(Implies(Q, P), [Implies(P, Q)], lambda at: at[Q] and not at[P])],
}

REFUSED = {
    "keeps to its declaration": [
        (equal(Integral(Abs(t), (t, -1, 1)), 0), []),
        (equal(Sum(Min(n, 1), (n, 0, 3)), 4), []),
        (equal(Integral(floor(k), (k, 0, 1)), Rational(1, 2)), []),
        (equal(Sum(n, (n, -2, 0)), -3), []),
        (equal(Sum((-1) ** even, (even, 0, 1)), 2), []),
        (equal(Sum(Abs(n), (n, -j, j)), 0), [j > 0]),
    ],
    "need not be real": [
        (Ne(c**2, -1), []),
        (equal(Abs(c) ** 2, c**2), []),
        (equal(c, 1), [Eq(c**3, 1)]),
        (equal((c**4 - 1) / (c**2 + 1), c**2 - 1), []),
        (equal((c**4 - 1) / (c**2 + 1), c**2 - 1), [Ne(c, 0)]),
        (equal(x, 0), [Ne(c, 0), Eq(x * c**2, -x)]),
        (equal(c**2, 1), [Eq(c**4, 1), c**2 < 2]),
        (equal(sp.Symbol("w", complex=True, positive=False, negative=False), 0), []),
        (sp.Symbol("w", extended_positive=True) * x < y, [x < 0, y > 0]),
        (Ne(sp.Function("f", complex=True)(x) ** 2, -1), []),
        (Ne(sp.Symbol("w", algebraic=True) ** 2, -1), []),
        (equal(sp.Symbol("u", commutative=False) * x, x), [Eq(x, 0)]),
    ],
    "contradictory": [
        (x > 5, [equal(prime, 4), x > prime + 2]),
        (x > 5, [prime > 7, prime < 11, x > prime]),
        (x > 5, [equal(irrational, 6), x > irrational]),
        (x > 5, [equal(2**k, 6), x > 2**k]),
        (x > 5, [equal(gcd(n, n + 1), 6), x > gcd(n, n + 1)]),
    ],
    "does not follow": [(G(S) > 0, []), (A[k] <= A[j], [k <= j])],
    "does not vary freely": [
        (equal(sp.Derivative(floor(k), k), 1), []),
        (equal(sp.Derivative(Abs(zero) + x, zero), 0), []),
    ],
    "in order": [(Sum(1, (k, 1, k), (k, -1, n)) < 0, [n > 9])],
    "denominator": [(Implies(x >= 0, x + 1 / x >= 2), []), (Implies(1 / x > 0, x > 0), [])],
}


def cases(kinds):
    return [
        pytest.param(kind, *case, id=f"{kind} {number}")
        for kind, listed in kinds.items()
        for number, case in enumerate(listed)
    ]


@pytest.mark.parametrize(("kind", "claim", "given"), cases(PROVED))
def test_proved(kind, claim, given):
    assert prove(claim, given) is None


@pytest.mark.parametrize(("kind", "claim", "given", "is_right"), cases(REFUTED))
def test_refuted(kind, claim, given, is_right):
    with pytest.raises(Refuted) as caught:
        prove(claim, given)
    assert is_right(caught.value.counterexample)


@pytest.mark.parametrize(("cause", "claim", "given"), cases(REFUSED))
def test_refused(cause, claim, given):
    with pytest.raises(Undecided, match=cause):
        prove(claim, given)


def test_two_symbols_with_one_name_are_pointed_out():
    with pytest.raises(Refuted, match=r"share a name \(d\)"):
        prove(sp.Symbol("d") < formulas.p, [formulas.d < formulas.p])


def test_contradictory_hypotheses_entail_anything():
    assert entail(y > 5, [x > 1, x < 0]) is None
    with pytest.raises(Refuted):
        entail(y > 5, [x > 1])


def test_the_order_of_hypotheses_changes_neither_verdict_nor_point():
    messages = set()
    for given in itertools.permutations([x > y, y * t > 1, k > x, Ne(k, 3)]):
        with pytest.raises(Refuted) as caught:
            prove(x * k < t, given)
        messages.add(str(caught.value))
    assert len(messages) == 1


def test_linear_claims_about_integers_are_decided():
    rng = random.Random(0)

    def relation():
        side = sum(rng.choice([-6, -4, -3, -1, 2, 3, 5]) * symbol for symbol in (i, j, k))
        return rng.choice([sp.Le, sp.Lt, Eq, Ne])(side, rng.randint(-9, 9), evaluate=False)

    verdicts = set()
    for _ in range(60):
        try:
            verdicts.add(entail(relation(), [relation() for _ in range(4)]))
        except Refuted:
            verdicts.add("refuted")
    assert verdicts == {None, "refuted"}
