"""``python -m tools.book.new_chapter NAME`` adds a small working chapter to the book."""

import sys
from pathlib import Path

import nbformat

from lsp.proof.author.result import SLUG

from . import notebooks
from .ledger import record_in
from .notebooks import ROOT, BookError

MARKER = "# make chapter adds its chapters above this line."
MAX_NAME = 40
_TEMPLATE = Path(__file__).with_name("template.ipynb")


def add_chapter(name: str, root: Path = ROOT) -> Path:
    """Writes the chapter with its outputs, and lists it. If it refuses, nothing has changed."""
    if not SLUG.fullmatch(name) or len(name) > MAX_NAME:
        raise BookError(
            f"{name!r} is not a plain slug. Use at most {MAX_NAME} lower-case letters, digits "
            "and single hyphens: make chapter NAME=my-lemma"
        )
    path, contents = root / "book" / f"{name}.ipynb", root / "_toc.yml"
    _require_unused(name, root)
    before, marker, after = contents.read_text(encoding="utf-8").partition(MARKER)
    if not marker:
        raise BookError(f"_toc.yml lacks the line that says where chapters go: {MARKER}")

    source = _TEMPLATE.read_text(encoding="utf-8").replace("CHAPTER_NAME", name)
    source = source.replace("CHAPTER_TITLE", name.replace("-", " ").capitalize())
    notebook = notebooks.execute(nbformat.reads(source, as_version=4), path)
    with path.open("x", encoding="utf-8") as file:
        nbformat.write(notebook, file)
    indent = before.rpartition("\n")[2]
    contents.write_text(f"{before}- file: book/{name}\n{indent}{marker}{after}", encoding="utf-8")
    return path


def _require_unused(name: str, root: Path) -> None:
    for existing in (root / "book").glob(f"{name}.*"):
        raise BookError(f"book/{existing.name} already exists, and is left as it is")
    if f"book/{name}" in (root / "_toc.yml").read_text(encoding="utf-8").split():
        raise BookError(f"_toc.yml already lists book/{name}")
    for chapter in notebooks.listed(root):
        outputs = notebooks.outputs(notebooks.read(chapter))
        if any(getattr(record_in(output), "name", None) == name for output in outputs):
            raise BookError(f"{chapter.name} already has a result called {name!r}")


if __name__ == "__main__":
    try:
        written = add_chapter(" ".join(sys.argv[1:]))
    except BookError as error:
        sys.exit(f"error: {error}")
    print(f"Added book/{written.name}. Next: make lab, then make test NAME={written.stem}")
