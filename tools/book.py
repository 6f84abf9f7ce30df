"""``python -m tools.book`` builds the site, and redoes only what an edit could have changed."""

import io
import shutil
import sys
from contextlib import redirect_stdout
from pathlib import Path

from jupyter_book.cli.main import main as jupyter_book

from .notebooks import ROOT
from .site.changes import RECORD

OPTIONS = ["-W", "--keep-going", "-q"]


def build(site: Path) -> None:
    """Replaces a folder by the site. Sphinx keeps a copy of its own, which nothing else edits."""
    workshop = ROOT / "_build" / "sphinx"
    shutil.rmtree(site, ignore_errors=True)
    try:
        with redirect_stdout(io.StringIO()):  # it would name the workshop as the place to look
            jupyter_book(
                ["build", str(ROOT), "--path-output", str(workshop), *OPTIONS],
                standalone_mode=False,
            )
    except RuntimeError:
        sys.exit("error: the book was not built, for the reasons above")
    shutil.copytree(workshop / "_build" / "html", site, ignore=shutil.ignore_patterns(RECORD))


if __name__ == "__main__":
    build(ROOT / "_build" / "html")
    print(f"Open {ROOT / '_build' / 'html' / 'index.html'}")
