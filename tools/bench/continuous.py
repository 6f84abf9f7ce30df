"""Continuous with many products."""

from lsp.model.display import markdown_table
from lsp.solvers.many_products.bound import bound_for
from lsp.solvers.many_products.problem import Problem

from .instances import BOMBERGER, PAIRS, family_instance, random_instance
from .timing import timed_solve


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
    return markdown_table(header, rows)
