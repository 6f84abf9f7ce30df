"""From the core back to sympy: terms to show or to compute with, and the numbers that z3 found."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import sympy as sp
import z3
from sympy.logic.boolalg import Boolean

from ..core.meaning import signs
from ..core.normal import normal, size_written_out, written_out
from ..core.solver import Model
from ..core.terms import COMPARISONS, MAX_DIGITS, OPEN, Name, Term, is_whole, remembered, substitute
from ..errors import Undecided
from ..reader import logic, reading
from ..reader.functions import floor, gcd, remainder
from ..reader.logic import All, Bound, ForAll, If, Not, Total


def put(expression: sp.Basic, values: Mapping[Name, Term] | None = None) -> Any:
    """A term or a formula with values put in, and with its names and short ranges spelled out."""
    size_written_out(term := substitute(reading.as_typed(expression), values or {}))
    return written(term)


@remembered
def written(term: Term, depth: int = 0) -> Any:
    """A term or a formula as sympy's, which simplifies its arithmetic."""
    if operands := _as_remainder(term):
        return remainder(*(written(part, depth) for part in operands))
    parts = (written(part, depth) for part in term.parts)
    match term.kind:
        case "number":
            return sp.Rational(term.data)
        case "name":
            return _unknown(term.data.origin, *parts)
        case "index":
            return Bound("k" + "'" * (depth - term.data - 1), integer=True)
        case "witness":
            return sp.Dummy("index", dummy_index=int.from_bytes(term.key[:6]), integer=True)
        case "if":
            if (condition := next(parts)) in (sp.true, sp.false):
                return written(term.parts[1 if condition else 2], depth)
            then, otherwise = parts
            return then if then == otherwise else If(condition, then, otherwise)
        case "^" if term.parts[1].kind == "number" and not is_whole(term.parts[1]):
            base, exponent = parts
            # sympy takes factors out of a root by their signs. Unless the core agrees, hide them.
            if base.is_Mul or base.is_Pow:
                with suppress(Undecided, ValueError):
                    if normal(reading.as_typed(base**exponent)) is normal(term):
                        return base**exponent
                base = If(sp.true, base, sp.S.Zero)
            return base**exponent
        case "sum" | "all" if (bodies := written_out(term)) is not None:
            return (sp.Add if term.kind == "sum" else both)(*(written(x, depth) for x in bodies))
        case "sum" | "all":
            ends = zip(term.parts, (-sp.oo, sp.oo), strict=False)
            limits = (end if limit is OPEN else written(limit, depth) for limit, end in ends)
            index, body = Bound("k" + "'" * depth, integer=True), written(term.parts[2], depth + 1)
            binder = Total if term.kind == "sum" else ForAll
            return sp.true if body is sp.true else binder(index, *limits, body)
    if term.kind in COMPARISONS:
        return compare(next(parts), {"=": "=="}.get(term.kind, term.kind), next(parts))
    return _OPERATIONS[term.kind](*parts)


def _as_remainder(term: Term) -> tuple[Term, Term] | None:
    match term.parts:
        case [value, Term(parts=[Term(parts=[modulus, Term(kind="floor")]), _])]:
            if term.kind == "+" and term is reading.remainder(value, modulus):
                return value, modulus
    return None


def both(*formulas: Boolean) -> Boolean:
    """All of the formulas."""
    parts = list(dict.fromkeys(part for formula in formulas for part in logic.conjuncts(formula)))
    return sp.false if sp.false in parts else All(*parts) if parts[1:] else (*parts, sp.true)[0]


def negate(formula: Boolean) -> Boolean:
    """The opposite of a formula."""
    if formula is sp.true or formula is sp.false:
        return ~formula
    return formula.args[0] if isinstance(formula, Not) else Not(formula)


def compare(left: sp.Expr, operator: str, right: sp.Expr) -> Boolean:
    """A comparison. Only one between rational numbers is decided."""
    if left.is_Rational and right.is_Rational:
        return sp.Rel(left, right, operator)
    return logic.relation(left, operator, right)


_OPERATIONS = {"+": sp.Add, "*": sp.Mul, "^": sp.Pow, "floor": floor, "gcd": gcd}
_OPERATIONS |= {"and": both, "not": negate}


def _unknown(origin: Any, *arguments: sp.Expr) -> sp.Expr:
    if isinstance(origin, tuple):
        return origin[0][arguments]
    unknown = origin if isinstance(origin, sp.Symbol) else origin(*arguments)
    return (unknown - 1) / 2 if unknown.is_odd else unknown / 2 if unknown.is_even else unknown


def value_in(model: Model, term: Term) -> sp.Expr | None:
    """The number or the truth value that a solution gives a term, if it gives it one."""

    def value(node: Term) -> Any:
        if node in model.variables:
            return _exact(model.value(model.variables[node]))
        parts = map(value, node.parts)
        match node.kind:
            case "number":
                return written(node)
            case "and" | "not" | "+" | "*":
                return _OPERATIONS[node.kind](*parts)
            case "name" | "sum" if node.kind == "sum" or not node.parts:  # z3 had no need of it
                return sp.Integer(min(signs(node), key=lambda sign: (abs(sign), -sign)))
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
    return found if term.sort == "f" or found.is_real else None


def _exact(value: z3.ExprRef) -> sp.Expr:
    if z3.is_algebraic_value(value):
        polynomial = sp.Poly([_exact(c) for c in reversed(value.poly())], sp.Symbol("x"))
        return sp.rootof(polynomial, value.index() - 1)
    is_number = z3.is_int_value(value) or z3.is_rational_value(value)
    if is_number and len(digits := value.as_string()) < MAX_DIGITS:
        return sp.Rational(*map(int, digits.split("/")))
    raise Undecided("z3 proposed a counterexample with a value that cannot be read")
