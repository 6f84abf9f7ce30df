"""What a step can give as its reason: facts, with the words by which a page refers to them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from ..core import kernel
from ..core.kernel import Definition, Fact
from ..core.terms import TRUE, both, names
from ..reader.reading import read_value, read_values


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
    #: Whether the step that uses it is to add up its first fact.
    is_summed: bool = False

    def at(self, *values: Mapping[Any, Any]) -> "Reason":
        """The same, with terms put for symbols and functions, as in ``{x: 1, f(j): j**2}``."""
        terms = {name: term for part in values for name, term in read_values(part).items()}
        if not terms:
            return self
        arities = {name.origin: name.arity for name in terms}
        for fact in self.facts:
            for name in names(both(*fact.hypotheses)) | names(fact.stated):
                if name not in terms and name.origin in arities:
                    raise ValueError(f"{name.label} is given a value for another number of indices")
        merged = {head: value for part in values for head, value in part.items()}
        facts = tuple(kernel.instantiate(fact, terms) for fact in self.facts)
        return replace(self, facts=facts, values=(*self.values, merged))

    def __call__(self, *indices: Any) -> "Reason":
        """What holds for every index, at these ones."""
        fact, *others = self.facts
        for index in indices:
            value = read_value(sp.Symbol("an index", integer=True), index)
            # A "for all" of an identity has no content left, at any index.
            fact = fact if fact.formula is TRUE else kernel.specialise(fact, value)
        return replace(self, facts=(fact, *others))

    def summed(self) -> "Reason":
        """What holds for every index, added up over them. Sums that telescope are worked out."""
        return replace(self, is_summed=True)

    def joined(self, others: Iterable["Reason"]) -> "Reason":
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
    heads = [*sp.symbols("p d unit"), *sp.symbols("P D", integer=True)]
    terms = map(read_value, heads, (p, d, unit, P, D))
    return Reason((kernel.bezout(*terms),), ("Bézout's identity",))
