"""From sympy to the kernel's formulas, and substitution in them. What is not listed is refused."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import pairwise
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.logic.boolalg import Boolean

from ..errors import Undecided
from .functions import gcd, remainder
from .logic import All, Bound, ForAll, If, Not, Total, both, compare, formula_of, implies, negate
from .notation import NamedFormula, NamedTerm

SIGNS = {
    "positive": ">",
    "negative": "<",
    "nonnegative": ">=",
    "nonpositive": "<=",
    "nonzero": "!=",
}
_MOST_WRITTEN_OUT = 100
Values = frozenset[tuple[Any, Any]]


class Rule(NamedTuple):
    """What is put for an unknown function: a term in some whole variables."""

    variables: tuple[sp.Symbol, ...]
    term: sp.Expr


def read(claim: Any) -> Boolean:
    """A claim as the kernel holds it. Each comparison also says that its terms are defined."""
    is_decided = claim is sp.true or claim is sp.false
    return claim if is_decided else put(_guarded(put(formula_of(claim))))


def read_values(values: Mapping[Any, Any]) -> dict[Any, Any]:
    """``{x: term, f(j): term}``, ready for `put`. A whole name takes only a whole term."""
    result: dict[Any, Any] = {}
    for head, value in values.items():
        if not isinstance(value, sp.Expr | int | Fraction):
            raise TypeError(f"the value of {head} must be an exact sympy term, not {value!r}")
        if isinstance(head, sp.Symbol):
            name, term = head, put(sp.S(value))
            result[name] = term
        elif isinstance(head, AppliedUndef) and _are_distinct_symbols(head.args):
            variables = tuple(_variable(position) for position in range(len(head.args)))
            name, term = head.func, put(sp.S(value), dict(zip(head.args, variables, strict=True)))
            result[name] = Rule(variables, term)
        else:
            raise TypeError(f"only a symbol, or a function as in f(j), takes a value: not {head}")
        if "integer" in declarations(name):
            require_whole(term, f"{name} is whole, but its value")
    return result


def _are_distinct_symbols(terms: tuple[sp.Basic, ...]) -> bool:
    return len({term for term in terms if term.is_Symbol}) == len(terms)


@cache
def _variable(position: int) -> sp.Symbol:
    return sp.Dummy(f"index{position}", integer=True)


def put(expression: sp.Basic, values: Mapping[Any, Any] | None = None) -> Any:
    """Puts terms for symbols and rules for functions, all at once, and renames bound variables.

    A bound variable is named after its depth, so sums that differ only in its name are the same.
    """
    if values:
        expression = _rebuild(expression, frozenset(values.items()), 0)
    return _rebuild(expression, frozenset(), 0)


@lru_cache(maxsize=2**16)
def _rebuild(node: sp.Basic, values: Values, depth: int) -> Any:
    def again(part: sp.Basic) -> Any:
        return _rebuild(part, values, depth)

    match node:
        case sp.Rational() | sp.S.true | sp.S.false | sp.S.Infinity | sp.S.NegativeInfinity:
            return node
        case Bound() if node not in dict(values):
            raise ValueError(f"{node} is used outside the sum or the quantifier that binds it")
        case sp.Symbol():
            declarations(node)
            return dict(values).get(node, node)
        case NamedTerm() | NamedFormula():
            return again(node.body)
        case AppliedUndef():
            declarations(node.func)
            indices = [require_whole(again(index), f"in {node}, the index") for index in node.args]
            if (function := dict(values).get(node.func)) is None:
                return node.func(*map(sp.expand, indices))
            if len(function.variables) != len(indices):
                raise ValueError(f"{node} is given a value for another number of indices")
            arguments = frozenset(zip(function.variables, indices, strict=True))
            return _rebuild(function.term, arguments, depth)
        case ForAll() | Total():
            return _bind(node, values, depth)
        case sp.Sum() if len(node.limits[-1]) == 3:
            *inner, (index, low, high) = node.limits
            term = sp.Sum(node.function, *inner) if inner else node.function
            return again(Total(index, low, high, term))
        case sp.Add() | sp.Mul() | sp.floor() | sp.ceiling() | remainder() | gcd():
            return node.func(*map(again, node.args))
        case sp.Pow() if node.exp.is_Rational:
            return again(node.base) ** node.exp
        case sp.Rel():
            return compare(again(node.lhs), node.rel_op, again(node.rhs))
        case All() | sp.And():
            return both(*map(again, node.args))
        case Not() | sp.Not():
            return negate(again(node.args[0]))
        case If():
            return choose(*map(again, node.args))
    return again(_spelled_out(node))


def _spelled_out(node: sp.Basic) -> sp.Basic:
    match node:
        case sp.Or():
            return Not(All(*map(Not, node.args)))
        case sp.Implies():
            return Not(All(node.args[0], Not(node.args[1])))
        case sp.Equivalent():
            return All(*(Not(All(a, Not(b))) for a, b in pairwise([*node.args, node.args[0]])))
        case sp.Max():
            return reduce(lambda a, b: If(compare(a, ">=", b), a, b), node.args)
        case sp.Min():
            return reduce(lambda a, b: If(compare(a, "<=", b), a, b), node.args)
        case sp.Abs():
            return If(compare(node.args[0], ">=", sp.S.Zero), node.args[0], -node.args[0])
        case sp.Piecewise() if node.args[-1].cond is sp.true:
            *cases, last = node.args
            return reduce(lambda rest, case: If(case.cond, case.expr, rest), cases[::-1], last.expr)
        case sp.Mod():
            raise Undecided(f"sympy may have rewritten {node} wrongly: use lsp.remainder")
        case sp.Integral() | sp.Derivative():
            raise Undecided(f"a chained proof cannot hold {node}: work it out with doit()")
    raise Undecided(f"a chained proof cannot hold {node}")


def choose(condition: Boolean, then: sp.Expr, otherwise: sp.Expr) -> sp.Expr:
    """One of two terms."""
    if condition is sp.true or then == otherwise:
        return then
    return otherwise if condition is sp.false else If(condition, then, otherwise)


def _bind(node: ForAll | Total, values: Values, depth: int) -> Any:
    index, low, high, body = node.args
    low, high = (_rebuild(limit, values, depth) for limit in (low, high))
    for limit, no_limit in [(low, -sp.oo), (high, sp.oo)]:
        if limit != no_limit or isinstance(node, Total):
            require_whole(limit, "the limit")
        if defined(limit) is not sp.true:
            raise Undecided(f"the limit {limit} may be undefined: give it a name first")
    signs = declarations(index).keys() - {"integer"}
    if not index.is_integer or not signs <= {"positive", "nonnegative"} & _signs_of(low):
        raise Undecided(f"{index} runs from {low}: declare it with integer=True and no sign")

    def at(value: sp.Expr, inner_depth: int) -> Any:
        return _rebuild(body, frozenset((dict(values) | {index: value}).items()), inner_depth)

    if low.is_Integer and high.is_Integer and -1 <= high - low < _MOST_WRITTEN_OUT:
        parts = [at(sp.Integer(value), depth) for value in range(low, high + 1)]
        return sp.Add(*parts) if isinstance(node, Total) else both(*parts)
    variable = Bound("k" + "'" * depth, integer=True)
    body = at(variable, depth + 1)
    return sp.true if body is sp.true else node.func(variable, low, high, body)


def _signs_of(term: sp.Expr) -> set[str]:
    return {sign for sign in SIGNS if getattr(term, f"is_{sign}")}


def require_whole(term: sp.Expr, role: str) -> sp.Expr:
    """The term, which must be an integer by the declarations of its parts alone."""
    if not term.is_integer:
        raise Undecided(f"{role} {term} is not known to be whole: declare it with integer=True")
    return term


@cache
def declarations(name: sp.Symbol | UndefinedFunction) -> dict[str, bool]:
    """What a symbol or an unknown function is declared to be, apart from real."""
    facts = name.assumptions0 if isinstance(name, sp.Symbol) else name.default_assumptions
    kept = {word: True for word in ["integer", *SIGNS] if facts.get(word)}
    implied = sp.Symbol("x", real=True, **kept).assumptions0
    if any(implied.get(word) != value for word, value in facts.items() if value is not None):
        raise Undecided(f"in a chained proof, {name} may be declared only whole, or with a sign")
    return kept


def fits(name: sp.Symbol | UndefinedFunction, term: sp.Expr | Rule) -> Boolean:
    """The term is defined, and has the sign that `name` is declared to have."""
    if isinstance(term, Rule):
        formula = fits(name, term.term)
        for variable in reversed(term.variables):
            formula = ForAll(variable, -sp.oo, sp.oo, formula)
        return put(formula)
    missing = [sign for sign in SIGNS if sign in declarations(name).keys() - _signs_of(term)]
    strict = [sign for sign in missing if SIGNS[sign] in "<>"]  # one of these implies the rest
    signs = [compare(term, SIGNS[sign], sp.S.Zero) for sign in strict or missing]
    return put(both(defined(term), *signs))


@lru_cache(maxsize=2**16)
def defined(node: sp.Basic) -> Boolean:
    """No denominator is zero and no radicand is negative, in the branches that are taken."""
    match node:
        case If():
            condition, then, otherwise = node.args
            branches = (
                implies(condition, defined(then)),
                implies(negate(condition), defined(otherwise)),
            )
            return both(defined(condition), *branches)
        case Total() | ForAll():
            return both(*map(defined, node.args[:3]), *_defined_inside(node))
        case sp.S.NaN | sp.S.ComplexInfinity | sp.S.ImaginaryUnit:
            return sp.false
    return both(*map(defined, node.args), *_domain(node))


def _defined_inside(node: Total | ForAll) -> Iterator[Boolean]:
    index, low, high, body = node.args
    if defined(body) is not sp.true:
        yield ForAll(index, low, high, defined(body))
        # A sum that runs backwards is minus the terms between its limits, which are not covered.
        if isinstance(node, Total) and not (high + 1 - low).is_nonnegative:
            yield compare(low, "<=", high + 1)


def _domain(node: sp.Basic) -> Iterator[Boolean]:
    if isinstance(node, sp.Pow) and not node.exp.is_Integer and not node.base.is_nonnegative:
        yield compare(node.base, ">=", sp.S.Zero)
    if isinstance(node, sp.Pow) and node.exp < 0 and not node.base.is_nonzero:
        yield compare(node.base, "!=", sp.S.Zero)
    if isinstance(node, remainder) and not node.args[1].is_nonzero:
        yield compare(node.args[1], "!=", sp.S.Zero)


def _guarded(formula: Boolean) -> Boolean:
    """Makes each comparison false where a term is undefined, so that cancelling loses nothing."""
    match formula:
        case All():
            return both(*map(_guarded, formula.args))
        case sp.Rel():
            return both(defined(formula), formula)
        case Not():
            return negate(_guarded(formula.args[0]))
        case ForAll():
            return ForAll(*formula.args[:3], _guarded(formula.args[3]))
    return formula


@lru_cache(maxsize=2**16)
def names_in(node: sp.Basic) -> frozenset[Any]:
    """The free symbols and the unknown functions of a formula that has been read."""
    if isinstance(node, sp.Symbol):
        return frozenset() if isinstance(node, Bound) else frozenset([node])
    own = [node.func] if isinstance(node, AppliedUndef) else []
    return frozenset(own).union(*map(names_in, node.args))


def unknowns_in(formula: sp.Basic) -> frozenset[Any]:
    """The free symbols and the unknown functions of a formula, as the core reads it."""
    return names_in(put(formula))
