"""Writing small books, and building them."""

import re
import shutil
import subprocess
import sys

import nbformat
from bs4 import BeautifulSoup
from forking import warm_python
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools.book.new_chapter import MARKER
from tools.book.notebooks import ROOT

(COMMAND,) = re.findall(r"^jupyter-book build .*$", (ROOT / "README.md").read_text("utf-8"), re.M)


def start_book(root, opening, *others):
    """A copy of the project with only some pages, of which the caller writes the notebooks."""
    (root / "book").mkdir()
    for name in ["_config.yml", "pyproject.toml", "book/references.bib"]:
        shutil.copy(ROOT / name, root / name)
    for name in ["lsp", "tools"]:
        shutil.copytree(ROOT / name, root / name)
    (root / "book/corrections.md").write_text("# Corrections\n")
    (root / "book/results.md").write_text(
        "# Results\n\n<!-- the other results -->\n\n<!-- the graph of results -->\n"
    )
    chapters = "".join(f"  - file: book/{name}\n" for name in others)
    contents = f"format: jb-book\nroot: book/{opening}\nchapters:\n{chapters}  {MARKER}\n"
    (root / "_toc.yml").write_text(contents)


def python(root, *arguments):
    """Runs Python in a folder, whose own copies of lsp and tools come first if it has them."""
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=root,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )


def build(root, *options):
    """Runs the README's command."""
    launcher = "from jupyter_book.cli.main import main; main()"
    return warm_python(root, "-c", launcher, *COMMAND.split()[1:], *options)


def make_book(root):
    """Runs what `make book` runs."""
    return warm_python(root, "-m", "tools.book")


def write_notebook(path, prose, *cells):
    """A Markdown cell and then others, where a string stands for code."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    notebook = new_notebook(cells=[new_markdown_cell(prose), *cells])
    notebook.metadata.kernelspec = kernel
    nbformat.write(notebook, path)
    return path


def page(root, name):
    return BeautifulSoup((root / f"_build/html/book/{name}.html").read_text("utf-8"), "html.parser")
