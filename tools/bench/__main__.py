"""Times `lsp.solve`, and prints the results as Markdown.

Run it from the repository's root, on a quiet machine: ``python -m tools.bench [SECTION ...]``.
"""

import argparse
import os
import platform
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from . import continuous, rival, whole_days
from .page import PAGE, with_section


def sections(time_limit: float) -> dict[str, Callable[[], str]]:
    """Each section, under the name that marks its place on the page."""
    return {
        "discrete": lambda: rival.comparison("discrete", time_limit),
        "fixed": lambda: rival.comparison("fixed", time_limit),
        "long-rates": whole_days.long_rates,
        "growth": whole_days.growth,
        "memory": whole_days.memory,
        "many-products": continuous.many_products,
        "one-product": whole_days.one_product,
    }


def machine() -> str:
    """What the figures were measured on."""
    cpu_info = Path("/proc/cpuinfo")
    lines = cpu_info.read_text().splitlines() if cpu_info.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "sympy"))
    return (
        f"{next(models, platform.machine())}, {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, {libraries}. The methods are in book/{PAGE.name}."
    )


def main() -> None:
    names = ", ".join(sections(0))
    parser = argparse.ArgumentParser(prog="python -m tools.bench", description=__doc__)
    parser.add_argument("section", nargs="*", help=f"any of {names}; all by default")
    parser.add_argument("--time-limit", type=float, default=20, help="seconds for each MILP")
    parser.add_argument("--write", action="store_true", help=f"put the results in {PAGE.name}")
    options = parser.parse_args()
    known = sections(options.time_limit)
    if unknown := [name for name in options.section if name not in known]:
        parser.error(f"there is no section {unknown[0]!r}: the sections are {names}")
    print(machine(), flush=True)
    for name in options.section or known:
        results = known[name]()
        print(f"\n## {name}\n\n{results}", flush=True)
        if options.write:
            PAGE.write_text(with_section(PAGE.read_text("utf-8"), name, results), "utf-8")


if __name__ == "__main__":
    main()
