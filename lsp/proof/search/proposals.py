"""The search for values that z3 cannot find alone, as it knows no primes, powers or gcds.

No proof rests on this. It only looks for a counterexample, or for values that satisfy hypotheses.
"""

from collections.abc import Callable, Collection, Iterator
from fractions import Fraction

import sympy as sp

from ..ladder import Model
from ..reader.declarations import Declaration
from ..reader.functions import gcd
from ..trees import Tree, add, every, multiply, power, some
from ..unknowns import Unknowns

_MAX_PROPOSALS = 40
_MAX_BITS = 4000  # of a power
_MAX_ROOT = 16
_SMALL = range(-8, 9)


def proposals(
    first: Model,
    formulas: list[Tree],
    solve: Callable[[list[Tree]], Model | None],
    unknowns: Unknowns,
    names: Collection[str],
) -> Iterator[tuple[Model, list[str]]]:
    """Solutions, each with those of the named variables whose values are impossible."""
    model: Model | None = first
    for _ in range(_MAX_PROPOSALS):
        if model is None:
            return
        mends = {name: mend for name in names if (mend := _correction(name, model, unknowns))}
        yield model, list(mends)
        if not mends:
            return
        formulas = [*formulas, *mends.values()]
        operands = [operand for name in mends for operand in unknowns.operands.get(name, [])]
        in_place = [("=", operand, Fraction(model(operand))) for operand in operands]
        model = in_place and solve(formulas + in_place) or solve(formulas)


def _correction(name: str, model: Model, unknowns: Unknowns) -> Tree | None:
    """A formula that rules out the variable's value, if that value is impossible."""
    if name in unknowns.narrowed:
        if Declaration.of(unknowns.narrowed[name]).admits(model(name)):
            return None
        if not model(name).is_Rational:
            return "false"
        step = add(name, -Fraction(model(name)))
        if unknowns.sorts[name] == "Int":
            return ("distinct", step, 0)
        return ("=", power(step, 2), Fraction(2, 10**6))  # an irrational number close by
    if name not in unknowns.operands:
        return None
    a, b = unknowns.operands[name]
    if not (model(a).is_Rational and model(b).is_Rational):
        return None
    at_a, at_b = Fraction(model(a)), Fraction(model(b))
    if isinstance(unknowns.opaque[name], gcd):
        value = gcd(model(a), model(b))
        if model(name) == value:
            return None
        multiples = [some(*(("=", x, multiply(m, name)) for m in _SMALL)) for x in (a, b)]
        elsewhere = some(("distinct", a, at_a), ("distinct", b, at_b))
        return every((">=", name, 0), *multiples, some(elsewhere, ("=", name, Fraction(value))))
    return _power_correction(name, model(name), (a, at_a), (b, at_b))


def _power_correction(
    name: str, value: sp.Expr, base: tuple[str, Fraction], exponent: tuple[str, Fraction]
) -> Tree | None:
    (_, b), (varied, e) = base, exponent
    if b == 0 and e < 0 or b < 0 and e.denominator > 1:
        return None  # the side conditions deal with a power that has no value
    bits = abs(e.numerator) * (b.numerator * b.denominator).bit_length()
    if bits > _MAX_BITS or e.denominator > _MAX_ROOT:
        return some(*(("=", varied, small) for small in _SMALL))
    raised, target = power(name, e.denominator), b**e.numerator
    if value**e.denominator == sp.Rational(target):
        return None
    facts = [("=>", ("=", *exponent), ("=", raised, target))]
    if b > 0 and b != 1:  # the power is monotone, which steers z3 to the right side
        facts.append(("=", ("<", *exponent), ("<" if b > 1 else ">", raised, target)))
    return ("=>", ("=", *base), every(*facts))
