"""`prove`: translates a claim, asks z3 for a point at which it fails, and checks that point."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import cmp_to_key
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..errors import Contradictory, Refuted, Undecided
from ..identity import is_identity
from ..ladder import Ladder, Model
from ..reader.complexes import as_good_as_real
from ..search.proposals import proposals
from ..search.substitute import Point, describe, is_counterexample
from ..translate import Translation
from ..trees import Tree, every, short

_TYPED_DIGITS = 15


def equal(left: Any, right: Any) -> sp.Eq:
    """The claim that two expressions are equal, which sympy will not decide on its own.

    >>> x = sp.Symbol("x")
    >>> equal(x + x, 2 * x)
    Eq(2*x, 2*x)
    """
    return sp.Eq(left, right, evaluate=False)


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


def read_claim(claim: Any) -> Boolean:
    """A sympy relation, with each float replaced by the decimal that was typed."""
    if isinstance(claim, bool):
        raise TypeError(
            f"got the Python bool {claim}, not a claim: a == b compares how two expressions are "
            "written. Use lsp.equal(a, b) or sympy.Ne(a, b)"
        )
    if not isinstance(claim, Boolean):
        raise TypeError(f"a claim must be a sympy relation such as x > 0, not {claim!r}")
    decimals = {}
    for number in claim.atoms(sp.Rational, sp.Float):
        if number.is_Float:
            decimals[number] = _decimal(number)
        else:
            short(number)
    if not decimals:
        return claim
    with sp.evaluate(False):  # evaluating could cancel a denominator
        return claim.xreplace(decimals)


def read_hypotheses(given: Any) -> list[Boolean]:
    """A list of claims."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"given must be a list of sympy relations, not {given!r}")
    return [read_claim(hypothesis) for hypothesis in given]


def _decimal(number: sp.Float) -> sp.Rational:
    typed = f"{float(number):.{_TYPED_DIGITS}g}"
    if sp.Float(float(typed)) != number:
        raise Undecided(f"the float {number} is not a short decimal: use sympy.Rational")
    return sp.Rational(Fraction(typed))


class _Problem:
    """A claim and its hypotheses, in z3's terms."""

    def __init__(self, claim: Boolean, given: Iterable[Boolean]) -> None:
        self._claim, self._given = read_claim(claim), read_hypotheses(given)
        parts = [self._claim, *self._given]
        for bare in (part for part in parts if part.is_Symbol):
            if not any(part.has(bare) for part in parts if not part.is_Symbol):
                raise TypeError(f"a claim must be a sympy relation such as x > 0, not {bare!r}")
        translation = Translation()
        translation.unknowns.as_real = as_good_as_real(self._claim, self._given)
        # One order for z3, whichever order they were given in.
        ordered = sorted(dict.fromkeys(self._given), key=cmp_to_key(sp.Basic.compare))
        hypotheses = [translation.formula(hypothesis) for hypothesis in ordered]
        self._hypotheses = [*translation.unknowns.facts, *hypotheses]
        self._assumed = list(translation.unknowns.sorts)  # the variables of the hypotheses
        self._goal = translation.formula(self._claim)
        self._known = [*translation.unknowns.facts, *hypotheses]
        self._unknowns, self._conditions = translation.unknowns, translation.conditions
        self._conditions.pop("true", None)
        self._solve = Ladder(self._unknowns.sorts).solve

    def require_claim(self) -> None:
        """Returns only if everything has a meaning, and the claim holds, under the hypotheses."""
        unknowns, conditions = self._unknowns, self._conditions
        has_gap = bool(conditions) and self._can_fail(every(*conditions))
        failure = [*self._known, *conditions, ("not", self._goal)]
        model = self._solve(failure, lambda: is_identity(self._goal, unknowns))
        if model is None and not has_gap:
            return
        if model is not None:
            self._refute(model, failure)
        if has_gap:
            words, subject = conditions[next(filter(self._can_fail, conditions))]
            doubt = f"the hypotheses do not show that {words.format(subject)}"
        elif model is not None and unknowns.opaque:
            values = describe({term: model(name) for name, term in unknowns.opaque.items()})
            doubt = f"{self._claim} does not follow, since nothing given rules out {values}"
            if unknowns.operands:
                doubt += ". A gcd or a symbolic power is an unknown here: give what you know of it"
        elif model is not None:
            doubt = f"{self._claim}: substitution does not confirm z3's point"
            doubt += f" {describe(self._point(model))}"
        raise Undecided(doubt + self._shared_names())

    def require_consistent(self) -> None:
        """Returns only if some values satisfy the hypotheses and the declarations."""
        if not self._given:
            return
        model = self._solve(self._hypotheses)
        if model is None:
            raise Contradictory(f"the hypotheses {self._given} are contradictory")
        unknowns = self._unknowns
        search = proposals(model, self._hypotheses, self._solve, unknowns, self._assumed)
        found = [strays for _, strays in search]
        if found[-1]:
            terms = unknowns.narrowed | unknowns.opaque
            values = describe({terms[name]: model(name) for name in found[0]})
            raise Undecided(
                f"the hypotheses {self._given} may be contradictory: z3's solution has {values}, "
                "which is impossible, and no other solution was found"
            )

    def _can_fail(self, condition: Tree) -> bool:
        return self._solve([*self._known, ("not", condition)]) is not None

    def _refute(self, first: Model, failure: list[Tree]) -> None:
        """Raises `Refuted` if substitution confirms one of z3's points."""
        if self._unknowns.opaque.keys() - self._unknowns.operands.keys():
            return  # an unknown function has no values to substitute
        names = self._unknowns.sorts
        for model, _ in proposals(first, failure, self._solve, self._unknowns, names):
            point = self._point(model)
            if is_counterexample(point, self._claim, self._given):
                where = f" at {describe(point)}" if point else ""
                raise Refuted(f"{self._claim} is false{where}{self._shared_names()}", point)

    def _point(self, model: Model) -> Point:
        symbols = self._unknowns.symbols
        return {s: model(symbols[s]) for s in sorted(symbols, key=sp.default_sort_key)}

    def _shared_names(self) -> str:
        counts = Counter(map(str, self._unknowns.symbols))
        shared = ", ".join(name for name, count in counts.items() if count > 1)
        return shared and f". Different symbols share a name ({shared}): declare each only once"
