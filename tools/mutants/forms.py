"""Each closed form in `lsp.formulas` is corrupted, and a step of some chapter must fail."""

import importlib
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import sympy as sp

import lsp
from lsp import formulas

from ..book import notebooks
from .running import Fate, Namespace, briefly, is_failed_step, run, statements


def closed_forms() -> list[str]:
    """Every formula in the module, so that a new one cannot go without a derivation."""
    return [
        name
        for name, value in vars(formulas).items()
        if isinstance(value, sp.Basic) and not value.is_Symbol
    ]


def fates(name: str) -> list[Fate]:
    """The form is made 1% too large, and 1% too small. In a condition, one side is."""
    form, chapters, found = getattr(formulas, name), _chapters_with(name), []
    for factor in (sp.Rational(101, 100), sp.Rational(99, 100)):
        if isinstance(form, sp.Expr):
            wrong = factor * form
        else:
            wrong = form.xreplace({le: factor * le.lhs <= le.rhs for le in form.atoms(sp.Le)})
        with _replaced(name, wrong), briefly():
            failed = next(filter(_has_failed_step, chapters), None)
        found.append(Fate(f"formulas.{name} times {factor}", failed and f"a step in {failed.stem}"))
    return found


@contextmanager
def _replaced(name: str, wrong: sp.Basic) -> Iterator[None]:
    """The statements in `lsp.theory` hold copies of the forms, so it is imported afresh."""
    theory = [module for module in sys.modules if module.startswith("lsp.theory")]
    genuine = {module: sys.modules.pop(module) for module in theory}
    with patch.object(formulas, name, wrong), patch.object(lsp, "theory"):
        importlib.import_module("lsp.theory")
        yield
    for module in [module for module in sys.modules if module.startswith("lsp.theory")]:
        del sys.modules[module]
    sys.modules.update(genuine)


def _chapters_with(name: str) -> list[Path]:
    """Those that name the form, and then those that import statements which do."""
    word = re.compile(rf"\b{name}\b")
    files = Path(lsp.__file__).with_name("theory").glob("*.py")
    modules = [path.stem for path in files if word.search(path.read_text(encoding="utf-8"))]
    code = {
        path: "\n".join(cell.source for cell in notebooks.code_cells(notebooks.read(path)))
        for path in notebooks.listed()
    }
    direct = [path for path in code if word.search(code[path])]
    return direct + [p for p in code if p not in direct and any(m in code[p] for m in modules)]


def _has_failed_step(path: Path) -> bool:
    namespace: Namespace = {}
    for statement in statements(path):
        try:
            run(statement, namespace)
        except Exception as error:  # an example may break before the derivation is reached
            if is_failed_step(error):
                return True
    return False
