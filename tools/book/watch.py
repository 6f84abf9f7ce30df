"""Runs inside a chapter's kernel, and logs what the chapter takes from outside its own code.

Each line of the log is a JSON pair: a kind of use, as in `cache.fingerprint`, and a path.
"""

import json
import os
import sys
from collections.abc import Callable
from functools import cache, wraps
from importlib.util import source_from_cache
from typing import Any

# Nobody can tell what another program or another machine will answer next time.
_UNSEEN = {
    "os.exec",
    "os.fork",
    "os.forkpty",
    "os.posix_spawn",
    "os.spawn",
    "os.system",
    "socket.connect",
    "subprocess.Popen",
}


def start(log: str) -> None:
    """Logs from now until the kernel stops."""
    descriptor = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    @cache
    def write(use: str, path: str) -> None:
        os.write(descriptor, json.dumps([use, path]).encode() + b"\n")

    def note(use: str, path: Any) -> None:
        if isinstance(path, str | bytes | os.PathLike):
            write(use, os.path.abspath(os.fsdecode(path)))

    def on_event(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            path, _, flags = arguments
            if not _is_importing():
                note("written" if flags & (os.O_WRONLY | os.O_TRUNC) else "contents", path)
            elif str(path).endswith(".pyc") and "__pycache__" in path:
                note("contents", source_from_cache(path))
            elif not flags & os.O_WRONLY:
                note("contents", path)
        elif event in ("os.listdir", "os.scandir"):
            note("modules" if _is_importing() else "names", arguments[0] or ".")
        elif event in ("ctypes.dlopen", "sqlite3.connect"):
            note("contents", arguments[0])
        elif event == "import":
            note("contents", arguments[1])  # only a compiled extension comes with its path
        elif event in _UNSEEN:
            write("unseen", event)

    def noting(stat: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(stat)
        def noted(path: Any, *arguments: Any, **options: Any) -> Any:
            note("size", path)
            return stat(path, *arguments, **options)

        return noted

    sys.addaudithook(on_event)
    os.stat = noting(os.stat)  # asking whether a file exists raises no event


def _is_importing() -> bool:
    """Whether it was the import system that raised the event."""
    caller = sys._getframe(1).f_back
    return caller is not None and "importlib" in caller.f_globals.get("__name__", "")
