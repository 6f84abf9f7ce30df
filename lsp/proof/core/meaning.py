"""What terms mean. Every term has a real value, so algebra and substitution need no conditions.

========== =====================================================================================
name       any real number, or any function of real numbers, that keeps to its declaration
index      an integer
b ^ e      the usual power, with 0^0 = 1. It is 0 where there is none: 1/0 = 0, and √-1 = 0
gcd        the greatest number of which both are whole multiples, or 0 if there is no greatest
if, only   the branch that the condition picks; and the term, whatever the condition
sum        0 if the last index is one below the first. Raising the last index by one adds a term,
           so a sum that runs backwards is minus the terms between its limits (Karr's convention)
all        the body holds at each integer between the limits. An open limit rules none out
witness    the integer nearest 0, and then the lower, at which an "all" fails. It is 0 if none is
========== =====================================================================================

Nobody may state a theorem about 1/0, so what an author writes is `guarded` as it is read.
"""

from collections.abc import Iterable
from functools import reduce

from .terms import ANY_SIGN, COMPARISONS, OPEN, TRUE, Name, Term, both, compare, either, implies
from .terms import negate, remembered

Signs = frozenset[int]
POSITIVE = frozenset([1])
#: The signs of left - right for which a comparison holds.
ALLOWS = {
    "=": frozenset([0]),
    "!=": frozenset([-1, 1]),
    "<": frozenset([-1]),
    "<=": frozenset([-1, 0]),
    ">": POSITIVE,
    ">=": frozenset([0, 1]),
}
RELATION = {allowed: relation for relation, allowed in ALLOWS.items()}


@remembered
def signs(term: Term) -> Signs:
    """The signs that a term can have, as far as its form shows."""
    match term.kind, term.parts:
        case "number", _:
            return frozenset([(term.data > 0) - (term.data < 0)])
        case "name", _:
            return term.data.signs
        case "+", parts:
            found = frozenset[int]().union(*map(signs, parts))
            can_vanish = all(0 in signs(part) for part in parts)
            return ANY_SIGN if found >= {-1, 1} else found | {0} if can_vanish else found - {0}
        case "*", parts:
            return reduce(_products, map(signs, parts), POSITIVE)
        case "^", [base, exponent] if exponent.kind == "number":
            is_root, times = exponent.data.denominator > 1, abs(exponent.data.numerator)
            return frozenset(max(sign, 0) if is_root else sign**times for sign in signs(base))
        case "^", [base, _] if signs(base) == POSITIVE:
            return POSITIVE
        case "if" | "only", [_, *branches]:
            return frozenset[int]().union(*map(signs, branches))
    return ANY_SIGN


def _products(left: Signs, right: Signs) -> Signs:
    return frozenset(a * b for a in left for b in right)


def has_sign(term: Term, allowed: Signs) -> Term:
    """The formula that the term has one of these signs."""
    return TRUE if signs(term) <= allowed else compare(term, RELATION[allowed], 0)


def everywhere(name: Name, body: Term, low: Term = OPEN) -> Term:
    """The body holds at all whole arguments of a function, from `low` on."""
    for _ in range(name.arity):
        body = Term("all", low, OPEN, body)
    return body


@remembered
def defined(node: Term) -> Term:
    """The formula that a term has its usual value, or that such terms settle a formula."""
    match node.kind, node.parts:
        case "if", [condition, then, otherwise]:
            branches = implies(condition, defined(then)), either(condition, defined(otherwise))
            return both(defined(condition), *branches)
        case "only", [condition, term]:
            return both(guarded(condition), defined(term))
        case "^", [base, exponent]:
            return both(defined(base), defined(exponent), domain(base, exponent))
        case "sum" | "all", [low, high, body] if defined(body) is not TRUE:
            ranges = [(low, high), (high + 1, low - 1)] if node.kind == "sum" else [(low, high)]
            return both(_each([low, high]), *(Term("all", *ends, defined(body)) for ends in ranges))
        case "and", parts if _each(parts) is not TRUE:
            return either(_each(parts), *(both(defined(part), negate(part)) for part in parts))
    return _each(node.parts)


def _each(parts: Iterable[Term]) -> Term:
    return both(*map(defined, parts))


def domain(base: Term, exponent: Term) -> Term:
    """The formula that a power exists."""
    if exponent.kind == "number":
        negative = {-1} if exponent.data.denominator == 1 else set()
        return has_sign(base, POSITIVE | negative | ({0} if exponent.data >= 0 else set()))
    at_zero = both(compare(base, "=", 0), compare(exponent, ">=", 0))
    below_zero = both(compare(base, "<", 0), compare(exponent, "=", Term("floor", exponent)))
    return either(has_sign(base, POSITIVE), at_zero, below_zero)


@remembered
def guarded(formula: Term) -> Term:
    """The formula in which a comparison is false wherever one of its terms is undefined."""
    if formula.kind in COMPARISONS:
        return both(defined(formula), formula)
    if formula.kind == "all":
        low, high, body = formula.parts
        return both(_each([low, high]), Term("all", low, high, guarded(body)))
    return (both if formula.kind == "and" else negate)(*map(guarded, formula.parts))
