"""Why a step failed, in the reader's symbols."""

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from ..decide import entail
from ..errors import Refuted, Undecided
from ..substitute import describe
from .ground import Open
from .logic import All, Bound, ForAll, If, Not, Total, both, conjuncts
from .reading import names_in, read

_MOST_VALUES = 12


def explain(
    claim: Boolean, known: list[Boolean], unmet: list[Boolean], failure: Undecided
) -> Exception:
    """A counterexample if there is one. Otherwise, the part of the claim that is still open."""
    if not isinstance(failure, Open):
        return Undecided(f"{claim}: {failure}")
    if not unmet and (point := _counterexample(read(claim), both(*known))) is not None:
        return Refuted(f"{claim} is false" + (f" at {describe(point)}" if point else ""), point)
    lines = [f"{claim} does not follow from the facts given."]
    if len(conjuncts(read(claim))) > 1 or read(claim).has(ForAll, Not):
        lines.append(f"What is missing: {failure.goal}.")
    lines += [f"A reason in by=[...] needs {debt}, which was not shown." for debt in unmet[:3]]
    names = names_in(failure.goal)
    terms = [term for term in failure.values if not term.has(Bound) or failure.goal.has(term)]
    terms.sort(key=lambda t: (not failure.goal.has(t), not names_in(t) <= names, str(t)))
    if terms:
        values = describe({term: failure.values[term] for term in terms[:_MOST_VALUES]})
        lines.append(f"Nothing rules out {values}.")
    return Undecided("\n".join(lines))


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
