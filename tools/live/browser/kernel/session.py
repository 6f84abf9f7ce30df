"""Runs cells in order, one statement at a time, and steps over those that cannot run here."""

import ast
import io
import json
import linecache
import os
import pkgutil
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from sympy.core.cache import clear_cache
from traitlets.config import Config

from . import outputs
from .names import Names, Unavailable

NUMERICAL = {"numpy", "scipy", "matplotlib"}
# What one cell may show. A display costs the page as much as many printed lines.
MAX_LINES = 10_000
LINES_PER_DISPLAY = 20
_MAX_PLACES = 5


class TooMuchOutput(BaseException):
    """Ends a loop that would otherwise flood the page."""


class _Shell(InteractiveShell):
    """IPython formats values and expands magics, as in Jupyter. The session runs the code."""

    def showtraceback(self, *_: Any, **__: Any) -> None:
        raise  # a value that cannot be displayed fails its cell


class _Publisher(DisplayPublisher):
    on_display: Callable[[dict[str, Any]], None]

    def publish(self, data: dict[str, Any], *_: Any, **__: Any) -> None:
        self.on_display(data)

    def clear_output(self, wait: bool = False) -> None:
        """Outputs only ever add up."""


class _Stream(io.TextIOBase):
    def __init__(self, on_text: Callable[[str], None]) -> None:
        self._on_text = on_text

    def write(self, text: str) -> int:
        self._on_text(text)
        return len(text)


class Session:
    """One chapter's Python. `send` gets each output, as JSON, as soon as it is made."""

    def __init__(self, folder: str, send: Callable[[str], None]) -> None:
        self._folder, self._send = folder, send
        os.makedirs(folder, exist_ok=True)
        sys.path.insert(0, folder)
        config = Config(HistoryManager={"enabled": False})
        self._shell = _Shell.instance(config=config, display_pub_class=_Publisher)
        self._shell.display_pub.on_display = self._display
        self._begin()

    def reset(self) -> None:
        """Forgets every cell that has run, and whatever it did to the book's own modules."""
        own = {"lsp", *(module.name for module in pkgutil.iter_modules([self._folder]))}
        for name in [name for name in sys.modules if name.partition(".")[0] in own]:
            del sys.modules[name]
        clear_cache()
        self._shell.init_display_formatter()
        self._begin()

    def _begin(self) -> None:
        os.chdir(self._folder)
        self._cells = 0
        self._names = self._shell.user_ns = Names()
        self._names.update(display=display, get_ipython=self._shell.get_ipython)

    def run(self, source: str) -> str:
        """Runs the next cell. Gives, as JSON, its exception's name and what it needs but lacks."""
        self._cells += 1
        self._room = MAX_LINES
        stream = _Stream(self._print)
        try:
            with redirect_stdout(stream), redirect_stderr(stream):
                needs = self._run(source, f"<cell {self._cells}>")
        except BaseException as error:
            self._report(error)
            return json.dumps({"failed": type(error).__name__, "needs": []})
        return json.dumps({"failed": None, "needs": needs})

    def _run(self, source: str, name: str) -> list[str]:
        source = self._shell.transform_cell(source)
        linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
        statements = ast.parse(source, name).body
        is_quiet = self._shell.displayhook.semicolon_at_end_of_expression(source)
        needs = []
        for statement in statements:
            if statement is statements[-1] and isinstance(statement, ast.Expr) and not is_quiet:
                code = compile(ast.Expression(statement.value), name, "eval")
            else:
                code = compile(ast.Module([statement], []), name, "exec")
            try:
                if (value := eval(code, self._names)) is not None:
                    display(value)
                self._names.note(statement)
            except (Unavailable, ModuleNotFoundError, FileNotFoundError) as error:
                need = _need(error)
                self._names.lose(statement, code, need)
                # Importing numpy is harmless. It is using it that keeps a cell from running.
                if not (isinstance(statement, ast.Import | ast.ImportFrom) and need in NUMERICAL):
                    needs.append(need)
        return list(dict.fromkeys(needs))

    def _display(self, data: dict[str, Any]) -> None:
        self._spend(LINES_PER_DISPLAY)
        texts = {kind: data[kind] for kind in ("text/plain", "text/markdown") if kind in data}
        self._send(json.dumps({"html": outputs.html(data), "data": texts}))

    def _print(self, text: str) -> None:
        self._spend(max(text.count("\n"), len(text) / 100, 0.1))
        self._send(json.dumps({"html": outputs.text(text), "printed": True}))

    def _spend(self, lines: float) -> None:
        self._room -= lines
        if self._room < 0:
            raise TooMuchOutput(
                f"a cell may show about {MAX_LINES:,} lines, "
                f"or {MAX_LINES // LINES_PER_DISPLAY} values and steps"
            )

    def _report(self, error: BaseException) -> None:
        frames = traceback.extract_tb(error.__traceback__)
        places = [(frame.filename, frame.lineno, frame.line) for frame in frames]
        message = str(error)
        if isinstance(error, SyntaxError):
            places.append((error.filename or "", error.lineno, (error.text or "").strip()))
            message = error.msg
        lines = [
            f"{file.strip('<>').capitalize()}, line {number}: {line}"
            for file, number, line in places
            if file.startswith("<cell ")
        ]
        shown = outputs.error(type(error).__name__, message, lines[-_MAX_PLACES:])
        self._send(json.dumps({"html": shown}))


def _need(error: BaseException) -> str:
    """What was missing. A module that its own package lacks is a mistake, and is raised again."""
    if isinstance(error, FileNotFoundError):
        return f"the file {error.filename}"
    if isinstance(error, ModuleNotFoundError):
        package = (error.name or "").partition(".")[0]
        if not package or package in sys.modules:
            raise error
        return package
    return str(error)
