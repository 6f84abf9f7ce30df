"""Times `lsp.solve`, beside a MILP in Discrete and Fixed, and prints the results as Markdown.

Run it from the repository's root, on a quiet machine: ``python -m tools.bench``.
"""

import argparse
import dataclasses
import math
import os
import platform
import statistics
import time
import tracemalloc
from importlib.metadata import version
from pathlib import Path
from unittest import mock

from sympy.core.cache import clear_cache

import lsp
from lsp.model import Variant
from lsp.model.display import listed, markdown_table
from lsp.solvers.many_products.bound import bound_for
from lsp.solvers.many_products.problem import Problem
from lsp.solvers.state_graph import search

from .instances import BOMBERGER, INSTANCES, PAIRS, family_instance, random_instance
from .milp import Outcome, solve_milp

REPEATS = 15
# For two products the states grow in step with the switching costs.
GROWTH: dict[Variant, list[int]] = {
    "discrete": [750, 7_500, 75_000],
    "fixed": [260, 3_000, 30_000],
}


def timed_solve(
    instance: lsp.Instance, variant: Variant, repeats: int
) -> tuple[lsp.Solution, float]:
    """A solution and the median time to get it. No repeat gains from an earlier one."""
    seconds = []
    for _ in range(repeats):
        clear_cache()
        fresh = dataclasses.replace(instance)
        start = time.perf_counter()
        best = lsp.solve(fresh, variant)
        seconds.append(time.perf_counter() - start)
    if variant != "continuous" and not best.optimal:
        raise RuntimeError(f"no certified optimum for {instance}")
    return best, statistics.median(seconds)


def comparison(variant: Variant, time_limit: float) -> str:
    """Both methods on every instance."""
    rows, ratios, finished = [], [], []
    for data in INSTANCES:
        instance = lsp.Instance(*data)
        best, seconds = timed_solve(instance, variant, REPEATS)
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
    return f"## {variant.capitalize()}\n\n{markdown_table(header, rows)}\n\n{summary}"


def verdict(rival: Outcome, optimum: float) -> str:
    """How the MILP's value compares with the optimum."""
    if math.isinf(rival.cost):
        return "none found"
    if math.isclose(rival.cost, optimum, rel_tol=1e-6):
        return "agrees"
    if rival.stopped and rival.cost > optimum:
        return f"{rival.cost / optimum - 1:.1%} above"
    return f"**disagrees: {rival.cost:.6f}**"


def growth_row(variant: Variant, switch: int) -> list[str]:
    """One instance's size, time and memory. Tracing memory is slow, so that is a second run."""
    instance = lsp.Instance([2, 3], [5, 7], [1, 1], [[0, switch], [switch, 0]])
    _, seconds = timed_solve(instance, variant, repeats=1)
    with mock.patch.object(search, "Graph", wraps=search.Graph) as graphs:
        tracemalloc.start()
        lsp.solve(instance, variant)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    states = search.Graph(*graphs.call_args.args).size
    return [variant, f"{switch:,}", f"{states:,}", f"{seconds:.2f}", f"{peak / 1e6:,.0f}"]


def growth() -> str:
    """Time and memory as the states grow tenfold."""
    rows = [growth_row(variant, switch) for variant in GROWTH for switch in GROWTH[variant]]
    header = ["variant", "each switch", "states", "time (s)", "peak allocated (MB)"]
    caption = "With d = [2, 3], p = [5, 7] and h = [1, 1]:"
    return f"## Growth\n\n{caption}\n\n{markdown_table(header, rows)}"


def long_cycle() -> str:
    """One product in Fixed, with a rate of a thousand digits."""
    instance = lsp.Instance([7**500], [10**999 + 7], [1])
    _, seconds = timed_solve(instance, "fixed", REPEATS)
    return f"## One product\n\nFixed, with p of 1,000 digits: **{1000 * seconds:.2f} ms**."


def many_products() -> str:
    """Continuous, where the answer is a schedule and a bound."""
    instances = {"Bomberger": BOMBERGER}
    instances |= {f"random, seed {seed}": random_instance(30, seed) for seed in range(3)}
    instances["two pairs"] = PAIRS
    for shape in [(3, 4), (5, 6), (2, 3, 4)]:
        instances[f"families, {' × '.join(map(str, shape))}"] = family_instance(shape, seed=1)
    rows = []
    for name, instance in instances.items():
        best, seconds = timed_solve(instance, "continuous", repeats=1)
        cost, bound = float(best.cost), float(best.lower_bound)
        plain = float(bound_for(Problem(instance), families=[]))
        rows.append(
            [name, str(instance.size), f"{cost:,.3f}", f"{bound:,.3f}"]
            + [f"{cost / bound - 1:.1%}", f"{cost / plain - 1:.1%}", f"{seconds:.1f}"]
        )
    header = ["instance", "products", "cost", "lower bound", "gap", "without families", "time (s)"]
    return f"## Many products\n\n{markdown_table(header, rows)}"


def method(time_limit: float) -> str:
    """What was measured, and on what."""
    cpu_info = Path("/proc/cpuinfo")
    lines = cpu_info.read_text().splitlines() if cpu_info.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "sympy"))
    return (
        f"{next(models, platform.machine())}, {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, {libraries}; HiGHS as bundled with scipy.\n\n"
        f"`lsp.solve` is the median of {REPEATS} runs, certificate and schedule included. The MILP "
        f"runs once, for at most {time_limit:g} s an instance, not counting the time to build it. "
        "In Fixed it is given the optimal cycle length, and in Discrete it tries each length from "
        "the number of products up to the first that attains the optimum."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=20, help="seconds for each MILP")
    time_limit = parser.parse_args().time_limit
    print(method(time_limit), end="\n\n", flush=True)
    for variant in GROWTH:
        print(comparison(variant, time_limit), end="\n\n", flush=True)
    for section in (growth, many_products, long_cycle):
        print(section(), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
