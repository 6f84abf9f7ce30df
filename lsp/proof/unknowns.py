"""z3's variables, and the facts that define them."""

import math
from collections import defaultdict
from collections.abc import Hashable

import sympy as sp

from .errors import Undecided
from .reader.declarations import Declaration
from .reader.functions import gcd
from .trees import Number, Tree, add, every, multiply, power


class Unknowns:
    """Names each symbol, and each term that is not plain arithmetic.

    Outside its domain an operation is left unconstrained. So whatever values the symbols take,
    the other variables have values that satisfy `facts`.
    """

    def __init__(self) -> None:
        self.sorts: dict[str, str] = {}
        self.facts: list[Tree] = []
        self.symbols: dict[sp.Symbol, str] = {}
        self.roots: dict[str, tuple[Tree, int]] = {}
        #: The variables whose declarations, such as prime, say more than `facts` do.
        self.narrowed: dict[str, sp.Expr] = {}
        #: The variables that stand for a term of which nothing is known, such as G(S).
        self.opaque: dict[str, sp.Expr] = {}
        #: For each opaque power or gcd, two variables that equal its arguments.
        self.operands: dict[str, list[str]] = {}
        #: The symbols that are read as real, although they are declared complex.
        self.as_real: set[sp.Symbol] = set()
        self._names: dict[Tree, str] = {}
        self._applications: dict[Hashable, dict[tuple[Tree, ...], str]] = defaultdict(dict)
        self._positive: set[str] = set()

    def symbol(self, symbol: sp.Symbol, is_boolean: bool = False) -> str:
        """A symbol, as a number or as a truth value."""
        if symbol not in self.symbols:
            self.symbols[symbol] = self._fresh("Bool") if is_boolean else self._declared(symbol)
        name = self.symbols[symbol]
        if is_boolean != (self.sorts[name] == "Bool") or is_boolean and symbol.is_complex:
            raise TypeError(f"{symbol} is a number, so it cannot also stand for a claim")
        return name

    def application(self, term: sp.Expr, function: Hashable, arguments: tuple[Tree, ...]) -> str:
        """Any value that obeys its declaration. Equal arguments give equal values."""
        known = self._applications[function, len(arguments)]
        if arguments not in known:
            is_declared = not isinstance(term, sp.Pow)
            name = self._declared(term) if is_declared else self._fresh("Real")
            for others, other in known.items():
                same = every(*(("=", a, b) for a, b in zip(arguments, others, strict=True)))
                self.facts.append(("=>", same, ("=", name, other)))
            known[arguments] = name
            self.opaque[name] = term
            if isinstance(term, sp.Pow | gcd):
                self.operands[name] = [self._fresh("Real") for _ in arguments]
                pairs = zip(self.operands[name], arguments, strict=True)
                self.facts += [("=", *pair) for pair in pairs]
        return known[arguments]

    def choice(self, condition: Tree, chosen: Tree, otherwise: Tree) -> str:
        """One of two numbers."""
        key = ("ite", condition, chosen, otherwise)
        if key not in self._names:
            is_whole = self.is_whole(chosen) and self.is_whole(otherwise)
            name = self._names[key] = self._fresh("Int" if is_whole else "Real")
            self.facts.append(("ite", condition, ("=", name, chosen), ("=", name, otherwise)))
        return self._names[key]

    def floor(self, value: Tree) -> Tree:
        """The greatest integer that is at most the value."""
        if isinstance(value, Number):
            return math.floor(value)
        if self.is_whole(value):
            return value
        key = ("floor", value)
        if key not in self._names:
            name = self._names[key] = self._fresh("Int")
            self.facts += [("<=", name, value), ("<", value, add(name, 1))]
        return self._names[key]

    def root(self, radicand: Tree, degree: int) -> str:
        """The root that is not negative."""
        key = ("root", radicand, degree)
        if key not in self._names:
            name = self._names[key] = self._fresh("Real")
            self.roots[name] = radicand, degree
            defined = every((">=", name, 0), ("=", power(name, degree), radicand))
            self.facts.append(("=>", (">=", radicand, 0), defined))
            if self.is_positive(radicand):
                self._make_positive(name)
        return self._names[key]

    def is_whole(self, tree: Tree) -> bool:
        """Whether the term is an integer by its form alone."""
        if isinstance(tree, tuple):
            return tree[0] in ("+", "*", "^") and all(map(self.is_whole, tree[1:]))
        return tree.denominator == 1 if isinstance(tree, Number) else self.sorts[tree] == "Int"

    def is_positive(self, tree: Tree) -> bool:
        """Whether the term is positive by its form alone."""
        if isinstance(tree, tuple):
            return all(map(self.is_positive, tree[1:]))
        return tree > 0 if isinstance(tree, Number) else tree in self._positive

    def _declared(self, unknown: sp.Expr) -> str:
        declared = Declaration.of(unknown)
        if not declared.is_real and unknown not in self.as_real:
            raise Undecided(f"cannot translate {unknown}: as declared, it need not be real")
        name = self._fresh("Int" if declared.says("integer") else "Real")
        if declared.sign == ">":
            self._make_positive(name)
        elif declared.sign:
            self.facts.append((declared.sign, name, 0))
        if declared.says("even") or declared.says("odd"):
            twice = multiply(2, self._fresh("Int"))
            self.facts.append(("=", name, add(twice, int(declared.says("odd")))))
        kinds = filter(declared.says, ("integer", "even", "odd"))
        if not declared.follows_from_sign_and("real", *kinds):
            self.narrowed[name] = unknown
        return name

    def _make_positive(self, name: str) -> None:
        self.facts.append((">", name, 0))
        self._positive.add(name)

    def _fresh(self, sort: str) -> str:
        name = f"v{len(self.sorts)}"
        self.sorts[name] = sort
        return name
