"""``python -m tools.bench.book`` times the commands that an author waits for.

It works on a copy of the project, so that no chapter is edited and no build is lost.
"""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from ..book import notebooks
from ..book.notebooks import ROOT

_LEFT_BEHIND = shutil.ignore_patterns(".git", ".venv", "_build", "node_modules", ".*_cache")


def _seconds(root: Path, *arguments: str) -> float:
    """How long make takes in the copy, with this Python's packages."""
    command = ["make", *arguments, f"BIN={Path(sys.executable).parent}", "READY="]
    settings = os.environ | {"PYTHONPATH": str(root)}
    began = time.perf_counter()
    run = subprocess.run(command, cwd=root, env=settings, capture_output=True, text=True)
    if run.returncode:
        sys.exit(f"{run.stdout[-3000:]}{run.stderr}error: make {arguments[0]} failed")
    return time.perf_counter() - began


def _edit(path: Path, kind: str) -> None:
    notebook = notebooks.read(path)
    cell = next(cell for cell in notebook.cells if cell.cell_type == kind)
    cell.source += "\n\nedited = True"  # a paragraph, or a statement
    nbformat.write(notebook, path)


def main() -> None:
    """Prints a table for the benchmarks page."""
    with TemporaryDirectory() as folder:
        root = shutil.copytree(ROOT, Path(folder, "project").resolve(), ignore=_LEFT_BEHIND)
        clean = _seconds(root, "book")
        print("| Command | Time (s) |\n| --- | --- |")
        print(f"| `make book`, clean | {clean:.0f} |", flush=True)
        for name, kind, edited in [
            ("three-phase", "markdown", "the text of *The three-phase cycle*"),
            ("three-phase", "code", "its code"),
            ("many-products", "code", "the code of *Many products*"),
        ]:
            _edit(root / "book" / f"{name}.ipynb", kind)
            taken = _seconds(root, "book")
            print(f"| after an edit to {edited} | {taken:.0f} ({taken / clean:.0%}) |", flush=True)
        shutil.copytree(ROOT / "book", root / "book", dirs_exist_ok=True)
        print(f"| `make test BROWSER=no` | {_seconds(root, 'test', 'BROWSER=no'):.0f} |")


if __name__ == "__main__":
    main()
