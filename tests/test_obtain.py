"""Naming the four numbers of Bézout's identity, whose quantifiers are nested four deep."""

import pytest
import sympy as sp

from lsp import Claim, Result, Undecided, equal, gcd
from lsp.formulas import G, d, p
from lsp.theory import bezout

a, b, u, v, m = sp.symbols("a b u v m", integer=True)
P = sp.Symbol("P", integer=True, positive=True)


def factored(given):
    claim = Claim(p >= G, given, where={G: gcd(p, d)}, example={p: 3, d: 2, P: 3, m: 2})
    proof = Result("divisor", "Lemma X", "A divisor is no larger.", claims=claim).proof()
    factors = [equal(p, G * a), equal(d, G * b), equal(u * a + v * b, 1)]
    return proof, proof.obtain(None, [a, b, u, v], factors, by=[bezout(p, d, p / P, P, m), G])


def test_the_premises_of_the_identity_may_need_a_proof():
    proof, factors = factored([equal(m * p, P * d)])
    proof.conclude(by=factors)


def test_without_its_premises_the_identity_is_refused():
    with pytest.raises(Undecided, match="was not shown"):
        factored([m >= 1])


def test_a_false_step_after_it_is_refused():
    proof, factors = factored([equal(m * p, P * d)])
    with pytest.raises(Undecided, match="does not follow"):
        proof.routine(equal(u * p + v * d, 2 * G), by=factors)
