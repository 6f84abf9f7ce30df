"""A short run of `make fuzz`, and signs that it can fail."""

import ast
import inspect
import sys
from collections import Counter
from fractions import Fraction

import pytest

import lsp
from lsp.proof import translate
from tools.fuzz import evaluator
from tools.fuzz.claims import draw
from tools.fuzz.judge import FAULTS, build, judge


def outcomes(count):
    return (judge(draw(seed)) for seed in range(count))


def test_no_verdict_on_a_random_claim_is_wrong():
    judged = list(outcomes(400))
    assert [detail for outcome, detail in judged if outcome in FAULTS] == []
    counts = Counter(outcome for outcome, _ in judged)
    assert min(counts["proved"], counts["refuted"]) >= 100


@pytest.mark.parametrize(
    ("error", "fault"),
    [
        (None, "wrongly proved"),
        (lsp.Refuted("false"), "wrongly refuted"),
        (lsp.Undecided("the hypotheses are contradictory"), "wrongly contradictory"),
        (KeyError(), "crashed"),
    ],
)
def test_a_prover_with_one_answer_is_caught(monkeypatch, error, fault):
    def prove(claim, given):
        if error:
            raise error

    monkeypatch.setattr(lsp, "prove", prove)
    assert any(outcome == fault for outcome, _ in outcomes(50))


def test_a_prover_that_ignores_a_bound_variables_declaration_is_caught(monkeypatch):
    monkeypatch.setattr(translate, "_range_obeys", lambda *_: "true")
    cases = map(draw, range(20_000))
    integrals = (case for case in cases if "('integral', ('abs'" in str(case.claim))
    assert any(judge(case)[0] == "wrongly proved" for case in integrals)


def test_the_evaluator_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(inspect.getsource(evaluator))))
    imported = {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    imported |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert imported <= sys.stdlib_module_names


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        (("integral", "x", "x", 0, ("max", "x", 0)), 0),
        (("integral", ("abs", "t"), "t", -1, 1), 1),
        (("integral", ("floor", "k"), "k", Fraction(5, 2), 0), -2),
        (("sum", ("min", "n", 1), "n", 0, 3), 3),
        (("remainder", "x", 3), 2),
        (("slope", ("/", 1, "x"), "x"), -1),
        (("^", ("^", 2, Fraction(1, 2)), 2), 2),
    ],
)
def test_the_evaluator_on_known_values(term, expected):
    assert evaluator.truth(("==", term, expected), {"x": Fraction(-1)})
    assert not evaluator.truth(("==", term, expected + 1), {"x": Fraction(-1)})


def test_the_claim_that_is_judged_is_the_one_that_was_drawn():
    half = Fraction(1, 2)
    assert build(("if", ("==", 0, 0), 0, half), simplify=True) == 0
