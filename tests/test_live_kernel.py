"""The browser's kernel, run here in a Python from which the numerical libraries are hidden."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass

import pytest
from bs4 import BeautifulSoup

from tools.live.runtime import BROWSER

SERVER = """
import json, sys

class Absent:
    def find_spec(self, name, *_):
        if name in ("numpy", "scipy", "matplotlib"):
            raise ModuleNotFoundError(name=name)

sys.meta_path.insert(0, Absent())
sys.path.insert(0, sys.argv[1])
from kernel import Session

outputs = []
session = Session(sys.argv[2], lambda output: outputs.append(json.loads(output)))
for line in sys.stdin:
    session.reset()
    for source in json.loads(line):
        outputs.clear()
        ending = json.loads(session.run(source))
    print(json.dumps(ending | {"outputs": outputs}), flush=True)
"""
SEARCH = "import lsp\ntwo = lsp.Instance([1, 1], [3, 3], [1, 1], [[0, 1], [1, 0]])\n"
SOLVE = "lsp.solve(two, 'fixed')"
RESULT = "import lsp, sympy as sp\nx = sp.Symbol('x')\nr = lsp.Result('r', 'R', 'Stated.')"


@dataclass
class Run:
    failed: str | None
    needs: list[str]
    outputs: list[dict]

    @property
    def html(self):
        return BeautifulSoup("".join(output["html"] for output in self.outputs), "html.parser")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Runs some cells from the top, and gives what became of the last."""
    folder = tmp_path_factory.mktemp("chapter")
    (folder / "beside.py").write_text("seen = []\n")
    with subprocess.Popen(
        [sys.executable, "-c", SERVER, BROWSER, folder],
        env=os.environ | {"IPYTHONDIR": str(folder)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as kernel:

        def run(*sources):
            print(json.dumps(sources), file=kernel.stdin, flush=True)
            return Run(**json.loads(kernel.stdout.readline()))

        yield run


def test_a_cell_shows_what_jupyter_shows(run):
    shown = run("print('a')\n1\ndisplay({3, 2})\n[4]")
    assert [node.text for node in shown.html] == ["a", "\n", "{2, 3}", "[4]"]
    assert run("1 + 1;  # quiet").outputs == run("None").outputs == run("# nothing").outputs == []
    assert run("a = 6", "%time b = 7 * a", "b").html.text == "42"
    assert run("import sympy\nsympy.sqrt(2)").html.select_one(".math").text.endswith(r"\sqrt{2}\)")


def test_a_step_is_typeset_and_a_false_one_gives_its_counterexample_and_line(run):
    shown = run(RESULT, "r.prove('True.', x**2 >= 0)\nr.prove('False.', x**2 > 0)")
    assert shown.failed == "Refuted"
    assert r"x^{2} \geq 0" in shown.html.select_one(".step.proved div.math").text
    assert "false at x = 0" in shown.html.select_one(".live-error p").text
    assert shown.html.select_one(".live-error pre").text.startswith("Cell 2, line 2: r.prove(")


@pytest.mark.parametrize(
    ("source", "failed", "words"),
    [
        ("1\n(2 +", "SyntaxError", "Cell 1, line 2"),
        ("unknown", "NameError", "'unknown'"),
        ("import lsp.unknown", "ModuleNotFoundError", "lsp.unknown"),
        ("raise SystemExit(3)", "SystemExit", "3"),
        ("class A:\n    def __repr__(self): return 1 / 0\nA()", "ZeroDivisionError", "line 2"),
        ("while True: print('again')", "TooMuchOutput", "10,000 lines"),
        ("while True: display(1)", "TooMuchOutput", "500 values"),
    ],
)
def test_a_mistake_is_named(run, source, failed, words):
    shown = run(source)
    assert (shown.failed, shown.needs) == (failed, [])
    assert words in shown.html.select_one(".live-error").text


def test_a_run_from_the_top_remembers_nothing(run):
    cells = ["import beside, lsp", "beside.seen.append(1)\nbeside.seen, hasattr(lsp, 'mine')"]
    run(*cells, "lsp.mine = kept = 1\nimport sympy\nsympy.init_printing(use_latex='mathjax')")
    assert run(*cells).html.text == "([1], False)"
    assert run("kept").failed == "NameError"


def test_importing_numpy_is_harmless_until_it_is_used(run):
    setup = "import numpy as np\nfrom matplotlib import pyplot\nimport math"
    assert run(setup) == Run(None, [], [])
    assert run(setup, "math.floor(2.5)").html.text == "2"
    assert run(setup, "def f(): return np.pi", "f()\npyplot.show()").needs == [
        "numpy",
        "matplotlib",
    ]
    assert run("import not_here").needs == ["not_here"]
    assert run("open('gone.csv')").needs == ["the file gone.csv"]


def test_the_rest_of_a_cell_that_draws_still_runs(run):
    drawing = "one = lsp.Instance([1], [3], [1])\nbest = lsp.solve(one, 'fixed')\n"
    drawing += "lsp.draw(one, best.schedule)"
    assert run(SEARCH, drawing) == Run(None, ["matplotlib"], [])
    assert run(SEARCH, drawing, "print(best.cost)").html.text == "1\n"


@pytest.mark.parametrize(
    ("before", "searching", "after"),
    [
        ("best = 0", f"best = {SOLVE}", "best"),
        ("", f"sum = {SOLVE}", "sum"),
        ("", f"best = {SOLVE}\ncost = best.cost", "cost"),
        ("", f"best = {SOLVE}", "try:\n    best\nexcept Exception:\n    print('hidden')"),
        ("rows = []", f"for _ in 'a': rows.append({SOLVE})", "rows"),
        ("rows = {0: {}}", f"rows[0][1] = {SOLVE}", "rows"),
        (f"rows = []\ndef add(): rows.append({SOLVE})", "add()", "rows"),
        (f"n = 0\ndef f():\n    global n\n    n = {SOLVE}", "f()", "n"),
        ("import random\nrng = random.Random(0)", f"{SOLVE}, rng.random()", "rng.random()"),
    ],
)
def test_what_a_search_would_have_changed_never_passes_for_fresh(run, before, searching, after):
    assert run(SEARCH + before, searching, after) == Run(None, ["numpy"], [])


def test_what_a_search_only_reads_is_kept_and_what_it_lost_can_be_set_again(run):
    searching = f"best = [{SOLVE} for n in sizes if sizes.count(n)]"
    shown = run(SEARCH + "sizes, n = [1], 2", searching, "best = 3\nsizes, n, best")
    assert (shown.html.text, shown.needs) == ("([1], 2, 3)", [])


@pytest.mark.parametrize(
    "source",
    [
        "print(TEXT)",
        "TEXT",
        "raise ValueError(TEXT)",
        "r.argue(TEXT)",
        "lsp.Result('s', TEXT, TEXT);",
        "lsp.table([TEXT], [[TEXT]])",
        "Markdown(TEXT)",
        "Markdown(f'$${TEXT}$$')",
        "Latex(TEXT)",
    ],
)
def test_a_readers_text_stays_text(run, source):
    text = '<img src=x> <script>go()</script> &amp; "q"'
    shown = run(RESULT, f"from IPython.display import *\nTEXT = {text!r}", source).html
    assert not shown.select("img, script")
    assert "<img src=x> <script>go()</script>" in shown.text


def test_neither_html_nor_tex_nor_markdown_brings_in_markup(run):
    sources = [
        "HTML('<b>bold</b>')",
        r"Math(r'\href{page.html}{x}')",
        r"Math(r'\style{position:fixed}{x}')",
        "Markdown('![picture](picture.png)')",
    ]
    for source in sources:
        shown = run("from IPython.display import *", source)
        assert shown.outputs and not shown.html.select("b, img, .math"), source


def test_a_calculation_is_laid_out_as_on_the_site_and_its_reasons_stay_text(run):
    shown = run(RESULT, "lsp.calc(x**2 + 1, ('>', x**2, '<b>one</b> more'), ('>=', 0))")
    assert len(shown.html.select(".calc .calc-link .math")) == 2
    assert shown.html.select_one(".calc-reason").text.strip() == "<b>one</b> more"
    shown = run(RESULT, "lsp.calc(x**2 + 1, ('>', x**2), ('>', 0))")
    assert shown.failed == "Refuted" and "link 2" in shown.html.text
