"""The kernel's one question: does a formula follow from others? z3 never meets a quantifier."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from .normal import normal, vanishes_if
from .smt import Script
from .solver import Model, allowance, solve
from .terms import FALSE, Term, Undecided, both, conjuncts, fill, implies, is_whole, kinds, negate
from .terms import remembered, within

#: The values at which to try each "all". They need no trust, since any whole term would be sound.
Instances = Mapping[Term, Sequence[Term]]
Hints = Callable[[Sequence[Term]], Instances]


class Open(Undecided):
    """The facts leave room for `goal` to fail, as far as z3 was told: nothing rules out `model`."""

    def __init__(self, goal: Term, model: Model) -> None:
        super().__init__("it does not follow from the facts given")
        self.goal, self.model = goal, model


def no_hints(formulas: Sequence[Term]) -> Instances:
    """Tries nothing."""
    return {}


@remembered
def require(goal: Term, known: Term, hints: Hints) -> None:
    """Returns only if the goal follows from what is known. Both are in normal form."""
    known = _detached(known)
    for part in conjuncts(goal):
        if part in conjuncts(known):
            continue
        if part.kind == "all":
            require(instance(part, Term("witness", part)), known, hints)
        elif part is not FALSE and part.kind == "not" and part.parts[0].kind == "and":
            *premises, last = part.parts[0].parts
            require(negate(last), both(known, *premises), hints)
        else:
            _refute(part, known, hints)


def _detached(known: Term) -> Term:
    """From A and "if A then B" to B, which spares z3 the quantifiers of A."""
    facts = dict.fromkeys(conjuncts(known))
    shorter = both(
        *(
            negate(both(*(part for part in fact.parts[0].parts if part not in facts)))
            if fact.kind == "not" and fact.parts[0].kind == "and"
            else fact
            for fact in facts
        )
    )
    return known if shorter is known else _detached(shorter)


@allowance()
def _refute(goal: Term, known: Term, hints: Hints) -> None:
    """Shows that the goal cannot fail. The order is fixed, since z3's work depends on it."""
    formulas = [*sorted(conjuncts(known), key=lambda part: part.key), negate(goal)]
    instances = hints(formulas)
    script = Script(weakened(formula, instances) for formula in formulas)

    def is_identity() -> bool:
        condition = vanishes_if(goal.parts[0] - goal.parts[1]) if goal.kind == "=" else FALSE
        with suppress(Undecided):
            if condition is not FALSE:
                require(normal(condition), known, hints)
                return True
        return False

    if (model := solve(script, is_identity)) is not None:
        raise Open(goal, model)


@remembered
def instance(claim: Term, value: Term) -> Term:
    """What an "all" says of one whole term: if that is in the range, the body holds there."""
    if not is_whole(value) or value.loose:
        raise TypeError(f"{value} is no index")
    low, high, body = claim.parts
    in_range = normal(within(value, low, high))
    return negate(FALSE) if in_range is FALSE else implies(in_range, normal(fill(body, (value,))))


def weakened(formula: Term, instances: Instances, is_asserted: bool = True) -> Term:
    """A consequence of a formula. An "all" holds at its instances, or fails at its witness."""
    match formula.kind, formula.parts:
        case "and", parts if "all" in kinds(formula):
            return both(*(weakened(part, instances, is_asserted) for part in parts))
        case "not", [part]:
            return negate(weakened(part, instances, not is_asserted))
        case "all", _:
            values = instances.get(formula, ()) if is_asserted else [Term("witness", formula)]
            return both(*(weakened(instance(formula, x), instances, is_asserted) for x in values))
    return formula
