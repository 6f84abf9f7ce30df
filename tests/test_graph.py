"""The graph of results: which arrows it has, and where everything lies."""

import random
from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import FancyBboxPatch

from tools.book import ledger, notebooks
from tools.site import graph, layers


def test_an_arrow_is_left_out_only_if_a_path_says_the_same():
    uses = {"a": [], "b": ["a"], "hidden": ["b"], "c": ["a", "hidden"], "d": ["a"]}
    shown = ["a", "b", "c", "d"]
    assert layers.essential(uses, shown) == {"a": [], "b": ["a"], "c": ["b"], "d": ["a"]}


@pytest.mark.parametrize(("size", "per_row"), [(0, 3), (1, 3), (12, 5), (25, 3)])
def test_every_result_lies_below_what_it_uses(size, per_row):
    rng, names = random.Random(size), [f"r{index}" for index in range(size)]
    uses = {
        name: rng.sample(names[:at], rng.randint(0, min(at, 3))) for at, name in enumerate(names)
    }
    layout = layers.arrange(uses, per_row)
    assert all(layout.boxes[u].row < layout.boxes[name].row for name in uses for u in uses[name])
    assert all(len(set(row) & set(layout.boxes.values())) <= per_row for row in layout.rows)


@pytest.mark.parametrize("width", [graph.WIDE, graph.PRINTED, graph.NARROW])
def test_the_books_boxes_are_apart_and_hold_their_text(width):
    chapters = {f"book/{path.stem}": notebooks.read(path) for path in notebooks.listed()}
    results = ledger.collect(chapters)
    figure = graph.draw(results, width)
    FigureCanvasAgg(figure).draw()
    (axes,) = figure.axes
    boxes = [box.get_window_extent() for box in axes.patches if isinstance(box, FancyBboxPatch)]
    assert len(boxes) == sum(entry.chapter != graph.APPENDIX for entry in results.values())
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert all(box.x0 >= 0 and box.x1 <= figure.bbox.x1 for box in boxes)
    for text in axes.texts[2 * len(graph.Status) :]:  # the key comes first
        corners = text.get_window_extent().corners()
        assert any(box.count_contains(corners) == 4 for box in boxes), text
