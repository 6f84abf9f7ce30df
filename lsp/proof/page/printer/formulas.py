"""Formulas as LaTeX. A relation binds tightest, then "and" or "or", then an arrow, then "for"."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import sympy as sp

from ...reader.functions import floor
from ...reader.logic import All, ForAll, Not
from ...reader.notation import NamedFormula
from .layout import Binding, Piece, flow, piece, rows, width
from .names import words
from .terms import TermPrinter
from .things import things, unshadowed

SIGNS = {"==": "=", "!=": r"\neq", "<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq"}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
#: The share of the room that a line fills before it breaks between formulas, or at a relation.
_EARLY = 0.8


class Printer(TermPrinter):
    """Prints terms and formulas."""

    def listed(self, entries: Sequence[sp.Basic]) -> Piece:
        """Terms or formulas with commas between them: side by side, or else one to a line."""
        return self._list([self.term(entry) for entry in entries])

    def displayed(self, node: sp.Basic) -> Piece:
        """A term or a formula that has its lines to itself."""
        if isinstance(node, All | sp.And) and node.args:
            return self._list(self._conjuncts(node))
        return self.term(node)

    def formula(self, claim: sp.Basic) -> Piece:
        """A formula."""
        match claim:
            case NamedFormula():
                return words(self._scope.words(claim))
            case sp.Rel():
                return self._relation(claim)
            case All() | sp.And():
                return self._joined("and", self._conjuncts(claim), Binding.AND)
            case sp.Or():
                return self._joined("or", list(map(self.formula, claim.args)), Binding.OR)
            case sp.Implies():
                return self._arrows(r"\implies", list(map(self.formula, claim.args)))
            case sp.Equivalent():
                sides = sorted(map(self.formula, claim.args), key=lambda s: (len(str(s)), str(s)))
                return self._arrows(r"\iff", sides)
            case Not() | sp.Not():
                return self._negation(claim.args[0])
            case ForAll():
                return self._quantified(*_ranges(claim), is_some=False)
            case sp.Symbol():
                return self.term(claim)
            case sp.S.true | sp.S.false:
                return words(str(claim).lower())
        parts = ", ".join(str(self.term(part)) for part in claim.args)
        return piece(rf"\operatorname{{{type(claim).__name__}}}\left({parts}\right)")

    def _list(self, parts: list[Piece]) -> Piece:
        if len(parts) == 1:
            return parts[0]
        line = r",\qquad ".join(str(part.at_least(Binding.RELATION)) for part in parts)
        if width(line) <= _EARLY * self._room and all(len(part.lines) == 1 for part in parts):
            return piece(line, Binding.AND)
        parts = [part.before(",") for part in parts[:-1]] + parts[-1:]
        return Piece(tuple(line for part in parts for line in part.lines), Binding.AND)

    def _relation(self, claim: sp.Rel) -> Piece:
        left, sign, right = claim.lhs, claim.rel_op, claim.rhs
        if sign in ("==", "!=") and isinstance(right, floor | sp.floor) and right.args[0] == left:
            member = r" \in \mathbb{Z}" if sign == "==" else r" \notin \mathbb{Z}"
            return replace(self.term(left).before(member), binding=Binding.RELATION)
        if sign in _MIRRORED and left.is_Number and not right.is_number:
            left, sign, right = right, _MIRRORED[sign], left
        return self._chain([left, sign, right])

    def _chain(self, links: list[sp.Basic | str]) -> Piece:
        """Terms with signs between them."""
        first, *rest = (self.term(side).at_least(Binding.MOD) for side in links[::2])
        rest = [side.after(SIGNS[s] + " ") for s, side in zip(links[1::2], rest, strict=True)]
        return flow([first, *rest], Binding.RELATION, _EARLY * self._room)

    def _conjuncts(self, claim: All | sp.And) -> list[Piece]:
        """The parts of a conjunction, with neighbours such as 0 ≤ x and x ≤ 1 as one chain."""
        parts: list[Piece] = []
        chain: list[sp.Basic | str] = []
        for part in _flattened(claim):
            links = _ascending(part)
            if longer := _linked(chain, links) or _linked(links, chain):
                chain, parts[-1] = longer, self._chain(longer)
            else:
                chain = links
                parts.append(self.formula(part))
        return parts or [self.formula(sp.true)]

    def _joined(self, word: str, parts: list[Piece], binding: Binding) -> Piece:
        if len(parts) == 1:
            return parts[0]
        first, *rest = (part.at_least(Binding.RELATION) for part in parts)
        rest = [part.after(rf"\text{{{word}}}\;\; ") for part in rest]
        return flow([first, *rest], binding, _EARLY * self._room, r" \;\;")

    def _arrows(self, arrow: str, sides: list[Piece]) -> Piece:
        first, *rest = (side.at_least(Binding.OR) for side in sides)
        rest = [side.after(arrow + " ") for side in rest]
        return Piece(rows([first, *rest], _EARLY * self._room, " "), Binding.IMPLIES)

    def _negation(self, claim: sp.Basic) -> Piece:
        """The kernel writes "or", "implies" and "for some" as negations."""
        match claim:
            case Not():
                return self.formula(claim.args[0])
            case ForAll() if isinstance((found := _ranges(claim))[1], Not):
                return self._quantified(found[0], found[1].args[0], is_some=True)
            case All() if _is_implication(Not(claim)):
                if all(isinstance(part, Not) and not _is_implication(part) for part in claim.args):
                    options = [self.formula(part.args[0]) for part in claim.args]
                    return self._joined("or", options, Binding.OR)
                sides = [All(*claim.args[:-1]), claim.args[-1].args[0]]
                return self._arrows(r"\implies", list(map(self.formula, sides)))
        return piece(
            rf"\text{{not }} {self.formula(claim).at_least(Binding.ATOM)}", Binding.RELATION
        )

    def _quantified(self, ranges: list[sp.Tuple], body: sp.Basic, is_some: bool) -> Piece:
        parts = [self.formula(body).at_least(Binding.RELATION)]
        for (low, high), alike in groupby(ranges, key=lambda limits: limits[1:]):
            lead = "for" if len(parts) == 1 else "and"
            indices = ", ".join(str(self.term(limits[0])) for limits in alike)
            parts.append(piece(self._range(lead, indices, low, high, is_some)))
        scope = flow(parts[1:], Binding.FOR, self._room, r" \text{ }")
        return flow([parts[0], scope], Binding.FOR, _EARLY * self._room, r" \quad ")

    def _range(self, lead: str, j: str, low: sp.Expr, high: sp.Expr, is_some: bool) -> str:
        first, last = self.term(low), self.term(high)
        if low is -sp.oo and high is sp.oo:
            return rf"\text{{{lead} {'some' if is_some else 'all'} }} {j} \in \mathbb{{Z}}"
        if low is -sp.oo or high is sp.oo:
            bound = rf"\geq {first}" if high is sp.oo else rf"\leq {last}"
            return rf"\text{{{lead} {'some integer' if is_some else 'all integers'} }} {j} {bound}"
        if is_some:
            return rf"\text{{{lead} some }} {j} \in \{{{first}, \ldots, {last}\}}"
        return rf"\text{{{lead} }} {j} = {first}, \ldots, {last}"


def _is_implication(negation: Not) -> bool:
    (inner,) = negation.args
    return isinstance(inner, All) and len(inner.args) > 1 and isinstance(inner.args[-1], Not)


def _flattened(claim: sp.Basic) -> list[sp.Basic]:
    if isinstance(claim, All | sp.And):
        return [part for argument in claim.args for part in _flattened(argument)]
    return [claim]


def _ascending(claim: sp.Basic) -> list[sp.Basic | str]:
    """An inequality from its smaller side to its larger. Any other formula gives nothing."""
    if not isinstance(claim, sp.Rel) or claim.rel_op not in _MIRRORED:
        return []
    return [claim.lts, claim.rel_op.replace(">", "<"), claim.gts]


def _linked(lower: list[sp.Basic | str], upper: list[sp.Basic | str]) -> list[sp.Basic | str]:
    meet = lower and upper and lower[-1] == upper[0] and not isinstance(upper[0], sp.Number)
    return lower + upper[1:] if meet else []


def _ranges(claim: sp.Basic) -> tuple[list[sp.Tuple], sp.Basic]:
    """The ranges of nested quantifiers, from the outermost, and what stands inside them all."""
    ranges: list[Any] = []
    while isinstance(claim, ForAll) and claim.args[0] not in things(*sum(ranges, ())):
        claim = unshadowed(claim)
        ranges.append(claim.args[:3])
        claim = claim.args[3]
        while isinstance(claim, Not) and isinstance(claim.args[0], Not):
            claim = claim.args[0].args[0]
    return ranges, claim
