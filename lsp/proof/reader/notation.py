"""Names for terms and formulas. A page prints the name, and a proof sees what it stands for."""

from fractions import Fraction
from typing import Any, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean


class Setting(NamedTuple):
    """What a family of names speaks of, such as one cycle of a model. Texts hold $mathematics$."""

    model: str = ""  # as in "for one product"
    is_general: bool = False  # it is the model as its chapter states it
    standing: frozenset[Any] = frozenset()  # the unknowns whose declarations that chapter states
    values: sp.Tuple = sp.Tuple()  # all that is filled in, which tells one setting from another
    changes: tuple[sp.Eq, ...] = ()  # the values that were put for
    replaced: frozenset[Any] = frozenset()  # these unknowns of the model,
    in_place: str = ""  # as in ", with 1 in place of d",
    equations: str = ""  # or as in "d = 1", if they can be read so
    name: str = ""  # LaTeX
    meaning: str = ""  # what that name stands for
    quoted: tuple[sp.Basic, ...] = ()  # the terms that it, or a label, prints


class Notation(sp.Basic):
    """A short name for `body`. It is an atom, so `subs` cannot part the name from its meaning."""

    label: str
    body: sp.Basic
    #: The chapter that spells the name out, or a text that does so in place of the body.
    chapter: str
    meaning: str
    setting: Setting

    def __new__(
        cls,
        label: str,
        body: sp.Basic,
        chapter: str = "",
        meaning: str = "",
        setting: Setting | None = None,
    ) -> Any:
        self = sp.Basic.__new__(cls)
        self.label, self.body, self.chapter, self.meaning = label, body, chapter, meaning
        self.setting = setting or Setting()
        return self

    def __setattr__(self, attribute: str, value: Any) -> None:
        if attribute in vars(self) and attribute in Notation.__annotations__:
            raise AttributeError("a name cannot be changed: make another")
        super().__setattr__(attribute, value)

    @property
    def free_symbols(self) -> set[sp.Basic]:
        return self.body.free_symbols

    def _hashable_content(self) -> tuple[Any, ...]:
        # sympy's cache swaps equal terms, so names that are explained differently must differ.
        about = self.setting
        return self.label, self.body, self.meaning, about.model, about.meaning, about.values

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
    if not isinstance(label, str):
        raise TypeError(f'the label comes first, as in named("A", x**2), and is text: not {label}')
    if not label.strip() or "$" in label:
        raise ValueError(f"a label is some LaTeX, without dollar signs: not {label!r}")
    if isinstance(term, bool) or not isinstance(term, sp.Expr | int | float | Fraction):
        raise TypeError(f"only a sympy term or a number can be named, not {term!r}")
    return NamedTerm(label, sp.S(term))
