"""What a symbol's declaration, such as ``positive=True``, says about its values."""

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp
from sympy.core.assumptions import assumptions

_SIGNS = ("negative", "zero", "positive")
_COMPARISON_WITH_ZERO: dict[tuple[str, ...], str] = {  # by the signs that are ruled out
    ("negative",): ">=",
    ("zero",): "distinct",
    ("positive",): "<=",
    ("negative", "zero"): ">",
    ("zero", "positive"): "<",
    ("negative", "positive"): "=",
}


@dataclass(frozen=True)
class Declaration:
    """All that sympy deduces from a declaration."""

    facts: frozenset[tuple[str, bool]]

    @staticmethod
    def of(unknown: sp.Expr) -> "Declaration":
        """The declaration of a symbol, or of the values of an unknown function or sequence."""
        facts = unknown.assumptions0 if unknown.is_Symbol else assumptions(unknown)
        return Declaration(frozenset(facts.items()))

    def says(self, name: str, value: bool = True) -> bool:
        """Whether the property is known to hold, or known to fail."""
        return (name, value) in self.facts

    @property
    def is_real(self) -> bool:
        """A symbol is real, unless its declaration names a set with other numbers in it."""
        wider = self.says("complex") or self.says("extended_real") or self.says("real", False)
        return self.says("real") or not wider

    @property
    def sign(self) -> str | None:
        """How every value compares with zero."""
        return _COMPARISON_WITH_ZERO.get(self._ruled_out)

    def follows_from_sign_and(self, *kinds: str) -> bool:
        """Whether every number of these kinds obeys the declaration, if it has the right sign."""
        return self.facts <= _consequences(kinds, self._ruled_out)

    def admits(self, number: sp.Expr) -> bool:
        """Whether the number is known to obey the declaration."""
        return all(getattr(number, f"is_{name}") is value for name, value in self.facts)

    @property
    def _ruled_out(self) -> tuple[str, ...]:
        return tuple(sign for sign in _SIGNS if self.says(sign, False))


@lru_cache
def _consequences(true: tuple[str, ...], false: tuple[str, ...]) -> frozenset[tuple[str, bool]]:
    if false == _SIGNS:  # no real number is left
        return frozenset()
    facts = dict.fromkeys(true, True) | dict.fromkeys(false, False)
    return frozenset(sp.Dummy(**facts).assumptions0.items())
