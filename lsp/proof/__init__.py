"""A general proof helper: it decides claims, chains them into proofs, and records the steps."""

from .author.calculation import calc
from .author.decide import equal, prove
from .author.result import Result
from .chain.claim import Claim
from .errors import Refuted, Undecided
from .reader.functions import gcd, remainder
from .reader.logic import exists, for_all, when, whole
from .reader.notation import named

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
