"""What a practitioner would write for Discrete and Fixed: a time-indexed MILP on HiGHS."""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import lsp

_OPTIMAL, _STOPPED, _INFEASIBLE = 0, 1, 2


@dataclass(frozen=True)
class Outcome:
    """The best average cost found (infinite if none), and the time spent inside the solver."""

    cost: float
    seconds: float
    stopped: bool


def solve_milp(
    instance: lsp.Instance,
    variant: str,
    lengths: Iterable[int],
    time_limit: float,
    enough: float = 0,
) -> Outcome:
    """Tries each cycle length in turn, within one time limit, until the cost is low enough.

    Building a model is not timed.
    """
    best, seconds = math.inf, 0.0
    for days in lengths:
        model = _model(instance, variant, days)
        options = {"time_limit": max(time_limit - seconds, 0), "mip_rel_gap": 0}
        start = time.perf_counter()
        result = milp(**model, options=options)
        seconds += time.perf_counter() - start
        if result.status not in (_OPTIMAL, _STOPPED, _INFEASIBLE):
            raise RuntimeError(f"HiGHS failed on a cycle of {days} days: {result.message}")
        if result.x is not None:
            best = min(best, result.fun / days)
        if result.status == _STOPPED:
            # HiGHS may overrun its limit, which should not count in our favour.
            return Outcome(best, time_limit, stopped=True)
        if best <= enough * (1 + 1e-9):
            break
    return Outcome(best, seconds, stopped=False)


def _model(instance: lsp.Instance, variant: str, days: int) -> dict[str, Any]:
    """The cheapest cycle of a given length, as the arguments of `milp`.

    The variables come in four blocks, each ordered by product and then by day: the share of a
    full day's output that is made, the set-up, the closing stock, and the change of set-up from
    i to j. The changes form a flow, which is tighter than bounding each by two set-ups.
    """
    n = instance.size
    demand, production, holding, switching = (
        np.array(data, dtype=float)
        for data in (instance.demand, instance.production, instance.holding, instance.switching)
    )

    def daily(matrix: Any) -> Any:
        return sparse.kron(matrix, sparse.eye(days))

    products, ones = np.eye(n), np.ones((1, n))
    today = daily(products)
    yesterday = sparse.kron(products, sparse.eye(days, k=-1) + sparse.eye(days, k=days - 1))
    used = np.repeat(demand, days)
    rules = [
        # Stock balances, the machine has one set-up, and only that product is made.
        ([daily(np.diag(production)), None, yesterday - today, None], used, used),
        ([None, daily(ones), None, None], np.ones(days), np.ones(days)),
        ([today, -today, None, None], np.full(n * days, -np.inf), 0 * used),
        # The changes lead from yesterday's set-up to today's.
        ([None, -yesterday, None, daily(np.kron(products, ones))], 0 * used, 0 * used),
        ([None, -today, None, daily(np.kron(ones, products))], 0 * used, 0 * used),
    ]
    if variant == "fixed":
        # An idle day keeps the set-up.
        kept = daily(np.eye(n * n)[:: n + 1])
        rules.append(([-today, today, None, -kept], np.full(n * days, -np.inf), 0 * used))
    blocks, lower, upper = zip(*rules, strict=True)

    sizes = [n * days, n * days, n * days, n * n * days]
    least, most = np.zeros(sum(sizes)), np.repeat([1, 1, np.inf, 1], sizes)
    # Rotations of a cycle are alike, so start on a day when product 0 is made from no stock.
    least[n * days] = 1
    most[2 * n * days + days - 1] = 0
    return {
        "c": np.repeat(np.concatenate([np.zeros(2 * n), holding, switching.ravel()]), days),
        "integrality": np.repeat([variant == "fixed", 1, 0, 0], sizes),
        "bounds": Bounds(least, most),
        "constraints": LinearConstraint(
            sparse.bmat(blocks, format="csc"), np.concatenate(lower), np.concatenate(upper)
        ),
    }
