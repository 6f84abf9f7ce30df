"""Drawings and tables."""

import io

import matplotlib as mpl
import pytest

import lsp


def test_a_drawing_shows_the_stock_curves_and_leaves_global_settings_alone():
    settings = dict(mpl.rcParams)
    instance = lsp.Instance([1, 1], [3, 3], [1, 1], [[0, 4], [4, 0]])
    cycle = lsp.Schedule.from_durations([(0, 1, 3), (1, 1, 3), (None, 1, 0)])
    figure = lsp.draw(instance, cycle, title=r"$5 \nonsense $6")
    machine, stock = figure.axes
    assert [(bar.get_x(), bar.get_width()) for bar in machine.patches] == [(0, 1), (1, 1)]
    assert stock.lines[1].get_xydata().tolist() == [[0, 1], [1, 0], [2, 2], [3, 1]]
    data, metadata = figure._repr_mimebundle_()
    assert data["image/png"].startswith("iVBOR") and "1, 2, idle" in metadata["image/png"]["alt"]
    assert dict(mpl.rcParams) == settings


def test_what_cannot_be_drawn_is_refused():
    huge = lsp.Instance([1], [10**400], [1])
    with pytest.raises(lsp.TooLarge, match="too large to draw"):
        lsp.draw(huge, lsp.solve(huge, "fixed").schedule)
    with pytest.raises(TypeError, match="schedule must be an lsp.Schedule"):
        lsp.draw(huge, lsp.solve(huge, "fixed"))


def test_a_table_keeps_text_as_text_and_refuses_a_ragged_row():
    assert repr(lsp.table(["a"], [["<b>|\n"]])).endswith(r"| \<b\>\| |")
    with pytest.raises(ValueError, match="row 0 has 2 cells"):
        lsp.table(["a"], [[1, 2]])


@pytest.mark.filterwarnings("error", "ignore::DeprecationWarning")  # old matplotlib has its own
@pytest.mark.parametrize("size", [4, 6])
def test_names_are_drawn_as_text(size):
    names = ["_spare", r"$5 \nonsense $6", "螺丝", "a name that is far too long to fit", "é", "x^2"]
    instance = lsp.Instance([1] * size, [size] * size, [1] * size, [1] * size, names[:size])
    figure = lsp.draw(instance, lsp.Schedule.from_durations([(i, 1, size) for i in range(size)]))
    figure.savefig(io.BytesIO(), format="png")
    machine, *stocks = figure.axes
    labels = stocks[0].get_legend().texts if size == 4 else [axes.yaxis.label for axes in stocks]
    shown = [label.get_text() for label in labels]
    assert shown[:2] == names[:2] and shown[2] in ("螺丝", "3: 螺丝")
    assert shown[3] == "4: a name that is far t…"
    assert machine.texts[0].get_text() == "_spare"
    assert ", ".join(names[:size]) in figure.description
