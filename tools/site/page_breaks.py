"""Keeps a box, a listing or a step on one page of the PDF, unless it would leave a large gap."""

import re

from docutils import nodes
from sphinx.application import Sphinx

_MOST_LINES = 46  # a page has about 58
_MOST_LINES_OF_A_STEP = 14
_LINE = 110  # characters


def _lines(node: nodes.Node) -> float:
    """Roughly how many lines of text something is high."""
    match node:
        case nodes.image():
            return 20
        case nodes.literal_block():
            return 1.5 + 0.8 * len(node.astext().splitlines())
        case nodes.math_block():
            return 2 + 2 * node.astext().count(r"\\")
        case nodes.row():
            return 1.2 + len(node.astext()) / _LINE
        case nodes.TextElement() if not node.next_node(nodes.image):
            tex = sum(len(formula.astext()) for formula in node.findall(nodes.math))
            return 1.5 + (len(node.astext()) - 0.6 * tex) // _LINE  # TeX is longer than its print
    return sum(map(_lines, node.children))


def _make_room(section: nodes.Element, lines: float) -> None:
    """Starts a section on a new page, unless so many lines are left on this one."""
    room = nodes.raw("", rf"\Needspace*{{{lines:.0f}\baselineskip}}", format="latex")
    section.parent.insert(section.parent.index(section), room)


def _keep_whole(parent: nodes.Element) -> None:
    for node in list(parent.children):
        if isinstance(node, nodes.table):
            if parent.index(node) and isinstance(parent[parent.index(node) - 1], nodes.title):
                _make_room(parent, min(_lines(node), _MOST_LINES / 2) + 6)
            continue
        if not isinstance(node, nodes.Element):
            continue
        is_box = isinstance(node, nodes.Admonition | nodes.literal_block | nodes.doctest_block)
        limit = _MOST_LINES if is_box else _MOST_LINES_OF_A_STEP * ("step" in node["classes"])
        # TeX would lose a footnote inside a box.
        if not 0 < _lines(node) <= limit or node.next_node(nodes.footnote):
            _keep_whole(node)
            continue
        end = start = parent.index(node)
        while start and isinstance(parent[start - 1], nodes.target):
            start -= 1  # a link must lead to the page that has the box
        parent[start : end + 1] = [
            nodes.container("", *parent[start : end + 1], classes=["unbroken"])
        ]


def _cut(listing: nodes.literal_block) -> None:
    """Makes a long listing into several short ones, between paragraphs that are not indented."""
    parts = [""]
    for paragraph in re.split(r"(?<=\n\n)(?=\S)", listing.astext()):
        if parts[-1] and (parts[-1] + paragraph).count("\n") > _MOST_LINES / 2:
            parts.append("")
        parts[-1] += paragraph
    options = {"language": listing.get("language", "default"), "force": True}
    listing.replace_self([nodes.literal_block(t, t, **options) for t in map(str.rstrip, parts)])


def mark(app: Sphinx, document: nodes.document, name: str) -> None:
    """Gives the class that `companion.sty` sets in one piece."""
    if app.builder.format == "latex":
        for listing in list(document.findall(nodes.literal_block)):
            if _lines(listing) > _MOST_LINES:
                _cut(listing)
        _keep_whole(document)
        for section in list(document.findall(nodes.section)):
            if "bibliography" in section["ids"]:  # or its last entries get a sheet to themselves
                _make_room(section, 30)
