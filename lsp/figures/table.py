"""A small table for a notebook."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..model.display import approximated, markdown_table
from ..proof.page.markup import escape, latex


@dataclass(frozen=True, repr=False)
class Table:
    """A table that shows itself as a cell's last expression."""

    markdown: str

    def __repr__(self) -> str:
        return self.markdown

    def _repr_markdown_(self) -> str:
        return self.markdown


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Table:
    """A table of text, with ``$mathematics$``, and exact numbers, with their decimal values.

    >>> table(["variant", "cost"], [["Fixed", sp.Rational(1, 2)]])
    | variant | cost |
    | --- | --- |
    | Fixed | $1/2 = 0.5$ |
    """
    cells = [[_cell(value) for value in row] for row in rows]
    for index, row in enumerate(cells):
        if len(row) != len(header):
            raise ValueError(f"row {index} has {len(row)} cells, but the header has {len(header)}")
    return Table(markdown_table([_cell(name) for name in header], cells))


def _cell(value: Any) -> str:
    if isinstance(value, sp.Expr):
        return approximated(value) if value.is_number and value.is_real else f"${latex(value)}$"
    if isinstance(value, Boolean):
        return f"${latex(value)}$"
    return " ".join(escape(str(value)).split())
