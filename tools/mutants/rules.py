"""Each rule and each cost of the model is corrupted, and the property test must fail."""

from collections.abc import Iterator
from contextlib import redirect_stdout
from functools import cache
from io import StringIO
from unittest.mock import patch

import pytest
import sympy as sp

from lsp.theory import model

from ..book.notebooks import ROOT, BookError
from .running import Fate

_TEST = "tests/test_rules.py"


def formulas() -> dict[str, dict[str, sp.Basic]]:
    """The name of each rule and cost, with the table that holds it."""
    return {name: table for table in (model.RULES, model.DAY_RULES, model.COSTS) for name in table}


def fates(name: str) -> list[Fate]:
    """Those of the mutants of one rule or cost."""
    table, found = formulas()[name], []
    _require_passing()
    for words, wrong in _corruptions(table[name]):
        with patch.dict(table, {name: wrong}):
            has_failed = _test() == pytest.ExitCode.TESTS_FAILED
        found.append(Fate(f"the model's {name!r} with {words}", _TEST if has_failed else None))
    return found


def _corruptions(formula: sp.Basic) -> Iterator[tuple[str, sp.Basic]]:
    if isinstance(formula, sp.Expr):
        yield "1% added", formula * sp.Rational(101, 100)
    for part in sp.ordered(formula.atoms(sp.Rel)):
        moved = part.func(part.lhs, part.rhs + 1, evaluate=False)
        for wrong in (sp.true, sp.false, moved):
            yield f"{wrong} for {part}", formula.xreplace({part: wrong})


@cache
def _require_passing() -> None:
    if _test() != pytest.ExitCode.OK:
        raise BookError(f"{_TEST} fails as it is")


def _test() -> int:
    with redirect_stdout(StringIO()):
        return pytest.main(["-x", "-q", "--tb=no", "-p", "no:cacheprovider", str(ROOT / _TEST)])
