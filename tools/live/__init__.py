"""Edit and run: the chapters' code cells, running in the reader's browser.

This module is the Sphinx extension. It marks where each cell lies on its page, and adds a bar that
says how to get the runtime. `runtime` then adds that to the built book, and switches the bar on.
"""

import posixpath
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import quote

from docutils import nodes
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx

RUNTIME_FOLDER = "_live"
_OFF = '<div class="live-bar" data-runtime="absent"'
_ON = '<div class="live-bar" data-runtime="present"'
_START = '<div hidden class="live-start"'
_BAR = """{opening} data-root="{root}/" data-folder="{folder}">
<p class="live-absent">To edit and run this chapter's code in the page, run
<code>make serve</code> in a clone of the book, and open the address that it prints.</p>
</div>"""


def mark(source: str, cells: list[NotebookNode]) -> list[NotebookNode]:
    """What a code cell shows, between two hidden elements. The first has its code."""
    if not source.strip():
        return cells
    start = f'{_START} data-source="{quote(source)}"></div>'
    return [_html(start), *cells, _html('<div hidden class="live-end"></div>')]


def _html(text: str) -> NotebookNode:
    return new_markdown_cell(f"```{{raw}} html\n{text}\n```")


def _add_bar(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: nodes.document
) -> None:
    body = context.get("body", "")
    if _START not in body or page == app.config.root_doc:
        return
    folder = posixpath.dirname(page) or "."
    root = posixpath.relpath(".", folder)
    bar = _BAR.format(opening=_OFF, root=root, folder=quote(folder))
    title, end, rest = body.partition("</h1>")
    context["body"] = title + end + bar + rest if end else bar + body
    app.add_css_file("live.css")
    app.add_js_file("live.js", loading_method="defer")
    # Sphinx leaves MathJax off a page that has no formula, but a reader's edit may make one.
    app.env.get_domain("math").data["has_equations"][page] = True


def switch_bars(site: Path, *, on: bool) -> None:
    """Tells each page whether the runtime is there, so that it need not ask the server."""
    old, new = (_OFF, _ON) if on else (_ON, _OFF)
    for page in site.rglob("*.html"):
        text = page.read_bytes()
        if old.encode() in text:
            page.write_bytes(text.replace(old.encode(), new.encode()))


def _remove_runtime(app: Sphinx) -> None:
    """A runtime from an earlier build may hold an earlier `lsp`."""
    runtime = Path(app.outdir, RUNTIME_FOLDER)
    if runtime.exists():
        switch_bars(runtime.parent, on=False)
        shutil.rmtree(runtime)


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx's entry point."""
    static = str(Path(__file__).parent / "static")
    app.connect("config-inited", lambda app, config: config.html_static_path.append(static))
    app.connect("builder-inited", _remove_runtime, priority=900)  # once the chapters have run
    app.connect("html-page-context", _add_bar, priority=400)  # before MathJax's own hook
    return {"parallel_read_safe": True}
