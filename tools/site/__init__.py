"""The Sphinx extension that turns the notebooks into the book.

Every build runs every notebook afresh before any page is read. So no output is stale, and each
page can know the status of results in other chapters.
"""

import os
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.config import Config

from .. import ledger, notebooks
from . import explorer, results
from .page import Page, fold_solutions, resolve_links

STATIC = Path(__file__).parent / "static"


class Edition:
    """One build's executed notebooks and their results."""

    def __init__(self, app: Sphinx) -> None:
        root = Path(app.srcdir)
        self.is_html = app.builder.format == "html"
        try:
            self.notebooks = {
                path.relative_to(root).with_suffix("").as_posix(): notebook
                for path, notebook in notebooks.execute_all(notebooks.listed(root)).items()
            }
            self.ledger = ledger.collect(self.notebooks)
        except notebooks.BookError as error:
            raise SystemExit(f"error: {error}") from None  # spares the reader a traceback
        app.connect("env-get-outdated", lambda app, env, *_: env.found_docs)
        app.connect("source-read", self.rewrite)
        if self.is_html:
            app.connect("build-finished", self.write_downloads)

    def rewrite(self, app: Sphinx, name: str, source: list[str]) -> None:
        """Replaces a page's source by what is to be published."""
        if name in self.notebooks:
            page = Page(self.ledger, self.is_html)
            source[0] = nbformat.writes(page.publish(self.notebooks[name]))
        else:
            text = results.fill_in(source[0], self.ledger, app)
            source[0] = resolve_links(text, self.ledger)

    def write_downloads(self, app: Sphinx, failure: Exception | None) -> None:
        """Gives the download buttons the fresh outputs, not the stored ones."""
        if failure is None:
            for name, notebook in self.notebooks.items():
                nbformat.write(notebook, Path(app.outdir, "_sources", f"{name}.ipynb"))


def _configure(app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(STATIC))
    config.latex_theme = "manual"  # Jupyter Book's class needs a gigabyte of extra fonts
    server, repository = os.getenv("GITHUB_SERVER_URL"), os.getenv("GITHUB_REPOSITORY")
    address = f"{server}/{repository}" if server and repository else ""
    config.html_theme_options.update(repository_url=address, use_repository_button=bool(address))


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx's entry point."""
    app.connect("config-inited", _configure, priority=900)
    app.connect("builder-inited", Edition)
    app.connect("doctree-read", fold_solutions, priority=100)
    app.connect("html-page-context", explorer.add_script)
    app.add_css_file("book.css")
    app.add_css_file("proofs.css")
    return {"parallel_read_safe": False}
