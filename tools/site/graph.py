"""The graph of results: one box each, in reading order, with an arc for each use."""

import io
import textwrap
from collections.abc import Callable
from xml.etree import ElementTree

import matplotlib as mpl
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.path import Path

from lsp.figures.style import COLOURS, STYLE

from ..ledger import Entry, Ledger, Status
from .myst import label

DESCRIPTION = "Every result with its status. An arrow leads from a result to each one that uses it."
_COLOUR = dict(zip(Status, [COLOURS[i] for i in (2, 5, 0, 4, 1)], strict=True))
_WIDTH, _ROW, _MARGIN = 5.2, 0.44, 1.45  # inches; the arcs live in the margin
_SVG = "http://www.w3.org/2000/svg"


def draw(ledger: Ledger) -> Figure:
    """The graph. Each box has its result's name as its id."""
    row = {name: index for index, name in enumerate(ledger)}
    with mpl.rc_context(STYLE):
        figure = Figure(figsize=(_WIDTH, _ROW * max(len(row), 1)))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH), ylim=(len(row) - 0.5, -0.5))
        axes.set_axis_off()
        for name, entry in ledger.items():
            colour, y = _COLOUR[entry.status], row[name]
            box = Rectangle((_MARGIN, y - 0.44), _WIDTH - _MARGIN - 0.05, 0.88, gid=f"node-{name}")
            box.set(facecolor=to_rgba(colour, 0.2), edgecolor=colour)
            axes.add_patch(box)
            title = textwrap.shorten(entry.statement.title, 48, placeholder="…")
            axes.text(_MARGIN + 0.08, y - 0.02, title, size=10, parse_math=False)
            axes.text(_MARGIN + 0.08, y + 0.3, entry.status.value, size=8, style="italic")
            for used in entry.statement.uses:
                axes.add_patch(_arc(row[used], y, len(row), _COLOUR[ledger[used].status]))
                axes.patches[-1].set_gid(f"use-{used}--{name}")
    return figure


def _arc(source: int, target: int, rows: int, colour: str) -> FancyArrowPatch:
    # Longer arcs reach further out. They leave a box low down and enter one higher up.
    left = _MARGIN - 0.2 - 1.7 * (abs(target - source) / rows) ** 0.7
    start, end = source + 0.2, target - 0.15
    points = [(_MARGIN, start), (left, start), (left, end), (_MARGIN, end)]
    path = Path(points, [Path.MOVETO, *[Path.CURVE4] * 3])
    return FancyArrowPatch(path=path, arrowstyle="-|>", mutation_scale=9, color=colour, lw=0.9)


def as_svg(ledger: Ledger, address: Callable[[Entry], str]) -> str:
    """The graph as inline SVG, in which each box links to its statement."""
    source = io.StringIO()
    draw(ledger).savefig(source, format="svg", metadata={"Date": None})
    svg = ElementTree.fromstring(source.getvalue())
    for element in svg.iter():
        element.tag = element.tag.removeprefix(f"{{{_SVG}}}")
        if reference := element.attrib.pop("{http://www.w3.org/1999/xlink}href", None):
            element.set("href", reference)
    for parent in list(svg.iter()):
        for child in [*parent.findall("metadata"), *parent.findall("style")]:
            parent.remove(child)  # inline, the style would apply to the whole page
    for name, entry in ledger.items():
        box = svg.find(f".//*[@id='node-{name}']")
        box.tag = "a"
        box.set("href", f"{address(entry)}#{label(name)}")
        uses = "; ".join(ledger[used].statement.title for used in entry.statement.uses)
        summary = f"{entry.statement.title} ({entry.status.value}). Uses {uses or 'nothing'}."
        ElementTree.SubElement(box, "title").text = summary
    ElementTree.SubElement(svg, "style").text = "".join(
        f'svg:has(#node-{name}:is(:hover, :focus)) [id^="use-"]'
        f':not([id^="use-{name}--"], [id$="--{name}"]) {{ opacity: 0.08; }}'
        for name in ledger
    )
    view = svg.attrib["viewBox"]
    svg.attrib = {"viewBox": view, "class": "results-graph", "aria-label": DESCRIPTION}
    return ElementTree.tostring(svg, encoding="unicode")
