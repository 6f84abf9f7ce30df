"""Equations that hold by clearing denominators and expanding, which sympy does faster than z3."""

import sympy as sp

from .trees import Tree
from .unknowns import Unknowns


def is_identity(claim: Tree, unknowns: Unknowns) -> bool:
    """Whether the claim holds wherever its denominators and radicands allow it a meaning."""
    if claim[0] == "and":
        return all(is_identity(part, unknowns) for part in claim[1:])
    if claim[0] != "=":
        return False
    difference = _expression(claim[1], unknowns) - _expression(claim[2], unknowns)
    if _differs_from_zero(difference):  # expanding can take minutes, so try one point first
        return False
    numerator, _ = sp.together(difference).as_numer_denom()
    return sp.expand(numerator) == 0


def _expression(tree: Tree, unknowns: Unknowns) -> sp.Expr:
    if isinstance(tree, tuple):
        operations = {"+": sp.Add, "*": sp.Mul, "^": sp.Pow, "/": lambda a, b: a / b}
        return operations[tree[0]](*(_expression(part, unknowns) for part in tree[1:]))
    if tree in unknowns.roots:
        radicand, degree = unknowns.roots[tree]
        return sp.root(_expression(radicand, unknowns), degree)
    if not isinstance(tree, str):
        return sp.Rational(tree)
    declared = [s.assumptions0 for s, name in unknowns.symbols.items() if name == tree]
    return sp.Symbol(tree, **(declared[0] if declared else {"real": True}))


def _differs_from_zero(expression: sp.Expr) -> bool:
    point = {
        symbol: sp.Rational(index**2 + 101, -97 if symbol.is_nonpositive else 97)
        for index, symbol in enumerate(sorted(expression.free_symbols, key=str))
    }
    value = expression.xreplace(point).evalf(chop=True)
    return bool(value.is_finite and value != 0)
