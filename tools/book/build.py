"""Runs Jupyter Book, which redoes only what an edit could have changed."""

import io
import shutil
import sys
from contextlib import redirect_stdout
from pathlib import Path

from jupyter_book.cli.main import main as jupyter_book

from ..site.changes import RECORD
from ..site.downloads import offer_pdf
from .notebooks import ROOT, BookError, pages

OPTIONS = ["-W", "--keep-going", "-q"]


def run_sphinx(*options: str) -> None:
    """Runs Jupyter Book, and exits on any warning."""
    try:
        pages()  # Jupyter Book would not say what is wrong with _toc.yml
        with redirect_stdout(io.StringIO()):  # it would name the wrong folder as the place to look
            jupyter_book(["build", str(ROOT), *options, *OPTIONS], standalone_mode=False)
    except BookError as error:
        sys.exit(f"error: {error}")
    except RuntimeError:
        sys.exit("error: the book was not built, for the reasons above")


def build(site: Path) -> None:
    """Replaces a folder by the site. Sphinx keeps a copy of its own, which nothing else edits."""
    workshop = ROOT / "_build" / "sphinx"
    shutil.rmtree(site, ignore_errors=True)
    run_sphinx("--path-output", str(workshop))
    shutil.copytree(workshop / "_build" / "html", site, ignore=shutil.ignore_patterns(RECORD))
    offer_pdf(ROOT, site)
