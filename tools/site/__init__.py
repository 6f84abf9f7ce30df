"""The Sphinx extension that turns the notebooks into the book.

Every notebook has current outputs before any page is read, so each page can know the status of
results in other chapters. Only what may have changed is run, or read, again.
"""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.config import Config

from ..book import ledger, notebooks
from . import (
    boxes,
    downloads,
    explorer,
    fallbacks,
    mathematics,
    page_breaks,
    pictures,
    raw_html,
    results,
    rules,
)
from .changes import Changes
from .page import Page, resolve_links

STATIC = Path(__file__).parent / "static"


class Edition:
    """One build's executed notebooks and their results."""

    def __init__(self, app: Sphinx, changes: Changes) -> None:
        root = Path(app.srcdir)
        self.is_html = app.builder.format == "html"
        try:
            texts = dict(_markdown_pages(root))
            self.notebooks = {
                path.relative_to(root).with_suffix("").as_posix(): notebook
                for path, notebook in notebooks.execute_all(notebooks.listed(root), root).items()
            }
            self.ledger = ledger.collect(self.notebooks)
            pages = {
                name: Page(name, notebook, self.ledger, self.is_html)
                for name, notebook in self.notebooks.items()
            }
        except notebooks.BookError as error:
            raise SystemExit(f"error: {error}") from None  # spares the reader a traceback
        has_appendix = any(results.APPENDIX in text for text in texts.values())
        self._published = {name: _text(page.publish(has_appendix)) for name, page in pages.items()}
        self._appendix = "\n\n".join(page.appendix() for page in pages.values())
        # Besides its own file, a Markdown page depends on the results that it lists or links to.
        listed = repr(self.ledger) + self._appendix
        changes.sources = self._published | {
            name: listed if "<!--" in text else resolve_links(text, self.ledger)
            for name, text in texts.items()
        }
        app.connect("source-read", self.rewrite)
        if self.is_html:
            app.connect("build-finished", self.write_downloads)

    def rewrite(self, app: Sphinx, name: str, source: list[str]) -> None:
        """Replaces a page's source by what is to be published."""
        if name in self._published:
            source[0] = self._published[name]
        else:
            text = results.fill_in(mathematics.as_myst(source[0]), self.ledger, app)
            source[0] = resolve_links(text, self.ledger).replace(results.APPENDIX, self._appendix)

    def write_downloads(self, app: Sphinx, failure: Exception | None) -> None:
        """Writes what the download buttons give."""
        if failure is None:
            downloads.write_sources(Path(app.outdir), self.notebooks)


def _text(notebook: NotebookNode) -> str:
    for index, cell in enumerate(notebook.cells):
        cell.id = str(index)  # a new cell's id is random, and would pass for a change
    return json.dumps(notebook)


def _markdown_pages(root: Path) -> Iterator[tuple[str, str]]:
    for name in notebooks.pages(root):
        if (path := root / f"{name}.md").exists():
            yield name, notebooks.read_text(path)


def _configure(app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(STATIC))
    config.latex_additional_files.append(str(STATIC.with_name("companion.sty")))
    config.latex_theme = "manual"  # Jupyter Book's class needs a gigabyte of extra fonts
    server, repository = os.getenv("GITHUB_SERVER_URL"), os.getenv("GITHUB_REPOSITORY")
    address = f"{server}/{repository}" if server and repository else ""
    config.html_theme_options.update(repository_url=address, use_repository_button=bool(address))
    changes = Changes(app, config)
    app.connect("builder-inited", lambda app: Edition(app, changes))


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx's entry point."""
    app.connect("config-inited", _configure, priority=900)
    app.connect("doctree-resolved", page_breaks.mark)
    app.connect("html-page-context", explorer.add_script)
    app.add_transform(rules.DrawRules)
    app.add_directive("unshown-output", fallbacks.UnshownOutput)
    for part in (boxes, raw_html, mathematics, pictures):
        part.setup(app)
    app.add_js_file("book.js", loading_method="defer")
    app.add_js_file("formulas.js", loading_method="defer")
    app.add_js_file("folds.js", loading_method="defer")
    app.add_css_file("book.css")
    app.add_css_file("proofs.css")
    return {"parallel_read_safe": False}
