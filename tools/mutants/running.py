"""Runs a chapter's code one statement at a time, with no kernel and no output."""

import ast
import inspect
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from io import StringIO
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

from IPython.display import display

import lsp
from lsp.proof.chain import proof
from lsp.proof.chain.proof import Proof
from lsp.proof.core import solver

from ..book import cells, notebooks

Namespace = dict[str, Any]

_CHECKS = {inspect.unwrap(f).__code__ for f in (lsp.Result.prove, Proof._derived, Proof.conclude)}


@contextmanager
def briefly() -> Iterator[None]:
    """z3 can dwell on a false claim, and nobody reads why a step failed.

    No step of the book needs half of this time.
    """
    unexplained = patch.object(proof, "explain", return_value=lsp.Undecided())
    with patch.object(solver, "BACKSTOP_SECONDS", 3), unexplained:
        yield


class Fate(NamedTuple):
    """A mutant, and what failed because of it, or else why it says no more than the original."""

    mutant: str
    killer: str | None
    excuse: str = ""
    #: A proof may fail only because it no longer fits. This says that the mutant is false.
    is_false: bool = False

    @property
    def outcome(self) -> str:
        """One word."""
        return "killed" if self.killer else "equivalent" if self.excuse else "survived"

    def __str__(self) -> str:
        verdict = f"fails {self.killer}" if self.killer else self.excuse or "SURVIVED"
        return f"{self.mutant}: {verdict}" + ", and is false on its example" * self.is_false


def statements(path: Path) -> list[ast.stmt]:
    """A chapter's top-level statements, less those that need IPython."""
    code = notebooks.code_cells(notebooks.read(path))
    nodes = (node for cell in code for node in cells.statements(cell.source))
    return [node for node in nodes if "get_ipython()" not in ast.unparse(node)]


def run(statement: ast.stmt, namespace: Namespace) -> None:
    """Cross-checks are skipped: nothing rests on them."""
    namespace.setdefault("display", display)
    with patch.object(lsp.Result, "cross_check"), redirect_stdout(StringIO()):
        exec(compile(ast.Module([statement], []), "chapter", "exec"), namespace)


def is_failed_step(error: Exception) -> bool:
    """Only this shows that something is *derived*. A broken example or figure does not."""
    frames = {frame.f_code for frame, _ in traceback.walk_tb(error.__traceback__)}
    return isinstance(error, lsp.Refuted | lsp.Undecided) and bool(frames & _CHECKS)
