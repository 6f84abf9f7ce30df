"""The build and `make chapter`, tried on a book of a few pages."""

import nbformat
import pytest
from building import COMMAND, build, make_book, page, python, start_book, write_notebook
from forking import warm_python

from tools.book import notebooks
from tools.book.build import OPTIONS
from tools.book.new_chapter import add_chapter
from tools.book.notebooks import BookError

AWKWARD = r"<b>50%</b> & a_b \input{x}"
OPENING = f"""
import lsp
lsp.Result("triangle", r"{AWKWARD}", "Stated.").argue(r"{AWKWARD}")
"""


def write_opening(root, code=OPENING, prose=""):
    write_notebook(root / "book/tutorial.ipynb", f"# Opening\n\n{prose}", code)


@pytest.fixture
def small_book(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)  # meant for this run alone
    start_book(tmp_path, "tutorial", "results", "corrections")
    write_opening(tmp_path)
    return tmp_path


def test_make_and_the_readme_are_equally_strict():
    assert COMMAND.split()[3:] == ["--all", *OPTIONS]


def test_a_new_chapter_passes_and_joins_the_table_and_the_graph(small_book):
    path = add_chapter("my-lemma", small_book)
    for checked in (
        warm_python(small_book, "-m", "pytest", str(path)),
        python(small_book, "-m", "ruff", "check", str(path)),
    ):
        assert checked.returncode == 0, checked.stdout
    built = build(small_book)
    assert built.returncode == 0, built.stdout

    results = page(small_book, "results")
    link = results.select_one('table a[href="my-lemma.html#result-my-lemma"]')
    assert "machine-proved" in link.find_parent("tr").text
    assert results.select_one('svg a[href="my-lemma.html#result-my-lemma"]')
    chapter = page(small_book, "my-lemma")
    assert chapter.select_one(".written .calc") and chapter.select_one("details.machine .closes")
    assert AWKWARD in results.select_one("table.results").text
    assert AWKWARD in page(small_book, "tutorial").select_one(".step").text


def test_a_users_text_stays_text_in_latex(small_book):
    built = build(small_book, "--builder", "latex")
    assert built.returncode == 0, built.stdout
    source = (small_book / "_build/latex/book.tex").read_text("utf-8")
    assert r"50\%" in source and r"a\_b \textbackslash{}input\{x\}" in source
    assert r"\input{x}" not in source


def test_a_rebuild_follows_every_edit_and_redoes_nothing_else(small_book):
    def rebuild():
        built = make_book(small_book)
        assert built.returncode == 0, built.stdout

    def status():
        row = page(small_book, "results").select_one('table a[href$="#result-user"]')
        return row.find_parent("tr").text + page(small_book, "user").select_one(".statement").text

    def written(name):
        return (small_book / f"_build/html/book/{name}.html").stat().st_mtime_ns

    contents = small_book / "_toc.yml"
    contents.write_text(contents.read_text() + "  - file: book/user\n")
    write_notebook(
        small_book / "book/user.ipynb",
        "# User\n\nSee [the details](tutorial.ipynb#details).",
        "import lsp; lsp.Result('user', 'User', 'Stated.', uses=['triangle']).argue('Plain.')",
        "print('edition', getattr(lsp, 'edition', 1), file=open('runs.log', 'a'), flush=True)",
        "print('edition', getattr(lsp, 'edition', 1))",
    )
    write_opening(small_book, prose="## Details")
    rebuild()
    assert status().count("proved with prose") == 2
    assert page(small_book, "results").select_one("svg #use-triangle--user")
    untouched = written("corrections")

    weaker = OPENING.replace(".argue(", ".check(cases=[1], test=bool, sentence=")
    write_opening(small_book, weaker, prose="## Details\n\n## More")
    rebuild()
    assert status().count("evidence only") == 2
    assert (small_book / "book/runs.log").read_text() == "edition 1\n"
    assert written("corrections") == untouched

    with (small_book / "lsp/__init__.py").open("a") as package:
        package.write("edition = 22\n")
    rebuild()
    assert "edition 22" in page(small_book, "user").text
    assert "edition 22" in (small_book / "_build/html/_sources/book/user.ipynb").read_text()

    # One warning comes as a page is read, and one from a page that has not changed.
    write_opening(small_book, weaker, prose="![A picture](lost.png)")
    for _ in range(2):
        built = make_book(small_book)
        assert built.returncode != 0 and "lost.png" in built.stdout and "details" in built.stdout
        assert not (small_book / "_build/html").exists()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"code": "1 / 0"}, "ZeroDivisionError"),
        ({"prose": "[Lemma 9](#lemma-9)"}, "lemma-9"),
        ({"code": OPENING.replace('"Stated."', '"Stated.", uses=["lemma-9"]')}, "unknown result"),
    ],
)
def test_a_fault_fails_the_build(small_book, fault, message):
    write_opening(small_book, **fault)
    built = build(small_book)
    assert built.returncode != 0 and message in built.stdout


@pytest.mark.parametrize(
    "name", ["", "My Lemma", "../up", "a.b", "a_b", "-a", "a\n", "x" * 41, "tutorial", "results"]
)
def test_a_bad_or_taken_name_changes_nothing(small_book, name):
    def snapshot():
        return {path: path.read_bytes() for path in small_book.rglob("*") if path.is_file()}

    before = snapshot()
    with pytest.raises(BookError, match="not a plain slug|already exists"):
        add_chapter(name, small_book)
    assert snapshot() == before


def test_a_chapter_cannot_take_a_results_name(small_book):
    path = small_book / "book/tutorial.ipynb"
    nbformat.write(notebooks.execute(notebooks.read(path), path), path)
    with pytest.raises(BookError, match="already has a result"):
        add_chapter("triangle", small_book)
