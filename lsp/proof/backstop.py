"""Stops z3 after some CPU time. Its own timeout reads the wall clock, which a busy machine eats."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import z3

_POLL_SECONDS = 0.05
_ends: ContextVar[list[float] | None] = ContextVar("ends", default=None)


@contextmanager
def one_allowance() -> Iterator[None]:
    """All the backstops that are made inside end when the first one does."""
    token = _ends.set([])
    try:
        yield
    finally:
        _ends.reset(token)


class Backstop:
    """An allowance of CPU time, which several checks share."""

    def __init__(self, seconds: float) -> None:
        self._end = time.process_time() + seconds
        if (ends := _ends.get()) is not None:
            ends.append(self._end)
            self._end = ends[0]

    def check(self, solver: z3.Solver) -> z3.CheckSatResult:
        """The solver's answer, which is `z3.unknown` once the allowance is spent."""
        if self._left() <= 0:
            return z3.unknown
        if sys.platform == "emscripten":  # Python has no threads in the browser
            solver.set(timeout=max(1, int(1000 * self._left())))
            return solver.check()
        done = threading.Event()
        watcher = threading.Thread(target=self._watch, args=(solver, done), daemon=True)
        watcher.start()
        try:
            return solver.check()
        finally:
            done.set()
            watcher.join()

    def _left(self) -> float:
        return self._end - time.process_time()

    def _watch(self, solver: z3.Solver, done: threading.Event) -> None:
        while not done.wait(max(self._left(), _POLL_SECONDS)):
            if self._left() <= 0:
                solver.interrupt()
