"""A chapter's outputs, kept for as long as nothing that could affect them has changed."""

import hashlib
import json
import os
import re
import sqlite3
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from functools import cache
from importlib.machinery import all_suffixes
from pathlib import Path
from typing import Any

Uses = set[tuple[str, str]]  # what `tools.book.watch` logs

_RUNNER = ["cache.py", "isolation.py", "notebooks.py", "progress.py", "watch.py"]
_NOT_FILES = re.compile(r"/(dev|proc|sys)(/|$)")
_WAIT_SECONDS = 3600


def digest(value: Any) -> str:
    """A hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def fingerprint(use: str, name: str) -> Any:
    """What a chapter could have learnt by using a path in some way, or None if nothing is there."""
    path = Path(name)
    with suppress(OSError, ValueError):
        match use:
            case "contents" if path.is_file():
                with path.open("rb") as file:
                    return hashlib.file_digest(file, "sha256").hexdigest()
            case "names":
                return digest(sorted(set(os.listdir(path)) - {"__pycache__"}))
            case "modules":
                return digest(sorted(filter(_is_module, os.listdir(path))))
            case "size" if path.is_file():
                return path.stat().st_size
            case _:
                return "present" if path.exists() else None
    return None


def _is_module(name: str) -> bool:
    is_package = name.isidentifier() and not name.startswith("_")
    return is_package or name.endswith(tuple(all_suffixes()))


def environment() -> str:
    """A hash of this Python, its installed packages' versions, and the code that runs a chapter."""
    packages = {found.name for folder in sys.path for found in Path(folder).glob("*.dist-info")}
    runner = [fingerprint("contents", str(Path(__file__).with_name(name))) for name in _RUNNER]
    return digest([sys.prefix, sys.version, os.getenv("PYTHONPATH"), sorted(packages), runner])


class Cache:
    """The last run of each chapter. Builds that go on at the same time share it."""

    def __init__(self, folder: Path, trusted: bool = True) -> None:
        self._folder = folder
        self._trusted = trusted
        self._environment = environment()
        self._fingerprint = cache(fingerprint)  # the chapters import much the same files

    def outputs(self, path: Path, code: list[str], run: Callable[[], tuple[Any, Uses]]) -> Any:
        """What `run` gives for a chapter. It is called only if the kept answer may be stale."""
        key = digest([self._environment, str(path), code])
        self._folder.mkdir(parents=True, exist_ok=True)
        entry = self._folder / f"{path.stem}-{digest(str(path))[:8]}.json"
        # SQLite gives a lock that works on every system, and that a crash releases.
        with closing(sqlite3.connect(entry.with_suffix(".lock"), timeout=_WAIT_SECONDS)) as lock:
            lock.execute("begin exclusive")
            with suppress(FileNotFoundError, json.JSONDecodeError):
                kept = json.loads(entry.read_bytes())
                if self._trusted and kept["key"] == key and self._is_current(kept["inputs"]):
                    return kept["outputs"]
            entry.unlink(missing_ok=True)
            began = time.time()
            outputs, uses = run()
            uses |= set(_hinted_uses(path.parent, "\n".join(code), uses))
            uses = {(use, name) for use, name in uses if not _NOT_FILES.match(name)}
            inputs = [[use, name, fingerprint(use, name)] for use, name in sorted(uses)]
            if _is_repeatable(uses, began):
                entry.write_text(json.dumps({"key": key, "inputs": inputs, "outputs": outputs}))
            return outputs

    def _is_current(self, inputs: list[list[Any]]) -> bool:
        return all(self._fingerprint(use, name) == then for use, name, then in inputs)


def _hinted_uses(folder: Path, code: str, seen: Uses) -> Iterator[tuple[str, str]]:
    """Uses that raise no event, as when a compiled library opens a file that the code names."""
    yield "modules", str(folder)
    for text in re.findall(r"""(?<=["'])[^"'\n]+(?=["'])""", code):
        name = os.path.abspath(folder / text)
        if os.path.isfile(name) and ("written", name) not in seen:
            yield "contents", name
    if re.search(r"\b(environ|getenv)\b", code):
        yield "unseen", "os.environ"


def _is_repeatable(uses: Uses, began: float) -> bool:
    """Whether every input was seen, and none was edited while the chapter ran."""
    for use, name in uses:
        if use == "unseen":
            return False
        is_input = use == "contents" and ("written", name) not in uses and os.path.isfile(name)
        if is_input and began <= os.path.getmtime(name) <= time.time():
            return False
    return True
