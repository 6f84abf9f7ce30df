"""A general proof helper: it decides claims, and records the steps of a derivation."""

from .decide import equal, prove
from .errors import Refuted, Undecided
from .functions import gcd, remainder
from .result import Result

__all__ = ["Refuted", "Result", "Undecided", "equal", "gcd", "prove", "remainder"]
