"""A chapter runs again when something that could affect it has changed, and only then."""

import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from building import write_notebook

from tools.book import cache, notebooks
from tools.book.notebooks import BookError

READER = """
import pathlib, helper, library
folder = pathlib.Path("data")
print(helper.word, library.word, (folder / "a.txt").read_text())
print(sorted(path.name for path in folder.glob("*.txt")), pathlib.Path("flag").exists())
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Gives what a chapter prints, and whether a kernel had to run it."""
    runs = []
    genuine = notebooks._run
    monkeypatch.setattr(notebooks, "_run", lambda *chapter: runs.append(1) or genuine(*chapter))
    (tmp_path / "book").mkdir()

    def run(code, prose=""):
        runs.clear()
        path = write_notebook(tmp_path / "book/chapter.ipynb", prose, code)
        (notebook,) = notebooks.execute_all([path], tmp_path).values()
        assert notebook.cells[0].source == prose
        return "".join(output.text for output in notebooks.outputs(notebook)), bool(runs)

    return run


def test_whatever_a_chapter_reads_or_imports_is_watched(run, tmp_path, monkeypatch):
    def write(name, text=""):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "packages"))
    write("packages/library.py", "word = 'old'")
    write("book/helper.py", "word = 'old'")
    write("book/data/a.txt", "old")
    assert run(READER) == ("old old old\n['a.txt'] False\n", True)

    write("book/another.ipynb")
    write("book/unread.csv")
    assert run(READER, "New prose.") == ("old old old\n['a.txt'] False\n", False)

    for name, text, shown in [
        ("book/data/a.txt", "new", "old old new\n"),
        ("book/helper.py", "word = 'newer'", "newer old new\n"),
        ("packages/library.py", "word = 'newest'", "newer newest new\n"),  # last read as bytecode
        ("book/data/b.txt", "", "['a.txt', 'b.txt'] False"),
        ("book/flag", "", "True"),
    ]:
        write(name, text)
        assert shown in run(READER)[0], name


def test_a_failure_is_not_kept_and_hides_no_older_output(run):
    assert run("print(1)") == ("1\n", True)
    for _ in range(2):
        with pytest.raises(BookError, match="chapter.ipynb gave a warning"):
            run("import warnings; warnings.warn('careful')")


def test_a_chapter_that_starts_a_program_always_runs(run):
    code = "import subprocess, sys; _ = subprocess.run([sys.executable, '-S', '-c', ''])"
    assert [run(code)[1] for _ in range(2)] == [True, True]


def runs_again(folder, code, between=lambda: None, during=lambda: set()):
    """Whether the cache asks twice for a chapter's outputs."""
    runs = []

    def run():
        runs.append(1)
        return [], during()

    for _ in range(2):
        cache.Cache(folder / "_build").outputs(folder / "chapter.ipynb", [code], run)
        between()
    return len(runs) == 2


def test_a_new_version_of_any_package_reruns_a_chapter(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    assert not runs_again(tmp_path, "1")
    assert runs_again(tmp_path, "2", lambda: (tmp_path / "sympy-99.dist-info").mkdir(exist_ok=True))


def test_uses_that_raise_no_event_are_found_in_the_code(tmp_path):
    data = tmp_path / "claim.smt2"
    data.write_text("old")
    assert runs_again(tmp_path, "solver.from_file('claim.smt2')", lambda: data.write_text("new"))
    assert runs_again(tmp_path, "os.environ['SIZE']")


def test_an_edit_during_a_run_is_not_missed(tmp_path):
    def edit():
        (tmp_path / "data").write_text("edited after the chapter read it")
        os.utime(tmp_path / "data", (time.time(), time.time()))
        return {("contents", str(tmp_path / "data"))}

    assert runs_again(tmp_path, "1", during=edit)


def test_a_damaged_entry_is_replaced(tmp_path):
    def damage():
        next((tmp_path / "_build").glob("*.json")).write_text('{"key": ')

    assert runs_again(tmp_path, "1", damage)


def test_builds_at_the_same_time_share_one_run(tmp_path):
    runs = []

    def run():
        runs.append(1)
        time.sleep(0.1)
        return ["output"], set()

    def ask(_):
        return cache.Cache(tmp_path / "_build").outputs(tmp_path / "chapter.ipynb", ["1"], run)

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(ask, range(3))) == [["output"]] * 3
    assert len(runs) == 1
