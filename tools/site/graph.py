"""The graph of results, in layers: each result lies below all that it rests on."""

import io
import re
import textwrap
from collections.abc import Callable
from itertools import accumulate, cycle, pairwise
from xml.etree import ElementTree

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path

from lsp.figures.style import COLOURS, STYLE
from lsp.proof.page.ledger import Entry, Ledger, Status

from . import layers
from .myst import label

DESCRIPTION = "The results in layers, with their statuses. Each lies below all that it rests on."
APPENDIX = "book/lemmas"  # so many results use its lemmas that their arrows would hide the rest
# Lengths are in points, which a screen shows at about a pixel each.
WIDE, PRINTED, NARROW = 660, 560, 340
_BOX, _LANE, _GAP, _LINE, _FONT = 105, 7, 26, 12, 10
_LOOKS = {
    "machine-proved": ("●", COLOURS[2]),
    "steps checked": ("◕", COLOURS[5]),
    "proved with prose": ("◑", COLOURS[0]),
    "evidence only": ("○", COLOURS[4]),
    "refuted": ("✕", COLOURS[1]),
}
_INKS = ["#333333", "#882255", "#117733", "#332288", "#997700", "#0072B2", "#CC6677"]
_SVG = "http://www.w3.org/2000/svg"


def arrows(ledger: Ledger) -> dict[str, list[str]]:
    """The results that are drawn, each with those from which an arrow leads to it."""
    shown = [name for name, entry in ledger.items() if entry.chapter != APPENDIX]
    return layers.essential({name: entry.statement.uses for name, entry in ledger.items()}, shown)


def draw(ledger: Ledger, width: int = WIDE) -> Figure:
    """The graph. Each box has its result's name in its id."""
    uses = arrows(ledger)
    layout = layers.arrange(uses, per_row=width // (_BOX + _LANE))
    boxes = set(layout.boxes.values())
    room = {}
    for row in layout.rows:
        lanes = [slot for slot in row if slot not in boxes]
        lane = min(_LANE, width / 4 / max(len(lanes), 1))
        box = min(_BOX + 3 * _LANE, (width - lane * len(lanes)) / (len(row) - len(lanes)))
        room |= {slot: box if slot in boxes else lane for slot in row}
    x = layers.centres(layout, room, width)
    text = {slot: _wrapped(ledger[slot.name], room[slot] - _LANE) for slot in boxes}
    heights = [8 + _LINE * max(len(text.get(slot, [])) for slot in row) for row in layout.rows]
    # Arrows that share a gap can be told apart by their colour, which is their source's.
    sources = dict.fromkeys(upper.name for upper, _ in sorted(layout.links, key=lambda x: x[0].row))
    inks = dict(zip(sources, cycle(_INKS)))
    per_line = width // 130
    key_height = 16 * -(-len(Status) // per_line) + 14
    tops = list(accumulate([height + _GAP for height in heights], initial=key_height))

    with mpl.rc_context(STYLE | {"text.parse_math": False, "font.size": _FONT}):
        bottom = max(tops[-1] - _GAP + 3, key_height)
        figure = Figure(figsize=(width / 72, bottom / 72))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(bottom, 0))
        axes.set_axis_off()
        for index, status in enumerate(Status):
            line, column = divmod(index, per_line)
            mark, colour = _LOOKS[status.value]
            axes.text(8 + 130 * column, 16 + 16 * line, mark, color=colour)
            axes.text(21 + 130 * column, 16 + 16 * line, status.value)
        for name, slot in layout.boxes.items():
            size = room[slot] - _LANE, heights[slot.row]
            _box(axes, ledger[name], text[slot], x[slot], tops[slot.row], *size)
            paths = sorted((layout.path(used, name) for used in uses[name]), key=lambda p: x[p[-2]])
            for index, path in enumerate(paths):
                stops = [(x[at], tops[at.row], tops[at.row] + heights[at.row]) for at in path]
                spread = min(12, size[0] / len(paths)) * (index - (len(paths) - 1) / 2)
                stops[-1] = (x[slot] + spread, *stops[-1][1:])
                used = path[0].name
                axes.add_artist(_arrow(stops, inks[used], f"use-{used}--{name}"))
    return figure


def _plain(entry: Entry) -> str:
    return re.sub(r"[$\\{}]", "", entry.statement.title)


def _wrapped(entry: Entry, width: float) -> list[str]:
    """The status's mark and the title. A title such as "Lemma 4: …" breaks at its colon."""
    letters = int(width / (0.59 * _FONT))
    head, _, rest = f"{_LOOKS[entry.status.value][0]} {_plain(entry)}".partition(": ")
    lines = textwrap.wrap(head, letters, max_lines=3, placeholder="…")
    return lines + textwrap.wrap(rest, letters, max_lines=3, placeholder="…")


def _box(
    axes: Axes, entry: Entry, lines: list[str], x: float, top: float, width: float, height: float
) -> None:
    colour = _LOOKS[entry.status.value][1]
    box = FancyBboxPatch((x - width / 2, top), width, height, "round,pad=0,rounding_size=4")
    box.set(facecolor=to_rgba(colour, 0.16), edgecolor=colour, gid=f"node-{entry.statement.name}")
    axes.add_artist(box)
    first = top + (height - _LINE * len(lines)) / 2 + 0.8 * _LINE
    for index, line in enumerate(lines):
        axes.text(x, first + _LINE * index, line, ha="center")


def _arrow(stops: list[tuple[float, float, float]], ink: str, name: str) -> FancyArrowPatch:
    """Straight down through each row, given as (x, top, bottom), and curved between the rows."""
    points, codes = [], []
    for (start, _, bottom), (end, top, _) in pairwise(stops):
        middle = (bottom + top - 5) / 2
        points += [(start, bottom), (start, middle), (end, middle), (end, top - 5)]
        codes += [Path.LINETO if codes else Path.MOVETO, *[Path.CURVE4] * 3]
    path = Path([*points, (end, top + 1)], [*codes, Path.LINETO])
    return FancyArrowPatch(
        path=path, arrowstyle="-|>", mutation_scale=9, color=ink, lw=0.9, gid=name
    )


def as_svg(ledger: Ledger, address: Callable[[Entry], str]) -> str:
    """The graph as inline SVG, for a wide screen and for a phone. A box links to its statement."""
    rules = "".join(
        f'svg:has([data-node="{name}"]:is(:hover, :focus)) [data-from]'
        f':not([data-from="{name}"], [data-to="{name}"]) {{ opacity: 0.08; }}'
        for name in arrows(ledger)
    )
    drawings = [_svg(ledger, address, width) for width in (WIDE, NARROW)]
    return f"{''.join(drawings)}<style>{rules}</style>"


def _svg(ledger: Ledger, address: Callable[[Entry], str], width: int) -> str:
    source = io.StringIO()
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": str(width)}):
        draw(ledger, width).savefig(source, format="svg", metadata={"Date": None})
    svg = ElementTree.fromstring(source.getvalue())
    for element in svg.iter():
        element.tag = element.tag.removeprefix(f"{{{_SVG}}}")
    for parent in list(svg.iter()):
        for child in [*parent.findall("metadata"), *parent.findall("style")]:
            parent.remove(child)  # inline, the style would apply to the whole page
    for name, sources in arrows(ledger).items():
        entry, box = ledger[name], svg.find(f".//*[@id='node-{name}']")
        box.tag = "a"
        box.attrib |= {"href": f"{address(entry)}#{label(name)}", "data-node": name}
        uses = "; ".join(_plain(ledger[used]) for used in entry.statement.uses)
        summary = f"{_plain(entry)} ({entry.status.value}). Uses {uses or 'nothing'}."
        ElementTree.SubElement(box, "title").text = summary
        for used in sources:
            arrow = svg.find(f".//*[@id='use-{used}--{name}']")
            arrow.attrib |= {"data-from": used, "data-to": name}
    if width == NARROW:  # a page may have each id only once
        for group in [*svg.iter("g"), *svg.iter("a")]:
            group.attrib.pop("id", None)
    classes = f"results-graph {'narrow' if width == NARROW else 'wide'}"
    svg.attrib = {"viewBox": svg.attrib["viewBox"], "class": classes, "aria-label": DESCRIPTION}
    return ElementTree.tostring(svg, encoding="unicode")
