"""Discrete and Fixed with a few products: a minimum mean cycle, with a certificate."""

from .. import stages  # chapters that readers copied import it from here
from ..limits import MAX_STATES
from .search import solve_state_graph

__all__ = ["MAX_STATES", "solve_state_graph", "stages"]
