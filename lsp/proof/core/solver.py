"""Asks z3 whether a script has a solution, in several ways, from the cheapest up."""

import itertools
import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import z3

from .smt import Script, literal
from .terms import MAX_DIGITS, Term, Undecided

# z3's own count of work, not seconds, so verdicts do not depend on the computer's speed.
RESOURCE_LIMIT = 2_000_000
# z3 does not count its work on algebraic numbers, so CPU time catches what the count misses.
BACKSTOP_SECONDS = 30
_POLL_SECONDS = 0.05
_FEW_INTEGERS = 8
_MAX_SPLITS = 6
_end: ContextVar[float] = ContextVar("end")
_idle: list[z3.Context] = []


@contextmanager
def allowance() -> Iterator[None]:
    """All the questions that are asked inside share one allowance of CPU time."""
    token = _end.set(_end.get(time.process_time() + BACKSTOP_SECONDS))
    try:
        yield
    finally:
        _end.reset(token)


class Model(NamedTuple):
    """A solution of a script. No fact rests on one."""

    variables: dict[Term, str]
    sorts: dict[str, str]
    found: z3.ModelRef

    def value(self, name: str) -> z3.ExprRef:
        """That of one variable."""
        variable = getattr(z3, self.sorts[name])(name, self.found.ctx)
        return self.found.eval(variable, model_completion=True)


class _Inconclusive(Exception):
    """This attempt settles nothing."""


def solve(script: Script, is_impossible: Callable[[], bool]) -> Model | None:
    """A solution, or None if there is none. `is_impossible` may spare the costly attempts."""
    # A new context takes longer than most questions do, so the cheapest attempt reuses one.
    context = _idle.pop() if _idle else z3.Context()
    with suppress(_Inconclusive):
        found = _check(z3.SimpleSolver(ctx=context), 1, script.text(script.sorts, is_linear=True))
        _idle.append(context)
        if found is None:
            return None
    if is_impossible():
        return None
    context = z3.Context()  # in a used one, a solution would depend on earlier claims
    linear, reals, general = (partial(way, script, context) for way in (_linear, _reals, _general))
    attempts = [partial(reals, 0.1, seed) for seed in range(3)]
    attempts.insert(bool(script.products), partial(linear))
    for attempt in [*attempts, partial(general, 0.1), partial(reals, 1), partial(general, 1)]:
        with suppress(_Inconclusive):
            return attempt()
    raise Undecided("z3 gave up within its resource limit: split the step into smaller ones")


def _linear(script: Script, context: z3.Context) -> Model | None:
    """A solution of the linear script counts only if it happens to solve the exact one."""
    text = script.text(script.sorts, is_linear=True) + "".join(script.residues())
    if (found := _check(z3.SimpleSolver(ctx=context), 1, text)) is None:
        return None
    exact = z3.parse_smt2_string(script.text(script.sorts), ctx=context)
    if not all(z3.is_true(found.eval(part, model_completion=True)) for part in exact):
        raise _Inconclusive
    return Model(script.variables, script.sorts, found)


def _reals(script: Script, context: z3.Context, share: float, seed: int = 0) -> Model | None:
    """nlsat knows only reals. Where it gives an integer a fraction, rule that out and retry."""
    sorts = {name: sort.replace("Int", "Real") for name, sort in script.sorts.items()}
    text = script.text(sorts)
    for _ in range(_MAX_SPLITS):
        solver = _tactic("qfnra-nlsat", context, shuffle_vars=seed > 0, seed=seed)
        if (found := _check(solver, share, text)) is None:
            return None
        model = Model(script.variables, sorts, found)
        integers = {x: model.value(x) for x, sort in script.sorts.items() if sort == "Int"}
        if not (splits := "".join(_splits(integers))):
            return model
        text += splits
    raise _Inconclusive


def _general(script: Script, context: z3.Context, share: float) -> Model | None:
    found = _check(_tactic("smt", context), share, script.text(script.sorts))
    return None if found is None else Model(script.variables, script.sorts, found)


def _tactic(method: str, context: z3.Context, **settings: int) -> z3.Solver:
    """None of these tactics consults a clock, as z3's default ones do."""
    last = z3.With(z3.Tactic(method, context), ctx=context, **settings)
    return z3.Then("simplify", "solve-eqs", "elim-term-ite", last, ctx=context).solver()


def _splits(integers: dict[str, z3.ExprRef]) -> Iterator[str]:
    """No integer lies strictly between n and n + 1, and nor does a sum or difference of two."""
    near = {x: at.approx(30) if z3.is_algebraic_value(at) else at for x, at in integers.items()}
    if not all(z3.is_rational_value(x) and len(x.as_string()) < MAX_DIGITS for x in near.values()):
        raise _Inconclusive
    values = {name: Fraction(value.as_string()) for name, value in near.items()}
    for a, b in itertools.combinations(near if len(near) <= _FEW_INTEGERS else [], 2):
        values |= {f"(+ {a} {b})": values[a] + values[b], f"(- {a} {b})": values[a] - values[b]}
    for term, value in values.items():
        if value.denominator > 1:
            below, above = literal(math.floor(value)), literal(math.floor(value) + 1)
            yield f"(assert (or (<= {term} {below}) (>= {term} {above})))"


def _check(solver: z3.Solver, share: float, text: str) -> z3.ModelRef | None:
    left = _end.get() - time.process_time()
    if left <= 0:
        raise _Inconclusive
    # By default z3 takes Ctrl+C for itself, and answers "unknown".
    solver.set(rlimit=max(1, int(share * RESOURCE_LIMIT)), ctrl_c=False)
    solver.from_string(text)
    if sys.platform == "emscripten":  # Python has no threads in the browser
        solver.set(timeout=math.ceil(1000 * left))
        answer = solver.check()
    else:
        answer = _in_a_thread(solver)
    if answer not in (z3.sat, z3.unsat):
        raise _Inconclusive
    return solver.model() if answer == z3.sat else None


def _in_a_thread(solver: z3.Solver) -> z3.CheckSatResult:
    """z3 may take minutes to heed an interrupt, so it is left to do that on its own."""
    answers: list[z3.CheckSatResult] = []
    worker = threading.Thread(target=lambda: answers.append(solver.check()), daemon=True)
    try:
        worker.start()
        while worker.is_alive() and time.process_time() < _end.get():
            worker.join(_POLL_SECONDS)
    finally:
        if not answers:
            solver.interrupt()
    return answers[0] if answers else z3.unknown
