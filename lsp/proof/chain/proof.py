"""A proof of a claim, one step at a time."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction
from sympy.logic.boolalg import Boolean

from ..core import kernel
from ..core.kernel import Definition, Fact
from ..core.normal import normal
from ..core.solver import allowance
from ..core.terms import Name, Term, conjuncts, fill, kinds, names, negate
from ..errors import Undecided
from ..page.steps import Page
from ..reader import reading
from ..reader.logic import All, formula_of
from ..reader.notation import NamedFormula
from ..reader.reading import read, read_term
from ..search.writing import written
from .claim import Claim, defined_by, equations, name_of
from .derive import Derivation, decide, parts
from .explain import Failure, explain, false_on_its_example
from .reason import Reason
from .sums import added_up


class Proof:
    """Made by `Result.proof`. Each method checks a step, shows it, and returns it as a reason.

    A step's ``by`` lists its reasons: earlier steps, claims, hypotheses, and defined names. A sum
    stands for splitting off its last term. Short hypotheses need not be listed. A step's ``given``
    holds premises of its own, which have to be met wherever it is used.
    """

    def __init__(self, claim: Claim, page: Page) -> None:
        self._claim, self._page = claim, page
        self._hypotheses = parts(claim.sequent[0])
        short = [h for h in claim.given if not isinstance(h, NamedFormula)]
        self._short = [part for part in parts(read(short)) if "all" not in kinds(part)]
        self._definitions: list[Definition] = []
        self._meanings: dict[Any, Reason] = {}
        for name in dict.fromkeys(map(name_of, claim.where)):
            own = {head: value for head, value in claim.where.items() if name_of(head) == name}
            self._meanings[name] = Reason((kernel.assume(read(list(equations(own)))),))
        self._taken = set[Name]().union(*map(names, claim.sequent))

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
        self._taken |= names(read(claim))
        # It is argued for this claim's setting only, so it keeps the hypotheses.
        setting = [kernel.assume(self._claim.sequent[0]), *self._definitions]
        fact = decide(read(claim), [kernel.argue(read(claim)), *setting])
        return self._shown(fact, sentence, claim, Reason(()), kind="argued")

    def define(self, sentence: str | None, where: Mapping[Any, Any], by: Any = ()) -> Reason:
        """Names terms and sequences, as a claim's ``where`` does.

        The reasons must show that each value is defined, and has the sign declared for its name.
        """
        if not isinstance(where, Mapping):
            raise TypeError(f"define takes a dict, as in {{x: 1, f(j): j**2}}, not {where!r}")
        made = list(defined_by(where))
        self._introduce(made)
        return self._named(sentence, made, All(*equations(where)), [*made, *_listed(by)])

    def obtain(
        self, sentence: str | None, names: Iterable[sp.Symbol], claim: Any, by: Any
    ) -> Reason:
        """Names the indices that the first reason says exist, and proves a claim about them."""
        reasons, symbols = _listed(by), _listed(names)
        if not reasons:
            raise ValueError("obtain needs a reason that says an index exists, first in by=[...]")
        if not symbols or not all(isinstance(symbol, sp.Symbol) for symbol in symbols):
            raise TypeError(f"obtain names some symbols, as in [a, b], not {names!r}")
        source = self._reason(reasons[0]).facts[0].formula
        # Its premises are met first: until then each name's definition is a nest of "for all".
        existing, cited = self._derived(written(source), reasons, [], inductive=False)
        reasons = [Reason((existing,), cited.labels), *reasons[1:]]
        made: list[Definition] = []
        for name in map(reading.name_of, symbols):
            denied = _denied(source)
            made.append(kernel.choose(name, denied))
            source = normal(negate(fill(denied.parts[2], (name(),))))
        self._introduce(made)
        return self._named(sentence, made, formula_of(claim), [*reasons, *made])

    def conclude(self, sentence: str = "", by: Any = ()) -> None:
        """Proves the claim's conclusion, and records that the claim is closed.

        Raises:
            Refuted: the claim is false on its own example, which is tried first.
        """
        claim = self._claim
        if claim.example_against(claim.conclusion):
            raise false_on_its_example(claim)
        fact, reason = self._derived(claim.conclusion, by, [], inductive=False)
        fact = decide(claim.sequent[1], [fact])
        for definition in reversed(self._definitions):
            fact = kernel.forget(fact, definition)
        if not kernel.closes(fact, *claim.sequent):
            left = list(map(written, fact.hypotheses))
            raise Undecided(f"the proof still assumes more than the claim does: {left}")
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
        self._meanings |= {definition.name.origin: step for definition in made}
        return step

    def _introduce(self, made: list[Definition]) -> None:
        for definition in made:
            if definition in self._definitions:  # the same cell, run again
                continue
            if definition.name in self._taken:
                raise ValueError(
                    f"the name {definition.name.label} is already in use in this proof: choose "
                    "another, or start the proof again"
                )
            self._definitions.append(definition)
            self._taken |= {definition.name, *names(definition.formula)}

    @allowance()  # a failing step asks z3 many questions
    def _derived(
        self, claim: Boolean, by: Any, premises: list[Boolean], inductive: bool
    ) -> tuple[Fact, Reason]:
        reasons = [self._reason(item) for item in _listed(by)]
        reason = Reason(()).joined(reasons)
        self._definitions += [d for d in reason.definitions if d not in self._definitions]
        own = parts(read(premises))
        defining = [part for definition in self._definitions for part in definition.hypotheses]
        allowed = [*self._hypotheses, *defining, *own]
        chosen = [part for d in self._definitions if _is_choice(d) for part in d.hypotheses]
        short, unnamed = [*self._short, *own], [part for part in allowed if part not in chosen]

        def attempt(goal: Boolean, at_hand: list[Term]) -> Fact | Failure:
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
                return added_up(item) if item.is_summed else item
            case Claim():
                return item.at()
            case Fact():
                return Reason((item,))
            case sp.Sum():
                return Reason((kernel.unfold(read_term(item)),))
            case sp.Symbol() | UndefinedFunction():
                if item not in self._meanings:
                    raise ValueError(f"{item} is not defined in this proof, so it is no reason")
                return self._meanings[item]
            case NamedFormula():
                return Reason((kernel.assume(read(item)),), (item.label,))
            case Boolean():
                return Reason((kernel.assume(read(item)),))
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
    return not definition.name.arity and "all" in kinds(definition.formula)


def _denied(formula: Term) -> Term:
    """The "for all" that a formula denies, which is how the core says "there is"."""
    for part in conjuncts(formula):
        if part.kind == "not" and part.parts[0].kind == "all":
            return part.parts[0]
    raise ValueError(f"{written(formula)} does not say that an index exists")
