"""From sympy's tree to the core's, by structure alone. What is not listed here is refused.

Nothing is built in sympy, which would rewrite it, and sympy is never asked what it knows of a term.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from ..core import kernel, terms
from ..core.meaning import defined, guarded, signs
from ..core.normal import MAX_EXPONENT, normal
from ..core.terms import Name, Term, abstract, is_whole, names, number
from ..errors import Undecided
from . import functions
from .declarations import Declaration
from .logic import All, Bound, ForAll, If, Not, Total, formula_of, fraction, spelled_out, term_of
from .notation import NamedFormula, NamedTerm

#: The symbols that are bound where a node stands, each with the name that stands in for it.
Scope = tuple[tuple[sp.Symbol, Name], ...]


class Reader:
    """Reads the language of chained proofs."""

    def __init__(self) -> None:
        self.term = lru_cache(maxsize=2**16)(self._term)
        self.formula = lru_cache(maxsize=2**16)(self._formula)

    def _formula(self, node: sp.Basic, scope: Scope = ()) -> Term:
        parts = (self.formula(part, scope) for part in node.args)
        match node:
            case sp.S.true | sp.S.false:
                return terms.TRUE if node else terms.FALSE
            case sp.Rel():
                left, right = (self.term(side, scope) for side in node.args)
                return terms.compare(left, node.rel_op.replace("==", "="), right)
            case All():
                return terms.both(*parts)
            case Not():
                return terms.negate(*parts)
            case NamedFormula():
                return self.formula(node.body, scope)
            case ForAll():
                return self._binder("all", *node.args, scope=scope)
        if isinstance(node, sp.Expr) or (plain := spelled_out(node)) is None:
            raise self._refusal(node, "it is not a relation")
        return self.formula(plain, scope)

    def _term(self, node: sp.Basic, scope: Scope = ()) -> Term:
        parts = (self.term(part, scope) for part in node.args)
        match node:
            case sp.Rational() | sp.Float():
                return number(fraction(node))
            case sp.Symbol() if node in dict(scope):
                return dict(scope)[node]()
            case Bound():
                raise ValueError(f"{node} is used outside the sum or the quantifier that binds it")
            case sp.Symbol() | AppliedUndef():
                return self._unknown(node, list(parts))
            case NamedTerm():
                return self.term(node.body, scope)
            case sp.Add() | sp.Mul():
                return Term("+" if isinstance(node, sp.Add) else "*", *parts)
            case sp.Pow(exp=sp.Rational() | sp.Float()):
                if max(map(abs, fraction(node.exp).as_integer_ratio())) > MAX_EXPONENT:
                    raise Undecided(f"the exponent {node.exp} is past the limit of {MAX_EXPONENT}")
                return Term("^", *parts)
            case sp.floor() | functions.floor():
                return Term("floor", *parts)
            case sp.ceiling() | functions.ceiling():
                return Term("floor", next(parts) * -1) * -1
            case functions.remainder():
                return remainder(*parts)
            case functions.gcd():
                return Term("gcd", *parts)
            case If():
                branches = (self.term(branch, scope) for branch in node.args[1:])
                return Term("if", self.formula(node.args[0], scope), *branches)
            case Total():
                return self._binder("sum", *node.args, scope=scope)
            case sp.Sum() if all(len(limit) == 3 for limit in node.limits):
                nested = node.function
                for limit in node.limits:
                    nested = Total(*limit, nested)
                return self.term(nested, scope)
            case sp.Mod():
                raise self._refusal(node, "sympy may have rewritten it wrongly: use lsp.remainder")
            case sp.Integral() | sp.Derivative():
                raise self._refusal(node, "work it out with doit()")
        if not isinstance(node, sp.Expr) or (plain := spelled_out(node)) is None:
            raise self._refusal(node)
        return self.term(plain, scope)

    def _unknown(self, node: sp.Expr, arguments: list[Term]) -> Term:
        pairs = zip(node.args, arguments, strict=True)
        return name_of(node)(*(_whole(term, x, f"in {node}, the index") for x, term in pairs))

    def _binder(self, kind: str, *parts: sp.Basic, scope: Scope) -> Term:
        variable, low, high, body = parts
        limits = [
            terms.OPEN
            if kind == "all" and limit is no_limit
            else _whole(self.term(limit, scope), limit, "the limit")
            for limit, no_limit in [(low, sp.S.NegativeInfinity), (high, sp.S.Infinity)]
        ]
        try:  # "there is" denies a "for all", and would be true where that is undefined
            kernel.decide(terms.both(*map(defined, limits if kind == "all" else [])), [])
        except Undecided:
            problem = f"the range from {low} to {high} may be undefined"
            raise Undecided(f"{problem}: define a symbol for the limit, with where=") from None
        # sympy has simplified the body by the index's declaration, so the range should keep to it.
        declared = name_of(variable)
        lowest = -1 if limits[0] is terms.OPEN else min(signs(normal(limits[0])))
        if not declared.is_whole or not declared.signs >= set(range(lowest, 2)):
            raise Undecided(f"{variable} runs from {low}: declare it with integer=True and no sign")
        return Term(kind, *limits, self.body(body, [variable], scope, kind == "all"))

    def body(
        self, node: sp.Basic, variables: list[sp.Symbol], scope: Scope, is_formula: bool = False
    ) -> Term:
        """A term or a formula, with `index(i)` for `variables[i]`."""
        inner = scope
        for variable in variables:
            inner += ((variable, Name("bound", is_whole=True, origin=len(inner))),)
        read = (self.formula if is_formula else self.term)(node, inner)
        return abstract(read, [name for _, name in inner[len(scope) :]])

    def _refusal(self, node: sp.Basic, reason: str = "") -> Undecided:
        return Undecided(f"a chained proof cannot hold {node}" + f": {reason}" * bool(reason))


def remainder(value: Term, modulus: Term) -> Term:
    """a - b⌊a/b⌋."""
    return value - modulus * Term("floor", value * modulus**-1)


def _whole(term: Term, written: sp.Basic, role: str) -> Term:
    if is_whole(term):
        return term
    if is_whole(normal(term)):  # as (2n + 2)/2 is
        return Term("floor", term)
    raise Undecided(f"{role} {written} is not known to be whole: declare it with integer=True")


def name_of(node: sp.Basic) -> Name:
    """A symbol, or the function of an application such as f(j), as the core names it."""
    if not isinstance(node, sp.Symbol | AppliedUndef):
        raise TypeError(f"only a symbol, or a function as in f(j), takes a value: not {node!r}")
    origin = node.func if isinstance(node, AppliedUndef) else node
    return _name(origin, len(node.args), Declaration.of(node))


@lru_cache(maxsize=2**12)
def _name(origin: Any, arity: int, declared: Declaration) -> Name:
    kind = "integer" if declared.says("integer") else "real"
    if not declared.is_real or not declared.follows_from_sign_and(kind):
        raise Undecided(f"in a chained proof, {origin} must be real or whole, with a sign at most")
    return Name(origin.name, arity, kind == "integer", declared.signs, origin)


_READER = Reader()


def read(claim: Any) -> Term:
    """A claim, or a list of them. Each comparison also says that its terms are defined."""
    is_decided = claim is sp.true or claim is sp.false
    return guarded(_READER.formula(claim if is_decided else formula_of(claim)))


def read_term(value: Any, role: str = "a value") -> Term:
    """A term."""
    return _READER.term(term_of(value, role))


def read_values(values: Mapping[Any, Any]) -> dict[Name, Term]:
    """``{x: term, f(j): term}``, for the kernel. A whole name takes only a whole term."""
    if not isinstance(values, Mapping):
        raise TypeError(f"values are a dict, as in {{x: 1, f(j): j**2}}, not {values!r}")
    return {name_of(head): read_value(head, value) for head, value in values.items()}


def read_value(head: sp.Expr, value: Any) -> Term:
    """What is put for x, or for f(j)."""
    name, written = name_of(head), term_of(value, f"the value of {head}")
    if isinstance(value, float) or len(set(head.args) & head.atoms(sp.Symbol)) < name.arity:
        raise TypeError(f"a value is an exact term for a symbol or for f(j), not {head}: {value}")
    term = _READER.body(written, list(head.args), ())
    return _whole(term, written, f"{head} is whole, but its value") if name.is_whole else term


def as_typed(node: sp.Basic) -> Term:
    """A term, or a formula without its guards."""
    is_formula = isinstance(node, Boolean) and not node.is_Symbol
    return _READER.formula(node) if is_formula else read_term(node)


def unknowns_in(node: sp.Basic) -> frozenset[Any]:
    """The free symbols and the unknown functions of a term or a formula."""
    return frozenset(name.origin for name in names(as_typed(node)))
