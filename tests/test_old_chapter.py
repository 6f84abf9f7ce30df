"""A user's chapters, stored with the outputs and the step records of each released format."""

import shutil

import pytest
from building import make_book, page, start_book, write_notebook
from forking import warm_python

from tools.book import ledger, notebooks
from tools.book.notebooks import ROOT

OLD = ROOT / "tests" / "data" / "my-old-lemma.ipynb"
CHAINED = OLD.with_name("my-chained-lemma.ipynb")
STATUSES = {
    "my-old-lemma": "steps checked",
    "longer-absence": "evidence only",
    "linear-absence": "refuted",
}
CITED = {"simple-cycles": "triangle", "feasibility": "lemma-2"}


def test_its_stored_records_join_those_of_the_book():
    paths = [*notebooks.listed(), OLD]
    results = ledger.collect({path.stem: notebooks.read(path) for path in paths})
    assert results["my-old-lemma"].status.value == STATUSES["my-old-lemma"]
    assert {results[name].chapter: name for name in CITED.values()} == CITED


@pytest.fixture
def book(tmp_path, monkeypatch):
    """Short stand-ins for the chapters that it cites spare running the whole book."""
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)
    start_book(tmp_path, "results", *CITED, "tutorial", OLD.stem, CHAINED.stem)
    for chapter, name in CITED.items():
        code = "import lsp\nfrom lsp.formulas import d\n"
        code += f"lsp.Result({name!r}, 'Cited', 'Stated.').prove('Plain.', d**2 + 1 >= 2 * d)"
        write_notebook(tmp_path / f"book/{chapter}.ipynb", "# Cited", code)
    write_notebook(tmp_path / "book/tutorial.ipynb", "# Tutorial")
    for path in (OLD, CHAINED):
        shutil.copy(path, tmp_path / "book")
    return tmp_path


def test_it_builds_as_it_is(book):
    built = make_book(book)
    assert built.returncode == 0, built.stdout
    assert (book / "book" / OLD.name).read_bytes() == OLD.read_bytes()
    shown = page(book, OLD.stem)
    assert {name: shown.select_one(f"#result-{name} .status").text for name in STATUSES} == STATUSES
    assert len(shown.select(".step")) == 9 and len(shown.select("figure img")) == 1

    assert (book / "book" / CHAINED.name).read_bytes() == CHAINED.read_bytes()
    shown = page(book, CHAINED.stem)
    assert shown.select_one(".statement .status").text == "machine-proved"
    assert len(shown.select(".statement .formal")) == 1 and len(shown.select(".step")) == 4
    assert not shown.select("details :is(.formal, .step)")


def test_it_passes_its_test_after_a_refresh(book):
    refresh = ["tools.book.notebooks", OLD.stem, CHAINED.stem]
    for command in (refresh, ["pytest", f"book/{OLD.name}", f"book/{CHAINED.name}"]):
        run = warm_python(book, "-m", *command)
        assert run.returncode == 0, run.stdout
