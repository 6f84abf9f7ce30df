"""Where a written proof starts and ends, what its fold takes, and what the book promises."""

import json
import re
from dataclasses import asdict

import pytest
from building import make_book, page, start_book, write_notebook
from forking import warm_python
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from lsp.proof.page.records import MIME_TYPE, Statement, Step
from tools.book import ledger, notebooks
from tools.book.notebooks import ROOT, BookError, tags
from tools.site.graph import APPENDIX
from tools.site.proofs import Outline


def text(source, *tags):
    return new_markdown_cell(source, metadata={"tags": list(tags)})


def code(*records, tags=()):
    outputs = [new_output("display_data", {MIME_TYPE: asdict(record)}) for record in records]
    return new_code_cell(outputs=outputs, metadata={"tags": list(tags)})


A, B = (Statement(name, name.upper(), "Stated.", [], None) for name in "ab")
STEP, OF_B = (Step(name, "proved", "support", "So.", number=1) for name in "ab")
LOOSE, FAULT = Step("a", "argued", "support", "So."), Step("a", "argued", "fault", "Oh.")
PROOF = text("**Proof.** Plain. ∎")


@pytest.mark.parametrize(
    ("cells", "proofs"),
    [
        ([PROOF], [(1, 1)]),
        ([text("*Proof*. A"), code(), text("B ∎\n"), text("C")], [(1, 3)]),
        ([text("**Refutation.** A ∎"), text("B"), text("__Proof of (b).__ ∎")], [(1, 1), (3, 3)]),
        ([text("A", "proof"), code(tags=["proof"]), text("B")], [(1, 2)]),
        ([text("A ∎", "proof"), text("B", "proof")], [(1, 1), (2, 2)]),
        ([text("**Proof.** It never ends."), text("B")], []),
        ([text("**Proof.** It never ends."), PROOF], [(2, 2)]),
        ([text("**Proof.** It never ends."), text("A", "proof")], [(2, 2)]),
        ([text("**Proof.** It never ends."), code(B), text("∎")], []),
        ([text("**Proofs** are long. ∎"), text("A **Proof.** ∎")], []),
        ([text("**Proof.** Of an exercise. ∎", "solution")], []),
    ],
)
def test_a_written_proof_is_marked_in_markdown_or_by_tags(cells, proofs):
    outline = Outline("mine", [code(A), *cells])
    assert [(proof[0], proof[-1]) for proof in outline.proofs] == proofs
    assert list(outline.folds) == ["a"] * bool(proofs)


def test_the_fold_gathers_the_steps_from_anywhere_but_leaves_the_faults():
    cells = [code(A, STEP), PROOF, text("Note.", "formal"), PROOF, code(LOOSE, FAULT, B, OF_B)]
    outline = Outline("mine", cells)
    assert outline.folds["a"].items == [STEP, "Note.", LOOSE] and outline.folds["a"].after == 3
    assert outline.kept == [[A], [], [], [], [FAULT, B, OF_B]]


def test_a_lemma_for_the_machine_goes_into_the_fold_with_its_steps():
    outline = Outline("mine", [code(A), PROOF, code(B, tags=["formal"]), code(OF_B, STEP)])
    assert outline.folds["a"].items == [B, OF_B, STEP]


def test_steps_inside_a_written_proof_stay_there():
    for step, has_fold in (LOOSE, True), (STEP, False):
        outline = Outline("mine", [code(A), text("**Proof.**"), code(step), text("∎")])
        assert outline.kept[2] == [step] and bool(outline.folds) == has_fold


@pytest.mark.parametrize("before", [[], [code(A)], [code(A), PROOF, code(B)]])
def test_a_formal_cell_needs_a_fold(before):
    with pytest.raises(BookError, match=f"cell {len(before) + 1} of mine .* no written proof"):
        Outline("mine", [*before, text("Note.", "formal")])


STATED = r"""
import lsp, sympy as sp
x = sp.Symbol("x", real=True)
mine = lsp.Result("mine", "Mine", "Squares.", claims=lsp.Claim(x**4 + 1 > x))
mine.proof().conclude("By machine.")
"""


def test_the_site_folds_the_machine_proof_and_the_pdf_moves_its_statement(tmp_path, monkeypatch):
    def latex():
        code = "from tools.book.build import run_sphinx; run_sphinx('--builder', 'latex')"
        built = warm_python(tmp_path, "-c", code)
        assert built.returncode == 0, built.stdout
        return (tmp_path / "_build/latex/book.tex").read_text("utf-8")

    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    start_book(tmp_path, "corrections", "mine", "formal")
    appendix = tmp_path / "book/formal.md"
    appendix.write_text("# Appendix\n\n<!-- verdict: mine -->\n\n<!-- the formal statements -->\n")
    write_notebook(
        tmp_path / "book/mine.ipynb",
        "# Mine\n\n$\\newcommand{\\R}{\\mathbb{R}}$",
        STATED,
        text("By hand.", "proof"),
        new_code_cell("lsp.calc(x**2, ('>=', 0, '50% of it'))", metadata={"tags": ["proof"]}),
        text(r"A note on $\R$.", "formal"),
    )
    built = make_book(tmp_path)
    assert built.returncode == 0, built.stdout
    chapter = page(tmp_path, "mine")
    written, fold = chapter.select_one(".written"), chapter.select_one(".written + details")
    assert written.p.text == "Proof. By hand." and written.text.strip().endswith("∎")
    assert written.select_one(".calc-reason").text.strip() == "50% of it"
    assert all(words in fold.text for words in ["A note", "x^{4}", "By machine."])
    assert fold.select_one(chapter.select_one("a:has(.status)")["href"])
    assert r"\(\mathbb{R}\)" in page(tmp_path, "formal").article.text

    body, back = latex().split("{Appendix}")
    assert "By hand." in body and r"\text{50}\%" in body and r"\statusmark{machine" in body
    assert "x^{4}" in back and "Holds" in back and "x^{4}" not in body
    assert "By machine." not in body + back
    appendix.write_text("# Appendix\n")
    assert "x^{4}" in latex().split("{Appendix}")[0]


@pytest.fixture(scope="module")
def chapters():
    return {f"book/{path.stem}": notebooks.read(path) for path in notebooks.listed()}


@pytest.fixture(scope="module")
def results(chapters):
    return ledger.collect(chapters)


RELEASED = json.loads((ROOT / "tests/data/released-results.json").read_text())


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_result_keeps_its_place_its_status_and_its_claims(results, name):
    entry, then = results[name], RELEASED[name]
    claims = [claim.fingerprint for claim in entry.statement.claims]
    assert (entry.chapter, entry.status.value) == (f"book/{then['chapter']}", then["status"])
    assert claims[: len(then["claims"])] == then["claims"]


def test_only_lemmas_for_the_machine_and_one_guess_lack_a_written_proof(chapters, results):
    proved = set().union(*(Outline(name, book.cells).folds for name, book in chapters.items()))
    lacking = {name for name in RELEASED.keys() - proved if results[name].chapter != APPENDIX}
    assert lacking == {"residues", "paired-days", "nearest-length"}


def test_no_result_rests_on_a_later_chapter(chapters, results):
    order = [APPENDIX, *chapters]
    for name in RELEASED:
        for used in results[name].statement.uses:
            assert order.index(results[used].chapter) <= order.index(results[name].chapter), name


def test_sympy_works_in_sight_in_each_chapters_written_proofs(chapters):
    for name in {f"book/{then['chapter']}" for then in RELEASED.values()} - {APPENDIX}:
        cells = chapters[name].cells
        inside = [cells[index] for proof in Outline(name, cells).proofs for index in proof]
        shown = [cell for cell in inside if cell.get("outputs") and "hide-input" not in tags(cell)]
        assert any(re.search(r"sp\.(solve|integrate|Sum)\(", cell.source) for cell in shown), name


def test_the_summary_has_a_link_and_a_verdict_for_each_result_of_the_paper(results):
    summary = (ROOT / "book/summary.md").read_text("utf-8")
    for name in (name for name in RELEASED if results[name].statement.printed):
        assert f"#{name})" in summary and f"<!-- verdict: {name} -->" in summary
