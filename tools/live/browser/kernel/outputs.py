"""A cell's outputs as HTML. Whatever a reader's code shows, it cannot add markup to the page."""

import base64
import re
from collections.abc import Mapping
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from lsp.proof.author import calculation
from lsp.proof.page.records import MIME_TYPE

_MAX_CHARACTERS = 100_000
# With these, TeX can make a link or set a style.
_MARKUP_IN_TEX = re.compile(r"\\(href|class|cssId|style|bbox|unicode|mmlToken|require)(?![a-zA-Z])")


def html(data: Mapping[str, Any]) -> str:
    """The richest form of an output that is safe to show."""
    for kind in ("image/png", "image/jpeg", "image/svg+xml"):
        if kind in data:
            return _image(kind, data[kind], data.get("text/plain", ""))
    markdown = data.get("text/markdown", data.get("text/latex"))
    if markdown is None or len(markdown) > _MAX_CHARACTERS:
        return text(data.get("text/plain", ""))
    if chain := data.get(calculation.MIME_TYPE):
        cells = "".join(_piece(kind, piece) for kind, piece in chain["pieces"])
        return f'<div><div class="calc">{cells}</div>{_piece("checked", chain["note"])}</div>'
    body, record = _MARKDOWN.render(markdown), data.get(MIME_TYPE)
    if record is None:
        return f'<div class="shown">{body}</div>'
    if "kind" not in record:
        return f'<div class="live-statement">{body}</div>'
    classes = escape(f"step {record['kind']} {record['role']}")
    step = f'<div class="{classes}">{body}</div>'
    if record.get("folded"):
        return f'<details class="live-folded"><summary>bookkeeping</summary>{step}</details>'
    return step


def _piece(kind: str, markdown: str) -> str:
    return f'<div class="calc-{escape(kind)}">{_MARKDOWN.render(markdown)}</div>'


def text(content: str) -> str:
    """Plain text, cut short if it would choke the page."""
    if len(content) > _MAX_CHARACTERS:
        content = f"{content[:_MAX_CHARACTERS]}… ({len(content):,} characters in all)\n"
    return f"<pre><span>{escape(content)}</span></pre>"  # a bare pre drops a first line break


def error(name: str, message: str, places: list[str]) -> str:
    """An exception: what it says, and then where it happened."""
    where = text("\n".join(places)) if places else ""
    said = escape(message[:_MAX_CHARACTERS])
    return f'<div class="live-error"><p><strong>{escape(name)}:</strong> {said}</p>{where}</div>'


def _image(kind: str, content: str | bytes, description: str) -> str:
    if isinstance(content, str):
        content = content.encode() if "svg" in kind else base64.b64decode(content)
    encoded = base64.b64encode(content).decode()
    return f'<img src="data:{kind};base64,{encoded}" alt="{escape(description)}">'


def _mathematics(renderer: Any, tokens: Any, index: int, *_: Any) -> str:
    token = tokens[index]
    tex = escape(token.content)
    if _MARKUP_IN_TEX.search(tex):
        return f"<code>{tex}</code>"
    if token.type == "math_inline":
        return rf'<span class="math">\({tex}\)</span>'
    return rf'<div class="math">\[{tex}\]</div>'


_MARKDOWN = MarkdownIt("js-default").disable("image")  # this preset has tables, and no raw HTML
_MARKDOWN.use(dollarmath_plugin, allow_labels=False, double_inline=True).use(amsmath_plugin)
for _rule in ("math_inline", "math_inline_double", "math_block", "amsmath"):
    _MARKDOWN.add_render_rule(_rule, _mathematics)
