"""Discrete and Fixed beside a MILP, by the wall clock."""

import math
import statistics
import time

import lsp
from lsp.model import Variant
from lsp.model.display import listed, markdown_table

from .instances import INSTANCES
from .milp import Outcome, solve_milp
from .timing import REPEATS, timed_solve


def comparison(variant: Variant, time_limit: float) -> str:
    """Both methods on every instance."""
    rows, ratios, finished = [], [], []
    for data in INSTANCES:
        instance = lsp.Instance(*data)
        best, seconds = timed_solve(instance, variant, REPEATS, time.perf_counter)
        days = int(best.schedule.length)
        lengths = [days] if variant == "fixed" else range(instance.size, days + 1)
        # A shorter cycle may tie with ours, and then the MILP need go no further.
        rival = solve_milp(instance, variant, lengths, time_limit, enough=float(best.cost))
        ratios.append(rival.seconds / seconds)
        if not rival.stopped:
            finished.append(ratios[-1])
        rows.append(
            [listed(data[0]), listed(data[1]), str(best.cost), str(days)]
            + [f"{1000 * seconds:,.2f}", f"{1000 * rival.seconds:,.1f}"]
            + ["≥ " * rival.stopped + f"{ratios[-1]:,.1f}"]
            + ["stopped" if rival.stopped else "finished", verdict(rival, float(best.cost))]
        )
    header = ["d", "p", "optimum", "days", "lsp (ms)", "MILP (ms)", "ratio", "MILP", "its value"]
    summary = f"Geometric mean of the ratios: **{statistics.geometric_mean(ratios):,.0f}×**."
    if finished:
        summary += (
            f" Over only the {len(finished)} on which the MILP finished: "
            f"{statistics.geometric_mean(finished):,.0f}×."
        )
    summary += f" Instances lost: {sum(ratio < 1 for ratio in ratios)}."
    return f"{markdown_table(header, rows)}\n\n{summary}"


def verdict(rival: Outcome, optimum: float) -> str:
    """How the MILP's value compares with the optimum."""
    if math.isinf(rival.cost):
        return "none found"
    if math.isclose(rival.cost, optimum, rel_tol=1e-6):
        return "agrees"
    if rival.stopped and rival.cost > optimum:
        return f"{rival.cost / optimum - 1:.1%} above"
    return f"**disagrees: {rival.cost:.6f}**"
