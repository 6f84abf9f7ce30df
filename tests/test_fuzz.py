"""A short run of `make fuzz`, and signs that it can fail."""

import ast
import inspect
import re
import sys
from collections import Counter
from fractions import Fraction

import pytest

import lsp
from lsp.proof.core.terms import TRUE
from lsp.proof.reader import reading, reductions
from tools.fuzz import evaluator, guards, trials, valuation
from tools.fuzz.__main__ import main
from tools.fuzz.breakages import written
from tools.fuzz.claims import draw
from tools.fuzz.judge import FAULTS, build, judge
from tools.fuzz.reading import Reading
from tools.fuzz.rules import FACTS
from tools.fuzz.trees import HALF, core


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
    monkeypatch.setattr(reductions, "_stays", lambda *_: TRUE)
    cases = map(draw, range(20_000))
    integrals = (case for case in cases if "('integral', ('abs'" in str(case.claim))
    assert any(judge(case)[0] == "wrongly proved" for case in integrals)


@pytest.mark.parametrize(("module", "own"), [(evaluator, set()), (valuation, {"evaluator"})])
def test_the_evaluators_import_only_the_standard_library(module, own):
    nodes = list(ast.walk(ast.parse(inspect.getsource(module))))
    imported = {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    imported |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names | own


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


def test_no_random_fact_is_wrong_and_every_rule_makes_one_that_says_something():
    runs = [trials.run(seed) for seed in range(60)]
    assert [fault for _, faults in runs for fault in faults] == []
    counts = sum((counts for counts, _ in runs), Counter())
    rules = "assume discharge cut decide instantiate specialise generalise induct unfold"
    for rule in [*rules.split(), "define", "choose", "forget", "bezout", "cite"]:
        assert counts[rule, "held"], rule
    assert counts[FACTS, "held"] > 2 * counts[FACTS, "vacuous"]


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (("/", 1, 0), 0),
        (("^", 0, 0), 1),
        (("^", -8, Fraction(1, 3)), 0),
        (("^", Fraction(4, 9), -3 * HALF), Fraction(27, 8)),
        (("floor", ("*", 100, ("^", 2, HALF))), 141),
        (("gcd", -HALF, Fraction(3, 4)), Fraction(1, 4)),
        (("sum", "k", 5, 4, "k"), 0),
        (("sum", "k", 5, 2, "k"), -7),
        (("sum", "k", 1, 3, ("sum", "j", 1, "k", ("*", "k", 10))), 140),
        (("witness", ("all", "k", None, None, ("<", ("*", "k", "k"), 4))), -2),
        (("witness", ("all", "k", 1, 3, (">", "k", 0))), 0),
        (("all", "k", 100, None, ("<", "k", 102)), False),
        (("and", ("all", "k", 0, None, ("<", "k", 99)), ("<", 1, 0)), False),
        (("all", "k", 0, None, ("<", "k", 99)), None),
        (("=", ("^", ("^", 2, HALF), 2), 2), None),
        (("gcd", ("^", 2, HALF), 1), None),
    ],
    ids=str,
)
def test_the_evaluator_of_the_core_on_known_values(tree, expected):
    assert valuation.value(core(tree), {}) == expected


@pytest.mark.parametrize(
    ("name", "mistake"),
    [("guarded", lambda formula: formula), ("remainder", lambda value, modulus: value)],
)
def test_a_reader_that_misreads_is_caught(monkeypatch, name, mistake):
    monkeypatch.setattr(reading, name, mistake)
    monkeypatch.setattr(reading, "_READER", reading.Reader())
    faults = (fault for seed in range(200) for fault in trials.run(seed, [Reading])[1])
    assert any("wrong" in fault for fault in faults)


@pytest.mark.parametrize(
    ("start", "check"),
    [
        ("kernel.cut: *proof.hypotheses", "the fuzzer"),
        ("kernel.forget: _require_absent", "the fuzzer"),
        ("normal._monomial: -1 not in signs", "the fuzzer"),
        ("meaning.defined: domain", "the fuzzer"),
        ("kernel.Fact.__post_init__", "a direct test"),
    ],
)
def test_a_broken_guard_is_noticed(start, check):
    (breakage,) = (one for one in guards.breakages() if str(one).startswith(start))
    assert guards.noticed_by(breakage, has_tests=check != "the fuzzer") == check


def test_a_breakage_that_changes_nothing_survives():
    assert guards.noticed_by(written("kernel.assume", "A ⊢ A", "A"), seeds=1) == "SURVIVED"


def test_a_breakage_that_no_longer_applies_is_an_error():
    with pytest.raises(LookupError, match="no longer"):
        written("kernel.assume", "no such text", "")


@pytest.mark.parametrize(("option", "has_facts"), [("--claims", False), ("--facts", True)])
def test_one_fuzzer_runs_alone(monkeypatch, capsys, option, has_facts):
    monkeypatch.setattr(sys, "argv", ["fuzz", option, "1", "--seed", "7"])
    assert main() == 0
    printed = capsys.readouterr().out
    assert (FACTS in printed, "wrongly proved" in printed) == (has_facts, not has_facts)


def test_a_wrong_fact_is_printed_with_its_seed(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["fuzz", "--facts", "200", "--seed", "7"])
    monkeypatch.setattr("lsp.proof.core.kernel._without", lambda *_: [])
    assert main() == 1
    assert re.search(r"^seed \d+, \w+, wrong: ", capsys.readouterr().out, re.MULTILINE)
