"""A step that fails says what is missing, in the symbols that the reader wrote."""

import pytest
import sympy as sp

from lsp import Claim, Refuted, Result, Undecided, equal, for_all, named
from lsp.formulas import n
from lsp.theory import ANY, TWO, feasibility, i, j, optimum, sums
from lsp.theory.examples import in_turn, instance
from lsp.theory.model import L, N, q, r, sigma

x, y = sp.symbols("x y", real=True)


def start(conclusion, given=(), **options):
    claim = Claim(conclusion, list(given), **{"example": in_turn} | options)
    return Result("lemma", "Lemma X", "Stated.", claims=claim).proof()


def failure(proof, by=(), kind=Undecided):
    with pytest.raises(kind) as caught:
        proof.routine(proof._claim.conclusion, by=by)
    return str(caught.value).splitlines()


def test_named_terms_get_values_that_break_the_step():
    proof = start(TWO.time(1) < TWO.length, [TWO.continuous])
    first, second = failure(proof, feasibility.all_time.at(TWO))
    assert first == "T_1 < C does not follow from the facts given."
    listed = second.removeprefix("Nothing in by=[...] rules out ").rstrip(".")
    values = dict(pair.split(" = ") for pair in listed.split(", "))
    assert set(values) == {"C", "T_1"}
    assert sp.S(values["T_1"]) >= sp.S(values["C"])


def test_a_cited_claim_names_the_hypothesis_that_it_lacks():
    proof = start(TWO.time(1) < TWO.length, [TWO.rule("time")])
    assert failure(proof, feasibility.all_time.at(TWO))[1:] == [
        "Lemma 2 needs a legal Continuous cycle for n products, which was not shown."
    ]


def test_a_cited_claim_names_the_definition_that_it_lacks():
    lines = failure(start(TWO.cost > 0, [TWO.continuous]), optimum.lower_bound)
    assert lines[0] == "c_bar > 0 does not follow from the facts given."
    assert lines[1] == "Theorem G needs S = s_12 + s_21, which was not shown."


def test_a_hypothesis_is_shown_with_what_was_put_in():
    short = sums.nonnegative.at({sums.a: 1, sums.b: N, sums.f(j): L(j) - 1})
    lines = failure(start(ANY.length >= N, [ANY.continuous]), short)
    assert lines[1] == "Lemma V needs (0 <= L(j) - 1) for j = 1, ..., N, which was not shown."


def test_an_earlier_step_names_its_premise():
    proof = start(y**2 > 4)
    large = proof.step("If it is large.", y**2 > 4, given=[y > 2])
    assert failure(proof, large)[1] == "Step (1) needs 2 < y, which was not shown."


def test_an_illegal_cycle_names_the_rule():
    slow = ANY.given_by("W", {L(j): 2 * L(j)})
    assert failure(start(slow.continuous, [ANY.continuous]))[:2] == [
        "W is legal in Continuous does not follow from the facts given.",
        "What is missing: the balance rule.",
    ]
    short = instance.following("W", [(1, 1, 3), (2, 1, 3), (2, 1, 0)], stock=[0, 0])
    (line,) = failure(start(short.continuous), kind=Refuted)
    assert line.endswith("is false. What fails: the stock rule.")


def test_a_list_names_the_entry_and_keeps_its_indices():
    falls = for_all(i, 1, n, for_all(j, 1, N, [q(i, j) >= 0, q(i, j) <= q(i, j - 1)]))
    lines = failure(start(falls, [ANY.continuous]))
    assert lines[1] == (
        "What is missing: ((q(i, j) <= q(i, j - 1)) for j = 1, ..., N) for i = 1, ..., n."
    )


def test_a_name_stands_for_its_term_inside_others():
    k = named("k", sigma(1))
    lines = failure(start(q(k, 1) > q(k, 0), [ANY.continuous]))
    assert "q(k, 1) = " in lines[1] and "sigma" not in lines[1]


def test_a_false_step_reads_as_mathematics():
    (line,) = failure(start(equal(x**2, x), [x > 1], example={x: 2}), kind=Refuted)
    assert line.startswith("x**2 = x is false at x = ")


def test_a_claim_is_tried_on_its_own_example_first():
    with pytest.raises(Refuted, match="^x..2 = x is false on its own example: x = 2$") as caught:
        start(equal(x**2, x), [x > 1], example={x: 2}).conclude(by="never looked at")
    assert caught.value.counterexample == {x: 2}
    with pytest.raises(Refuted, match=r"example: d_1 = 1, .*\(1, 1, 3\).*What fails: C > 3\.$"):
        start([TWO.length > 2, TWO.length > 3], [TWO.continuous]).conclude()


def test_an_example_that_breaks_a_declaration_refutes_nothing():
    size = sp.Symbol("size", positive=True)
    start(size + 1 / size >= 2, example={size: -1}).conclude()


def test_a_claim_about_every_index_can_be_cited_at_a_quotient():
    f = sp.Function("f", real=True)
    signs = for_all(j, 1, N, f(j) / x >= 0)
    example = {N: 1, x: 1, f(j): 1}
    proof = start(sp.Sum(f(j) / x, (j, 1, N)) >= 0, [x > 0, signs], example=example)
    proof.conclude(by=[signs, sums.nonnegative.at({sums.a: 1, sums.b: N, f(j): f(j) / x})])

    unsafe = start(sp.Sum(f(j) / x, (j, 1, N)) >= 0, [x >= 0], example=example)
    with pytest.raises(Undecided):
        unsafe.conclude(by=sums.nonnegative.at({sums.a: 1, sums.b: N, f(j): f(j) / x}))


def test_a_cycle_made_from_another_explains_its_formulas():
    made = ANY.given_by("W", {N: N + 1, r(j): r(named("j'", j - 1))})
    assert made.meaning == "$W$ has $N(W) = N + 1$, $r_{j}(W) = r_{j'}$, with $j' = j - 1$"
