"""What a solver returns."""

from dataclasses import dataclass, replace

import sympy as sp

from .display import approximated, text
from .exact import sign
from .instance import Instance, Variant
from .schedule import Schedule, with_names


@dataclass(frozen=True, repr=False)
class Solution:
    """A feasible schedule, its exact cost, and a proved lower bound on every schedule's cost."""

    variant: Variant
    schedule: Schedule
    cost: sp.Expr
    lower_bound: sp.Expr

    @property
    def optimal(self) -> bool:
        """Whether the cost is exactly the lower bound."""
        return sign(self.cost - self.lower_bound) == 0

    def __repr__(self) -> str:
        bound = "optimal" if self.optimal else f"lower_bound={text(self.lower_bound)}"
        return f"Solution({self.variant}, cost={text(self.cost)}, {bound}, {self.schedule})"

    def _repr_markdown_(self) -> str:
        verdict = (
            "which is optimal"
            if self.optimal
            else f"and no schedule costs less than {approximated(self.lower_bound)}"
        )
        return (
            f"**{self.variant.capitalize()}:** the cost is {approximated(self.cost)}, {verdict}."
            f"\n\n{self.schedule._repr_markdown_()}"
        )


def named(solution: Solution, instance: Instance) -> Solution:
    """The same solution, whose schedule knows the names of the instance's products."""
    if not instance.names:
        return solution
    return replace(solution, schedule=with_names(solution.schedule, instance.names))
