"""A linear formula that is weaker than a given one: each product becomes an unknown of its own."""

import itertools
import math
from collections import defaultdict
from functools import reduce

from .trees import Number, Tree, add, every, multiply

#: Each monomial, as the sorted names of its factors, with its coefficient.
Polynomial = dict[tuple[str, ...], Number]

_MAX_PRODUCTS = 5000  # in one multiplication of two sums
_MAX_CASES = 256  # of residues, for one monomial


class Linearisation:
    """Any solution of the original formulas extends to a solution of the linear ones."""

    def __init__(self, sorts: dict[str, str]) -> None:
        self.sorts = dict(sorts)
        #: The name of each monomial, reciprocal, and product that is too long to expand.
        self.names: dict[Tree, str] = {}
        self._whole_monomials: dict[str, tuple[str, ...]] = {}
        self._divisors: set[int] = set()

    def formula(self, tree: Tree) -> Tree:
        """The formula, with each comparison expanded and cleared of fractions."""
        if isinstance(tree, str):
            return tree
        operator, *parts = tree
        if operator not in ("<", "<=", ">", ">=", "=", "distinct"):
            return (operator, *map(self.formula, parts))
        difference = self._expanded(("+", parts[0], ("*", -1, parts[1])))
        scale = math.lcm(*(coefficient.denominator for coefficient in difference.values()))
        self._divisors.add(scale)
        terms = [multiply(scale * c, self._monomial(factors)) for factors, c in difference.items()]
        return (operator, add(*terms), 0)

    def residues(self) -> list[Tree]:
        """The remainders of integers fix that of their product, for each divisor that was met."""
        facts = []
        for divisor in sorted(self._divisors - {1}):
            for name, factors in self._whole_monomials.items():
                distinct = sorted(set(factors))
                if divisor ** len(distinct) > _MAX_CASES:
                    continue
                for values in itertools.product(range(divisor), repeat=len(distinct)):
                    residue = dict(zip(distinct, values, strict=True))
                    case = every(*(("=", ("mod", x, divisor), r) for x, r in residue.items()))
                    product = math.prod(residue[factor] for factor in factors) % divisor
                    facts.append(("=>", case, ("=", ("mod", name, divisor), product)))
        return facts

    def _expanded(self, tree: Tree) -> Polynomial:
        if isinstance(tree, str):
            return {(tree,): 1}
        if not isinstance(tree, tuple):
            return {(): tree} if tree else {}
        match tree[0]:
            case "+":
                return _collected([t for part in tree[1:] for t in self._expanded(part).items()])
            case "*":
                return reduce(self._product, map(self._expanded, tree[1:]))
            case "^":
                return reduce(self._product, [self._expanded(tree[1])] * tree[2])
        return self._opaque("/", self._expanded(tree[2]))

    def _product(self, left: Polynomial, right: Polynomial) -> Polynomial:
        is_long = min(len(left), len(right)) > 1 and len(left) * len(right) > _MAX_PRODUCTS
        if is_long or len(next(iter(left), ())) > _MAX_PRODUCTS:
            return self._opaque("*", left, right)
        pairs = itertools.product(left.items(), right.items())
        return _collected([(tuple(sorted(m + n)), a * b) for (m, a), (n, b) in pairs])

    def _opaque(self, operator: str, *parts: Polynomial) -> Polynomial:
        key = (operator, *(frozenset(part.items()) for part in parts))
        return {(self._name(key, "Real"),): 1}

    def _monomial(self, factors: tuple[str, ...]) -> Tree:
        if len(factors) < 2:
            return factors[0] if factors else 1
        if any(self.sorts[factor] == "Real" for factor in factors):
            return self._name(factors, "Real")
        name = self._name(factors, "Int")
        self._whole_monomials[name] = factors
        return name

    def _name(self, key: Tree, sort: str) -> str:
        name = self.names.setdefault(key, f"m{len(self.names)}")
        self.sorts[name] = sort
        return name


def _collected(terms: list[tuple[tuple[str, ...], Number]]) -> Polynomial:
    total: Polynomial = defaultdict(int)
    for monomial, coefficient in terms:
        total[monomial] += coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}
