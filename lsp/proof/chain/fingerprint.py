"""A short name for a claim, by which one chapter's citation finds another chapter's proof."""

import hashlib
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from ..reader.logic import conjuncts
from ..reader.reading import declarations, names_in


def fingerprint(given: Boolean, conclusion: Boolean) -> str:
    """A hash of all that a claim says, its declarations included. Both parts have been read."""
    names = sorted(map(_declared, names_in(given) | names_in(conclusion)))
    for name, following in zip(names, names[1:], strict=False):
        if name[:2] == following[:2]:
            raise ValueError(f"two different symbols are called {name[0]}: declare it only once")
    spelling = repr([sorted(map(_spelling, conjuncts(given))), _spelling(conclusion)])
    return hashlib.sha256(spelling.encode()).hexdigest()[:24]


def _declared(name: Any) -> tuple[str, bool, list[str]]:
    return name.name, isinstance(name, sp.Symbol), sorted(declarations(name))


def _spelling(node: sp.Basic) -> str:
    if node.is_Symbol:
        return f"{type(node).__name__}{_declared(node)}"
    if not node.args:
        return str(node)
    head = _declared(node.func) if isinstance(node, AppliedUndef) else type(node).__name__
    parts = list(map(_spelling, node.args))
    return f"{head}({','.join(sorted(parts) if node.is_Add or node.is_Mul else parts)})"
