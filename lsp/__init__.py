"""Exact schedules and checked proofs for cyclic lot sizing with switching costs."""

from . import formulas, theory
from .figures import canvas, draw, table
from .model import (
    Infeasible,
    Instance,
    Phase,
    Schedule,
    Solution,
    TooLarge,
    evaluate,
    small_instances,
)
from .proof import (
    Claim,
    Refuted,
    Result,
    Undecided,
    calc,
    equal,
    exists,
    for_all,
    gcd,
    named,
    prove,
    remainder,
    when,
    whole,
)
from .proof.page.markup import show
from .solvers import best_simple_cycle, solve, three_phase_cycle

__all__ = [
    "Claim",
    "Infeasible",
    "Instance",
    "Phase",
    "Refuted",
    "Result",
    "Schedule",
    "Solution",
    "TooLarge",
    "Undecided",
    "best_simple_cycle",
    "calc",
    "canvas",
    "draw",
    "equal",
    "evaluate",
    "exists",
    "for_all",
    "formulas",
    "gcd",
    "named",
    "prove",
    "remainder",
    "show",
    "small_instances",
    "solve",
    "table",
    "theory",
    "three_phase_cycle",
    "when",
    "whole",
]
