"""Formulas as plain text, for error messages. The names that the reader gave are put back."""

import re
from collections.abc import Iterable
from typing import Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from ..core.normal import normal
from ..reader.logic import Bound
from ..reader.notation import NamedTerm, Notation
from ..reader.reading import read_term
from ..search.writing import written


def as_text(latex: str) -> str:
    """A label or a sentence, without its LaTeX."""
    latex = re.sub(r"\\frac\{(\w+)\}\{(\w+)\}", r"\1/\2", latex)
    return re.sub(r"\\left|\\right|[$\\{}]", "", re.sub(r"\\(bar|hat) (\w)", r"\2_\1", latex))


class Plain(StrPrinter):
    """Prints parts of some formulas. An index has the same letter in all of them."""

    def __init__(self, formulas: Iterable[sp.Basic], names: Iterable[NamedTerm] = ()) -> None:
        super().__init__()
        spelled_out = {written(normal(read_term(name))): name for name in names}
        self._names = {term: name for term, name in spelled_out.items() if not term.is_Atom}
        symbols = sp.Tuple(*formulas).atoms(sp.Symbol)
        unnamed = {s for s in symbols if isinstance(s, Bound) or s.name == "index"}
        taken = {s.name for s in symbols - unnamed} | {name.label for name in self._names.values()}
        letters = [letter for letter in "jimkl" if letter not in taken]
        self._letters: dict[sp.Symbol, str] = {}
        for kind in (sp.Dummy, Bound):  # the innermost index is most often a phase, j
            indices = [s for s in unnamed if isinstance(s, kind)]
            indices.sort(key=lambda s: (s.name, getattr(s, "dummy_index", 0)), reverse=True)
            self._letters |= dict(zip(indices, letters, strict=False))
            letters = letters[len(indices) :]

    def __call__(self, formula: sp.Basic) -> str:
        return str(self.doprint(formula))

    def _print(self, node: Any, **options: Any) -> str:
        node = self._names.get(node, node) if isinstance(node, sp.Basic) else node
        match node:
            case Notation():
                return as_text(node.label)
            case sp.Symbol():
                return self._letters.get(node, node.name)
            case sp.Rel():
                operator = "=" if node.rel_op == "==" else node.rel_op
                return f"{self._print(node.lhs)} {operator} {self._print(node.rhs)}"
            case sp.And() | sp.Or():
                return f" {type(node).__name__.lower()} ".join(map(self._clause, node.args))
            case sp.Implies():
                return "if {} then {}".format(*map(self._clause, node.args))
            case sp.Equivalent():
                return " if and only if ".join(map(self._clause, node.args))
            case sp.Sum() if len(node.limits) == 1:
                parts = map(self._print, (node.function, *node.limits[0]))
                return "sum({} for {} = {}, ..., {})".format(*parts)
        return str(super()._print(node, **options))

    def parenthesize(self, item: Any, level: int, strict: bool = False) -> str:
        text = str(super().parenthesize(item, level, strict))
        # A star in a name would run into that of a product or a power.
        return f"({text})" if text.endswith("*") and level >= PRECEDENCE["Mul"] else text

    def _clause(self, node: sp.Basic) -> str:
        return ("{}" if isinstance(node, sp.Rel | Notation) else "({})").format(self._print(node))
