"""Exact schedules and checked proofs for cyclic lot sizing with switching costs."""

from . import formulas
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
from .proof import Refuted, Result, Undecided, equal, gcd, prove, remainder
from .proof.markup import show
from .solvers import best_simple_cycle, solve, three_phase_cycle

__all__ = [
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
    "canvas",
    "draw",
    "equal",
    "evaluate",
    "formulas",
    "gcd",
    "prove",
    "remainder",
    "show",
    "small_instances",
    "solve",
    "table",
    "three_phase_cycle",
]
