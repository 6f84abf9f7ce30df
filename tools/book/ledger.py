"""Reads the records in the chapters' outputs, from which `lsp` derives the statuses."""

from collections.abc import Iterator, Mapping

from nbformat import NotebookNode

from lsp.proof.page import records
from lsp.proof.page.ledger import Ledger, LedgerError, settle
from lsp.proof.page.records import Statement, Step

from .notebooks import BookError, code_cells, outputs
from .rewriting import rewritten_claim


def record_in(output: NotebookNode) -> Statement | Step | None:
    """The statement or step that an output shows, if it shows one."""
    data = output.get("data", {}).get(records.MIME_TYPE)
    return None if data is None else records.load(data)


def collect(notebooks: Mapping[str, NotebookNode]) -> Ledger:
    """The results recorded in some chapters' outputs, in reading order and by name."""
    try:
        return settle({name: _records(name, notebook) for name, notebook in notebooks.items()})
    except LedgerError as error:
        raise BookError(str(error)) from None


def _records(chapter: str, notebook: NotebookNode) -> Iterator[Statement | Step]:
    if fault := rewritten_claim(cell.source for cell in code_cells(notebook)):
        raise BookError(f"a claim in {chapter} is built from {fault}")
    return filter(None, map(record_in, outputs(notebook)))
