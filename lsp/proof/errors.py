"""The ways in which a claim fails to be proved."""

from collections.abc import Mapping
from typing import Any

from .core.terms import Undecided

__all__ = ["Contradictory", "Refuted", "Undecided"]


class Refuted(Exception):
    """The claim is false. `counterexample` maps its symbols to exact values that show it."""

    def __init__(self, message: str, counterexample: Mapping[Any, Any] | None = None) -> None:
        super().__init__(message)
        self.counterexample = dict(counterexample or {})


class Contradictory(Undecided, ValueError):
    """No values satisfy the hypotheses, so they would imply anything."""
