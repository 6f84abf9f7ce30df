"""What nbval would let through: notebooks that are unlisted, unexecuted, stripped or exempted."""

import re

import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from tools.book import ledger, notebooks
from tools.book.notebooks import ROOT

EXEMPTION = re.compile(r"nbval|pytest.validate|raises.exception|skip.execution", re.I)
SHOWS_SOMETHING = re.compile(r"lsp\.Result\(|lsp\.draw\(|lsp\.table\(|^print\(|\.figure$", re.M)


def faults(notebook):
    cells = [cell for cell in notebooks.code_cells(notebook) if cell.source.strip()]
    if [cell.execution_count for cell in cells] != list(range(1, len(cells) + 1)):
        yield "not run from top to bottom"
    if not any(cell.outputs for cell in cells):
        yield "stripped"
    for cell in cells:
        if EXEMPTION.search(cell.source + str(notebooks.tags(cell))):
            yield "exempt from nbval"
        if not cell.outputs and SHOWS_SOMETHING.search(cell.source):
            yield "stripped"
        if any(out.output_type == "error" or out.get("name") == "stderr" for out in cell.outputs):
            yield "stored error"


@pytest.mark.parametrize("path", notebooks.listed(), ids=lambda path: path.stem)
def test_the_notebook_is_stored_with_strict_outputs(path):
    assert not list(faults(notebooks.read(path))), f"run make refresh NAME={path.stem}"


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"execution_count": None}, "not run from top to bottom"),
        ({"outputs": []}, "stripped"),
        ({"source": "# NBVAL_IGNORE_OUTPUT\nprint(1)"}, "exempt from nbval"),
        ({"metadata": {"tags": ["nbval-skip"]}}, "exempt from nbval"),
    ],
)
def test_each_fault_is_noticed(change, fault):
    sound = {
        "source": "print(1)",
        "execution_count": 1,
        "outputs": [new_output("stream", text="1")],
    }
    assert not list(faults(new_notebook(cells=[new_code_cell(**sound)])))
    assert fault in faults(new_notebook(cells=[new_code_cell(**sound | change)]))


def test_every_page_is_in_the_table_of_contents():
    pages = [
        path.relative_to(ROOT).with_suffix("").as_posix()
        for path in (ROOT / "book").rglob("*")
        if path.suffix in (".ipynb", ".md") and ".ipynb_checkpoints" not in path.parts
    ]
    assert sorted(pages) == sorted(notebooks.pages())


@pytest.fixture(scope="module")
def results():
    return ledger.collect({path.stem: notebooks.read(path) for path in notebooks.listed()})


def test_the_verdicts_on_the_paper(results):
    printed = {
        name: entry.status.value for name, entry in results.items() if entry.statement.printed
    }
    assert {name for name, status in printed.items() if status == "refuted"} == {
        "lemma-8",
        "theorem-2-optimality",
    }
    assert {f"lemma-{k}" for k in range(1, 9)} | {"theorem-1", "remark-1"} <= set(printed)
    assert printed.pop("lemma-1") == "proved with prose"
    ours = ["nesting", "two-product-optimum", "three-phase-condition", "unbounded-gap"]
    assert {results[name].strength.value for name in [*printed, *ours]} == {"machine-proved"}


def test_every_result_on_one_product_is_machine_proved(results):
    names = ["follow-demand", "lemma-4", "residues", "paired-days", "lemma-5", "theorem-1"]
    assert {results[name].status.value for name in [*names, "remark-1"]} == {"machine-proved"}


def test_the_absence_bound_and_what_follows_from_it_are_machine_proved(results):
    names = ["triangle", "absence-bound", "simple-cost", "lemma-7"]
    names += ["flow-bound", "price-bound", "family-bound"]
    assert {results[name].status.value for name in names} == {"machine-proved"}


def test_the_exchanges_are_machine_proved_and_hardness_rests_on_prose(results):
    names = ["lemma-3", "lemma-6", "continuous-tour"]
    assert {results[name].status.value for name in names} == {"machine-proved"}
    assert results["lemma-1"].status.value == "proved with prose"


def test_the_tutorial_refutes_its_guess_and_proves_the_rest_by_machine(results):
    names = ["daily-floor", "stretch", "whole-length"]
    assert {results[name].status.value for name in names} == {"machine-proved"}
    assert results["nearest-length"].status.value == "refuted"
    assert "two-product-optimum" in results["daily-floor"].statement.uses


def test_the_corrections_link_to_every_fault(results):
    page = (ROOT / "book" / "corrections.md").read_text(encoding="utf-8")
    for name, entry in results.items():
        for index in range(len(entry.faults) if entry.statement.printed else 0):
            assert f"#{name}-fault-{index + 1})" in page


@pytest.mark.parametrize("path", notebooks.listed(), ids=lambda path: path.stem)
def test_the_notebook_stands_alone_in_plain_jupyter(path):
    for cell in notebooks.read(path).cells:
        if cell.cell_type == "markdown":
            assert not re.search(r"(```|:::|~~~)\{|\{[\w:]+\}`", cell.source), "raw MyST"
        else:
            assert not re.search(r"sys\.path|(from|import) tools", cell.source)
