"""From a notebook that reads well in Jupyter to one that reads well in the book.

The chapters hold plain Markdown. Boxes, labels, citations and folds are all added here.
"""

import re
from collections.abc import Iterator
from copy import deepcopy
from itertools import groupby

from docutils import nodes
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook
from sphinx.application import Sphinx

from .. import live
from ..ledger import Ledger, record_in
from ..notebooks import tags
from . import explorer, mathematics, pictures
from .myst import directive, label
from .outputs import as_cell
from .records import Records

_SOLUTION_END = "end of solution"


def resolve_links(text: str, ledger: Ledger) -> str:
    """Turns links to a result or a bibliography entry into checked cross-references."""

    def to_result(match: re.Match[str]) -> str:
        entry = ledger.get(match["name"])
        if entry is None or match["file"] not in (None, entry.chapter.rpartition("/")[2]):
            return match[0]  # a heading, or a broken link that MyST will report
        return f"](#{label(match['name'] + (match['fault'] or ''))})"

    target = r"\]\((?:(?P<file>[\w-]+)\.ipynb)?#(?P<name>[a-z0-9-]+?)(?P<fault>-fault-\d+)?\)"
    text = re.sub(target, to_result, text)
    return re.sub(r"\[[^\]]+\]\(bibliography\.md#(\w+)\)", r"{cite:t}`\1`", text)


class Page:
    """Rewrites one executed notebook."""

    def __init__(self, ledger: Ledger, is_html: bool) -> None:
        self._ledger = ledger
        self._is_html = is_html
        self._records = Records(ledger, is_html)

    def publish(self, notebook: NotebookNode) -> NotebookNode:
        """A copy for myst-nb to render."""
        if self._is_html:
            notebook = live.mark(notebook)
        cells = []
        for is_solution, group in groupby(notebook.cells, lambda cell: "solution" in tags(cell)):
            rewritten = [new for cell in group for new in self._cells(deepcopy(cell))]
            if is_solution:
                opening = directive("admonition", "Solution", "%", classes="solution dropdown")
                closing = f"% {_SOLUTION_END}"
                rewritten = [new_markdown_cell(opening), *rewritten, new_markdown_cell(closing)]
            cells += rewritten
        return new_notebook(cells=cells, metadata=notebook.metadata)

    def _cells(self, cell: NotebookNode) -> Iterator[NotebookNode]:
        if "remove-cell" in tags(cell):
            return
        if cell.cell_type == "code":
            yield from self._code_cells(cell)
        elif cell.cell_type == "markdown":
            text = mathematics.as_myst(resolve_links(cell.source, self._ledger))
            cell.source = pictures.attach(text, cell.pop("attachments", {}))
            if "exercise" in tags(cell):
                cell.source = directive("div", "exercise", cell.source)
            if "explorer" in tags(cell) and self._is_html:
                cell.source = directive("raw", "html", explorer.markup())
            yield cell
        elif cell.source.strip():  # Jupyter shows a raw cell as plain text
            yield new_markdown_cell(directive("code-block", "text", cell.source))

    def _code_cells(self, cell: NotebookNode) -> Iterator[NotebookNode]:
        """The input, then each output in a cell of its own, so that Markdown becomes prose."""
        outputs, cell.outputs = cell.outputs, []
        caption = cell.metadata.pop("caption", None)
        wanted = {"show-input", "solution"} & set(tags(cell))
        is_removed = "remove-input" in tags(cell)
        if "hide-input" in tags(cell) or (any(map(record_in, outputs)) and not wanted):
            cell.metadata.tags = ["hide-input" if self._is_html else "remove-cell"]
        if not is_removed:
            yield cell
        for are_records, run in groupby(outputs, lambda output: record_in(output) is not None):
            if are_records:
                yield new_markdown_cell(self._records.markdown(list(map(record_in, run))))
            else:
                yield from (as_cell(output, cell.source, caption, self._is_html) for output in run)


def fold_solutions(app: Sphinx, document: nodes.document) -> None:
    """Moves a solution's cells into its box, since a directive cannot span cells."""
    for box in list(document.findall(nodes.admonition)):
        if "solution" in box["classes"]:
            following = box.parent.children[box.parent.index(box) + 1 :]
            for node in following:
                box.parent.remove(node)
                if isinstance(node, nodes.comment) and node.astext() == _SOLUTION_END:
                    break
                box.append(node)
