"""From a notebook that reads well in Jupyter to one that reads well in the book.

The chapters hold plain Markdown. Boxes, labels, citations and folds are all added here.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from itertools import groupby

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from lsp.proof.page.ledger import Ledger
from lsp.proof.page.records import Statement, Step

from .. import live
from ..book.ledger import record_in
from ..book.notebooks import tags
from . import boxes, explorer, mathematics, pictures, proofs
from .equations import LABEL, REFERENCE
from .macros import Macros
from .myst import directive, label
from .outputs import as_cell
from .records import Records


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

    def __init__(self, name: str, notebook: NotebookNode, ledger: Ledger, is_html: bool) -> None:
        self._metadata = notebook.metadata
        self._cells = [deepcopy(cell) for cell in notebook.cells if "remove-cell" not in tags(cell)]
        for cell in self._cells:
            cell.source = pictures.attach(cell.source, cell.pop("attachments", {}))
        self._outline = proofs.Outline(name, self._cells)
        self._ledger = ledger
        self._is_html = is_html
        self._records = Records(ledger, is_html, self._prose)

    def appendix(self) -> str:
        """The formal statements that the page folds away, as MyST."""
        macros = Macros()

        def standalone(text: str) -> str:
            """The appendix is another page, which lacks this one's macros and equations."""
            text = re.sub(mathematics.FORMULA, lambda m: macros.expand(m[0]), text, flags=re.S)
            return LABEL.sub("", re.sub(REFERENCE, "(*)", text))

        with suppress(ValueError):  # a faulty macro is reported when the chapter itself is read
            for cell in self._cells:
                if cell.cell_type == "markdown":
                    standalone(cell.source)  # learns its definitions
        records = Records(self._ledger, self._is_html, lambda text: self._prose(standalone(text)))
        return standalone("\n\n".join(map(records.appendix, self._outline.folds.values())))

    def publish(self, has_appendix: bool) -> NotebookNode:
        """A copy for myst-nb to render. Without an appendix, the PDF has the formulas here."""
        in_solution = ["solution" in tags(cell) for cell in self._cells]
        for proof in self._outline.proofs:
            _mark_ends(self._cells[proof[0]], self._cells[proof[-1]])
        shown = [list(self._shown(index)) for index in range(len(self._cells))]
        for is_solution, run in groupby(range(len(shown)), in_solution.__getitem__):
            if is_solution:
                boxes.solution([shown[index] for index in run])
        for proof in self._outline.proofs:
            first, last = self._cells[proof[0]], self._cells[proof[-1]]
            if first.cell_type != "markdown":
                shown[proof[0]].insert(0, new_markdown_cell("**Proof.**"))
            if last.cell_type != "markdown":
                shown[proof[-1]].append(new_markdown_cell(boxes.END))
            boxes.proof(shown[proof.start : proof.stop])
        for fold in self._outline.folds.values():
            if self._is_html or not has_appendix:
                render = self._records.fold if self._is_html else self._records.appendix
                shown[fold.after].append(new_markdown_cell(render(fold)))
        return new_notebook(cells=sum(shown, []), metadata=self._metadata)

    def _prose(self, text: str) -> str:
        return mathematics.as_myst(resolve_links(text, self._ledger))

    def _shown(self, index: int) -> Iterator[NotebookNode]:
        cell = self._cells[index]
        if cell.cell_type == "code":
            cells = list(self._code_cells(cell, self._outline.kept[index]))
            yield from live.mark(cell.source, cells) if self._is_html else cells
        elif cell.cell_type == "markdown":
            if "formal" in tags(cell):
                return
            cell.source = self._prose(cell.source)
            if "exercise" in tags(cell):
                cell.source = directive("div", "exercise", cell.source)
            if "explorer" in tags(cell) and self._is_html:
                cell.source = directive("raw", "html", explorer.markup())
            yield cell
        elif cell.source.strip():  # Jupyter shows a raw cell as plain text
            yield new_markdown_cell(directive("code-block", "text", cell.source))

    def _code_cells(
        self, cell: NotebookNode, kept: list[Statement | Step]
    ) -> Iterator[NotebookNode]:
        """The input, then each output in a cell of its own, so that Markdown becomes prose."""
        outputs, cell.outputs = cell.outputs, []
        caption = cell.metadata.pop("caption", None)
        wanted = {"show-input", "solution"} & set(tags(cell))
        is_removed = "remove-input" in tags(cell)
        is_machinery = any(map(record_in, outputs)) or "formal" in tags(cell)
        if "hide-input" in tags(cell) or (is_machinery and not wanted):
            cell.metadata.tags = ["hide-input" if self._is_html else "remove-cell"]
        if not is_removed:
            yield cell
        for are_records, run in groupby(outputs, lambda output: record_in(output) is not None):
            if not are_records:
                yield from (as_cell(output, cell.source, caption, self._is_html) for output in run)
            elif records := [record for record in map(record_in, run) if record in kept]:
                yield new_markdown_cell(self._records.markdown(records, self._outline.folds))


def _mark_ends(first: NotebookNode, last: NotebookNode) -> None:
    """A proof that is only tagged gets the same opening and end as one in plain Markdown."""
    if first.cell_type == "markdown" and not proofs.has_opening(first):
        gap = " " if first.source[:1].isalpha() else "\n\n"
        first.source = f"**Proof.**{gap}{first.source}"
    if last.cell_type == "markdown":
        text = last.source.rstrip().removesuffix(proofs.END)
        is_inline = proofs.has_end(last) or text.endswith(".")
        last.source = text + (" " if is_inline else "\n\n") + boxes.END
