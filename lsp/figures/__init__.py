"""Drawings and tables, in one style. matplotlib is loaded only when something is drawn."""

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from ..model import Instance, Schedule
from .table import table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["canvas", "draw", "table"]


def draw(instance: Instance, schedule: Schedule, title: str = "") -> "Figure":
    """One cycle: what the machine makes and how fast, above each product's stock.

    >>> from lsp import Phase
    >>> draw(Instance([1], [3], [1]), Schedule([Phase(0, 0, 1, 3), Phase(None, 1, 3, 0)]))
    <Figure: Production and stock over a cycle of length 3, with runs in the order 1, idle.>
    """
    from .schedule import draw

    return draw(instance, schedule, title)


def canvas(description: str, height: float = 3.2) -> AbstractContextManager["Axes"]:
    """Axes in the book's style, for a figure of your own. `description` is its alternative text.

    Colours are ``"C0"``, ``"C1"`` and so on. End the cell with ``axes.figure`` to show it.

    >>> with canvas("A rising line.") as axes:
    ...     lines = axes.plot([0, 1], [0, 1])
    >>> axes.figure
    <Figure: A rising line.>
    """
    from .style import canvas

    return canvas(description, height)
