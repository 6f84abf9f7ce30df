"""Runs a chapter's cells in the browser. It is plain Python, so the tests can run it anywhere."""

from .session import Session

__all__ = ["Session"]
