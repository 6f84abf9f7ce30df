"""`prove`: reads a claim, asks the kernel for it, and confirms any counterexample."""

from collections import Counter
from collections.abc import Iterable

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..core.meaning import defined
from ..core.normal import normal
from ..core.solver import Model, allowance
from ..core.terms import Term, both, implies, kinds, names, negate
from ..errors import Contradictory, Refuted, Undecided
from ..reader.complexes import as_good_as_real
from ..reader.logic import equal, read_claim, read_hypotheses
from ..reader.reductions import Reduction
from ..search.proposals import is_operation, proposals, solution
from ..search.substitute import Point, describe, is_counterexample
from ..search.writing import value_in, written


@allowance()
def prove(claim: Boolean, given: Iterable[Boolean] = ()) -> None:
    """Returns only if the claim holds for all values that satisfy the hypotheses.

    A symbol is real, or a truth value where it stands for a claim. What it is declared to be, such
    as a positive integer, counts as a hypothesis. The order of the hypotheses does not matter.

    Raises:
        Refuted: the claim is false, at a point confirmed by exact substitution.
        Undecided: the claim cannot be translated, is too hard, may divide by zero or take the
            root of a negative number, depends on the values of an unknown function, sums or
            integrates over values that break a declaration, or has contradictory hypotheses.
        TypeError: the claim or a hypothesis is not a sympy relation, as ``a == b`` is not.

    >>> x = sp.Symbol("x")
    >>> prove(x + 1 / x >= 2, given=[x > 0])
    >>> prove(x + 1 / x > 2, given=[x > 0])
    Traceback (most recent call last):
    lsp.proof.errors.Refuted: x + 1/x > 2 is false at x = 1
    """
    problem = _Problem(claim, given)
    problem.require_claim()
    problem.require_consistent()


@allowance()
def entail(claim: Boolean, given: Iterable[Boolean] = ()) -> None:
    """Like `prove`, but contradictory hypotheses imply anything, as in a proof by contradiction."""
    _Problem(claim, given).require_claim()


def find_counterexample(claim: Boolean, given: list[Boolean], at: Point | None) -> Point:
    """A confirmed counterexample, with the values in `at` if they are given."""
    pinned = [equal(symbol, value) for symbol, value in (at or {}).items()]
    try:
        prove(claim, [*given, *pinned])
    except Refuted as refutation:
        return refutation.counterexample
    raise ValueError(f"{claim} is true" + (f" at {describe(at)}" if at else "") + ", not refuted")


class _Problem:
    """A claim and its hypotheses, in the core's terms."""

    def __init__(self, claim: Boolean, given: Iterable[Boolean]) -> None:
        self._claim, self._given = read_claim(claim), read_hypotheses(given)
        parts = [self._claim, *self._given]
        for bare in (part for part in parts if part.is_Symbol):
            if not any(part.has(bare) for part in parts if not part.is_Symbol):
                raise TypeError(f"a claim must be a sympy relation such as x > 0, not {bare!r}")
        self._reader = Reduction(as_good_as_real(self._claim, self._given))
        self._goal, *hypotheses = map(self._reader.formula, parts)
        hypotheses.sort(key=lambda part: part.key)  # one order, whichever they were given in
        for part in parts:
            if "sum" in kinds(normal(self._reader.formula(part))):
                raise Undecided(
                    f"cannot translate {part}: a sum must be of a polynomial in its index, or "
                    "between numbers, over at most 1,000 terms"
                )
        self._defined = both(*map(defined, [*hypotheses, self._goal]))
        self._known = both(*hypotheses, *map(defined, hypotheses))
        # A hypothesis that may have no meaning cannot vouch for its own terms.
        self._not_false = both(*(implies(defined(part), part) for part in hypotheses))

    def require_claim(self) -> None:
        """Returns only if everything has a meaning, and the claim holds, under the hypotheses."""
        has_gap = solution(self._not_false, but_not=self._defined) is not None
        model = solution(self._known, self._defined, but_not=self._goal)
        if model is None and not has_gap:
            return
        if model is not None:
            self._refute(model)
        if has_gap:
            doubt = f"the hypotheses do not show that {self._gap()}"
        elif model is not None and (opaque := list(filter(_is_opaque, model.variables))):
            values = self._describe(opaque, model)
            doubt = f"{self._claim} does not follow, since nothing given rules out {values}"
            if any(map(is_operation, opaque)):
                doubt += ". A gcd or a symbolic power is an unknown here: give what you know of it"
        elif model is not None:
            doubt = f"{self._claim}: substitution does not confirm z3's point"
            doubt += f" {describe(self._point(model))}"
        raise Undecided(doubt + self._shared_names())

    def require_consistent(self) -> None:
        """Returns only if some values satisfy the hypotheses and the declarations."""
        if not self._given:
            return
        if (model := solution(self._known)) is None:
            raise Contradictory(f"the hypotheses {self._given} are contradictory")
        assumed = {x: t for x, t in self._reader.unknowns.items() if names(t) <= names(self._known)}
        found = [strays for _, strays in proposals(model, self._known, assumed)]
        if found[-1]:
            raise Undecided(
                f"the hypotheses {self._given} may be contradictory: z3's solution has "
                f"{self._describe(found[0], model)}, which is impossible, and no other solution "
                "was found"
            )

    def _gap(self) -> str:
        """The first need that can fail where something has no meaning."""
        needs = self._reader.needs
        free = {name for term in self._reader.unknowns.values() for name in names(term)}
        for need in sorted(needs, key=lambda need: not names(need) <= free):
            if solution(self._not_false, negate(self._defined), but_not=need) is not None:
                return needs[need][0].format(needs[need][1])
        return "every term has a value"

    def _refute(self, first: Model) -> None:
        """Raises `Refuted` if substitution confirms one of z3's points."""
        if not all(unknown.is_Symbol for unknown in self._reader.unknowns):
            return  # an unknown function has no values to substitute
        failure = both(self._known, self._defined, negate(self._goal))
        for model, _ in proposals(first, failure, self._reader.unknowns):
            point = self._point(model)
            if is_counterexample(point, self._claim, self._given):
                where = f" at {describe(point)}" if point else ""
                raise Refuted(f"{self._claim} is false{where}{self._shared_names()}", point)

    def _point(self, model: Model) -> Point:
        point, free = {}, sp.Tuple(self._claim, *self._given).free_symbols
        for symbol in sorted(free & self._reader.unknowns.keys(), key=sp.default_sort_key):
            point[symbol] = value_in(model, self._reader.unknowns[symbol])
        return point

    def _describe(self, terms: list[Term], model: Model) -> str:
        return describe({written(term): value_in(model, term) for term in terms})

    def _shared_names(self) -> str:
        counts = Counter(str(unknown) for unknown in self._reader.unknowns if unknown.is_Symbol)
        shared = ", ".join(name for name, count in counts.items() if count > 1)
        return shared and f". Different symbols share a name ({shared}): declare each only once"


def _is_opaque(atom: Term) -> bool:
    return is_operation(atom) or atom.kind == "name" and bool(atom.parts)
