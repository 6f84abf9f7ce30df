"""What stands in for an output that only Jupyter, or an extension of it, can show."""

import json
import re
import sys
from typing import Any

from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from .myst import directive

Bundle = dict[str, Any]  # one output by MIME type
_EVERYWHERE = r"image/.*|text/(plain|html|markdown|latex)"


def showable(data: Bundle, is_html: bool) -> Bundle:
    """The forms of an output that the site, or else the PDF, can show."""
    kinds = f"{_EVERYWHERE}|application/{'javascript' if is_html else 'pdf'}"
    return {kind: form for kind, form in data.items() if re.fullmatch(kinds, kind)}


def has_no_text_form(data: Bundle) -> bool:
    """Whether an output's plain text is missing, or only names a Python object."""
    return re.fullmatch(r"(<.*>)?", data.get("text/plain", "")) is not None


def stand_in(data: Bundle, is_html: bool) -> str | None:
    """MyST for an output of which nothing useful can be shown."""
    kept = showable(data, is_html)
    if kept == data or kept.keys() - {"text/plain"} or not has_no_text_form(kept):
        return None
    if "application/json" in data:
        text = json.dumps(data["application/json"], indent=2, ensure_ascii=False)
        return directive("code-block", "text", text)
    return directive("unshown-output", "", min(data.keys() - kept.keys()))


class UnshownOutput(SphinxDirective):
    """Tells the reader where to see an output, and the author how to publish it."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        kind = " ".join(self.content).strip()
        print(  # a warning would stop the build
            f"note: in {self.env.docname}: only Jupyter shows an output of the kind {kind}. To "
            "publish it, display it as a PNG or SVG picture, as plotly does with .show('png').",
            file=sys.stderr,
        )
        words = f"[Run this chapter in Jupyter to see an output of the kind {kind} here.]"
        return [nodes.paragraph("", "", nodes.emphasis("", words))]
