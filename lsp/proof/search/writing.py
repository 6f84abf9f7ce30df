"""From the core back to sympy: terms for a message to show, and the numbers that z3 found."""

from typing import Any

import sympy as sp
import z3

from ..core.normal import normal
from ..core.solver import Model
from ..core.terms import COMPARISONS, MAX_DIGITS, OPEN, Term
from ..errors import Undecided
from ..reader.functions import floor, gcd
from ..reader.logic import ForAll, If, Total, relation
from .putting import both, bound, negate

_OPERATIONS = {"+": sp.Add, "*": sp.Mul, "^": sp.Pow, "floor": floor, "gcd": gcd, "if": If}
_OPERATIONS |= {"and": both, "not": negate}


def written(term: Term, depth: int = 0) -> Any:
    """A term or a formula in normal form, as sympy's."""
    parts = (written(part, depth) for part in term.parts)
    match term.kind:
        case "number":
            return sp.Rational(term.data)
        case "name":
            return _unknown(term.data.origin, *parts)
        case "index":
            return bound(depth - term.data - 1)
        case "witness":
            return sp.Dummy("index", dummy_index=int.from_bytes(term.key[:6]), integer=True)
        case "sum" | "all":
            ends = zip(term.parts, (-sp.oo, sp.oo), strict=False)
            limits = (end if limit is OPEN else written(limit, depth) for limit, end in ends)
            binder = Total if term.kind == "sum" else ForAll
            return binder(bound(depth), *limits, written(term.parts[2], depth + 1))
    if term.kind in COMPARISONS:
        return relation(next(parts), {"=": "=="}.get(term.kind, term.kind), next(parts))
    return _OPERATIONS[term.kind](*parts)


def _unknown(origin: Any, *arguments: sp.Expr) -> sp.Expr:
    if isinstance(origin, tuple):
        return origin[0][arguments]
    unknown = origin if isinstance(origin, sp.Symbol) else origin(*arguments)
    return (unknown - int(bool(unknown.is_odd))) / 2 if unknown.is_even or unknown.is_odd else unknown


def value_in(model: Model, term: Term) -> sp.Expr | None:
    """The number that a solution gives a term, if it gives it one."""

    def value(node: Term) -> Any:
        if node in model.variables:
            return _exact(model.value(model.variables[node]))
        parts = map(value, node.parts)
        match node.kind:
            case "number":
                return written(node)
            case "and" | "not" | "+" | "*":
                return _OPERATIONS[node.kind](*parts)
            case "^" if node.parts[1].kind == "number":
                return sp.Pow(*parts)
            case "if":
                return value(node.parts[1 if next(parts) else 2])
            case relation if relation in COMPARISONS:
                return sp.Rel(*parts, {"=": "=="}.get(relation, relation))
        raise LookupError

    try:
        found = value(normal(term))
    except (LookupError, TypeError):  # z3 never met one of its atoms, or sympy cannot compare two
        return None
    return found if found.is_real else None


def _exact(value: z3.ExprRef) -> sp.Expr:
    if z3.is_algebraic_value(value):
        polynomial = sp.Poly([_exact(c) for c in reversed(value.poly())], sp.Symbol("x"))
        return sp.rootof(polynomial, value.index() - 1)
    is_number = z3.is_int_value(value) or z3.is_rational_value(value)
    if is_number and len(digits := value.as_string()) < MAX_DIGITS:
        return sp.Rational(*map(int, digits.split("/")))
    raise Undecided("z3 proposed a counterexample with a value that cannot be read")
