"""Why a step failed, in the reader's symbols."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from ..author.decide import entail
from ..errors import Refuted, Undecided
from ..reader.logic import All, Bound, ForAll, If, Not, Total, both, conjuncts
from ..reader.notation import NamedFormula, NamedTerm
from ..reader.reading import names_in, put, read, read_values
from ..search.substitute import describe
from .claim import Claim, equations
from .ground import Open
from .plain import Plain
from .reason import Reason

_MOST_NEEDS = 3
_MOST_VALUES = 8


@dataclass
class Failure:
    """What stopped an attempt, and the hypotheses of its reasons that it could not prove."""

    error: Undecided
    unmet: list[Boolean]


def explain(
    claim: Boolean,
    failure: Failure,
    reasons: list[Reason],
    known: list[Boolean],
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
            return [part for part in conjuncts(claim.body) if isinstance(part, NamedFormula)]
        case ForAll():
            *limits, body = claim.args
            return [ForAll(*limits, part) for part in _parts(body)]
    return []


def _needs(reasons: list[Reason], unmet: list[Boolean]) -> Iterator[tuple[str, Boolean]]:
    """Each unmet hypothesis, with the reason that brought it."""
    for reason in reasons:
        debts = [part for fact in reason.facts for part in fact.hypotheses if part in unmet]
        match reason.labels:
            case (Claim() as cited,):
                source = cited.name or "A cited claim"
                for hypothesis in [*cited.given, *equations(cited.where)]:
                    meant = hypothesis
                    for values in reason.values:
                        meant = put(meant, read_values(values))
                    if set(debts) & set(conjuncts(read(meant))):
                        debts = [part for part in debts if part not in conjuncts(read(meant))]
                        yield source, hypothesis if isinstance(hypothesis, NamedFormula) else meant
            case ((_, int(number)),):
                source = f"Step ({number})"
            case _:
                source = "A reason in by=[...]"
        yield from ((source, debt) for debt in debts)


def _values(missing: Boolean, failure: Undecided) -> dict[sp.Expr, sp.Basic]:
    """Values that break the missing part: of its own terms, and then of its functions nearby."""
    if not isinstance(failure, Open):
        return {}
    written = failure.goal if missing.has(NamedFormula) else missing
    terms = sorted(set(_terms(written)), key=str)
    own = {term: value for term in terms if (value := failure.value_of(term)) is not None}
    functions = {term.func for term in own if isinstance(term, AppliedUndef)}
    listed = {put(term) for term in own}
    nearby = [
        term
        for term in failure.values
        if term.func in functions and term not in listed and not term.has(Bound)
    ]
    nearby.sort(key=lambda term: (not names_in(term) <= names_in(failure.goal), str(term)))
    values = own | {term: failure.values[term] for term in nearby}
    return dict(list(values.items())[:_MOST_VALUES])


def _terms(node: sp.Basic) -> Iterator[sp.Expr]:
    """The symbols, names, sums and values of functions that a reader sees in a formula."""
    if isinstance(node, sp.Symbol | NamedTerm | sp.Sum | Total | AppliedUndef):
        yield node
    if not isinstance(node, sp.Sum | Total):
        for part in node.args:
            yield from _terms(part)


def _counterexample(goal: Boolean, known: Boolean) -> dict[sp.Symbol, sp.Expr] | None:
    if any(part.has(ForAll, Total, AppliedUndef) for part in (goal, known)):
        return None
    try:
        entail(_in_sympy(goal), [_in_sympy(part) for part in conjuncts(known)])
    except Refuted as refutation:
        return refutation.counterexample
    except Undecided:
        pass
    return None


def _in_sympy(node: sp.Basic) -> sp.Basic:
    if not node.has(All, Not, If):
        return node
    parts = list(map(_in_sympy, node.args))
    if isinstance(node, If):
        return sp.Piecewise((parts[1], parts[0]), (parts[2], True))
    return {All: sp.And, Not: sp.Not}.get(node.func, node.func)(*parts)
