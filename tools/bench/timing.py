"""One timed solve."""

import dataclasses
import statistics
import time
from collections.abc import Callable

from sympy.core.cache import clear_cache

import lsp
from lsp.model import Variant

REPEATS = 15


def timed_solve(
    instance: lsp.Instance,
    variant: Variant,
    repeats: int,
    clock: Callable[[], float] = time.process_time,
) -> tuple[lsp.Solution, float]:
    """A solution and the median time to get it. No repeat gains from an earlier one."""
    seconds = []
    for _ in range(repeats):
        clear_cache()
        fresh = dataclasses.replace(instance)
        start = clock()
        best = lsp.solve(fresh, variant)
        seconds.append(clock() - start)
    if variant != "continuous" and not best.optimal:
        raise RuntimeError(f"no certified optimum for {instance}")
    return best, statistics.median(seconds)
