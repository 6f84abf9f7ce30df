"""Strings the kernel's rules together to make one step. Nothing here needs to be trusted."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..errors import Undecided
from ..reader.logic import Bound, ForAll, Total, both, conjuncts, within
from ..reader.reading import declarations, names_in, put, read
from . import kernel
from .kernel import Fact


@dataclass
class Derivation:
    """One attempt at a step.

    Its fact may keep the hypotheses in `allowed`. Any other that a reason brings has to be proved.
    """

    allowed: list[Boolean]
    #: The hypotheses that the step may use without naming them.
    at_hand: list[Boolean]
    #: The hypotheses of reasons that could not be proved.
    unmet: list[Boolean] = field(default_factory=list)

    def prove(self, claim: Boolean, facts: list[Fact], inductive: bool = False) -> Fact:
        """The claim, from some facts. A reason may mention the index of a leading "for all"."""
        if not isinstance(claim, ForAll):
            if inductive:
                raise ValueError("an induction proves a claim of the form for_all(m, ...)")
            return self._decide(claim, facts)
        index, low, high, body = claim.args
        taken = names_in(both(*self.allowed)) | names_in(read(claim))
        is_read = isinstance(index, Bound)
        if is_read or index in taken or declarations(index) != {"integer": True}:
            fresh = sp.Dummy(index.name, integer=True)
            index, body = fresh, put(body if is_read else read(body), {index: fresh})
        local = list(conjuncts(within(index, put(low), put(high))))
        if inductive:
            local += conjuncts(read(kernel.earlier(read(body), index, low)))
            sums = dict.fromkeys(_sums_up_to(index, read(body)))
            facts = [*facts, *map(kernel.unfold, sums)]
        inner = Derivation([*self.allowed, *local], [*self.at_hand, *local], self.unmet)
        fact = inner.prove(body, facts)
        if fact.formula != read(body):
            fact = kernel.decide(body, [fact])
        return (kernel.induct if inductive else kernel.generalise)(fact, index, low, high)

    def _decide(self, claim: Boolean, facts: list[Fact]) -> Fact:
        known = [fact for fact in facts if not self._debts(fact)]
        for fact in facts:
            if debts := self._debts(fact):
                for debt in debts:
                    fact = self._settled(fact, debt, known)
                known.append(fact)
        return self._with_hypotheses(read(claim), known)

    def _debts(self, fact: Fact) -> list[Boolean]:
        return [part for part in fact.hypotheses if part not in self.allowed]

    def _settled(self, fact: Fact, debt: Boolean, known: list[Fact]) -> Fact:
        for source in known:
            if debt in conjuncts(source.formula):
                return kernel.cut(fact, kernel.decide(debt, [source]))
        try:
            return kernel.cut(fact, self._with_hypotheses(debt, known))
        except Undecided:  # it may still hold in the cases where it is needed
            self.unmet.append(debt)
            return kernel.discharge(fact, debt)

    def _with_hypotheses(self, goal: Boolean, known: list[Fact]) -> Fact:
        """Adds only those that are linked to the goal or to a fact by the names that they share."""
        names = names_in(goal).union(*(names_in(fact.formula) for fact in known))
        linked: list[Boolean] = []
        while more := [h for h in self.at_hand if h not in linked and _touches(h, names)]:
            linked += more
            names = names.union(*map(names_in, more))
        return kernel.decide(goal, [*known, *map(kernel.assume, linked)])


def _touches(hypothesis: Boolean, names: frozenset[object]) -> bool:
    return not names or not names_in(hypothesis) or bool(names_in(hypothesis) & names)


def _sums_up_to(index: sp.Symbol, node: sp.Basic) -> Iterator[Total]:
    """The outermost sums whose upper limit moves with the index."""
    if isinstance(node, Total) and node.args[2].has(index):
        yield node
    elif not isinstance(node, Total | ForAll):
        for part in node.args:
            yield from _sums_up_to(index, part)
