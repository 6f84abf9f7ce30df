"""A cell's output as a cell of its own, in the form in which Jupyter would show it."""

import html
import re
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from lsp.proof.author import calculation
from lsp.proof.page.markup import escape

from . import fallbacks, mathematics, pictures
from .myst import directive


def as_cell(output: NotebookNode, source: str, caption: str | None, is_html: bool) -> NotebookNode:
    """Markdown where myst-nb would show something else, and otherwise the output as it is."""
    data = output.get("data", {})
    if chain := data.get(calculation.MIME_TYPE):
        return new_markdown_cell(_calculation(chain, is_html))
    showable = fallbacks.showable(data, is_html)
    if markdown := fallbacks.stand_in(data, is_html) or _as_markdown(showable, caption, is_html):
        return new_markdown_cell(directive("div", "shown", markdown))
    if showable != data:
        output = NotebookNode(output, data=NotebookNode(showable))
    metadata = {"tags": ["remove-input"], "mystnb": _image_options(output, caption)}
    return new_code_cell(source, outputs=[output], metadata=metadata)


def _calculation(chain: dict[str, Any], is_html: bool) -> str:
    """On the site its pieces can be stacked on a phone. In the PDF it is one formula."""
    pieces = chain["pieces"] if is_html else [("formula", f"$${chain['formula']}$$")]
    cells = [
        directive("div", f"calc-{kind}", mathematics.as_myst(text) or "%") for kind, text in pieces
    ]
    note = directive("div", "calc-checked", mathematics.as_myst(chain["note"]))
    return directive("div", "calc", "\n\n".join(cells)) + f"\n\n{note}"


def _as_markdown(data: dict[str, str], caption: str | None, is_html: bool) -> str | None:
    if "text/markdown" in data:
        return mathematics.as_myst(data["text/markdown"])
    if "image/png" in data or "image/jpeg" in data:
        return None
    if any(kind.startswith("image/") for kind in data):
        alt = html.escape(caption or "A picture that the code above draws")
        return f'<img src="{pictures.address(data)}" alt="{alt}">\n\n{escape(caption or "")}'
    if "text/latex" in data:
        is_one_formula = re.fullmatch(r"\$+[^$]+\$+", data["text/latex"].strip())
        return None if is_one_formula else mathematics.as_myst(data["text/latex"])
    if page := data.get("text/html"):
        is_all_there_is = fallbacks.has_no_text_form(data) and not is_html
        if re.search(r"<img\b|\$", page) or is_all_there_is:
            return directive("raw", "html", page)
    return None


def _image_options(output: NotebookNode, caption: str | None) -> dict[str, dict[str, str]]:
    description = output.get("metadata", {}).get("image/png", {}).get("alt")
    if description is None:
        return {}
    return {"image": {"alt": description}, "figure": {"caption": caption or escape(description)}}
