"""Terms as LaTeX. What is not listed here is left to sympy's printer."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean
from sympy.printing.latex import LatexPrinter

from ...reader.functions import ceiling, floor, gcd, remainder
from ...reader.logic import If, Total
from ...reader.notation import NamedTerm
from .layout import Binding, Piece, enclose, flow, piece
from .names import label, name
from .products import (
    Base,
    Product,
    Terms,
    is_always_defined,
    is_below,
    product_of,
    rank,
    terms_of,
)
from .scope import Scope
from .things import head, unshadowed

_FENCES = {
    **dict.fromkeys([floor, sp.floor], (r"\lfloor ", r"\rfloor ")),
    **dict.fromkeys([ceiling, sp.ceiling], (r"\lceil ", r"\rceil ")),
    sp.Abs: (r"\lvert ", r"\rvert "),
}


class TermPrinter(ABC):
    """Prints the formulas of a scope, and breaks a sum that is wider than `room` ems."""

    def __init__(self, scope: Scope, room: float = float("inf")) -> None:
        self._scope, self._room = scope, room
        self._printed: dict[sp.Basic, Piece] = {}

    @abstractmethod
    def formula(self, claim: sp.Basic) -> Piece:
        """A formula, which a term may hold as a condition."""

    def term(self, node: Base) -> Piece:
        """A term."""
        if isinstance(node, sp.Symbol | NamedTerm):
            return label(self._scope.names.get(node) or str(node))
        if not isinstance(node, sp.Basic):
            return self._compound(node)
        if node not in self._printed:
            self._printed[node] = self._compound(unshadowed(node))
            self._scope.require_unlike(node, str(self._printed[node]))
        return self._printed[node]

    def _compound(self, node: Base) -> Piece:
        match node:
            case Terms():
                return self._sum(node)
            case Product():
                size = self._size(node)
                if node.number > 0:
                    return size
                return replace(size.at_least(Binding.OPEN).after("-"), binding=Binding.SUM)
            case Boolean():
                return self.formula(node)
            case sp.Integer() if node >= 0:
                return piece(str(node))
            case sp.Rational() | sp.Add() | sp.Mul() | sp.Pow() if node.is_commutative:
                return self.term(product_of(node))
            case AppliedUndef() | sp.Indexed():
                return self._application(node)
            case sp.Max() | sp.Min() | gcd():
                parts = [str(self.term(part)) for part in node.args]
                if not isinstance(node, gcd):
                    parts.sort(key=lambda part: (len(part), part))
                function = "\\" + type(node).__name__.lower()
                return piece(function + enclose(", ".join(parts)), Binding.POWER)
            case _ if type(node) in _FENCES:
                return piece(enclose(str(self.term(node.args[0])), *_FENCES[type(node)]).strip())
            case sp.Mod() | remainder():
                a, b = (self.term(part).at_least(Binding.POWER) for part in node.args)
                return piece(rf"{a} \bmod {b}", Binding.MOD)
            case Total():
                return self._series(node.args[3], [node.args[:3]])
            case sp.Sum() if all(len(limit) == 3 for limit in node.limits):
                return self._series(node.function, node.limits[::-1])
            case If() | sp.Piecewise():
                return self._choice(node)
        latex = _Sympy(self, node).doprint(node)
        if isinstance(node, sp.Function | sp.NumberSymbol) or node is sp.oo:
            return label(latex) if node.is_Atom else piece(latex, Binding.POWER)
        is_open = isinstance(node, sp.Product | sp.Integral | sp.Derivative)
        is_plain = node.is_Number and not latex.startswith("-")
        return piece(
            latex, Binding.OPEN if is_open else Binding.PRODUCT if is_plain else Binding.MOD
        )

    def _application(self, node: AppliedUndef | sp.Indexed) -> Piece:
        function = head(node)
        arguments = [str(self.term(part)) for part in node.args if part != function]
        latex = self._scope.names[function]
        if function in self._scope.bracketed:
            return piece(latex + enclose(", ".join(arguments)))
        if latex == name(function.name):
            return label(name(function.name, *arguments))
        return label(f"{{{latex}}}_{{{','.join(arguments)}}}")

    def _series(self, term: sp.Expr, limits: Any) -> Piece:
        signs = [r"\sum_{{{}={}}}^{{{}}} ".format(*map(self.term, limit)) for limit in limits]
        return piece("".join(signs) + str(self.term(term).at_least(Binding.OPEN)), Binding.OPEN)

    def _choice(self, node: If | sp.Piecewise) -> Piece:
        if isinstance(node, If) and node.args[2] == 0:
            if not is_always_defined(node.args[1]):  # a bracket times it would be undefined too
                value, condition = self.term(node.args[1]), self.formula(node.args[0])
                return piece(enclose(rf"{value} \text{{ if }} {condition} \text{{, else }} 0"))
            bracket = enclose(str(self.formula(node.args[0])), "[", "]")
            if node.args[1] == 1:
                return piece(bracket)
            value = self.term(node.args[1]).at_least(Binding.OPEN)
            return piece(rf"{bracket} \cdot {value}", min(value.binding, Binding.PRODUCT))
        lines: list[str] = []
        for value, condition in _cases(node):
            # The first case that applies counts, which "else" says.
            word = "else if" if lines else "if"
            when = rf"\text{{{word} }} {self.formula(condition)}"
            when = r"\text{otherwise}" if lines and condition is sp.true else when
            lines.append(f"{{{self.term(value)}}} & {when}")
        return piece(r"\begin{cases} " + r" \\ ".join(lines) + r" \end{cases}", Binding.MOD)

    def _sum(self, terms: Terms) -> Piece:
        sized = [(term, self._size(term)) for term in terms.products]
        sized.sort(key=lambda pair: (self._place(pair[0]), str(pair[1])))
        constant_leads = all(term.has_denominator for term, _ in sized if term.powers)
        if sized[0][0].number < 0 or not _is_polynomial(terms):
            sized.sort(
                key=lambda pair: (
                    pair[0].number < 0,
                    pair[1].binding == Binding.OPEN,
                    constant_leads and bool(pair[0].powers),
                )
            )
        parts: list[Piece] = []
        for term, size in sized:
            sign = ("- " if parts else "-") if term.number < 0 else "+ " if parts else ""
            parts.append(size.at_least(Binding.OPEN).after(sign))
        return flow(parts, Binding.SUM, self._room)

    def _place(self, term: Product) -> list[Any]:
        """Orders terms as a dictionary would, with higher powers first and numbers last."""
        keys = [
            (is_below(power), *self._order(base, power), -power if power.is_Rational else 0)
            for base, power in term.powers
        ]
        return [not keys, *sorted(keys)]

    def _order(self, base: Base, exponent: sp.Expr) -> tuple[Any, ...]:
        is_name = isinstance(base, sp.Symbol | AppliedUndef | NamedTerm)
        return (rank(base, exponent), str(self.term(base)).lstrip("\\") if is_name else "")

    def _size(self, product: Product) -> Piece:
        """A product without its sign."""
        top, bottom = abs(product.number.numerator), product.number.denominator
        above, below = ([piece(str(number))] * (number != 1) for number in (top, bottom))
        factors = [
            (self._order(base, power), is_below(power), self._power(base, power))
            for base, power in product.powers
        ]
        for _, divides, factor in sorted(factors, key=lambda entry: (entry[0], str(entry[2]))):
            (below if divides else above).append(factor)
        if not below:
            return _side_by_side(above)
        beside = [factor for factor in above if _is_tall(factor)]
        upper = _side_by_side([factor for factor in above if not _is_tall(factor)])
        fraction = piece(rf"\frac{{{upper}}}{{{_side_by_side(below)}}}", Binding.PRODUCT)
        return _side_by_side([fraction, *beside])

    def _power(self, base: Base, exponent: sp.Expr) -> Piece:
        """A power, or its reciprocal if it stands under a fraction bar."""
        exponent = -exponent if is_below(exponent) else exponent
        printed = self.term(terms_of(base) if getattr(base, "is_Add", False) else base)
        if exponent == 1:
            return printed
        if exponent.is_Rational and exponent.p == 1:
            degree = f"[{exponent.q}]" * (exponent.q != 2)
            return piece(rf"\sqrt{degree}{{{printed}}}", Binding.POWER)
        raised = exponent if exponent.is_Rational else self.term(exponent)
        latex = f"{printed.at_least(Binding.ATOM)}^{{{raised}}}"
        if isinstance(base, sp.Symbol):
            self._scope.require_unlike(base**exponent, latex)
        return piece(latex, Binding.POWER)


def _side_by_side(factors: list[Piece]) -> Piece:
    if len(factors) < 2:
        return factors[0] if factors else piece("1")
    if sum(factor.binding == Binding.OPEN for factor in factors) == 1:
        last = factors[-1].at_least(Binding.OPEN)
    else:
        last = factors[-1].at_least(Binding.PRODUCT)
    latex, *rest = [str(f.at_least(Binding.PRODUCT)) for f in factors[:-1]] + [str(last)]
    for factor in rest:
        if factor[0].isdigit() or factor.startswith((r"\frac", r"\sqrt[")):
            latex += r" \cdot"
        elif r"\mathit" in latex + factor or r"\text" in latex + factor:
            latex += r" \,"
        latex += " " + factor
    return piece(latex, min(last.binding, Binding.PRODUCT))


def _is_tall(factor: Piece) -> bool:
    """Whether a factor looks better beside a fraction than on top of it."""
    return any(command in str(factor) for command in (r"\frac", r"\sum", r"\int", r"\begin{cases}"))


def _is_polynomial(terms: Terms) -> bool:
    """Whether the terms are powers of one symbol, as in x² - 2x + 1."""
    bases = [base for term in terms.products for base, _ in term.powers]
    return all(isinstance(base, sp.Symbol) and base == bases[0] for base in bases)


def _cases(node: sp.Expr) -> list[tuple[sp.Expr, Boolean]]:
    if isinstance(node, sp.Piecewise):
        return [(case.expr, case.cond) for case in node.args]
    if isinstance(node, If):
        return [(node.args[1], node.args[0]), *_cases(node.args[2])]
    return [(node, sp.true)]


class _Sympy(LatexPrinter):
    """sympy's form of one node, with our form of its parts."""

    def __init__(self, printer: TermPrinter, node: sp.Basic) -> None:
        super().__init__()
        self._printer, self._node = printer, node

    def _print(self, part: Any, **options: Any) -> str:
        if part is self._node or options or not isinstance(part, sp.Expr | Boolean):
            return super()._print(part, **options)
        printed = self._printer.term(part)
        # sympy takes these for atoms, and would give them no brackets.
        is_unknown = isinstance(part, If | Total | NamedTerm | remainder | sp.Mod)
        return str(printed.at_least(Binding.ATOM) if is_unknown else printed)
