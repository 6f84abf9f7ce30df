"""Builds the book as one PDF.

``--check`` only looks for the TeX programs, and ``--packages`` names them for Debian. Both use only
the standard library, so they can run before installation. ``--pages`` counts each part's pages.
"""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DEBIAN_PACKAGES = (
    "latexmk texlive-xetex texlive-latex-extra texlive-fonts-recommended tex-gyre "
    "fonts-freefont-otf librsvg2-bin"
)
MOST_PAGES_FOR_THE_PAPER = 46
_FOLDER = ROOT / "_build" / "latex"
_PROGRAMS = ["latexmk", "xelatex", "kpsewhich"]
_FILES = ["adjustbox.sty", "ucharclasses.sty", "pzdr.tfm", "tgtermes.sty", "FreeSerif.otf"]


def require_tex() -> None:
    """Exits with what to install, if anything is missing."""
    missing = [program for program in _PROGRAMS if not shutil.which(program)] or [
        name
        for name in _FILES
        if subprocess.run(["kpsewhich", name], capture_output=True).returncode
    ]
    if missing:
        sys.exit(
            f"error: the PDF needs {', '.join(missing)}. Install TeX Live or MacTeX, or on Debian "
            f"and Ubuntu:\n  sudo apt-get install {DEBIAN_PACKAGES}"
        )


def build() -> None:
    """Runs Sphinx and then XeLaTeX, and adds the PDF to the site if that has been built."""
    from .book.build import run_sphinx
    from .book.isolation import default_settings
    from .site import downloads

    shutil.rmtree(_FOLDER, ignore_errors=True)
    run_sphinx("--builder", "latex")
    latexmk = ["latexmk", "-norc", "-xelatex", "-interaction=nonstopmode", "-halt-on-error", "book"]
    with default_settings() as settings:
        unwrapped = settings | {"max_print_line": "10000"}
        failed = subprocess.run(latexmk, cwd=_FOLDER, env=unwrapped, capture_output=True).returncode
    log, source = (_read(f"book.{suffix}") for suffix in ("log", "tex"))
    if (found := list(problems(log, source))) or failed:
        sys.exit("\n".join([*found, f"error: XeLaTeX failed; see {_FOLDER / 'book.log'}"]))
    downloads.note_pdf(ROOT)
    downloads.offer_pdf(ROOT, ROOT / "_build" / "html")
    print(f"Open {_FOLDER / 'book.pdf'}")


def _read(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8", errors="replace")


def problems(log: str, source: str) -> Iterator[str]:
    """Each error and undefined reference in TeX's log, with the page of the book that caused it."""
    errors = re.findall(r"^! ([^\n]*)(.*?)^l\.(\d+) ([^\n]*)", log, re.M | re.S)
    warnings = re.findall(r"^LaTeX Warning: (.*undefined) on input line (\d+)", log, re.M)
    lines = source.split("\n")
    for cause, context, number, near in errors + [(cause, "", at, "") for cause, at in warnings]:
        # A chapter's label follows its heading by a line.
        pages = re.findall(
            r"\\label\{\\detokenize\{([^{}]*)::doc", "\n".join(lines[: int(number) + 1])
        )
        if cause.startswith("Undefined control sequence"):
            near = (context.strip().partition("\n")[0] or near).removeprefix("<argument> ")
        where = pages[-1] if pages else "the preamble"
        yield f"error: in {where}: {cause}" + (f" Near: {near.strip()}" if near.strip() else "")


def pages_of_parts(contents: str) -> dict[str, int]:
    """How many pages each part but the last touches, from TeX's table of contents."""
    starts = re.findall(r"\\contentsline \{part\}\{.*?em\}(.*?)\}\{(\d+)\}", contents)
    return {name: int(end) - int(start) + 1 for (name, start), (_, end) in pairwise(starts)}


def count_pages() -> None:
    """Prints the length of each part of the last PDF, and fails if the paper's is too long."""
    pages = pages_of_parts(_read("book.toc"))
    for name, count in pages.items():
        print(f"{name}: {count} pages")
    if pages["The paper"] > MOST_PAGES_FOR_THE_PAPER:
        sys.exit(f"error: the paper's chapters may take {MOST_PAGES_FOR_THE_PAPER} pages at most")


if __name__ == "__main__":
    if sys.argv[1:] == ["--packages"]:
        print(DEBIAN_PACKAGES)
    elif sys.argv[1:] == ["--pages"]:
        count_pages()
    else:
        require_tex()
        if sys.argv[1:] != ["--check"]:
            build()
