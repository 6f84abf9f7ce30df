"""What the whole-day solvers reach, and at what cost in CPU time and memory."""

import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import lsp
from lsp.model import Variant
from lsp.model.display import markdown_table
from lsp.solvers.state_graph.search import Stage, solve_state_graph

from .instances import long_instance, roots_instance, some_of_bomberger
from .timing import REPEATS, timed_solve

DIGITS = [4, 8, 16, 30]
SEEDS = {2: 25, 3: 15}  # for each number of digits
FEW_DOZEN = 48


class Run(NamedTuple):
    """How a search ended, whether or not it was refused, and the time that it took."""

    end: Stage
    seconds: float

    @property
    def certified(self) -> bool:
        """Whether the bounds met."""
        return self.end.cost == self.end.lower_bound

    @property
    def outcome(self) -> str:
        """The verdict, with the gap that was reached."""
        if self.certified or self.end.cost is None:
            return "certified" if self.certified else "refused"
        return f"refused at a gap of {100 * float(self.end.cost / self.end.lower_bound - 1):.2g}%"


def run(instance: lsp.Instance, variant: Variant = "discrete") -> Run:
    """One search at the default limit."""
    stages: list[Stage] = []
    start = time.process_time()
    with suppress(lsp.TooLarge):
        solve_state_graph(instance, variant, on_stage=stages.append)
    return Run(stages[-1], time.process_time() - start)


def long_rates() -> str:
    """The share of instances that are certified, and every one that is not."""
    groups = {
        f"random, {size} products": {
            f"{digits} digits, seed {seed}": run(long_instance(size, digits, seed))
            for digits in DIGITS
            for seed in range(seeds)
        }
        for size, seeds in SEEDS.items()
    }
    groups["Bomberger's pairs"] = {
        str(pair): run(some_of_bomberger(pair)) for pair in combinations(range(10), 2)
    }
    rows, refusals = [], []
    for group, runs in groups.items():
        short = {name: r for name, r in runs.items() if (r.end.days or 0) <= FEW_DOZEN}
        long = {name: r for name, r in runs.items() if name not in short}
        for days, some in (f"up to {FEW_DOZEN}", short), ("more", long):
            if seconds := [r.seconds for r in some.values()]:
                rows.append(
                    [group, days, f"{sum(r.certified for r in some.values())} of {len(some)}"]
                    + [f"{1000 * statistics.median(seconds):,.0f}", f"{max(seconds):.2f}"]
                )
        refusals += [
            f"- {group.capitalize()}, {name}: {r.outcome}, with a cycle of {r.end.days} days."
            for name, r in runs.items()
            if not r.certified
        ]
    header = ["instances", "days in the best cycle", "certified", "median (ms)", "longest (s)"]
    return "\n".join([markdown_table(header, rows), "", *refusals]).strip()


def growth() -> str:
    """The time for two products, against the digits of the rates and the length of the cycle."""
    switches, rows = [5 * 4**n for n in range(6)], []
    for digits in [*DIGITS, 100, 300]:
        timed = [timed_solve(roots_instance(digits, s), "discrete", repeats=3) for s in switches]
        cells = (f"{1000 * seconds:,.1f} ({best.schedule.length})" for best, seconds in timed)
        rows.append([str(digits), *cells])
    return markdown_table(["digits", *(f"s = {switch:,}" for switch in switches)], rows)


def memory() -> str:
    """Large searches, up to the limit. Each has a process of its own, for its peak memory."""
    cases: list[tuple[str, lsp.Instance, Variant]] = [
        (f"switches of {s:,}", lsp.Instance([2, 3], [5, 7], [1, 1], [s, s]), variant)
        for variant, switches in {"discrete": [7_500, 75_000], "fixed": [3_000, 30_000]}.items()
        for s in switches
    ]
    cases += [
        (f"h = (1, {ratio:,})", lsp.Instance([1, 1], [3, 3], [1, ratio], [1, 1]), "discrete")
        for ratio in (40_000, 400_000)
    ]
    big = 10**48
    cases += [
        ("long costs", lsp.Instance([1, 1], [3, 3], [big + 1, 10**6 * big], [big] * 2), "discrete"),
        ("Bomberger's products 4, 5 and 8", some_of_bomberger([3, 4, 7]), "discrete"),
        ("p = (307, 311)", lsp.Instance([101, 103], [307, 311], [1, 2], [150, 300]), "fixed"),
    ]
    rows = []
    with ProcessPoolExecutor(max_workers=1, max_tasks_per_child=1) as fresh:
        for name, instance, variant in cases:
            done, peak = fresh.submit(_with_peak, instance, variant).result()
            rows.append(
                [name, variant, f"{done.end.states:,}", done.outcome, f"{done.seconds:.2f}", peak]
            )
    header = ["instance", "variant", "states", "outcome", "time (s)", "peak (MB)"]
    return markdown_table(header, rows)


def _with_peak(instance: lsp.Instance, variant: Variant) -> tuple[Run, str]:
    done, status = run(instance, variant), Path("/proc/self/status")
    if not status.exists():
        return done, "needs Linux"
    kibibytes = int(status.read_text().partition("VmHWM:")[2].split()[0])
    return done, f"{kibibytes * 1024 / 1e6:,.0f}"


def one_product() -> str:
    """One product in Fixed, with a rate of a thousand digits."""
    _, seconds = timed_solve(lsp.Instance([7**500], [10**999 + 7], [1]), "fixed", REPEATS)
    return (
        f"With a $p$ of 1,000 digits, `lsp.solve` takes {1000 * seconds:.2f} ms in Fixed, "
        f"as the median of {REPEATS} runs."
    )
