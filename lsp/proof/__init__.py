"""A general proof helper: it decides claims, chains them into proofs, and records the steps."""

from .author.calculation import calc
from .author.decide import prove
from .author.result import Result
from .chain.claim import Claim
from .errors import Refuted, Undecided
from .reader.functions import ceiling, floor, gcd, remainder
from .reader.logic import equal, exists, for_all, when, whole
from .reader.notation import named

__all__ = [
    "Claim",
    "Refuted",
    "Result",
    "Undecided",
    "calc",
    "ceiling",
    "equal",
    "exists",
    "floor",
    "for_all",
    "gcd",
    "named",
    "prove",
    "remainder",
    "when",
    "whole",
]
