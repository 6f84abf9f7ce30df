"""What a symbol's declaration, such as ``positive=True``, says about its values."""

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

_SIGNS = {-1: "negative", 0: "zero", 1: "positive"}


@dataclass(frozen=True)
class Declaration:
    """All that sympy deduces from a declaration."""

    facts: frozenset[tuple[str, bool]]

    @staticmethod
    def of(unknown: sp.Expr) -> "Declaration":
        """The declaration of a symbol, or of the values of an unknown function or sequence."""
        if isinstance(unknown, AppliedUndef):
            facts = unknown.func.default_assumptions
        else:
            facts = (unknown.base if isinstance(unknown, sp.Indexed) else unknown).assumptions0
        return Declaration(frozenset(fact for fact in facts.items() if fact[1] is not None))

    def says(self, name: str, value: bool = True) -> bool:
        """Whether the property is known to hold, or known to fail."""
        return (name, value) in self.facts

    @property
    def is_real(self) -> bool:
        """A symbol is real, unless its declaration names a set with other numbers in it."""
        wider = self.says("complex") or self.says("extended_real") or self.says("real", False)
        return self.says("real") or not wider

    @property
    def signs(self) -> frozenset[int]:
        """Those that a real value may have."""
        return frozenset(sign for sign, word in _SIGNS.items() if word not in self._ruled_out)

    def follows_from_sign_and(self, *kinds: str) -> bool:
        """Whether every number of these kinds obeys the declaration, if it has the right sign."""
        return self.facts <= _consequences(kinds, self._ruled_out)

    def admits(self, number: sp.Expr) -> bool:
        """Whether the number is known to obey the declaration."""
        return all(getattr(number, f"is_{name}") is value for name, value in self.facts)

    @property
    def _ruled_out(self) -> tuple[str, ...]:
        return tuple(word for word in _SIGNS.values() if self.says(word, False))


@lru_cache
def _consequences(true: tuple[str, ...], false: tuple[str, ...]) -> frozenset[tuple[str, bool]]:
    if len(false) == len(_SIGNS):  # no real number is left
        return frozenset()
    facts = dict.fromkeys(true, True) | dict.fromkeys(false, False)
    return frozenset(sp.Dummy(**facts).assumptions0.items())
