"""Formulas as nested tuples in z3's own notation, such as ``("<", "v0", ("+", 1, "v1"))``.

z3 reads them as text, which is many times faster than building them through its Python classes.
"""

import math
from fractions import Fraction
from typing import Any

from .errors import Undecided

#: A number, a variable's name, "true", "false", or an operator followed by its arguments.
Tree = Any
Number = int | Fraction

MAX_DIGITS = 4000  # Python will not print an integer that is much longer
_TOO_LONG = 10**MAX_DIGITS


def add(*terms: Tree) -> Tree:
    """A sum, with its numbers gathered in front."""
    constant = sum(term for term in terms if isinstance(term, Number))
    rest = [term for term in terms if not isinstance(term, Number)]
    return _join("+", [constant, *rest] if constant else rest, 0)


def multiply(*factors: Tree) -> Tree:
    """A product, with its numbers gathered in front."""
    constant = math.prod(factor for factor in factors if isinstance(factor, Number))
    rest = [factor for factor in factors if not isinstance(factor, Number)]
    return _join("*", rest if constant == 1 else [constant, *rest], 1) if constant else 0


def power(base: Tree, exponent: int) -> Tree:
    """A whole power. z3 leaves 1/0 unconstrained."""
    if isinstance(base, Number) and base != 0:
        return short(Fraction(base) ** exponent)
    if exponent < 0:
        return power(("/", 1, base), -exponent)
    return 1 if exponent == 0 else base if exponent == 1 else ("^", base, exponent)


def every(*formulas: Tree) -> Tree:
    """A conjunction."""
    return _join("and", list(formulas), "true")


def some(*formulas: Tree) -> Tree:
    """A disjunction."""
    return _join("or", list(formulas), "false")


def _join(operator: str, parts: list[Tree], empty: Tree) -> Tree:
    return (operator, *parts) if len(parts) > 1 else parts[0] if parts else empty


def short(number: Number) -> Number:
    """The number itself, unless it is too long to print."""
    if max(abs(number.numerator), number.denominator) >= _TOO_LONG:
        raise Undecided(f"a number in the claim is past the limit of {MAX_DIGITS:,} digits")
    return number


def text(tree: Tree) -> str:
    """The tree in SMT-LIB."""
    if isinstance(tree, str):
        return tree
    if isinstance(tree, tuple):
        if tree[0] == "^":
            return f"(let ((base {text(tree[1])})) (*{' base' * tree[2]}))"
        return f"({' '.join(map(text, tree))})"
    if short(tree) < 0:
        return f"(- {text(-tree)})"
    return str(tree) if tree.denominator == 1 else f"(/ {tree.numerator} {tree.denominator})"
