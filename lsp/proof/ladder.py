"""Asks z3 whether formulas have a solution, in several ways, from the cheapest up."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial

import sympy as sp
import z3

from .backstop import Backstop
from .errors import Undecided
from .linear import Linearisation
from .trees import MAX_DIGITS, Tree, text

# z3's own count of work, not seconds, so verdicts do not depend on the computer's speed.
RESOURCE_LIMIT = 2_000_000
# z3 does not count its work on algebraic numbers, so CPU time catches what the count misses.
BACKSTOP_SECONDS = 30
_MANY_UNKNOWNS = 25  # past this, z3's general solver tends to beat nlsat
_FEW_INTEGERS = 8
_MAX_SPLITS = 6

Sorts = dict[str, str]
#: Gives the exact value of a variable.
Model = Callable[[str], sp.Basic]


class _Inconclusive(Exception):
    """This attempt settles nothing."""


class Ladder:
    """The attempts for one claim. Each returns a solution, or None if it shows that none exists."""

    def __init__(self, sorts: Sorts) -> None:
        self._sorts = sorts
        self._context = z3.Context()  # a shared one would make answers depend on earlier claims
        self._backstop = Backstop(BACKSTOP_SECONDS)

    def solve(
        self, formulas: list[Tree], is_impossible: Callable[[], bool] = lambda: False
    ) -> Model | None:
        """A solution, or None if there is none. `is_impossible` may spare the costly attempts."""
        linear = Linearisation(self._sorts)
        weaker = list(map(linear.formula, formulas))
        with suppress(_Inconclusive):
            return self._linear(linear, weaker, formulas)
        if is_impossible():
            return None
        attempts = [partial(self._reals, 0.1), partial(self._general, 0.1)]
        if len(self._sorts) > _MANY_UNKNOWNS:
            attempts.reverse()
        if residues := linear.residues():
            attempts.insert(1, partial(self._linear, linear, weaker + residues))
        attempts += [partial(self._reals, 0.1, seed=seed) for seed in (1, 2)]
        attempts += [partial(self._reals, 1), partial(self._general, 1)]
        for attempt in attempts:
            with suppress(_Inconclusive):
                return attempt(formulas)
        raise Undecided("z3 gave up within its resource limit: split the step into smaller ones")

    def _linear(self, linear: Linearisation, weaker: list[Tree], exact: list[Tree]) -> Model | None:
        """A solution of the weaker formulas counts only if it happens to solve the exact ones."""
        model = self._check(z3.SimpleSolver(ctx=self._context), 1, _script(linear.sorts, weaker))
        if model is None:
            return None
        if linear.names and not _satisfies(model, _script(self._sorts, exact)):
            raise _Inconclusive
        return _values(model, self._sorts)

    def _reals(self, share: float, formulas: list[Tree], seed: int = 0) -> Model | None:
        """nlsat knows only reals. Where it gives an integer a fraction, rule that out and retry."""
        reals = {name: "Real" if sort == "Int" else sort for name, sort in self._sorts.items()}
        integers = [name for name, sort in self._sorts.items() if sort == "Int"]
        for _ in range(_MAX_SPLITS):
            solver = self._solver("qfnra-nlsat", shuffle_vars=seed > 0, seed=seed)
            model = self._check(solver, share, _script(reals, formulas))
            if model is None:
                return None
            value = _values(model, reals)
            splits = list(_splits({name: value(name) for name in integers}))
            if not splits:
                return value
            formulas = formulas + splits
        raise _Inconclusive

    def _general(self, share: float, formulas: list[Tree]) -> Model | None:
        model = self._check(self._solver("smt"), share, _script(self._sorts, formulas))
        return None if model is None else _values(model, self._sorts)

    def _solver(self, method: str, **settings: int) -> z3.Solver:
        """None of these tactics consults a clock, as z3's default ones do."""
        last = z3.With(z3.Tactic(method, self._context), ctx=self._context, **settings)
        return z3.Then("simplify", "solve-eqs", "elim-term-ite", last, ctx=self._context).solver()

    def _check(self, solver: z3.Solver, share: float, script: str) -> z3.ModelRef | None:
        solver.set(rlimit=max(1, int(share * RESOURCE_LIMIT)))
        solver.from_string(script)
        answer = self._backstop.check(solver)
        if answer == z3.unknown:
            raise _Inconclusive
        return solver.model() if answer == z3.sat else None


def _splits(values: dict[str, sp.Expr]) -> Iterator[Tree]:
    """No integer lies strictly between n and n + 1, and nor does a sum or difference of two."""
    if all(value.is_Integer for value in values.values()):
        return
    terms: dict[Tree, sp.Expr] = dict(values)
    if len(values) <= _FEW_INTEGERS:
        for a, b in itertools.combinations(values, 2):
            terms["+", a, b], terms["-", a, b] = values[a] + values[b], values[a] - values[b]
    for term, value in terms.items():
        if not value.is_Integer:
            below = int(sp.floor(value if value.is_Rational else value.evalf()))
            yield ("or", ("<=", term, below), (">=", term, below + 1))


def _script(sorts: Sorts, formulas: list[Tree]) -> str:
    declarations = "".join(f"(declare-const {name} {sort})" for name, sort in sorts.items())
    return declarations + "".join(f"(assert {text(formula)})" for formula in formulas)


def _satisfies(model: z3.ModelRef, script: str) -> bool:
    formulas = z3.parse_smt2_string(script, ctx=model.ctx)
    return all(z3.is_true(model.eval(formula, model_completion=True)) for formula in formulas)


def _values(model: z3.ModelRef, sorts: Sorts) -> Model:
    @cache
    def value(name: str) -> sp.Basic:
        variable = getattr(z3, sorts[name])(name, model.ctx)
        return _exact(model.eval(variable, model_completion=True))

    return value


def _exact(value: z3.ExprRef) -> sp.Basic:
    if z3.is_bool(value):
        return sp.true if z3.is_true(value) else sp.false
    if z3.is_algebraic_value(value):
        polynomial = sp.Poly([_exact(c) for c in reversed(value.poly())], sp.Symbol("x"))
        return sp.rootof(polynomial, value.index() - 1)
    is_number = z3.is_int_value(value) or z3.is_rational_value(value)
    if is_number and len(digits := value.as_string()) < MAX_DIGITS:
        return sp.Rational(*map(int, digits.split("/")))
    raise Undecided("z3 proposed a counterexample with a value that cannot be read")
