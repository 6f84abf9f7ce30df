"""Adds Python for the browser to the built book: ``python -m tools.live.runtime``."""

import json
import os
import pkgutil
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..book import notebooks
from ..book.notebooks import ROOT, BookError
from . import RUNTIME_FOLDER, downloads, switch_bars
from .python import prepared, zipped

SITE = ROOT / "_build" / "html"
BROWSER = Path(__file__).with_name("browser")
MAX_COMPANION_BYTES = 2_000_000  # every reader downloads them


def install(site: Path, root: Path = ROOT) -> None:
    """Copies Python and the book's own modules into the site, and switches its buttons on."""
    if not (site / "index.html").exists():
        raise BookError(f"{site} holds no built book: run `make site`")
    python = prepared()
    target = site / RUNTIME_FOLDER
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(python, target / python.name)
    for path in [*BROWSER.glob("*.js"), BROWSER / "NOTICE.txt"]:
        shutil.copy(path, target)

    files = _archived([*_walk(root / "lsp"), *_companions(root)], root, "book")
    sources = zipped(files | _archived(_walk(BROWSER / "kernel"), BROWSER, "live"))
    # A name changes with its contents, so a browser's cache is never out of date.
    name = f"sources-{downloads.checksum(sources)[:12]}.zip"
    (target / name).write_bytes(sources)
    size = len(sources) + sum(path.stat().st_size for path in python.iterdir())
    manifest = {"python": python.name, "sources": name, "bytes": size}
    (target / "manifest.json").write_text(json.dumps(manifest), "utf-8")
    switch_bars(site, on=True)


def _walk(folder: Path) -> Iterator[Path]:
    """A package's modules and data."""
    return (path for path in folder.rglob("*") if "__pycache__" not in path.parts)


def _companions(root: Path) -> Iterator[Path]:
    """The modules beside the chapters, and the small files whose paths the chapters spell out."""
    for chapter in notebooks.listed(root):
        for module in pkgutil.iter_modules([str(chapter.parent)]):
            path = chapter.with_name(module.name)
            yield from _walk(path) if module.ispkg else [path.with_suffix(".py")]
        for cell in notebooks.code_cells(notebooks.read(chapter)):
            for text in re.findall(r"""(?<=["'])[^"'\n]+(?=["'])""", cell.source):
                path = Path(os.path.normpath(chapter.parent / text))
                if os.path.isfile(path) and path.stat().st_size <= MAX_COMPANION_BYTES:
                    yield path


def _archived(paths: Iterable[Path], root: Path, name: str) -> dict[str, bytes]:
    """Files by their names in an archive. Nothing hidden, or outside `root`, is published."""
    inside = (path for path in paths if path.is_file() and path.is_relative_to(root))
    names = {path: f"{name}/{path.relative_to(root).as_posix()}" for path in inside}
    return {entry: path.read_bytes() for path, entry in names.items() if "/." not in entry}


if __name__ == "__main__":
    try:
        install(SITE)
    except BookError as error:
        sys.exit(f"error: {error}")
    print(f'"Edit and run" needs a server: run `make serve`, or put {SITE} on a static host.')
