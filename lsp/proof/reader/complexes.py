"""The symbols that are declared complex, and that may still be read as real."""

import sympy as sp
from sympy.logic.boolalg import Boolean

from .declarations import Declaration


def as_good_as_real(claim: Boolean, given: list[Boolean]) -> set[sp.Symbol]:
    """A hypothesis such as w > 1 makes w real, and an identity on the reals holds beyond them."""
    declared = {s: Declaration.of(s) for s in sp.Tuple(claim, *given).atoms(sp.Symbol)}
    symbols = {
        symbol
        for symbol, facts in declared.items()
        if facts.says("complex") and not facts.says("real") and not facts.says("real", False)
    }
    orders = [part for part in given if isinstance(part, sp.Lt | sp.Le | sp.Gt | sp.Ge)]
    ordered = symbols & {side for order in orders for side in order.args}
    rest = {symbol for symbol in symbols - ordered if len(declared[symbol].signs) == 3}
    return ordered | rest if rest and _is_rational_equation(claim, given, rest) else ordered


def _is_rational_equation(claim: Boolean, given: list[Boolean], symbols: set[sp.Symbol]) -> bool:
    """The hypotheses may say of the symbols only that some polynomials are not zero."""
    nonzero: set[sp.Expr] = set()

    def is_rational(term: sp.Basic, denominators: set[sp.Expr]) -> bool:
        if term.is_Symbol or not term.free_symbols & symbols:
            return True
        if term.is_Pow and term.exp.is_Integer:
            if term.exp < 0:
                return term.base in denominators
            return is_rational(term.base, denominators)
        is_arithmetic = term.is_Add or term.is_Mul
        return is_arithmetic and all(is_rational(part, denominators) for part in term.args)

    def is_relation(part: Boolean, kind: type[sp.Rel], denominators: set[sp.Expr]) -> bool:
        return isinstance(part, kind) and all(is_rational(side, denominators) for side in part.args)

    for hypothesis in (part for part in given if part.free_symbols & symbols):
        if not is_relation(hypothesis, sp.Ne, set()):
            return False
        nonzero |= {hypothesis.lhs - hypothesis.rhs, hypothesis.rhs - hypothesis.lhs}
    return all(is_relation(part, sp.Eq, nonzero) for part in sp.And.make_args(claim))
