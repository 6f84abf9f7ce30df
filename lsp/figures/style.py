"""The one style of every figure, applied without touching matplotlib's global settings."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

# Okabe and Ito's colour-blind-safe palette, without its yellow, which is faint on white,
# and then three of Paul Tol's.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
COLOURS += ["#882255", "#999933", "#332288"]
DASHES = (["-", "--", "-.", ":"] * 3)[: len(COLOURS)]
WIDTH = 6.0
_DPI = 150

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=DASHES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "figure.facecolor": "white",
    "figure.titlesize": 11,
    "font.size": 11,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "lines.linewidth": 2,
}


class Drawing(Figure):
    """A matplotlib figure with alternative text. It shows itself as a cell's last expression."""

    def __init__(self, description: str, height: float) -> None:
        super().__init__(figsize=(WIDTH, height), layout="constrained")
        self.description = description
        self.lacks_glyphs = False  # set by whoever has already made up for them

    def draw(self, renderer: RendererBase) -> None:
        with warnings.catch_warnings():
            if self.lacks_glyphs:
                warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            super().draw(renderer)

    def __repr__(self) -> str:
        return f"<Figure: {self.description}>"

    __str__ = __repr__

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        image = io.BytesIO()
        with mpl.rc_context(STYLE):
            self.savefig(image, format="png", dpi=_DPI, metadata={"Software": None})
        data = {"image/png": base64.b64encode(image.getvalue()).decode(), "text/plain": repr(self)}
        return data, {"image/png": {"width": int(WIDTH * 100), "alt": self.description}}


@contextmanager
def canvas(description: str, height: float = 3.2) -> Iterator[Axes]:
    """Axes in the book's style, for a figure of your own. `description` is its alternative text."""
    if not isinstance(description, str) or not description.strip():
        raise ValueError("a figure needs a description, for readers who cannot see it")
    with mpl.rc_context(STYLE):
        yield Drawing(description, height).subplots()
