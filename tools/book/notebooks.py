"""Finding, running and refreshing the book's notebooks.

``python -m tools.book.notebooks [NAME ...]`` reruns them and stores their outputs.
"""

import asyncio
import json
import os
import re
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
import yaml
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from sphinx_external_toc.parsing import MalformedError, parse_toc_data

from .cache import Cache, Uses
from .isolation import default_settings
from .progress import WIDGET, without_bars

ROOT = Path(__file__).resolve().parents[2]
CELL_SECONDS = 600
_WATCH = Path(__file__).with_name("watch.py")


class BookError(Exception):
    """Something is wrong with the book's sources. The message says what and where."""


def pages(root: Path = ROOT) -> list[str]:
    """The names in the table of contents, such as ``book/model``, in reading order."""
    try:
        contents = parse_toc_data(yaml.safe_load(read_text(root / "_toc.yml")))
    except (yaml.YAMLError, MalformedError) as error:
        raise BookError(f"_toc.yml cannot be opened: {' '.join(str(error).split())}") from None

    def walk(name: str) -> Iterator[str]:
        yield name
        for child in contents[name].child_files():
            yield from walk(child)

    return list(walk(contents.root.docname))


def listed(root: Path = ROOT) -> list[Path]:
    """The pages that are notebooks."""
    paths = ((root / name).with_suffix(".ipynb") for name in pages(root))
    return [path for path in paths if path.exists()]


def read_text(path: Path) -> str:
    """A source file. A damaged one is a BookError of one line."""
    try:
        text = path.read_text(encoding="utf-8")
    except UnicodeDecodeError:
        raise BookError(f"{path.name} cannot be opened: it is not in UTF-8") from None
    if marker := re.search(r"^(<{7}|>{7})( |$)", text, re.M):
        line = text.count("\n", 0, marker.start()) + 1
        raise BookError(f"{path.name} cannot be opened: line {line} marks a merge conflict")
    return text


def read(path: Path) -> NotebookNode:
    """A notebook with its stored outputs. A damaged file is a BookError of one line."""
    text = read_text(path)
    if text.startswith("\ufeff"):
        cause = "it starts with a byte-order mark. Save it as UTF-8 without one"
    else:
        try:
            return _parse(text)
        except json.JSONDecodeError as error:
            cause = f"it is not JSON at line {error.lineno} ({error.msg})"
        except (nbformat.ValidationError, AttributeError, TypeError, ValueError) as error:
            cause = f"it is not a notebook ({str(error).splitlines()[0][:100]})"
    raise BookError(f"{path.name} cannot be opened: {cause}")


def _parse(text: str) -> NotebookNode:
    json.loads(text)  # nbformat's own error would not say where
    notebook = nbformat.convert(nbformat.reader.reads(text), 4)
    # Jupyter mends a missing or repeated cell id as it opens a notebook, and so do we.
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)
    seen = set()
    for index, cell in enumerate(notebook.cells):
        if "id" not in cell or cell.id in seen:
            cell.id = f"cell-{index}"
        seen.add(cell.id)
    nbformat.validate(notebook, relax_add_props=True)
    return notebook


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """The cells that run."""
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def outputs(notebook: NotebookNode) -> list[NotebookNode]:
    """Every cell's outputs, in order."""
    return [output for cell in code_cells(notebook) for output in cell.outputs]


def tags(cell: NotebookNode) -> list[str]:
    """A cell's tags."""
    return cell.metadata.get("tags", [])


def execute(notebook: NotebookNode, path: Path) -> NotebookNode:
    """Runs every cell in a new kernel. An error or a warning is a BookError."""
    return _with_outputs(notebook, _run(notebook, path)[0])


def execute_all(
    paths: Sequence[Path], root: Path = ROOT, afresh: bool = False
) -> dict[Path, NotebookNode]:
    """Some notebooks with current outputs. Unless `afresh`, only those that may be stale run."""
    cache = Cache(root / "_build" / "executed", trusted=not afresh)

    def current(path: Path, notebook: NotebookNode) -> NotebookNode:
        code = [cell.source for cell in code_cells(notebook)]
        return _with_outputs(notebook, cache.outputs(path, code, lambda: _run(notebook, path)))

    stored = {path: read(path) for path in paths}
    # A long chapter that started last would leave the other cores idle.
    order = sorted(paths, key=lambda path: -len(outputs(stored[path])))
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        done = dict(zip(order, pool.map(current, order, map(stored.get, order)), strict=True))
    return {path: done[path] for path in paths}


def _run(notebook: NotebookNode, path: Path) -> tuple[list[dict[str, Any]], Uses]:
    """What each code cell gives, and what the cells took from outside."""
    with default_settings() as settings:
        log = Path(settings["IPYTHONDIR"], "uses.log")
        watch = f"__import__('runpy').run_path({str(_WATCH)!r})['start']({str(log)!r})"
        client = NotebookClient(
            notebook,
            # With no folder to look in, "python3" is this Python, and not a kernel of the user's.
            km=AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[])),
            timeout=CELL_SECONDS,
            record_timing=False,
            force_raise_errors=True,
            skip_cells_with_tag="",
            extra_arguments=["--log-level=ERROR", f"--IPKernelApp.code_to_run={watch}"],
        )
        try:
            # client.execute would leave an event loop open in each thread.
            asyncio.run(client.async_execute(cwd=path.parent, env=settings, cleanup_kc=True))
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            raise BookError(f"a cell of {path.name} failed.\n{error}") from None
        uses = {tuple(json.loads(line)) for line in log.read_text().splitlines()}
    for cell in code_cells(notebook):
        _keep_what_lasts(cell)
    for output in outputs(notebook):
        if output.get("name") == "stderr":
            raise BookError(f"a cell of {path.name} gave a warning.\n{output.text}")
    fields = ("execution_count", "outputs")
    return [{field: cell[field] for field in fields} for cell in code_cells(notebook)], uses


def _keep_what_lasts(cell: NotebookNode) -> None:
    """Progress is over once a cell has run, and a widget ends with its kernel."""
    cell.outputs = without_bars(cell.outputs)
    for output in cell.outputs:
        if "text/plain" in output.get("data", {}):
            output.data.pop(WIDGET, None)


def _with_outputs(notebook: NotebookNode, given: list[dict[str, Any]]) -> NotebookNode:
    for cell, fields in zip(code_cells(notebook), given, strict=True):
        cell.update(nbformat.from_dict(fields))
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    notebook.metadata.pop("widgets", None)  # the page would fetch scripts for them
    return notebook


def refresh(names: Sequence[str]) -> None:
    """Stores fresh outputs in the named chapters, or in all. After a failure it stores none."""
    chapters = {path.stem: path for path in listed()}
    for name in names:
        if name not in chapters:
            raise BookError(f"_toc.yml lists no chapter {name!r}, only {', '.join(chapters)}")
    paths = [chapters[name] for name in names or chapters]
    for path, notebook in execute_all(paths, afresh=True).items():
        nbformat.write(notebook, path)
        print(f"Refreshed {path.relative_to(ROOT)}")


if __name__ == "__main__":
    try:
        refresh(sys.argv[1:])
    except BookError as error:
        sys.exit(f"error: {error}")
