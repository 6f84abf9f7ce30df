"""The mutants hand a proof formulas that the kernel has read already."""

import pytest
import sympy as sp

import lsp
from lsp.proof.search.writing import put


def test_a_claim_that_has_been_read_can_be_proved_or_refused():
    index, top = sp.symbols("j N", integer=True)
    proof = lsp.Result("read", "Read", "Any claim.", claims=lsp.Claim(lsp.equal(top, top))).proof()
    proof.routine(put(lsp.for_all(index, 1, top, index > 0)))
    with pytest.raises((lsp.Undecided, lsp.Refuted)):
        proof.routine([put(lsp.for_all(index, 1, top, index > 1))])


def test_a_definition_with_a_denominator_may_be_left_unnamed():
    x, y = sp.symbols("x y", real=True)
    claim = lsp.Claim((x - 1) * (y / (x - 1) + 1) > y, [x > 1], example={x: 2, y: 0})
    ratio = sp.Symbol("r", real=True)
    proof = lsp.Result("a", "Title", "Statement.", claims=claim).proof()
    proof.define("Let.", {ratio: y / (x - 1)})
    proof.conclude(by=proof.step("Unnamed.", ratio * (x - 1) >= y))
