"""A proof of a claim, one step at a time."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction
from sympy.logic.boolalg import Boolean

from ..backstop import one_allowance
from ..errors import Undecided
from ..page.steps import Page
from ..reader.logic import All, ForAll, Not, conjuncts, formula_of, negate
from ..reader.notation import NamedFormula
from ..reader.reading import names_in, read
from . import kernel
from .claim import Claim, definitions, equations, name_of
from .derive import Derivation
from .explain import Failure, explain
from .kernel import Definition, Fact
from .reason import Reason


class Proof:
    """Made by `Result.proof`. Each method checks a step, shows it, and returns it as a reason.

    A step's ``by`` lists its reasons: earlier steps, claims, hypotheses, and defined names. A sum
    stands for splitting off its last term. Short hypotheses need not be listed. A step's ``given``
    holds premises of its own, which have to be met wherever it is used.
    """

    def __init__(self, claim: Claim, page: Page) -> None:
        self._claim, self._page = claim, page
        self._hypotheses = list(conjuncts(read(claim.hypotheses)))
        short = [h for h in claim.given if not isinstance(h, NamedFormula)]
        self._short = [part for part in conjuncts(read(short)) if not part.has(ForAll)]
        self._definitions: list[Definition] = []
        self._meanings: dict[Any, Reason] = {}
        for name in dict.fromkeys(map(name_of, claim.where)):
            own = {head: value for head, value in claim.where.items() if name_of(head) == name}
            self._meanings[name] = Reason((kernel.assume(list(equations(own))),))
        self._taken = set(names_in(read([claim.hypotheses, claim.conclusion])))

    def step(self, sentence: str, claim: Any, by: Any = (), given: Iterable[Any] = ()) -> Reason:
        """A numbered step. The sentence says no more than the claim."""
        return self._step(sentence, claim, by, given)

    def routine(self, claim: Any, by: Any = (), given: Iterable[Any] = ()) -> Reason:
        """A step of bookkeeping, which the site plays down and the PDF leaves out."""
        return self._step(None, claim, by, given)

    def induct(
        self, sentence: str | None, claim: Any, by: Any = (), given: Iterable[Any] = ()
    ) -> Reason:
        """Proves ``for_all(m, low, high, ...)`` at low, and from each index to the next.

        Here and below, a step without a sentence is bookkeeping.
        """
        return self._step(sentence, claim, by, given, inductive=True)

    def argue(self, sentence: str, claim: Any) -> Reason:
        """Assumes a formula, on the strength of prose. What uses it is not machine-proved."""
        claim = formula_of(claim)
        self._taken |= names_in(read(claim))
        # It is argued for this claim's setting only, so it keeps the hypotheses.
        setting = [kernel.assume(self._hypotheses), *self._definitions]
        fact = kernel.decide(claim, [kernel.argue(claim), *setting])
        return self._shown(fact, sentence, claim, Reason(()), kind="argued")

    def define(self, sentence: str | None, where: Mapping[Any, Any], by: Any = ()) -> Reason:
        """Names terms and sequences, as a claim's ``where`` does.

        The reasons must show that each value is defined, and has the sign declared for its name.
        """
        made = [kernel.define(*parts) for parts in definitions(where)]
        self._introduce(made)
        return self._named(sentence, made, All(*equations(where)), [*made, *_listed(by)])

    def obtain(
        self, sentence: str | None, names: Iterable[sp.Symbol], claim: Any, by: Any
    ) -> Reason:
        """Names the indices that the first reason says exist, and proves a claim about them."""
        reasons = _listed(by)
        source = self._reason(reasons[0]).facts[0].formula
        # Its premises are met first: until then each name's definition is a nest of "for all".
        existing, cited = self._derived(source, reasons, [], inductive=False)
        reasons = [Reason((existing,), cited.labels), *reasons[1:]]
        made: list[Definition] = []
        for name in names:
            existence = _existence(source)
            made.append(kernel.choose(name, existence))
            source = _consequence(made[-1].formula)
        self._introduce(made)
        return self._named(sentence, made, formula_of(claim), [*reasons, *made])

    def conclude(self, sentence: str = "", by: Any = ()) -> None:
        """Proves the claim's conclusion, and records that the claim is closed."""
        claim = self._claim
        fact, reason = self._derived(claim.conclusion, by, [], inductive=False)
        fact = kernel.decide(claim.conclusion, [fact])
        for definition in reversed(self._definitions):
            for part in conjuncts(read(definition.formula)):  # as it is when a step assumes it
                if part in fact.hypotheses and part not in definition.hypotheses:
                    fact = kernel.cut(fact, kernel.decide(part, [definition]))
            fact = kernel.forget(fact, definition)
        if not kernel.closes(fact, claim.hypotheses, claim.conclusion):
            raise Undecided(f"the proof still assumes more than the claim does: {fact.hypotheses}")
        self._page.close(claim, fact, sentence, reason.labels)

    def _step(
        self,
        sentence: str | None,
        claim: Any,
        by: Any,
        given: Iterable[Any],
        inductive: bool = False,
    ) -> Reason:
        if not isinstance(given, list | tuple):
            raise TypeError(f"given must be a list of formulas, not {given!r}")
        claim, premises = formula_of(claim), [formula_of(premise) for premise in given]
        fact, reason = self._derived(claim, by, premises, inductive)
        return self._shown(fact, sentence, claim, reason, premises)

    def _named(
        self, sentence: str | None, made: list[Definition], claim: Boolean, by: list[Any]
    ) -> Reason:
        step = self._step(sentence, claim, by, [])
        self._meanings |= {definition.name: step for definition in made}
        return step

    def _introduce(self, made: list[Definition]) -> None:
        for definition in made:
            if definition in self._definitions:  # the same cell, run again
                continue
            if definition.name in self._taken:
                raise ValueError(
                    f"the name {definition.name} is already in use in this proof: choose "
                    "another, or start the proof again"
                )
            self._definitions.append(definition)
            self._taken |= names_in(definition.formula)

    @one_allowance()  # a failing step asks z3 many questions
    def _derived(
        self, claim: Boolean, by: Any, premises: list[Boolean], inductive: bool
    ) -> tuple[Fact, Reason]:
        reasons = [self._reason(item) for item in _listed(by)]
        reason = Reason(()).joined(reasons)
        self._definitions += [d for d in reason.definitions if d not in self._definitions]
        own = list(conjuncts(read(premises)))
        defining = [part for definition in self._definitions for part in definition.hypotheses]
        allowed = [*self._hypotheses, *defining, *own]
        chosen = [part for d in self._definitions if _is_choice(d) for part in d.hypotheses]
        short, unnamed = [*self._short, *own], [part for part in allowed if part not in chosen]

        def attempt(goal: Boolean, at_hand: list[Boolean]) -> Fact | Failure:
            derivation = Derivation(allowed, at_hand)
            try:
                return derivation.prove(goal, list(reason.facts), inductive)
            except Undecided as error:
                return Failure(error, derivation.unmet)

        def narrow(part: Boolean) -> Failure | None:
            # One part of an induction may need the others, so it is not tried alone.
            outcome = None if inductive else attempt(part, unnamed)
            return outcome if isinstance(outcome, Failure) else None

        first = attempt(claim, short)
        if isinstance(first, Fact):
            return first, reason
        second = first if set(unnamed) == set(short) else attempt(claim, unnamed)
        if isinstance(second, Fact):
            return second, replace(reason, labels=(*reason.labels, "the hypotheses"))
        # With more hypotheses z3 may give up, which tells less than the first failure did.
        error = first.error if type(second.error) is Undecided else second.error
        raise explain(claim, Failure(error, second.unmet), reasons, allowed, narrow) from None

    def _reason(self, item: Any) -> Reason:
        match item:
            case Reason():
                return item
            case Claim():
                return item.at()
            case Fact():
                return Reason((item,))
            case sp.Sum():
                return Reason((kernel.unfold(item),))
            case sp.Symbol() | UndefinedFunction():
                if item not in self._meanings:
                    raise ValueError(f"{item} is not defined in this proof, so it is no reason")
                return self._meanings[item]
            case NamedFormula():
                return Reason((kernel.assume(item),), (item.label,))
            case Boolean():
                return Reason((kernel.assume(item),))
        raise TypeError(f"a reason is a step, a claim, a hypothesis or a name, not {item!r}")

    def _shown(
        self,
        fact: Fact,
        sentence: str | None,
        claim: Boolean,
        reason: Reason,
        premises: list[Boolean] | None = None,
        kind: Any = "proved",
    ) -> Reason:
        label = self._page.step(kind, sentence, claim, premises or [], reason.labels)
        return Reason((fact,), (label,) if label else reason.labels, tuple(self._definitions))

    def _ipython_display_(self) -> None:
        """A proof shows itself step by step."""


def _listed(by: Any) -> list[Any]:
    if not isinstance(by, list | tuple):
        return [by]
    return [item for part in by for item in _listed(part)]


def _is_choice(definition: Definition) -> bool:
    """Its nested quantifiers have too many instances to try unasked."""
    return isinstance(definition.name, sp.Symbol) and bool(definition.formula.has(ForAll))


def _existence(formula: Boolean) -> Boolean:
    for part in conjuncts(formula):
        if isinstance(part, Not) and isinstance(part.args[0], ForAll):
            return part
    raise ValueError(f"{formula} does not say that an index exists")


def _consequence(implication: Boolean) -> Boolean:
    """The B of "if A then B", which the kernel writes as "not (A and not B)"."""
    _, *denials = implication.args[0].args
    return Not(All(*denials)) if len(denials) > 1 else negate(denials[0])
