"""Substitution in sympy's trees, for a chapter to compute with. The kernel has its own.

Names are spelled out, short ranges are written out, and sympy simplifies the arithmetic.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from ..core.normal import MAX_WRITTEN_OUT
from ..errors import Undecided
from ..reader import reading
from ..reader.functions import ceiling, floor
from ..reader.logic import (
    COMPARISONS,
    All,
    Bound,
    ForAll,
    If,
    Not,
    Total,
    conjuncts,
    relation,
    spelled_out,
)
from ..reader.notation import NamedFormula, NamedTerm

_SHORT = 100
_WAITING = {sp.floor: floor, sp.ceiling: ceiling}
Values = frozenset[tuple[Any, Any]]


class Rule(NamedTuple):
    """What is put for an unknown function: a term in some whole variables."""

    variables: tuple[sp.Symbol, ...]
    term: sp.Expr


def read_values(values: Mapping[Any, Any]) -> dict[Any, Any]:
    """``{x: term, f(j): term}``, ready for `put`. It refuses what the kernel would."""
    reading.read_values(values)
    return {
        head.func if head.args else head: Rule(head.args, term) if head.args else term
        for head, value in values.items()
        for term in [put(sp.S(value))]
    }


def put(expression: sp.Basic, values: Mapping[Any, Any] | None = None) -> Any:
    """Puts terms for symbols and rules for functions, all at once, and renames bound variables."""
    return _rebuild(expression, frozenset((values or {}).items()), 0, MAX_WRITTEN_OUT)


@lru_cache(maxsize=2**16)
def _rebuild(node: sp.Basic, values: Values, depth: int, room: int) -> Any:
    parts = (_rebuild(part, values, depth, room) for part in node.args)
    match node:
        case sp.Symbol():
            return dict(values).get(node, node)
        case NamedTerm() | NamedFormula():
            return _rebuild(node.body, values, depth, room)
        case AppliedUndef():
            if (rule := dict(values).get(node.func)) is None:
                return node.func(*map(sp.expand, parts))
            if len(rule.variables) != len(node.args):
                raise ValueError(f"{node} is given a value for another number of indices")
            return _rebuild(rule.term, frozenset(zip(rule.variables, parts, strict=True)), depth, room)
        case ForAll() | Total():
            return _bind(node, values, depth, room)
        case sp.Sum() if len(node.limits[-1]) == 3:
            *inner, limits = node.limits
            term = sp.Sum(node.function, *inner) if inner else node.function
            return _bind(Total(*limits, term), values, depth, room)
        case sp.Rel():
            return compare(next(parts), node.rel_op, next(parts))
        case All():
            return both(*parts)
        case Not():
            return negate(*parts)
        case If():
            condition, then, otherwise = parts
            if condition is sp.true or then == otherwise:
                return then
            return otherwise if condition is sp.false else If(condition, then, otherwise)
    if (plain := spelled_out(node)) is not None:
        return _rebuild(plain, values, depth, room)
    if node.args and not isinstance(node, sp.Add | sp.Mul | sp.Pow | sp.Function):
        raise Undecided(f"nothing can be put into {node}: work it out with doit()")
    return _WAITING.get(node.func, node.func)(*parts) if node.args else node


def _bind(node: ForAll | Total, values: Values, depth: int, room: int) -> Any:
    index, *limits, body = node.args
    low, high = (_rebuild(limit, values, depth, room) for limit in limits)

    def at(value: sp.Expr, depth: int, room: int) -> Any:
        return _rebuild(body, frozenset((dict(values) | {index: value}).items()), depth, room)

    if low.is_Integer and high.is_Integer and 0 <= (length := int(high - low) + 1) <= _SHORT:
        if length > room:
            raise Undecided(f"its ranges have more than {MAX_WRITTEN_OUT:,} terms to write out")
        parts = [at(low + step, depth, room // length) for step in range(length)]
        return sp.Add(*parts) if isinstance(node, Total) else both(*parts)
    body = at(bound(depth), depth + 1, room)
    return sp.true if body is sp.true else node.func(bound(depth), low, high, body)


def bound(depth: int) -> Bound:
    """The variable of a binder that stands inside this many others."""
    return Bound("k" + "'" * depth, integer=True)


def both(*formulas: Boolean) -> Boolean:
    """All of the formulas."""
    parts = list(dict.fromkeys(part for formula in formulas for part in conjuncts(formula)))
    if sp.false in parts:
        return sp.false
    return All(*parts) if len(parts) > 1 else parts[0] if parts else sp.true


def negate(formula: Boolean) -> Boolean:
    """The opposite of a formula."""
    if formula is sp.true or formula is sp.false:
        return ~formula
    return formula.args[0] if isinstance(formula, Not) else Not(formula)


def compare(left: sp.Expr, operator: str, right: sp.Expr) -> Boolean:
    """A comparison, written with =, ≠, < or ≤. Only one between rational numbers is decided."""
    if left.is_Rational and right.is_Rational:
        return sp.true if COMPARISONS[operator](left, right) else sp.false
    if operator in (">", ">="):
        return relation(right, operator.replace(">", "<"), left)
    return relation(left, operator, right)
