"""What it takes to be machine-proved."""

from contextlib import suppress
from dataclasses import asdict

import pytest
import sympy as sp
from nbformat.v4 import new_code_cell, new_notebook, new_output

import lsp
from lsp import Claim, Result
from lsp.proof.author import result
from lsp.proof.page.records import MIME_TYPE
from tools.book.ledger import collect
from tools.book.notebooks import ROOT, BookError
from tools.book.rewriting import rewritten_claim

z = sp.Symbol("z", real=True)
TRUE = Claim(z**2 > 4, [z > 2])


@pytest.fixture
def ledger(monkeypatch):
    records = []
    monkeypatch.setattr(result, "publish", records.append)

    def settle():
        outputs = [new_output("display_data", {MIME_TYPE: asdict(one)}) for one in records]
        return collect({"chapter": new_notebook(cells=[new_code_cell(outputs=outputs)])})

    return settle


def stated(name, claims, **more):
    return Result(name, "Title", "Statement.", claims=claims, **more)


def test_a_closed_claim_is_machine_proved(ledger):
    stated("a", TRUE).proof().conclude()
    assert ledger()["a"].status.value == "machine-proved"


def assumes_more(proof):
    proof.conclude(by=proof.step("If.", z > 5, given=[z > 6]))


def speaks_of_something_else(proof):
    proof.conclude(by=proof.step("True.", z**2 + 1 > z))


def cites_a_hypothesis_that_it_lacks(proof):
    proof.conclude(by=z > 6)


def defines_the_symbol(proof):
    proof.conclude(by=proof.define("Let.", {z: 6}))


def borrows_a_step(proof):
    other = stated("b", Claim(z > 5, [z > 6])).proof()
    step = other.step("There.", z > 5)
    other.conclude()
    proof.conclude(by=step)


def borrows_a_definition(proof):
    other = stated("b", Claim(sp.Symbol("y") ** 2 >= 0)).proof()
    step = other.define("Let.", {z: 6})
    other.conclude()
    proof.conclude(by=step)


@pytest.mark.parametrize(
    "attempt",
    [
        assumes_more,
        speaks_of_something_else,
        cites_a_hypothesis_that_it_lacks,
        defines_the_symbol,
        borrows_a_step,
        borrows_a_definition,
    ],
)
def test_not_every_real_number_exceeds_five(ledger, attempt):
    false = stated("a", Claim(z > 5))
    false.prove("A loose step.", z > 5, [z > 6])
    with pytest.raises((lsp.Refuted, lsp.Undecided, ValueError)):
        attempt(false.proof())
    with pytest.raises(BookError, match="'a' in chapter does not prove its claim 1"):
        ledger()


def test_a_swallowed_failure_closes_nothing(ledger):
    proof = stated("a", Claim(z > 5)).proof()
    proof.step("True.", z**2 + 1 > z)
    with suppress(lsp.Refuted):
        proof.conclude()
    with pytest.raises(BookError, match="does not prove its claim"):
        ledger()


def test_each_claim_needs_its_own_proof(ledger):
    stated("a", [TRUE, Claim(z > 5)]).proof(TRUE).conclude()
    with pytest.raises(BookError, match="does not prove its claim 2"):
        ledger()


def test_prose_taints_only_what_uses_it(ledger):
    argued, sound = Claim(z**3 > 8, [z > 2]), Claim(z**2 > 1, [z > 2])
    both = stated("a", [argued, sound])
    proof = both.proof(argued)
    proof.conclude(by=proof.argue("In words.", z**3 > 8))
    both.proof(sound).conclude()
    stated("b", Claim(z**3 > 7, [z > 2])).proof().conclude(by=argued)
    stated("c", Claim(z**2 > z / 9, [z > 2])).proof().conclude(by=sound)
    assert [entry.status.value for entry in ledger().values()] == [
        "proved with prose",
        "proved with prose",
        "machine-proved",
    ]
    assert ledger()["c"].statement.uses == ["a"]


def test_a_citation_must_match_a_proved_claim_exactly(ledger):
    stated("a", TRUE).proof().conclude()
    stated("b", Claim(z**2 > 3)).proof().conclude(by=Claim(z**2 > 4))
    with pytest.raises(BookError, match="exactly that form"):
        ledger()


def test_a_claim_cannot_prove_itself(ledger):
    false = Claim(z > 5)
    stated("a", false).proof().conclude(by=false)
    with pytest.raises(BookError, match="before it proves it"):
        ledger()


def test_two_results_cannot_prove_each_other(ledger):
    first, second = Claim(z > 5), Claim(z > 4)
    stated("a", first).proof().conclude(by=second.at({z: z - 1}))
    stated("b", second).proof().conclude(by=first)
    with pytest.raises(BookError, match="circular"):
        ledger()


def test_a_result_is_no_stronger_than_one_that_it_names(ledger):
    Result("a", "Title", "Statement.").prove("A square.", z**2 + 1 > z)
    stated("b", TRUE, uses=["a"]).proof().conclude()
    assert {entry.status.value for entry in ledger().values()} == {"steps checked"}


def test_a_refutation_is_a_proof_too(ledger):
    Result("a", "Title", "Statement.", refuted_by=TRUE).proof().conclude()
    entry = ledger()["a"]
    assert (entry.status.value, entry.strength.value) == ("refuted", "machine-proved")


@pytest.mark.parametrize(
    "cells",
    [
        ["Claim(equal(sp.gcd(n, n + 2), 1))"],
        ["lsp.Claim(x > 0, given=[n.lcm(2) > x])"],
        ["left = -k % (3 * k)", "right = left + 1", "Claim(right > k)"],
        ["from sympy import Mod as rest", "def f(k):\n    return rest(-k, 3)", "Claim(f(k) > 0)"],
        ["given = []", "given.append(sp.Mod(-k, 3 * k) < x)", "Claim(x > 0, given)"],
        ["from sympy import *", "Claim(x > 0, where={x: gcd(n, n + 2)})"],
        ["%config InlineBackend.figure_format = 'svg'\nClaim(sp.gcd(n, n + 2) < 2)"],
        ["%%time\nG = sp.gcd(n, n + 2)", "%time Claim(G < 2)"],
    ],
)
def test_no_claim_is_built_with_what_sympy_rewrites(cells):
    with pytest.raises(BookError, match=r"use lsp\.gcd or lsp\.remainder"):
        collect({"chapter": new_notebook(cells=list(map(new_code_cell, cells)))})


@pytest.mark.parametrize(
    "source",
    [
        "Claim(lsp.gcd(n, 2) > 0, example={n: sp.gcd(4, 6)})",
        "from sympy import *\nfrom lsp import gcd\nClaim(gcd(n, 2) > 0)",
        "G = sp.gcd(4, 6)\nG = lsp.gcd(p, d)\nClaim(G > 0)",
        "lsp.prove(sp.Mod(n, 2) < 2)",
    ],
)
def test_elsewhere_they_are_allowed(source):
    assert rewritten_claim([source]) is None


@pytest.mark.parametrize(
    "cells",
    [
        ["Claim(Piecewise((-5, x == 0), (x**2 - 2*x + 1, True)) >= 0)"],
        ["f = sp.Piecewise((1, x != 0), (-1, True))", "g = 2 * f", "lsp.Claim(g > 0)"],
        *([f"Claim(sp.{name}(x > 1, x == 0))"] for name in ["And", "Or", "Implies", "Equivalent"]),
        ["Claim(Xor(x > 1, x == 0))"],
        ["Claim(x > 0, given=[Not(x == 0)])"],
        ["Claim(ITE(x == 0, y > 0, y < 0))"],
        *([f"Claim((x == 0) {operator} (x > 1))"] for operator in ["&", "|", ">>"]),
        ["Claim((x > 1) | ~(x != 0))"],
        ["at_zero = x == 0", "Claim(Implies(at_zero, x > 1))"],
        ["either = x > 1\neither |= x == 0", "Claim(either)"],
        ["Claim(Or(*(x == k for k in range(3))))"],
        ["parts = []\nparts.append((-5, x == 0))", "Claim(Piecewise(*parts, (1, True)) > 0)"],
        ["def is_zero(x):\n    return x == 0", "Claim(is_zero(x) >> (x > 1))"],
        ["def f(x):\n    return Piecewise((-5, x == 0), (1, True))", "Claim(f(x) > 0)"],
        ["from sympy import Piecewise as cases", "Claim(cases((-5, x == 0), (1, True)) > 0)"],
    ],
)
def test_no_claim_has_a_condition_that_python_decided(cells):
    with pytest.raises(BookError, match=r"in chapter .* use lsp\.equal or sympy\.Ne"):
        collect({"chapter": new_notebook(cells=list(map(new_code_cell, cells)))})


@pytest.mark.parametrize(
    "source",
    [
        "Claim(Piecewise((-5, lsp.equal(x, 0)), (1, sp.Ne(x, 0))) > -6)",
        "Claim(x * int(other == product) >= 0)",
        "Claim(Piecewise((int(i == k), x > 0), (0, True)) >= 0)",
        "Claim(And(x > 0 if a == b else x < 0, y > 0))",
        "Claim(And(*(x[i] > 0 for i in range(3) if i != k)))",
        "def f(a):\n    if a == b:\n        return x > 0\n    return x < 0\nClaim(f(1) & (y > 0))",
        "same = a == b\nClaim((x > int(same)) | (y > 0))",
        "zero = x == 0\nzero = lsp.equal(x, 0)\nClaim(~zero)",
        "mask = (a == 0) & (b != 1)\nClaim(x > 0, example={x: mask.sum()})",
        "Claim(sp.floor(x) <= sp.ceiling(x))",
    ],
)
def test_ordinary_python_is_allowed(source):
    assert rewritten_claim([source]) is None


def test_the_package_states_no_claim_with_them():
    files = list((ROOT / "lsp" / "theory").glob("*.py"))
    assert {rewritten_claim([path.read_text(encoding="utf-8")]) for path in files} == {None}
