"""Recording steps, and the statuses that follow from them."""

from dataclasses import asdict

import pytest
import sympy as sp
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat.v4 import new_code_cell, new_notebook, new_output

import lsp
from lsp.proof.author import result
from lsp.proof.page import markup
from lsp.proof.page.records import MIME_TYPE
from tools.book.ledger import collect
from tools.book.notebooks import BookError

x = sp.Symbol("x")
STEPS = {
    "prove": lambda r: r.prove("A square.", x**2 >= 0),
    "argue": lambda r: r.argue("In words."),
    "check": lambda r: r.check("A few.", lambda k: k < 3, range(3)),
    "cross": lambda r: r.cross_check("A few.", lambda k: k < 3, range(3)),
    "refute": lambda r: r.refute("Not so.", x**2 > 0),
    "fault": lambda r: r.fault("Misprinted.", x > 0, at={x: -1}),
}


@pytest.fixture
def published(monkeypatch):
    records = []
    monkeypatch.setattr(result, "publish", records.append)
    return records


@pytest.fixture
def statuses(published):
    def settle(*results):
        for name, steps, uses in results:
            recorder = lsp.Result(name, "Title", "Statement.", uses=uses)
            for step in steps.split():
                STEPS[step](recorder)
        outputs = [new_output("display_data", {MIME_TYPE: asdict(one)}) for one in published]
        ledger = collect({"chapter": new_notebook(cells=[new_code_cell(outputs=outputs)])})
        return {name: entry.status.value for name, entry in ledger.items()}

    return settle


@pytest.mark.parametrize(
    ("steps", "status"),
    [
        ("prove prove", "steps checked"),
        ("prove cross fault", "steps checked"),
        ("prove argue", "proved with prose"),
        ("prove argue check", "evidence only"),
        ("prove refute argue", "refuted"),
    ],
)
def test_a_status_follows_from_the_steps(statuses, steps, status):
    assert statuses(("a", steps, [])) == {"a": status}


def test_a_status_is_inherited_through_any_chain_in_any_order(statuses):
    found = statuses(("c", "prove", ["b"]), ("b", "argue", ["a"]), ("a", "check", []))
    assert set(found.values()) == {"evidence only"}


@pytest.mark.parametrize(
    ("results", "message"),
    [
        ([("a", "prove", ["b"])], "unknown result 'b'"),
        ([("a", "prove", ["a"])], "circular use"),
        ([("a", "prove", ["b"]), ("b", "prove", ["a"])], "circular use"),
        ([("a", "refute", []), ("b", "prove", ["a"])], "uses the refuted result 'a'"),
        ([("a", "prove", []), ("a", "prove", [])], "stated twice"),
        ([("a", "cross", [])], "no step to rest on"),
    ],
)
def test_an_unsound_ledger_is_refused(statuses, results, message):
    with pytest.raises(BookError, match=message):
        statuses(*results)


@pytest.mark.parametrize(
    ("step", "error"),
    [
        (lambda r: r.prove("False.", x > 0), lsp.Refuted),
        (lambda r: r.prove("Opaque.", sp.sin(x) <= 1), lsp.Undecided),
        (lambda r: r.prove("Folded.", sp.Eq(sp.gcd(x, sp.Symbol("y")), 1)), TypeError),
        (lambda r: r.prove(" ", x**2 >= 0), ValueError),
        (lambda r: r.refute("True.", x**2 >= 0), ValueError),
        (lambda r: r.refute("True there.", x > 0, at={x: 1}), ValueError),
        (lambda r: r.refute("Outside.", x > 5, [x > 2], at={x: 1}), lsp.Undecided),
        (lambda r: r.refute("Undefined there.", 1 / x > 0, at={x: 0}), lsp.Undecided),
        (lambda r: r.check("Fails.", lambda k: k < 2, range(3)), lsp.Refuted),
        (lambda r: r.check("Empty.", bool, []), ValueError),
        (lambda r: r.cross_check("No verdict.", lambda k: None, [1]), TypeError),
        (lambda r: r.cross_check("Symbolic.", lambda k: x > k, [1]), TypeError),
    ],
)
def test_a_step_that_fails_is_not_recorded(published, step, error):
    recorder = lsp.Result("a", "Title", "Statement.")
    with pytest.raises(error):
        step(recorder)
    assert len(published) == 1


@pytest.mark.parametrize("name", ["", "Two words", "a/b", "a\n", "-a"])
def test_a_name_must_be_a_slug(name):
    with pytest.raises(ValueError):
        lsp.Result(name, "Title", "Statement.")


@pytest.mark.parametrize(
    "sentence",
    ["<script>alert(1)</script>", "a_b_ *c* `d` [e](f)", "$5 or $6", "50% & #1 | ~x", r"\input{x}"],
)
def test_a_sentence_stays_text(sentence):
    (inline,) = MarkdownIt().use(dollarmath_plugin).parseInline(markup.escape(sentence))
    assert [(token.type, token.content) for token in inline.children] == [("text", sentence)]


def test_mathematics_is_kept_and_a_symbol_cannot_leave_it():
    assert markup.escape("so $a_1 < b$ *") == r"so $a_1 < b$ \*"
    assert "$" not in markup.latex(sp.Symbol("a$<b>$"))
