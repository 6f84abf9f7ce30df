"""The mutants hand a proof formulas that the kernel has read already."""

import pytest
import sympy as sp

import lsp
from lsp.proof.chain.reading import put


def test_a_claim_that_has_been_read_can_be_proved_or_refused():
    index, top = sp.symbols("j N", integer=True)
    proof = lsp.Result("read", "Read", "Any claim.", claims=lsp.Claim(lsp.equal(top, top))).proof()
    proof.routine(put(lsp.for_all(index, 1, top, index > 0)))
    with pytest.raises((lsp.Undecided, lsp.Refuted)):
        proof.routine([put(lsp.for_all(index, 1, top, index > 1))])
