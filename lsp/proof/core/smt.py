"""Formulas as a script for z3. Each atom becomes a variable, of which z3 is told a few true things.

So whatever satisfies the formulas gives a solution of the script, but not the other way round.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from .meaning import ALLOWS, RELATION, has_sign, signs
from .normal import MAX_EXPONENT, normal, polynomial, term_of
from .terms import TRUE, Name, Term, both, compare, either, implies, is_whole, kinds, negate
from .terms import number, remembered

_MAX_CASES = 5  # conditions in one comparison that are split, at twice the work each
_MAX_RESIDUES = 256  # combinations of remainders, for one product

Product = tuple[tuple[str, int], ...]  # variables, with their exponents
Tree = Any  # text, a `_Comparison`, or an operator followed by its arguments


class _Comparison(NamedTuple):
    """Of a polynomial, which has whole coefficients, with zero."""

    relation: str
    terms: list[tuple[Product, int]]


def axioms(atom: Term, value: Term) -> Iterator[Term]:
    """What holds of an atom's value, which has a name here so that the normal form spares it."""
    yield has_sign(value, signs(atom))
    match atom.kind, atom.parts:
        case "if", [condition, then, otherwise]:
            yield implies(condition, compare(value, "=", then))
            yield implies(negate(condition), compare(value, "=", otherwise))
        case "floor", [real]:
            yield both(compare(value, "<=", real), compare(real, "<", value + 1))
        case "^", [base, exponent] if exponent is number(-1):
            has_inverse = TRUE if 0 not in signs(base) else compare(base, "!=", 0)
            yield implies(has_inverse, compare(value * base, "=", 1))
            yield implies(negate(has_inverse), compare(value, "=", 0))
        case "^", [base, exponent] if exponent.kind == "number":
            is_root = compare(value**exponent.data.denominator, "=", base)
            yield implies(has_sign(base, ALLOWS[">="]), is_root)
        case "^", [base, exponent]:
            yield implies(compare(base, ">", 0), compare(value, ">", 0))
            yield _split_exponent(base, exponent, value)


def _split_exponent(base: Term, exponent: Term, value: Term) -> Term:
    """b^(2k + j - 1) = (b^k)² b^j / b, if b > 0. Whole exponents need only b ≠ 0, or no minus."""
    parts: list[tuple[Term, int]] = []
    for monomial, factor in polynomial(exponent).items():
        times = int(factor) if factor in range(-MAX_EXPONENT, MAX_EXPONENT + 1) else 1
        parts.append((term_of({monomial: Fraction(factor, times)}), times))
    is_lawful = compare(base, ">", 0)
    if all(is_whole(part) for part, _ in parts):
        no_minus = (both(compare(part, ">=", 0), compare(times, ">", 0)) for part, times in parts)
        is_lawful = either(compare(base, "!=", 0), both(*no_minus))
    product = Term("*", *((base**part) ** times for part, times in parts))
    return TRUE if parts == [(exponent, 1)] else implies(is_lawful, compare(value, "=", product))


@remembered
def _shape(node: Term) -> tuple[Hashable, tuple[Term, ...]]:
    """A node as a function of its parts that have no loose index: the function, and those parts."""
    parts = list(node.parts)
    if node.kind in ("+", "*"):
        fixed = Term(node.kind, *(part for part in parts if not part.loose))
        parts = [fixed, *sorted((x for x in parts if x.loose), key=lambda x: repr(_shape(x)[0]))]
    shapes = [(None, (x,)) if x.sort == "t" and not x.loose else _shape(x) for x in parts]
    arguments = tuple(argument for _, own in shapes for argument in own)
    return (node.kind, node.data, *(shape for shape, _ in shapes)), arguments


@remembered
def _conditions(node: Term) -> tuple[Term, ...]:
    """Those of the "if"s that stand under no binder, the innermost first."""
    if node.kind in ("sum", "all", "witness") or "if" not in kinds(node):
        return ()
    inner = [condition for part in node.parts for condition in _conditions(part)]
    return tuple(dict.fromkeys([*inner, *node.parts[: node.kind == "if"]]))


@remembered
def _case(node: Term, condition: Term, holds: bool) -> Term:
    """The node, where the condition is known to hold, or to fail."""
    if node.kind == "if" and node.parts[0] is condition:
        return _case(node.parts[1 if holds else 2], condition, holds)
    if condition not in _conditions(node):
        return node
    return Term(node.kind, *(_case(part, condition, holds) for part in node.parts), data=node.data)


class Script:
    """Some formulas, and what is known of their atoms."""

    def __init__(self, formulas: Iterable[Term]) -> None:
        self.variables: dict[Term, str] = {}
        self.sorts: dict[str, str] = {}
        #: In the linear script, each product of variables is a variable of its own.
        self.products: dict[Product, str] = {}
        self._trees: dict[Term, Tree] = {}
        self._assertions: list[Tree] = []
        self._linear_only: list[Tree] = []
        self._exact_only: list[Tree] = []
        self._stand_ins: dict[Term, str] = {}
        self._alike: dict[Hashable, list[tuple[tuple[Term, ...], str]]] = defaultdict(list)
        self._divisors: set[int] = set()
        for formula in formulas:
            self._assert(formula)
        # z3 can take very long to see that a number which equals an integer has that as its floor.
        sides = [side for formula in self._trees if formula.kind == "=" for side in formula.parts]
        integers = [x for x in dict.fromkeys(sides) if is_whole(x) and x not in self._stand_ins]
        for floor in [atom for atom in self.variables if atom.kind == "floor"]:
            for x in integers:
                self._assert(implies(compare(floor.parts[0], "=", x), compare(floor, "=", x)))

    def _assert(self, formula: Term) -> None:
        self._assertions.append(self._tree(normal(formula)))

    def _tree(self, formula: Term) -> Tree:
        if formula not in self._trees:
            self._trees[formula] = self._new_tree(formula)
        return self._trees[formula]

    def _new_tree(self, formula: Term) -> Tree:
        if formula.kind in ("and", "not"):
            return (formula.kind, *map(self._tree, formula.parts)) if formula.parts else "true"
        if formula.kind == "all":  # in the condition of an "if"
            return self._fresh("Bool")
        if 0 < len(conditions := _conditions(formula)) <= _MAX_CASES:
            # With the cases outside the arithmetic, z3 sees that the same products recur.
            cases = (normal(_case(formula, conditions[0], holds)) for holds in (True, False))
            return ("ite", self._tree(conditions[0]), *map(self._tree, cases))
        return self._comparison(formula.kind, formula.parts[0] - formula.parts[1])

    def _comparison(self, relation: str, difference: Term) -> _Comparison:
        terms = polynomial(difference)
        scale = math.lcm(*(factor.denominator for factor in terms.values()))
        self._divisors.add(scale)
        scaled = [(self._product(m), number(factor * scale).data) for m, factor in terms.items()]
        return _Comparison(relation, scaled)

    def _product(self, monomial: frozenset[tuple[Term, int]]) -> Product:
        powers: dict[str, int] = defaultdict(int)
        for atom, times in sorted(monomial, key=lambda power: power[0].key):
            powers[self._variable(atom)] += times
        product = tuple(sorted(power for power in powers.items() if power[1]))
        if [times for _, times in product] not in ([], [1]) and product not in self.products:
            term = term_of({monomial: 1})
            name = self.products[product] = f"m{len(self.products)}"
            self._linear_only.append(f"(declare-const {name} {_sort(term)})")
            if relation := RELATION.get(signs(term)):
                self._linear_only.append(f"(assert {_compared(relation, [(1, [name])])})")
        return product

    def _fresh(self, sort: str) -> str:
        self.sorts[name := f"v{len(self.sorts)}"] = sort
        return name

    def _variable(self, atom: Term) -> str:
        if known := self.variables.get(atom) or self._stand_ins.get(atom):
            return known
        name = self.variables[atom] = self._fresh(_sort(atom))
        stand_in = Name(name, is_whole=is_whole(atom), origin=atom)()
        self._stand_ins[stand_in] = name
        for axiom in axioms(atom, stand_in):
            self._assert(axiom)
        if atom.kind == "*":  # it was too long to multiply out
            factors = [self._fresh("Real") for _ in atom.parts]
            for factor, part in zip(factors, atom.parts, strict=True):
                self._stand_ins[own := Name(factor, origin=part)()] = factor
                self._assertions.append(self._comparison("=", own - part))
            self._exact_only.append(f"(assert (= {name} (* {' '.join(factors)})))")
        elif atom.parts and atom.kind not in ("if", "witness"):
            self._compare_with_its_like(atom, name)
        return name

    def _compare_with_its_like(self, atom: Term, name: str) -> None:
        """Equal arguments give equal values."""
        shape, arguments = _shape(atom)
        alike = self._alike[shape]
        alike.append((arguments, name))
        for others, other in alike[:-1]:
            pairs = [(a, b) for a, b in zip(arguments, others, strict=True) if a is not b]
            if not any(a.kind == b.kind == "number" for a, b in pairs):  # a quick way out
                same = self._tree(normal(both(*(compare(a, "=", b) for a, b in pairs))))
                self._assertions.append(("=>", same, f"(= {name} {other})"))

    def text(self, sorts: dict[str, str], is_linear: bool = False) -> str:
        """The script in SMT-LIB, which z3 reads far faster than it builds terms."""

        def spelled(tree: Tree) -> str:
            if isinstance(tree, _Comparison):
                return self._linear(tree) if is_linear else _exact(tree)
            return tree if isinstance(tree, str) else f"({' '.join(map(spelled, tree))})"

        lines = [f"(declare-const {name} {sort})" for name, sort in sorts.items()]
        lines += self._linear_only if is_linear else self._exact_only
        return "".join([*lines, *(f"(assert {spelled(tree)})" for tree in self._assertions)])

    def _linear(self, comparison: _Comparison) -> str:
        terms = [
            (factor, [self.products.get(product) or product[0][0]] if product else [])
            for product, factor in comparison.terms
        ]
        return _compared(comparison.relation, terms)

    def residues(self) -> Iterator[str]:
        """For the linear script: the remainders of integers fix that of their product."""
        for divisor, (product, name) in itertools.product(self._divisors, self.products.items()):
            is_of_integers = all(self.sorts[x] == "Int" and times > 0 for x, times in product)
            if is_of_integers and 1 < divisor ** len(product) <= _MAX_RESIDUES:
                for rests in itertools.product(range(divisor), repeat=len(product)):
                    pairs = list(zip(product, rests, strict=True))
                    case = " ".join(f"(= (mod {x} {divisor}) {rest})" for (x, _), rest in pairs)
                    rest = math.prod(rest**times for (_, times), rest in pairs) % divisor
                    yield f"(assert (=> (and {case}) (= (mod {name} {divisor}) {rest})))"


def _exact(comparison: _Comparison) -> str:
    """Only a positive variable has a negative exponent, so multiplying by it changes nothing."""
    lowest: dict[str, int] = {}
    for name, times in (power for product, _ in comparison.terms for power in product):
        lowest[name] = min(lowest.get(name, 0), times)
    terms = [
        (factor, [x for x, low in lowest.items() for _ in range(dict(product).get(x, 0) - low)])
        for product, factor in comparison.terms
    ]
    return _compared(comparison.relation, terms)


def _compared(relation: str, terms: list[tuple[int, list[str]]]) -> str:
    products = (f"(* {literal(factor)} {' '.join(names)})" for factor, names in terms)
    return f"({relation.replace('!=', 'distinct')} (+ 0 {' '.join(products)}) 0)"


def literal(value: int) -> str:
    """An integer in SMT-LIB."""
    return f"(- {-value})" if value < 0 else str(value)


def _sort(term: Term) -> str:
    return "Int" if is_whole(term) else "Real"
