"""The places that a search puts first: each result's statement, and each symbol's definition.

Sphinx's own index holds only whole pages, and drops numbers and signs. `search.js` reads this one.
"""

import json
import posixpath
from collections.abc import Iterator
from html import escape
from itertools import takewhile
from typing import Any
from urllib.parse import urlsplit

from docutils import nodes
from sphinx.application import Sphinx

from .myst import label

NOTATION = "book/notation"


def _note_results(app: Sphinx, document: nodes.document) -> None:
    """Keeps a page's results in its metadata, which Sphinx drops when it reads the page again."""
    app.env.metadata[app.env.docname]["results"] = [
        _result(box, app.env.docname, anchor)
        for box in document.findall(nodes.Element)
        if "statement" in box["classes"]
        for anchor in box["ids"]
        if anchor.startswith(label(""))
    ]


def _result(box: nodes.Element, page: str, anchor: str) -> dict[str, Any]:
    # Whatever follows the words and formulas of a title bar is no part of the title.
    title = list(takewhile(lambda node: isinstance(node, nodes.Text | nodes.math), box[0].children))
    return {
        "name": anchor.removeprefix(label("")),
        "title": "".join(node.astext() for node in title).strip(),
        "places": [{"page": page, "anchor": anchor, "html": "".join(map(_html, title)).strip()}],
    }


def _symbol_rows(document: nodes.document) -> Iterator[nodes.row]:
    for body in document.findall(nodes.tbody):
        yield from (row for row in body.children if len(row) > 1 and row[0].next_node(nodes.math))


def _anchor_rows(app: Sphinx, document: nodes.document) -> None:
    if app.env.docname == NOTATION:
        for number, row in enumerate(_symbol_rows(document), start=1):
            row["ids"].append(f"symbol-{number}")


def _symbols(app: Sphinx) -> Iterator[dict[str, Any]]:
    """Each symbol leads to the first link in its meaning, if there is one, and then to its row."""
    if NOTATION not in app.env.found_docs:
        return
    for row in _symbol_rows(app.env.get_and_resolve_doctree(NOTATION, app.builder)):
        link = row[1].next_node(nodes.reference)
        targets = [_target(link)] if link and link.get("internal", "refid" in link) else []
        targets.append((NOTATION, row["ids"][-1]))
        html = f"{_html(row[0])}: {_html(row[1])}"
        places = [{"page": page, "anchor": anchor, "html": html} for page, anchor in targets]
        yield from ({"tex": tex.astext(), "places": places} for tex in row[0].findall(nodes.math))


def _target(link: nodes.reference) -> tuple[str, str]:
    """The page and the anchor to which a link on the notation page leads."""
    address = urlsplit(link.get("refuri", ""))
    path = posixpath.join(posixpath.dirname(NOTATION), address.path.removesuffix(".html"))
    page = posixpath.normpath(path) if address.path else NOTATION
    return page, link.get("refid", address.fragment)


def _html(node: nodes.Node) -> str:
    """A node's words and formulas, with no other markup."""
    if isinstance(node, nodes.math):
        return rf'<span class="math nohighlight">\({escape(node.astext())}\)</span>'
    return "".join(map(_html, node.children)) if node.children else escape(node.astext())


def _add_index(app: Sphinx, page: str, *_: Any) -> None:
    """Puts the index in the search page itself, since a browser will not fetch one from disk."""
    if page != "search":
        return
    pages = (app.env.metadata[name] for name in sorted(app.env.found_docs))
    results = [result for metadata in pages for result in metadata.get("results", [])]
    index = json.dumps({"results": results, "symbols": list(_symbols(app))})
    app.add_js_file(None, body="window.lspIndex = {};".format(index.replace("<", r"\u003c")))
    app.add_js_file("search.js", loading_method="defer")
    app.env.get_domain("math").data["has_equations"][page] = True


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx's entry point."""
    app.connect("doctree-read", _note_results)
    app.connect("doctree-read", _anchor_rows)
    app.connect("html-page-context", _add_index, priority=400)  # before MathJax's own hook
    return {"parallel_read_safe": True}
