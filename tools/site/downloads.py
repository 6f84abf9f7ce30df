"""What a reader can save: each page's source, and the whole book as a PDF."""

import html
import json
import os
import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from sphinx.application import Sphinx

from ..book import cache

PDF = Path("_build", "latex", "book.pdf")
PLACE_FOR_LINK = "<!-- a link to the PDF -->"
_MADE_FROM = PDF.with_name("made-from.txt")
_MENU = re.compile(r'dropdown-download-buttons">.*?<ul class="dropdown-menu">', re.S)
_ITEM = (
    '<li><a class="btn btn-sm dropdown-item" href="{}"><span class="btn__icon-container">'
    '<i class="fas fa-book"></i></span><span class="btn__text-container">Whole book (PDF)</span>'
    "</a></li>"
)


def write_sources(site: Path, notebooks: Mapping[str, NotebookNode]) -> None:
    """Gives the download buttons fresh outputs, and a copy that `book.js` can load from disk."""
    folder = site / "_sources"
    for name, notebook in notebooks.items():
        nbformat.write(notebook, folder / f"{name}.ipynb")
    for path in [*folder.rglob("*.ipynb"), *folder.rglob("*.md")]:
        text = json.dumps(path.read_text("utf-8", errors="replace"))
        Path(f"{path}.js").write_text(f"document.currentScript.fileText = {text};\n")


def _withhold_placeholders(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    """Offers no Markdown for a page that the build fills in, since it would lack those parts."""
    if context.get("page_source_suffix") != ".md":
        return
    comments = re.findall(r"<!--.*?-->", Path(app.env.doc2path(page)).read_text("utf-8"))
    if all(comment in html.unescape(context["body"]) for comment in comments):
        return
    for menu in context["header_buttons"]:
        if menu["label"] == "download-buttons":
            menu["buttons"] = [item for item in menu["buttons"] if item["text"] != ".md"]


def edition(root: Path) -> str:
    """A hash of the book's sources, and of the outputs that were last computed from them."""
    files = [root / "_config.yml", root / "_toc.yml"]
    files += [path for name in ("book", "lsp", "tools") for path in (root / name).rglob("*")]
    contents = [
        cache.fingerprint("contents", str(path))
        for path in sorted(files)
        if path.is_file() and not {"__pycache__", ".ipynb_checkpoints"} & set(path.parts)
    ]
    runs = sorted((root / "_build" / "executed").glob("*.json"))
    outputs = [json.loads(run.read_bytes())["outputs"] for run in runs]
    return cache.digest([contents, outputs])


def note_pdf(root: Path) -> None:
    """Records that the PDF was made from the book as it is now."""
    (root / _MADE_FROM).write_text(edition(root))


def offer_pdf(root: Path, site: Path) -> None:
    """Adds the PDF to the site, with links on every page, unless it is missing or out of date."""
    stamp = root / _MADE_FROM
    if not all(map(Path.exists, [site, stamp, root / PDF])) or stamp.read_text() != edition(root):
        return
    shutil.copy(root / PDF, site)
    for page in site.rglob("*.html"):
        text = page.read_text("utf-8")
        address = Path(os.path.relpath(site / PDF.name, page.parent)).as_posix()
        if (menu := _MENU.search(text)) and _ITEM.format(address) not in text:
            text = text[: menu.end()] + _ITEM.format(address) + text[menu.end() :]
            link = f'<p>The whole book is also <a href="{address}">one PDF</a>.</p>'
            page.write_text(text.replace(PLACE_FOR_LINK, link), "utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx's entry point."""
    app.connect("html-page-context", _withhold_placeholders, priority=600)  # after the theme's
    return {"parallel_read_safe": True}
