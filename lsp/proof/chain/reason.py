"""What a step can give as its reason: facts, with the words by which a page refers to them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from . import kernel
from .kernel import Definition, Fact


@dataclass(frozen=True)
class Reason:
    """An earlier step, or a cited claim. The first fact is the one that it states."""

    facts: tuple[Fact, ...]
    #: Words, a cited claim, or for a numbered step its result's title and its number.
    labels: tuple[Any, ...] = ()
    #: The names that were in use where it was proved.
    definitions: tuple[Definition, ...] = ()
    #: What `at` has put in, so that a failure can name a hypothesis as it was written.
    values: tuple[Mapping[Any, Any], ...] = field(default=(), compare=False)

    def at(self, *values: Mapping[Any, Any]) -> "Reason":
        """The same, with terms put for symbols and functions, as in ``{x: 1, f(j): j**2}``."""
        merged = {head: value for part in values for head, value in part.items()}
        if not merged:
            return self
        facts = tuple(kernel.instantiate(fact, merged) for fact in self.facts)
        return replace(self, facts=facts, values=(*self.values, merged))

    def __call__(self, *indices: Any) -> "Reason":
        """What holds for every index, at these ones."""
        fact, *others = self.facts
        for index in indices:
            fact = kernel.specialise(fact, index)
        return replace(self, facts=(fact, *others))

    def summed(self) -> "Reason":
        """What holds for every index, added up over them. Sums that telescope are worked out."""
        from .sums import add_up  # its lemmas are claims, which are made of reasons

        return self.joined(add_up(self.facts[0].formula))

    def joined(self, others: Iterator["Reason"] | list["Reason"]) -> "Reason":
        """This reason and some others, as one."""
        parts = [self, *others]
        return Reason(
            tuple(dict.fromkeys(fact for part in parts for fact in part.facts)),
            tuple(dict.fromkeys(label for part in parts for label in part.labels)),
            tuple(dict.fromkeys(name for part in parts for name in part.definitions)),
        )

    def _ipython_display_(self) -> None:
        """A step has shown itself already."""


def bezout(p: Any, d: Any, unit: Any, P: Any, D: Any) -> Reason:
    """The axiom that whole a, b, u, v exist with p = Ga, d = Gb and ua + vb = 1, for G = gcd(p, d).

    It needs p = unit·P and d = unit·D, with a positive unit and positive whole P and D.
    """
    return Reason((kernel.bezout(p, d, unit, P, D),), ("Bézout's identity",))
