"""The model in formulas, and the formal statements that more than one chapter needs."""

from ..proof import bezout, sums
from .cycles import ANY, ONE, TWO, Cycle, s12, s21
from .model import i, j

__all__ = ["ANY", "ONE", "TWO", "Cycle", "bezout", "i", "j", "s12", "s21", "sums"]
