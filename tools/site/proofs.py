"""Finds a chapter's written proofs, and what goes into the fold that follows each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from nbformat import NotebookNode

from lsp.proof.page.records import Statement, Step

from ..book.ledger import record_in
from ..book.notebooks import BookError, tags

END = "∎"
_OPENING = re.compile(r"\s*(\*\*|\*|__|_)(Proof|Refutation)\b[^\n]*?\1")

Item = Statement | Step | str  # a string is the Markdown of a cell with the tag "formal"


@dataclass
class Fold:
    """The machine's side of a result that has a written proof."""

    statement: Statement
    after: int  # the cell that ends the written proof
    #: The Markdown straight after that cell, which explains the formal statement.
    notes: list[str] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)


class Outline:
    """Where each record of a chapter is shown: in its cell, or in a fold."""

    def __init__(self, chapter: str, cells: Sequence[NotebookNode]) -> None:
        #: The cells of each written proof.
        self.proofs = list(_written_proofs(cells))
        self.folds: dict[str, Fold] = {}
        #: What each cell keeps of its records.
        self.kept: list[list[Statement | Step]] = []
        for proof in self.proofs:
            self._open_fold(cells, proof)
        owner: dict[str, Fold] = {}  # by result, those that are stated inside a fold included
        for index, cell in enumerate(cells):
            records = _records(cell)
            if "formal" in tags(cell):
                fold = self._fold_before(chapter, cells, index)
                if cell.cell_type == "markdown":
                    is_note = index == fold.after + len(fold.notes) + 1
                    (fold.notes if is_note else fold.items).append(cell.source)
                owner |= {record.name: fold for record in records if isinstance(record, Statement)}
            self.kept.append([])
            for record in records:
                home = self._home(record, index, owner)
                (home.items if home else self.kept[-1]).append(record)

    def _open_fold(self, cells: Sequence[NotebookNode], proof: range) -> None:
        """A proof that is made of chained steps is the machine's own, and needs them in sight."""
        inside = [record for index in proof for record in _records(cells[index])]
        is_chained = any(isinstance(record, Step) and record.is_chained for record in inside)
        if (statement := _last_statement(cells[: proof.start])) and not is_chained:
            self.folds[statement.name] = Fold(statement, proof[-1])

    def _fold_before(self, chapter: str, cells: Sequence[NotebookNode], index: int) -> Fold:
        statement = _last_statement(cells[:index])
        if statement is None or statement.name not in self.folds:
            raise BookError(
                f"cell {index + 1} of {chapter} has the tag formal, but the result before it has "
                f'no written proof: start one with "**Proof.**" and end it with {END}, or drop '
                "the tag"
            )
        return self.folds[statement.name]

    def _home(self, record: Statement | Step, index: int, owner: dict[str, Fold]) -> Fold | None:
        if isinstance(record, Statement):
            return owner.get(record.name)
        if record.role == "fault" or any(index in proof for proof in self.proofs):
            return None
        return owner.get(record.result) or self.folds.get(record.result)


def has_opening(cell: NotebookNode) -> bool:
    """Whether it starts with a word such as **Proof.**"""
    return cell.cell_type == "markdown" and bool(_OPENING.match(cell.source))


def has_end(cell: NotebookNode) -> bool:
    """Whether it ends with the mark that ends a proof."""
    return cell.cell_type == "markdown" and cell.source.rstrip().endswith(END)


def _written_proofs(cells: Sequence[NotebookNode]) -> Iterator[range]:
    """Neighbours with the tag "proof", or the cells from an opening to the next end."""
    start = None
    for index, cell in enumerate(cells):
        is_tagged = "proof" in tags(cell)
        if has_opening(cell) or (is_tagged and not (start is not None and _tagged(cells, start))):
            start = index
        if _is_outside(cell):
            start = None
        elif start is not None and (has_end(cell) or is_tagged and not _tagged(cells, index + 1)):
            yield range(start, index + 1)
            start = None


def _tagged(cells: Sequence[NotebookNode], index: int) -> bool:
    return index < len(cells) and "proof" in tags(cells[index])


def _is_outside(cell: NotebookNode) -> bool:
    """A proof never runs on into an exercise or the next result."""
    is_statement = any(isinstance(record, Statement) for record in _records(cell))
    return is_statement or bool({"exercise", "solution"} & set(tags(cell)))


def _records(cell: NotebookNode) -> list[Statement | Step]:
    return list(filter(None, map(record_in, cell.get("outputs", []))))


def _last_statement(cells: Sequence[NotebookNode]) -> Statement | None:
    shown = (cell for cell in reversed(cells) if "formal" not in tags(cell))
    records = (record for cell in shown for record in reversed(_records(cell)))
    return next((record for record in records if isinstance(record, Statement)), None)
