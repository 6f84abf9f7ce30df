"""Strings the kernel's rules together to make one step. Nothing here needs to be trusted."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..core import kernel
from ..core.kernel import Fact
from ..core.normal import normal
from ..core.terms import ANY_SIGN, Name, Term, conjuncts, fill, names, within
from ..errors import Undecided
from ..reader.logic import Bound, ForAll
from ..reader.reading import name_of, read
from ..search.hints import hints


def decide(goal: Term, facts: Iterable[Fact]) -> Fact:
    """The kernel's rule, with the usual hints."""
    return kernel.decide(goal, facts, hints)


def parts(formula: Term) -> list[Term]:
    """The hypotheses that a fact has, if it assumes the formula."""
    return list(conjuncts(normal(formula)))


@dataclass
class Derivation:
    """One attempt at a step.

    Its fact may keep the hypotheses in `allowed`. Any other that a reason brings has to be proved.
    """

    allowed: list[Term]
    #: The hypotheses that the step may use without naming them.
    at_hand: list[Term]
    #: The hypotheses of reasons that could not be proved.
    unmet: list[Term] = field(default_factory=list)

    def prove(self, claim: Boolean, facts: list[Fact], inductive: bool = False) -> Fact:
        """The claim, from some facts. A reason may mention the index of a leading "for all"."""
        if inductive and not isinstance(claim, ForAll):
            raise ValueError("an induction proves a claim of the form for_all(m, ...)")
        return self._prove(read(claim), claim, facts, inductive)

    def _prove(self, goal: Term, claim: Boolean, facts: list[Fact], inductive: bool) -> Fact:
        if not isinstance(claim, ForAll):
            return self._decide(goal, facts)
        *guards, quantified = conjuncts(goal)
        low, high, body = quantified.parts
        index = self._index(claim.args[0], goal)
        body, local = fill(body, (index(),)), parts(within(index(), low, high))
        if inductive:
            local += parts(kernel.earlier(body, index, low))
            facts = [*facts, *map(kernel.unfold, dict.fromkeys(_sums_up_to(index, body)))]
        inner = Derivation([*self.allowed, *local], [*self.at_hand, *local], self.unmet)
        fact = inner._prove(body, claim.args[3], facts, inductive=False)
        fact = (kernel.induct if inductive else kernel.generalise)(fact, index, low, high)
        return decide(goal, [fact]) if guards else fact

    def _index(self, symbol: sp.Symbol, goal: Term) -> Name:
        """The author's own index, if nothing is assumed of it."""
        taken, index = names(goal).union(*map(names, self.allowed)), name_of(symbol)
        while index in taken or index.signs != ANY_SIGN or isinstance(index.origin, Bound):
            index = name_of(sp.Symbol(index.label + "'", integer=True))
        return index

    def _decide(self, goal: Term, facts: list[Fact]) -> Fact:
        known = [fact for fact in facts if not self._debts(fact)]
        for fact in facts:
            if debts := self._debts(fact):
                for debt in debts:
                    fact = self._settled(fact, debt, known)
                known.append(fact)
        return self._with_hypotheses(goal, known)

    def _debts(self, fact: Fact) -> list[Term]:
        return [part for part in fact.hypotheses if part not in self.allowed]

    def _settled(self, fact: Fact, debt: Term, known: list[Fact]) -> Fact:
        for source in known:
            if debt in conjuncts(source.formula):
                return kernel.cut(fact, decide(debt, [source]))
        try:
            return kernel.cut(fact, self._with_hypotheses(debt, known))
        except Undecided:  # it may still hold in the cases where it is needed
            self.unmet.append(debt)
            return kernel.discharge(fact, debt)

    def _with_hypotheses(self, goal: Term, known: list[Fact]) -> Fact:
        """Adds only those that are linked to the goal or to a fact by the names that they share."""
        shared = names(normal(goal)).union(*(names(fact.formula) for fact in known))
        linked: list[Term] = []
        while more := [h for h in self.at_hand if h not in linked and _touches(h, shared)]:
            linked += more
            shared = shared.union(*map(names, more))
        return decide(goal, [*known, *map(kernel.assume, linked)])


def _touches(hypothesis: Term, shared: frozenset[Name]) -> bool:
    return not shared or not names(hypothesis) or bool(names(hypothesis) & shared)


def _sums_up_to(index: Name, node: Term) -> Iterator[Term]:
    """The outermost sums whose upper limit moves with the index."""
    if node.kind == "sum" and index in names(node.parts[1]):
        yield node
    elif node.kind not in ("sum", "all") and index in names(node):
        for part in node.parts:
            yield from _sums_up_to(index, part)
