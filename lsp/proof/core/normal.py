"""The normal form, which has a term's value for all values of its names.

A term becomes a polynomial in *atoms*: the terms that are no arithmetic on others. Only an atom
that is positive by its form has negative powers, and so only such an atom cancels.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import reduce

from .meaning import ALLOWS, POSITIVE, signs
from .terms import BINDERS, COMPARISONS, FALSE, MAX_DIGITS, OPEN, TOO_LONG, TRUE, Number, Term
from .terms import Undecided, both, compare, fill, index, is_whole, kinds, negate, number
from .terms import remembered, shift

Monomial = frozenset[tuple[Term, int]]  # atoms, with their exponents
Polynomial = dict[Monomial, Number]  # monomials, with their coefficients

MAX_EXPONENT = 100
MAX_WRITTEN_OUT = 10_000  # terms and cases, in one formula
_SHORT = {"sum": 1000, "all": 100}  # a range between numbers is written out up to this length
_MAX_PRODUCTS = 20_000  # in one multiplication of two sums
_UNIT: Monomial = frozenset()
_RECIPROCAL = number(-1)


def normal(node: Term) -> Term:
    """The normal form of a term or a formula."""
    size_written_out(node)
    return _normal(node)


@remembered
def size_written_out(node: Term) -> int:
    """How many terms and cases its short ranges have. Past the limit, it stops and refuses."""
    if kinds(node).isdisjoint(BINDERS):
        return 0
    bodies = written_out(node) if node.kind in BINDERS else None
    size = len(bodies or [])
    for part in node.parts if bodies is None else bodies:
        size += size_written_out(part)
        if size > MAX_WRITTEN_OUT:
            raise Undecided(f"its ranges have more than {MAX_WRITTEN_OUT:,} terms to write out")
    return size


def written_out(node: Term) -> list[Term] | None:
    """The body at each index, if the range is a short one between numbers."""
    low, high = map(normal, node.parts[:2])
    if low.kind == high.kind == "number" and -1 <= high.data - low.data < _SHORT[node.kind]:
        return [fill(node.parts[2], (number(at),)) for at in range(low.data, high.data + 1)]
    return None


@remembered
def _normal(node: Term) -> Term:
    match node.kind, node.parts:
        case "and", parts:
            return both(*map(_normal, parts))
        case "not", [part]:
            return negate(_normal(part))
        case "all", [low, high, body]:
            if (bodies := written_out(node)) is not None:
                return both(*map(_normal, bodies))
            body = _normal(body)
            return TRUE if body is TRUE else Term("all", _whole(low), _whole(high), body)
        case relation, [left, right] if relation in COMPARISONS:
            difference = polynomial(left - right)
            if difference.keys() <= {_UNIT}:
                return TRUE if signs(term_of(difference)) <= ALLOWS[relation] else FALSE
            return Term(relation, _normal(left), _normal(right))
    return node if node is OPEN else term_of(polynomial(node))


def _whole(term: Term) -> Term:
    """The normal form of an integer, such as n(n + 1)/2, need not look like one."""
    return term if term is OPEN else _normal(Term("floor", _normal(term)))


def term_of(terms: Polynomial) -> Term:
    """A polynomial as a term, in an order that is the same on every computer."""
    return _joined("+", (_product(monomial, factor) for monomial, factor in terms.items()), 0)


def _product(monomial: Iterable[tuple[Term, int]], factor: Number = 1) -> Term:
    powers = [atom if times == 1 else atom**times for atom, times in monomial]
    return _joined("*", powers + [number(factor)] * (factor != 1), 1)


def _joined(kind: str, parts: Iterable[Term], empty: int) -> Term:
    ordered = sorted(parts, key=lambda part: part.key)
    return Term(kind, *ordered) if len(ordered) > 1 else ordered[0] if ordered else number(empty)


@remembered
def polynomial(term: Term) -> Polynomial:
    """A term as a polynomial. It is shared, and must not be changed."""
    match term.kind, term.parts:
        case "number", _:
            return {_UNIT: term.data} if term.data else {}
        case "+", parts:
            return _plus(map(polynomial, parts))
        case "*", parts:
            return reduce(_times, map(polynomial, parts), {_UNIT: 1})
        case "^", [base, exponent] if _normal(exponent).kind == "number":
            return _power(base, _normal(exponent).data)
        case "if", [condition, then, otherwise] if _normal(condition) in (TRUE, FALSE):
            return polynomial(then if _normal(condition) is TRUE else otherwise)
        case "if", [_, then, otherwise] if _normal(then) is _normal(otherwise):
            return polynomial(then)
        case "only", [_, value]:
            return polynomial(value)
        case "floor", [value]:
            return polynomial(value) if is_whole(value) else _floor(polynomial(value))
        case "gcd", [left, right] if _normal(left).kind == _normal(right).kind == "number":
            (a, b), (c, d) = (_normal(part).data.as_integer_ratio() for part in term.parts)
            return polynomial(number(Fraction(math.gcd(a, c), math.lcm(b, d))))
        case "sum", [low, high, body]:
            if (bodies := written_out(term)) is not None:
                return _plus(map(polynomial, bodies))
            return _sum(_whole(low), _whole(high), polynomial(body))
        case "name", parts:
            return _atom(term.data(*(_whole(x) if is_whole(x) else _normal(x) for x in parts)))
        case "witness", _:
            return _atom(term)
    return _atom(Term(term.kind, *map(_normal, term.parts), data=term.data))


def _atom(atom: Term) -> Polynomial:
    return {frozenset([(atom, 1)]): 1}


def _plus(polynomials: Iterable[Polynomial]) -> Polynomial:
    total: Polynomial = {}
    for terms in polynomials:
        for monomial, factor in terms.items():
            total[monomial] = total.get(monomial, 0) + factor
    return {monomial: factor for monomial, factor in total.items() if factor}


def _times(left: Polynomial, right: Polynomial) -> Polynomial:
    if min(len(left), len(right)) > 1 and len(left) * len(right) > _MAX_PRODUCTS:
        return _atom(_joined("*", [term_of(left), term_of(right)], 1))
    return _plus(_monomial([*m, *n], a * b) for m, a in left.items() for n, b in right.items())


def _monomial(powers: Iterable[tuple[Term, int]], factor: Number) -> Polynomial:
    """A product of powers of atoms, in which the square of √x is x if x cannot be negative."""
    exponents: dict[Term, int] = {}
    for atom, times in powers:
        exponents[atom] = exponents.get(atom, 0) + times
    radicands = []
    for atom, times in exponents.items():
        if (degree := _degree(atom)) and -1 not in signs(atom.parts[0]):
            whole, exponents[atom] = divmod(times, degree)
            radicands += [atom.parts[0] ** whole] * bool(whole)
    rest: Polynomial = {frozenset(power for power in exponents.items() if power[1]): factor}
    return _times(rest, polynomial(_joined("*", radicands, 1))) if radicands else rest


def _degree(atom: Term) -> int:
    """That of a root, and 0 for any other atom."""
    is_root = atom.kind == "^" and atom.parts[1].kind == "number" and atom.parts[1].data > 0
    return atom.parts[1].data.denominator if is_root else 0


def _is_reciprocal(atom: Term) -> bool:
    return atom.kind == "^" and atom.parts[1] is _RECIPROCAL


def _power(base: Term, exponent: Number) -> Polynomial:
    times, degree, terms = abs(exponent.numerator), exponent.denominator, polynomial(base)
    if max(times, degree) > MAX_EXPONENT ** (1 if len(terms) > 1 else 2):
        raise Undecided(f"the exponent {exponent} is past the limit of {MAX_EXPONENT}")
    if degree > 1:
        terms = _root(terms, degree)
    elif exponent < 0 and base.kind == "*":  # a denominator stays in its factors
        return polynomial(Term("*", *(part**exponent for part in base.parts)))
    if exponent < 0:
        terms = _reciprocal(terms)
    if len(terms) != 1:
        return reduce(_times, [terms] * times, {_UNIT: 1})
    ((monomial, factor),) = terms.items()
    if (max(abs(factor.numerator), factor.denominator).bit_length() - 1) * times > 4 * MAX_DIGITS:
        raise Undecided(TOO_LONG)
    return _monomial([(atom, own * times) for atom, own in monomial], factor**times)


def _reciprocal(terms: Polynomial) -> Polynomial:
    """Since 1/0 = 0, both 1/(xy) = (1/x)(1/y) and 1/(1/x) = x hold everywhere."""
    if not terms:
        return {}
    first = min(terms, key=lambda monomial: _product(monomial).key)
    result: Polynomial = {_UNIT: 1 / Fraction(terms[first])}
    if len(terms) > 1:
        return _times(result, _atom(term_of(_times(result, terms)) ** -1))
    for atom, times in sorted(first, key=lambda power: power[0].key):
        if _is_reciprocal(atom):
            result = _times(result, _power(atom.parts[0], times))
        else:
            power = (atom, -times) if signs(atom) == POSITIVE else (atom**-1, times)
            result = _times(result, _monomial([power], 1))
    return result


def _root(terms: Polynomial, degree: int) -> Polynomial:
    """Each positive factor of the radicand gets a root of its own."""
    exponent = Fraction(1, degree)
    if len(terms) != 1:
        return _atom(term_of(terms) ** exponent) if terms else {}
    ((monomial, factor),) = terms.items()
    inside, outside = abs(factor.numerator) * factor.denominator ** (degree - 1), 1
    for divisor in range(2, 100):
        while inside % divisor**degree == 0:
            inside, outside = inside // divisor**degree, outside * divisor
    positive = [(atom, times) for atom, times in monomial if signs(atom) == POSITIVE]
    rest = _product(monomial.difference(positive), 1 if factor > 0 else -1)
    powers = [(x.parts[0], -times) if _is_reciprocal(x) else (x, times) for x, times in positive]
    powers += [(part, 1) for part in (number(inside), rest) if part is not number(1)]
    roots = [(radicand**exponent, times) for radicand, times in powers]
    return _monomial(roots, Fraction(outside, factor.denominator))


def _floor(terms: Polynomial) -> Polynomial:
    """Whole terms leave the floor."""
    whole = {m: factor for m, factor in terms.items() if is_whole(_product(m, factor))}
    whole[_UNIT] = math.floor(terms.get(_UNIT, 0))
    rest = _plus([terms, {monomial: -factor for monomial, factor in whole.items()}])
    return _plus([whole, {} if rest.keys() <= {_UNIT} else _atom(Term("floor", term_of(rest)))])


def factored(body: Polynomial, varies: Callable[[Term], bool]) -> Iterator[tuple[Term, Term]]:
    """Each term of a polynomial, as a constant and a product of the atoms that vary."""
    for monomial, factor in body.items():
        varying = [power for power in monomial if varies(power[0])]
        yield _product(monomial.difference(varying), factor), _product(varying)


def degree_in(variable: Term, product: Term) -> int | None:
    """The natural number n for which the product is the variable to the power n, if any."""
    match product.kind, product.parts:
        case "^", [base, Term(kind="number", data=int(n))] if base is variable and n > 0:
            return n
    return {number(1): 0, variable: 1}.get(product)


def _sum(low: Term, high: Term, body: Polynomial) -> Polynomial:
    """A sum is linear, and that of a power of its index has a closed form."""
    terms = []
    for constant, varying in factored(body, lambda atom: bool(atom.loose & 1)):
        degree = degree_in(index(0), varying)
        if degree is not None and degree <= MAX_EXPONENT:
            total = polynomial(_sum_of_powers(low, high, degree))
        else:
            total = _atom(Term("sum", low, high, varying))
        terms.append(_times(polynomial(shift(constant, -1)), total))
    return _plus(terms)


@remembered
def _sum_of_powers(low: Term, high: Term, degree: int) -> Term:
    """The sum of (k + 1)ⁿ - kⁿ telescopes, and by the binomial theorem it holds the lower ones."""
    n = degree + 1
    lower = Term("+", *(_sum_of_powers(low, high, m) * math.comb(n, m) for m in range(degree)))
    ends = (high + 1) ** degree * (high + 1) - low**degree * low
    return _normal((ends - lower) * Fraction(1, n))


def vanishes_if(term: Term) -> Term:
    """A condition under which the term is 0, found by clearing denominators and squaring roots."""
    terms, conditions = polynomial(term), []
    while found := [x for m in terms for x, n in m if _is_reciprocal(x) or 0 < _degree(x) <= n]:
        atom = min(found, key=lambda atom: atom.key)
        inner, degree = atom.parts[0], _degree(atom)
        conditions.append(compare(inner, ">=" if degree else "!=", 0))
        by_exponent: dict[int, Polynomial] = {}
        for monomial, factor in terms.items():
            times = dict(monomial).get(atom, 0)
            by_exponent.setdefault(times, {})[monomial - {(atom, times)}] = factor
        top = max(by_exponent)
        terms = _plus(
            _times(rest, polynomial(atom ** (n % degree) * inner ** (n // degree)))
            if degree
            else _times(rest, polynomial(inner ** (top - n)))
            for n, rest in by_exponent.items()
        )
    return FALSE if terms else both(*conditions)
