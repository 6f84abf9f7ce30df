"""Discrete and Fixed with a few products: a minimum mean cycle, with a certificate."""

from ..limits import MAX_STATES
from .search import solve_state_graph, stages

__all__ = ["MAX_STATES", "solve_state_graph", "stages"]
