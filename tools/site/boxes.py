"""Boxes round several cells, and the small marks of a result. A directive cannot span cells."""

from typing import Any

from docutils import nodes
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx

from . import proofs
from .myst import directive

END = f"{{qed}}`{proofs.END}`"
_CLOSING = "end of box"


def solution(cells: list[list[NotebookNode]]) -> None:
    """Puts what some cells show into a closed box."""
    _enclose(cells, directive("admonition", "Solution", "%", classes="solution dropdown"))


def proof(cells: list[list[NotebookNode]]) -> None:
    """Marks what some cells show as one written proof."""
    _enclose(cells, directive("div", "written", "%"))


def _enclose(cells: list[list[NotebookNode]], opening: str) -> None:
    cells[0].insert(0, new_markdown_cell(opening))
    cells[-1].append(new_markdown_cell(f"% {_CLOSING}"))


def _fill(app: Sphinx, document: nodes.document) -> None:
    """Moves the cells into their box. One with a heading in it ends there."""
    for box in list(document.findall(nodes.Element)):
        if {"solution", "written"} & set(box["classes"]):
            for node in box.parent.children[box.parent.index(box) + 1 :]:
                if isinstance(node, nodes.section):
                    break
                box.parent.remove(node)
                if isinstance(node, nodes.comment) and node.astext() == _CLOSING:
                    break
                box.append(node)


def _mark(name: str, raw: str, text: str, *_: Any) -> tuple[list[nodes.Element], list[Any]]:
    # In a title, Sphinx would give LaTeX the text without its class.
    before, after = (nodes.raw("", tex, format="latex") for tex in (rf"\{name}mark{{", "}"))
    return [nodes.inline(raw, "", before, nodes.Text(text), after, classes=[name])], []


def setup(app: Sphinx) -> None:
    """Adds the roles, and fills the boxes before anything else looks at the page."""
    app.add_role("status", _mark)
    app.add_role("qed", _mark)
    app.connect("doctree-read", _fill, priority=100)
