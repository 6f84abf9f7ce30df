"""A general proof helper: it decides claims, chains them into proofs, and records the steps."""

from .calculation import calc
from .chain.claim import Claim
from .chain.logic import exists, for_all, named, when, whole
from .decide import equal, prove
from .errors import Refuted, Undecided
from .functions import gcd, remainder
from .result import Result

__all__ = [
    "Claim",
    "Refuted",
    "Result",
    "Undecided",
    "calc",
    "equal",
    "exists",
    "for_all",
    "gcd",
    "named",
    "prove",
    "remainder",
    "when",
    "whole",
]
