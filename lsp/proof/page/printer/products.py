"""Takes a product apart and orders it. Nothing is rebuilt, since sympy would rewrite it."""

import math
import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from ...core.meaning import POSITIVE, signs
from ...core.terms import ANY_SIGN, Undecided, abstract, names
from ...reader.functions import remainder
from ...reader.logic import If, Total
from ...reader.notation import NamedTerm, Notation
from ...reader.reading import read_term

_FIRST = ["S", "h", "p", "d"]
_LAST = ["C", "g", "t", "x", "y", "z"]


@dataclass
class Product:
    """A rational number times powers. The number's sign is the product's written sign."""

    number: Fraction = Fraction(1)
    powers: list[tuple["sp.Expr | Product | Terms", sp.Expr]] = field(default_factory=list)

    @property
    def has_denominator(self) -> bool:
        """Whether it divides by more than a number."""
        return any(is_below(exponent) for _, exponent in self.powers)


@dataclass
class Terms:
    """A sum of products."""

    products: list[Product]


Base: TypeAlias = sp.Expr | Product | Terms


def is_below(exponent: sp.Expr) -> bool:
    """Whether a power belongs under the fraction bar."""
    return bool(exponent.is_Rational and exponent.p < 0)


def terms_of(total: sp.Add) -> Terms:
    """The terms of a sum."""
    return Terms([product_of(term) for term in total.args])


def product_of(*factors: sp.Expr) -> Product:
    """The factors, with common numbers taken out of sums, and roots under one sign."""
    product, roots = Product(), []
    pending = list(factors)
    while pending:
        factor = pending.pop(0)
        base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
        if factor.is_Mul:
            pending[:0] = factor.args
        elif factor.is_Number and factor.is_extended_negative:
            product.number *= -1
            pending.insert(0, -factor)
        elif factor.is_Rational and factor != 0 and abs(product.number) == 1:
            product.number *= Fraction(factor.p, factor.q)
        elif exponent in (sp.S.Half, -sp.S.Half):
            roots.append((base, exponent))
        elif base.is_Add and exponent in (1, -1):
            terms = terms_of(base)
            product.number *= _take_common_number(terms) ** int(exponent)
            product.powers.append((terms, exponent))
        else:
            product.powers.append((base, exponent))
    _merge_roots(product, roots)
    return product


def signs_of(node: sp.Expr) -> frozenset[int]:
    """The core's word on a term's signs, since sympy's is at times wrong.

    A whole symbol may be the index of a sum that runs backwards, out of its declared sign.
    """
    try:
        term = read_term(node)
    except (Undecided, ValueError):
        return ANY_SIGN
    indices = [name for name in names(term) if name.is_whole and not name.arity]
    return signs(abstract(term, indices))


def is_always_defined(node: sp.Basic) -> bool:
    """Whether its form shows that it has no denominator or radicand to worry about."""
    if isinstance(node, sp.Pow) and not (node.exp.is_Integer and node.exp > 0):
        return signs_of(node.base) == {1} and is_always_defined(node.base)
    parts = [node.body] if isinstance(node, Notation) else node.args
    return not isinstance(node, remainder | sp.Mod) and all(map(is_always_defined, parts))


def _take_common_number(terms: Terms) -> Fraction:
    """Undoes sympy's habit of turning 2(p - d) into 2p - 2d."""
    sizes = {abs(term.number) for term in terms.products}
    if len(sizes) > 1 or any(term.has_denominator for term in terms.products):
        return Fraction(1)
    (common,) = sizes
    for term in terms.products:
        term.number /= common
    return common


def _merge_roots(product: Product, roots: list[tuple[sp.Expr, sp.Expr]]) -> None:
    # √a·√b and √(ab) have the same value and domain if a is positive, or neither is negative.
    if not all(-1 not in signs_of(base) for base, _ in roots):
        doubtful = [root for root in roots if signs_of(root[0]) != POSITIVE]
        if len(doubtful) > 1:
            product.powers += doubtful
            roots = [root for root in roots if root not in doubtful]
    if len(roots) < 2 or all(is_below(exponent) for _, exponent in roots):
        merged = [(product_of(*(base for base, _ in roots)), roots[0][1])] if roots else []
        product.powers += merged
        return
    radicand = product_of(
        *(sp.Pow(base, -1, evaluate=False) if is_below(power) else base for base, power in roots)
    )
    if radicand.has_denominator:  # sympy writes √(1/2) as √2/2
        common = math.gcd(radicand.number.numerator, product.number.denominator)
        radicand.number /= common**2
        product.number *= common
    product.powers.append((radicand, sp.S.Half))


def rank(base: Base, exponent: sp.Expr) -> tuple[int, int]:
    """Where a factor stands: numbers, data, variables, brackets, roots, and at last Σ."""
    if isinstance(base, sp.Sum | Total | sp.Product | sp.Integral | sp.Derivative):
        return (7, 0)
    if isinstance(base, Product):
        return (1, 0) if not base.powers else (5, 0)
    if isinstance(base, Terms) or base.is_Add:
        return (4, 0)
    if isinstance(base, If | sp.Piecewise):
        return (6, 0)
    if base.is_Atom and base.is_number:
        return (0, 0) if base.is_Number and exponent.is_Number else (1, 1)
    if isinstance(base, sp.Symbol | AppliedUndef | sp.Indexed):
        letter = re.split(r"[\d_^'\[]", base.name)[0]
        if letter in _FIRST:
            return (2, _FIRST.index(letter) - len(_FIRST))
        return (2, _LAST.index(letter) + 2 if letter in _LAST else int(not base.is_Symbol))
    return (2, 1) if isinstance(base, NamedTerm) else (3, 0)
