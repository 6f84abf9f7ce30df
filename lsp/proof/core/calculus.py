"""The derivative of a rational function, and the integral of a polynomial.

Each is worked out at once, and is defined only where the function is. The variable is a real name.
"""

from fractions import Fraction
from functools import reduce

from .meaning import defined
from .normal import degree_in, factored, normal, polynomial
from .terms import Name, Term, Undecided, is_whole, names, number


def derivative(function: Term, variables: list[Name]) -> Term:
    """The derivative by each variable in turn, at their own values."""
    slope = reduce(lambda term, variable: normal(_slope(term, variable)), variables, function)
    return Term("only", defined(function), slope)


def _slope(term: Term, variable: Name) -> Term:
    match term.kind, term.parts:
        case _ if variable not in names(term):
            return number(0)
        case "name", [] if not variable.is_whole:
            return number(1)
        case "+", parts:
            return Term("+", *(_slope(part, variable) for part in parts))
        case "*", [first, *others]:
            rest = Term("*", *others)
            return _slope(first, variable) * rest + first * _slope(rest, variable)
        case "^", [base, exponent] if exponent.kind == "number" and is_whole(exponent):
            lower = base ** (exponent.data - 1) if exponent.data else number(0)
            return exponent * lower * _slope(base, variable)
    raise Undecided(f"need a rational function of a real {variable.label}")


def integral(function: Term, variable: Name, low: Term, high: Term) -> Term:
    """The signed area between two limits."""
    terms = factored(polynomial(normal(function)), lambda atom: variable in names(atom))
    areas, refusal = [], Undecided(f"need a polynomial in {variable.label}")
    if variable in names(defined(function)):
        raise refusal
    for constant, varying in terms:
        if (degree := degree_in(variable(), varying)) is None:
            raise refusal
        n = degree + 1
        areas.append(constant * (high**n - low**n) * Fraction(1, n))
    return Term("only", defined(function * low * high), Term("+", *areas))
