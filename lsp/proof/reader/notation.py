"""Names for terms and formulas. A page prints the name, and a proof sees what it stands for."""

from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean


class Notation(sp.Basic):
    """A short name for `body`. It is an atom, so `subs` cannot part the name from its meaning."""

    label: str
    body: sp.Basic
    #: The chapter that spells the name out, and the symbols whose declarations it states.
    chapter: str
    standing: frozenset[Any]
    #: LaTeX that a statement prints to explain the name, in place of the body.
    meaning: str

    def __new__(
        cls,
        label: str,
        body: sp.Basic,
        chapter: str = "",
        standing: frozenset[Any] = frozenset(),
        meaning: str = "",
    ) -> Any:
        self = sp.Basic.__new__(cls)
        self.label, self.body, self.meaning = label, body, meaning
        self.chapter, self.standing = chapter, standing
        return self

    @property
    def free_symbols(self) -> set[sp.Basic]:
        return self.body.free_symbols

    def _hashable_content(self) -> tuple[Any, ...]:
        return (self.label, self.body)

    def _sympystr(self, printer: Any) -> str:
        return self.label


class NamedTerm(Notation, sp.AtomicExpr):
    """A term with a name in LaTeX."""

    is_commutative = is_real = True
    is_number = False

    def _eval_is_integer(self) -> bool | None:
        return self.body.is_integer or None

    def _latex(self, printer: Any) -> str:
        return f"{{{self.label}}}"


class NamedFormula(Notation, Boolean):
    """A formula with a name in words, which may hold $mathematics$."""


def named(label: str, term: Any) -> sp.Expr:
    """A term that pages print as `label`, in LaTeX. A proof sees the term itself."""
    return NamedTerm(label, sp.S(term))
