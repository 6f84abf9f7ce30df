"""The search for values that z3 cannot find alone, as it knows no primes, powers or gcds.

No proof rests on this. It only looks for a counterexample, or for values that satisfy hypotheses.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction

import sympy as sp

from ..core import kernel
from ..core.ground import Open
from ..core.normal import normal
from ..core.solver import Model
from ..core.terms import FALSE, Name, Term, both, compare, either, implies, is_whole, remembered
from ..reader.declarations import Declaration
from ..reader.functions import gcd
from .hints import hints
from .writing import value_in

_MAX_PROPOSALS = 40
_MAX_BITS = 4000  # of a power
_MAX_ROOT = 16
_SMALL = range(-8, 9)


def solution(*formulas: Term, but_not: Term = FALSE) -> Model | None:
    """Values that satisfy some formulas and break one more, or None if there are none."""
    # Each operand gets a name, or z3 would not say what its value is.
    operands = dict.fromkeys(x for part in (*formulas, but_not) for x in _operands(normal(part)))
    named = [compare(Name(f"operand {n}")(), "=", x) for n, x in enumerate(operands)]
    try:
        kernel.decide(but_not, [kernel.assume(both(*formulas, *named))], hints)
    except Open as failure:
        return failure.model
    return None


@remembered
def _operands(node: Term) -> tuple[Term, ...]:
    own = node.parts if is_operation(node) and not node.loose else ()
    return tuple(dict.fromkeys([*own, *(x for part in node.parts for x in _operands(part))]))


def proposals(
    first: Model, formula: Term, unknowns: Mapping[sp.Expr, Term]
) -> Iterator[tuple[Model, list[Term]]]:
    """Solutions of a formula, each with the terms whose values in it are impossible."""
    model: Model | None = first
    for _ in range(_MAX_PROPOSALS):
        if model is None:
            return
        found = {term: _declared(unknown, term, model) for unknown, term in unknowns.items()}
        found |= {atom: _operation(atom, model) for atom in model.variables if is_operation(atom)}
        mends = {term: mend for term, mend in found.items() if mend is not None}
        yield model, list(mends)
        if not mends:
            return
        formula = both(formula, *mends.values())
        operands = [part for atom in filter(is_operation, mends) for part in atom.parts]
        in_place = [compare(x, "=", Fraction(str(value_in(model, x)))) for x in operands]
        model = in_place and solution(formula, *in_place) or solution(formula)


def is_operation(atom: Term) -> bool:
    """Whether it is a gcd or a power of which z3 knows too little."""
    return atom.kind == "gcd" or atom.kind == "^" and atom.parts[1].kind != "number"


def _declared(unknown: sp.Expr, term: Term, model: Model) -> Term | None:
    """A formula that rules out the term's value, if that breaks a declaration such as prime."""
    declared = Declaration.of(unknown)
    kinds = filter(declared.says, ("integer", "even", "odd"))
    if term.sort == "f" or declared.follows_from_sign_and("real", *kinds):
        return None
    if (value := value_in(model, term)) is None or declared.admits(value):
        return None
    if not value.is_Rational:
        return FALSE
    if is_whole(term):
        return compare(term, "!=", Fraction(value))
    return compare((term - Fraction(value)) ** 2, "=", Fraction(2, 10**6))  # irrational, close by


def _operation(atom: Term, model: Model) -> Term | None:
    """The same, for a gcd or a power."""
    value, *operands = (value_in(model, term) for term in (atom, *atom.parts))
    if value is None or not all(x is not None and x.is_Rational for x in operands):
        return None
    (a, b), (at_a, at_b) = atom.parts, (Fraction(str(x)) for x in operands)
    if atom.kind == "gcd":
        if value == (right := gcd(*operands)):
            return None
        multiples = [either(*(compare(x, "=", atom * m) for m in _SMALL)) for x in (a, b)]
        here = both(compare(a, "=", at_a), compare(b, "=", at_b))
        is_right = implies(here, compare(atom, "=", Fraction(right)))
        return both(compare(atom, ">=", 0), *multiples, is_right)
    if at_a == 0 and at_b < 0 or at_a < 0 and at_b.denominator > 1:
        return None  # the guards deal with a power that does not exist
    bits = abs(at_b.numerator) * (at_a.numerator * at_a.denominator).bit_length()
    if bits > _MAX_BITS or at_b.denominator > _MAX_ROOT:
        return either(*(compare(b, "=", small) for small in _SMALL))
    raised, target = atom**at_b.denominator, at_a**at_b.numerator
    if value**at_b.denominator == sp.Rational(target):
        return None
    facts = [implies(compare(b, "=", at_b), compare(raised, "=", target))]
    if at_a > 0 and at_a != 1:  # the power is monotone, which steers z3 to the right side
        below, less = compare(b, "<", at_b), compare(raised, "<" if at_a > 1 else ">", target)
        facts += [implies(below, less), implies(less, below)]
    return implies(compare(a, "=", at_a), both(*facts))
