"""A reader changes a chapter's example and reruns it: the checks pass, and the figures follow."""

import ast
import dis
import re
import warnings
from types import CodeType

import pytest
from matplotlib.figure import Figure

from tools.book import notebooks
from tools.book.notebooks import ROOT, tags

MIRRORED = "instance = lsp.Instance([1, 1.5], [4, 2.5], [4, 0.5], [[0, 0], [3, 0]])"
FULL = "instance = lsp.Instance([1, 2], [3, 3], [2, 2], [[0, 1], [2, 0]])"
OTHER_EXAMPLES = {
    "model": [MIRRORED, "instance = lsp.Instance([2], [5], [1])"],
    "feasibility": [FULL, "instance = lsp.Instance([0.5], [0.5], [3])"],
    "hardness": ["vertices, edges = 5, [(0, 1), (0, 2), (0, 3), (3, 4)]"],
    "one-product": ["instance = lsp.Instance([1.5], [2.5], [0.1])"],
    "production-period": ["instance = lsp.Instance([0.3], [7], [2])"],
    "simple-cycles": [MIRRORED, FULL],
    "three-phase": [MIRRORED, FULL],
    "true-optimum": [MIRRORED],
    "whole-days": [MIRRORED, FULL],
    "many-products": [MIRRORED],
    "families": [MIRRORED],
    "open-questions": [FULL],
    "tutorial": [MIRRORED],
}
FILLED = re.compile(r"(\w+)(?:\.(?:add|append|extend|update)\(|\[.*\] [-+*|]?= )")


def chapter(name):
    return notebooks.read(ROOT / "book" / f"{name}.ipynb")


def names(code):
    """Those that some code takes from the cells above it, and those that it sets."""
    taken, given = set(), set()
    for step in dis.get_instructions(code):
        if step.opname == "STORE_NAME":
            given.add(step.argval)
        elif step.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
            taken |= {step.argval} - given
        elif isinstance(step.argval, CodeType):
            taken |= names(step.argval)[0] - given
    return taken, given


def affected(sources, edited):
    """The places of the cells that depend on one, and of the cells that those need."""
    setter, needs = {}, {}
    for place, source in enumerate(sources):
        taken, given = names(compile(source, "cell", "exec"))
        direct = {setter[name] for name in taken & setter.keys()}
        needs[place] = {place}.union(*map(needs.get, direct))
        filled = set(FILLED.findall(source)) & taken
        setter |= dict.fromkeys(given | filled, place)
    return sorted(set().union(*(cells for cells in needs.values() if edited in cells)))


def run(sources):
    """Each cell's displayed value. Running here spares the start of a kernel for every example."""
    scope = {}
    for source in sources:
        *statements, last = ast.parse(source).body
        is_shown = isinstance(last, ast.Expr)
        exec(compile(ast.Module(statements + [last] * (not is_shown), []), "cell", "exec"), scope)
        if is_shown:
            yield eval(compile(ast.Expression(last.value), "cell", "eval"), scope)


def plotted(sources):
    """The coordinates and the text of every figure. Any other value must display cleanly."""
    figures = []
    with warnings.catch_warnings(action="error"):
        for value in run(sources):
            if isinstance(value, Figure):
                figures.append([marks(axes) for axes in value.axes])
            else:
                for display in ("__repr__", "_repr_latex_", "_repr_markdown_"):
                    getattr(value, display, str)()
    return figures


def marks(axes):
    lines = [line.get_xydata().tolist() for line in axes.lines]
    return repr([lines, axes.dataLim, [text.get_text() for text in axes.texts]])


@pytest.mark.parametrize("name", OTHER_EXAMPLES)
def test_other_examples_work(name):
    code = notebooks.code_cells(chapter(name))
    (index,) = [index for index, cell in enumerate(code) if "example" in tags(cell)]
    assert index <= 1, "the example belongs near the top"
    sources = [cell.source for cell in code]
    places = affected(sources, index)  # the other cells do just what nbval sees them do
    before = plotted(sources[place] for place in places)
    for example in OTHER_EXAMPLES[name]:
        sources[index] = example
        after = plotted(sources[place] for place in places)
        assert len(after) == len(before) and after != before, example


def test_a_cell_is_rerun_only_if_it_depends_on_the_example_or_is_needed():
    cells = {
        "from math import gcd\nseen = []": True,
        "example = 1": True,
        "b = 4": False,
        "b = 5": True,
        "def f(): return [gcd(example, b) for _ in 'ab']": True,
        "seen.append(f())": True,
        "seen[-1]": True,
        "[example for example in range(b)]": False,
        "example = 0\nexample + b": False,
        "example": False,
    }
    assert affected(cells, 1) == [place for place, is_run in enumerate(cells.values()) if is_run]


@pytest.mark.parametrize("name", OTHER_EXAMPLES)
def test_each_of_two_or_three_exercises_is_followed_by_a_solution_in_code(name):
    """nbval runs the solutions, with every other cell."""
    marks = [
        "E" if "exercise" in tags(cell) else "S"
        for cell in chapter(name).cells
        if "exercise" in tags(cell) or ("solution" in tags(cell) and cell.cell_type == "code")
    ]
    assert "".join(marks) in ("ES" * 2, "ES" * 3)
