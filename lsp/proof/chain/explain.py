"""Why a step failed, in the reader's symbols."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from ..author.decide import entail
from ..core.ground import Open
from ..core.normal import normal
from ..core.terms import BINDERS, Term, both, conjuncts, kinds, names, substitute
from ..errors import Refuted, Undecided
from ..reader.logic import All, ForAll, Total
from ..reader.notation import NamedFormula, NamedTerm
from ..reader.reading import read, read_term, read_values
from ..search.substitute import describe
from ..search.writing import value_in, written
from .claim import Claim, equations
from .plain import Plain, as_text
from .reason import Reason

_MOST_NEEDS = 3
_MOST_VALUES = 8


@dataclass
class Failure:
    """What stopped an attempt, and the hypotheses of its reasons that it could not prove."""

    error: Undecided
    unmet: list[Term]


def explain(
    claim: Boolean,
    failure: Failure,
    reasons: list[Reason],
    known: list[Term],
    retry: Callable[[Boolean], Failure | None],
) -> Exception:
    """A counterexample if there is one. Otherwise, the part of the claim that is still open."""
    if not isinstance(failure.error, Open):
        return Undecided(f"{Plain([claim])(claim)}: {failure.error}")
    missing, failure = _narrowed(claim, failure, retry)
    facts = [fact.formula for reason in reasons for fact in reason.facts]
    point = None if failure.unmet else _counterexample(read(missing), both(*known, *facts))
    if point is not None:
        plain, place = Plain([claim]), f" at {describe(point)}" if point else ""
        part = f". What fails: {plain(missing)}." if missing != claim else ""
        return Refuted(f"{plain(claim)} is false{place}{part}", point)

    needs = list(dict.fromkeys(_needs(reasons, failure.unmet)))[:_MOST_NEEDS]
    # An unmet hypothesis explains the failure better than the values that it lets through.
    values = {} if needs else _values(missing, failure.error)
    shown = [claim, *(need for _, need in needs), *values]
    plain = Plain(shown, claim.atoms(NamedTerm))
    lines = [f"{plain(claim)} does not follow from the facts given."]
    if missing != claim:
        lines.append(f"What is missing: {plain(missing)}.")
    lines += [f"{source} needs {plain(need)}, which was not shown." for source, need in needs]
    if values:
        listed = ", ".join(f"{plain(term)} = {value}" for term, value in values.items())
        lines.append(f"Nothing in by=[...] rules out {listed}.")
    return Undecided("\n".join(lines))


def false_on_its_example(claim: Claim) -> Refuted:
    """The example, and the first part of the conclusion that fails on it."""
    failing, example = claim.conclusion, claim.example_against(claim.conclusion)
    while (part := next(filter(claim.example_against, _parts(failing)), None)) is not None:
        failing = part
    plain, values = Plain([claim.conclusion]), {x: sp.S(v[x]) for v in example for x in v}
    shown = (
        as_text(getattr(part, "meaning", "")) or ", ".join(f"{plain(x)} = {part[x]}" for x in part)
        for part in example
    )
    words = f"{plain(claim.conclusion)} is false on its own example: {'; '.join(shown)}"
    words += f". What fails: {plain(failing)}." * (failing != claim.conclusion)
    return Refuted(words, values)


def _narrowed(
    claim: Boolean, failure: Failure, retry: Callable[[Boolean], Failure | None]
) -> tuple[Boolean, Failure]:
    """The first part of a claim that fails on its own."""
    for part in _parts(claim):
        if (own := retry(part)) and isinstance(own.error, Open):
            return _narrowed(part, own, retry)
    return claim, failure


def _parts(claim: Boolean) -> list[Boolean]:
    """The entries of a list, or the rules of a legal cycle, as the reader wrote them."""
    match claim:
        case All() | sp.And():
            return list(claim.args)
        case NamedFormula():
            return [part for part in claim.body.args if isinstance(part, NamedFormula)]
        case ForAll():
            *limits, body = claim.args
            return [ForAll(*limits, part) for part in _parts(body)]
    return []


def _needs(reasons: list[Reason], unmet: list[Term]) -> Iterator[tuple[str, Boolean]]:
    """Each unmet hypothesis, with the reason that brought it."""
    for reason in reasons:
        debts = [part for fact in reason.facts for part in fact.hypotheses if part in unmet]
        match reason.labels:
            case (Claim() as cited,):
                source = cited.name or "A cited claim"
                for hypothesis in [*cited.given, *equations(cited.where)]:
                    meant = normal(read(hypothesis))
                    for values in reason.values:
                        meant = normal(substitute(meant, read_values(values)))
                    if set(debts) & set(conjuncts(meant)):
                        debts = [part for part in debts if part not in conjuncts(meant)]
                        is_named = isinstance(hypothesis, NamedFormula)
                        yield source, hypothesis if is_named else written(meant)
            case ((_, int(number)),):
                source = f"Step ({number})"
            case _:
                source = "A reason in by=[...]"
        yield from ((source, written(debt)) for debt in debts)


def _values(missing: Boolean, failure: Undecided) -> dict[sp.Expr, sp.Basic]:
    """Values that break the missing part: of its own terms, and then of its functions nearby."""
    if not isinstance(failure, Open):
        return {}
    shown = written(failure.goal) if missing.has(NamedFormula) else missing
    own = {}
    for term in sorted(set(_terms(shown)), key=str):
        with suppress(ValueError):  # it has a bound index
            own[term] = normal(read_term(term))
    values = {term: value_in(failure.model, atom) for term, atom in own.items()}
    functions = {own[term].data for term in own if values[term] is not None and term.args}
    nearby = [x for x in failure.model.variables if x.kind == "name" and x.data in functions]
    nearby.sort(key=lambda atom: (not names(atom) <= names(failure.goal), str(written(atom))))
    values |= {written(x): value_in(failure.model, x) for x in nearby if x not in own.values()}
    return dict([pair for pair in values.items() if pair[1] is not None][:_MOST_VALUES])


def _terms(node: sp.Basic) -> Iterator[sp.Expr]:
    """The symbols, names, sums and values of functions that a reader sees in a formula."""
    if isinstance(node, sp.Symbol | NamedTerm | sp.Sum | Total | AppliedUndef):
        yield node
    if not isinstance(node, sp.Sum | Total):
        for part in node.args:
            yield from _terms(part)


def _counterexample(goal: Term, known: Term) -> dict[sp.Symbol, sp.Expr] | None:
    formula = Term("and", goal := normal(goal), known)
    if kinds(formula).isdisjoint(BINDERS) and not any(name.arity for name in names(formula)):
        try:
            with suppress(Undecided):
                entail(written(goal), list(map(written, conjuncts(known))))
        except Refuted as refutation:
            return refutation.counterexample
    return None
