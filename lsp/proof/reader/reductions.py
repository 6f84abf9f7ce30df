"""What only `prove` reads, reduced to the core's language.

A truth value P is P > 0 for a real P, and an odd number is 2k + 1. What a term needs in order to
have a meaning joins it, as the condition of an "only".
"""

from collections.abc import Callable, Collection
from dataclasses import replace

import sympy as sp

from ..core import calculus
from ..core.meaning import ALLOWS, domain, has_sign
from ..core.terms import TRUE, Name, Term, both, compare, either, is_whole
from ..errors import Undecided
from . import functions
from .declarations import Declaration
from .logic import ForAll, Total
from .reading import Reader, Scope, remainder

_MOST_CHECKED = 1000  # values of an index, against a declaration such as prime
_MOST_DERIVATIVES = 100
_KEEPS = "the variable of {} keeps to its declaration"


class Reduction(Reader):
    """Reads one claim with its hypotheses, and notes what a message may have to name."""

    def __init__(self, as_real: Collection[sp.Symbol]) -> None:
        super().__init__()
        self._as_real = as_real
        #: Each symbol, and each value of an unknown function, as it was read.
        self.unknowns: dict[sp.Expr, Term] = {}
        #: What some term needs, with words for it and the expression that belongs in their braces.
        self.needs: dict[Term, tuple[str, sp.Basic]] = {}

    def _formula(self, node: sp.Basic, scope: Scope = ()) -> Term:
        if isinstance(node, ForAll):
            raise self._refusal(node, "a quantifier needs a chained proof")
        if not isinstance(node, sp.Symbol) or node in dict(scope):
            return super()._formula(node, scope)
        truth = compare(Name(node.name, origin=node)(), ">", 0)
        if Declaration.of(node).says("complex") or self.unknowns.setdefault(node, truth) != truth:
            raise TypeError(f"{node} is a number, so it cannot also stand for a claim")
        return truth

    def _term(self, node: sp.Basic, scope: Scope = ()) -> Term:
        parts = (self.term(part, scope) for part in node.args)
        match node:
            case sp.Indexed():
                return self._unknown(node, [self.term(x, scope) for x in node.indices])
            case sp.Pow():
                is_plain = isinstance(node.exp, sp.Rational | sp.Float)
                power = super()._term(node, scope) if is_plain else Term("^", *parts)
                self._note_power(power, node.base if is_plain else node)
                return power
            case sp.Mod() if node.args[0].has(sp.Mod):  # sympy 1.14 spoils Mod(2*Mod(n, 3), 5)
                reason = "sympy may rewrite a Mod inside a Mod wrongly, so use lsp.remainder"
                raise self._refusal(node, reason)
            case sp.Mod() | functions.remainder():
                value, modulus = parts
                self._note_power(modulus**-1, node.args[1])
                return remainder(value, modulus)
            case sp.Piecewise() if node.args[-1].cond is not sp.true:
                *cases, last = ((self.formula(c, scope), self.term(x, scope)) for x, c in node.args)
                result = self._only(*last, "{} covers every case", node)
                for condition, value in reversed(cases):
                    result = Term("if", condition, value, result)
                return result
            case sp.Derivative():
                return self._derivative(node, scope)
            case sp.Integral() if all(len(limit) == 3 for limit in node.limits):
                return self._integral(node, len(node.limits), scope)
        return super()._term(node, scope)

    def _note_power(self, power: Term, subject: sp.Basic) -> None:
        (base, exponent), need = power.parts, self.needs.setdefault
        if exponent.kind != "number":
            need(domain(base, exponent), ("the power {} is real", subject))
            return
        if exponent.data < 0:
            need(compare(base, "!=", 0), ("the denominator {} is not zero", subject))
        if not is_whole(exponent):
            need(compare(base, ">=", 0), ("the radicand {} is not negative", subject))

    def _only(self, condition: Term, term: Term, words: str, subject: sp.Basic) -> Term:
        self.needs.setdefault(condition, (words, subject))
        return term if condition is TRUE else Term("only", condition, term)

    def _unknown(self, node: sp.Expr, arguments: list[Term]) -> Term:
        declared = Declaration.of(node)
        if not declared.signs or not declared.is_real and node not in self._as_real:
            raise self._refusal(node, "as declared, it need not be real")
        head = node.base if isinstance(node, sp.Indexed) else node if node.is_Symbol else node.func
        # sympy takes two sequences with one label for the same, however they are declared.
        origin = (head, declared) if isinstance(node, sp.Indexed) else head
        name = Name(str(head), len(arguments), declared.says("integer"), declared.signs, origin)
        term = name(*arguments)
        if declared.says("even"):
            term *= 2
        elif declared.says("odd"):
            signs = declared.signs | {0} if 1 in declared.signs else declared.signs
            term = replace(name, signs=signs)(*arguments) * 2 + 1
        if self.unknowns.get(node, term).sort == "f":
            raise TypeError(f"{node} is a number, so it cannot also stand for a claim")
        self.unknowns[node] = term
        return term

    def _binder(self, kind: str, *parts: sp.Basic, scope: Scope) -> Term:
        variable, start, end, body = parts
        shown, declared = Total(*parts), self._declaration(variable)
        written = self.term(start, scope), self.term(end, scope)
        low, high = (x if is_whole(x) else Term("floor", x) for x in written)
        total = Term("sum", low, high, self.body(body, [variable], scope))
        is_empty = compare(low, ">", high)
        if declared.follows_from_sign_and("integer"):
            keeps = either(is_empty, _stays(low, high, declared.signs))
        else:
            is_short = start.is_Integer and end.is_Integer and end.p - start.p < _MOST_CHECKED
            values = map(sp.Integer, range(start.p, end.p + 1)) if is_short else None
            keeps = TRUE if values and all(map(declared.admits, values)) else is_empty
        are_whole = both(*(compare(x, "=", Term("floor", x)) for x in written if not is_whole(x)))
        total = self._only(are_whole, total, "the limits of {} are integers", shown)
        in_order = compare(low, "<=", high + 1)
        total = self._only(in_order, total, "the limits of {} are in order", shown)
        return self._only(keeps, total, _KEEPS, shown)

    def _integral(self, node: sp.Integral, depth: int, scope: Scope) -> Term:
        if depth == 0:
            return self.term(node.function, scope)
        variable, start, end = node.limits[depth - 1]
        declared, name = self._declaration(variable), Name(str(variable), origin=len(scope))
        low, high = self.term(start, scope), self.term(end, scope)
        function = self._integral(node, depth - 1, (*scope, (variable, name)))
        area = self._worked_out(node, lambda: calculus.integral(function, name, low, high))
        keeps = compare(low, "=", high)
        if declared.follows_from_sign_and("real"):  # single points do not change an integral
            keeps = either(keeps, _stays(low, high, declared.signs | {0}))
        return self._only(keeps, area, _KEEPS, node)

    def _derivative(self, node: sp.Derivative, scope: Scope) -> Term:
        function, variables = self.term(node.expr, scope), []
        for variable, count in node.variable_count:
            declared = self._declaration(variable)
            if declared.signs == ALLOWS["="] or not declared.follows_from_sign_and("real"):
                reason = f"as declared, {variable} does not vary freely. Declare it real"
                raise self._refusal(node, f"{reason}, or work the derivative out with diff()")
            if not isinstance(count, sp.Integer) or count > _MOST_DERIVATIVES:
                raise self._refusal(node, f"its order must be a number up to {_MOST_DERIVATIVES}")
            variables += [self.term(variable, scope).data] * count.p
        return self._worked_out(node, lambda: calculus.derivative(function, variables))

    def _worked_out(self, node: sp.Basic, work: Callable[[], Term]) -> Term:
        try:
            return work()
        except Undecided as reason:
            raise self._refusal(node, str(reason)) from None

    def _declaration(self, variable: sp.Basic) -> Declaration:
        if not isinstance(variable, sp.Symbol):
            raise self._refusal(variable, "a variable must be a symbol")
        return Declaration.of(variable)

    def _refusal(self, node: sp.Basic, reason: str = "") -> Undecided:
        return Undecided(f"cannot translate {node}" + f": {reason}" * bool(reason))


def _stays(low: Term, high: Term, signs: frozenset[int]) -> Term:
    """sympy has simplified the body by its variable's sign, so all the range has to have it."""
    sides = [ALLOWS["<"], ALLOWS[">"]] if signs == ALLOWS["!="] else [signs]
    return either(*(both(has_sign(low, side), has_sign(high, side)) for side in sides))
