"""A formal statement: hypotheses, a conclusion, and an example on which the hypotheses hold."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from ..author.decide import equal
from ..errors import Undecided
from ..reader.logic import All, ForAll, Total, both, conjuncts, for_all, formula_of
from ..reader.notation import Notation
from ..reader.reading import fits, names_in, put, read, read_values
from . import ground, kernel
from .fingerprint import fingerprint
from .reason import Reason

Values = Mapping[Any, Any]


class Claim:
    """For all values of its symbols and functions, the conclusion holds if the hypotheses do.

    Args:
        conclusion: a formula, or a list of formulas that all hold.
        given: the hypotheses. What the symbols are declared to be is assumed too.
        where: definitions, as ``{x: term}``, ``{f(j): term}``, or a recursion
            ``{f(0): term, f(j): term}``. Each equation is one more hypothesis.
        example: values on which the hypotheses hold, as a mapping or a list of mappings.
        name: how a proof that cites the claim refers to it, such as ``"Lemma E"``.

    >>> x = sp.Symbol("x")
    >>> Claim(x**2 > 4, given=[x > 2], example={x: 3})
    Claim(x**2 > 4, given=[x > 2])
    """

    def __init__(
        self,
        conclusion: Any,
        given: Iterable[Any] = (),
        *,
        where: Values | None = None,
        example: Values | list[Values] | None = None,
        name: str = "",
    ) -> None:
        if not isinstance(given, list | tuple):
            raise TypeError(f"given must be a list of formulas, not {given!r}")
        self.conclusion = formula_of(conclusion)
        self.given = [formula_of(hypothesis) for hypothesis in given]
        self.where = dict(where or {})
        self.example = [example] if isinstance(example, Mapping) else list(example or [])
        self.name = name

    @cached_property
    def hypotheses(self) -> Boolean:
        """The hypotheses and the definitions, as one formula."""
        return All(*self.given, *equations(self.where))

    @cached_property
    def fingerprint(self) -> str:
        """Two claims have the same one only if they say the same."""
        return fingerprint(read(self.hypotheses), read(self.conclusion))

    def at(self, *values: Values) -> Reason:
        """The claim as a reason for a step, with terms put for its symbols and functions."""
        fact = kernel.cite(self.hypotheses, self.conclusion)
        return Reason((fact,), (self,)).at(*values)

    def checked_example(self) -> list[Values]:
        """The example, or one that z3 finds. Raises unless every hypothesis holds on it."""
        if not self.given and not self.where:
            return []
        example = self.example or [self._search()]
        values = {head: value for part in example for head, value in part.items()}
        terms = read_values(values)
        hypotheses = kernel.instantiate(kernel.assume(self.hypotheses), values).hypotheses
        facts: list[kernel.Fact] = []
        for head, value, first in definitions(self.where):
            if name_of(head) in terms:
                continue
            if any(name_of(head) in names_in(fact.formula) for fact in facts):
                raise ValueError(f"{name_of(head)} is used before it is defined")
            start = None if first is None else put(first, terms)
            facts.append(kernel.define(head, put(value, terms), start))
        try:
            kernel.decide(All(*hypotheses), facts)
        except ground.Open as failure:
            raise Undecided(
                f"the example does not satisfy the hypotheses: {self._broken(terms, facts)}"
            ) from failure
        return example

    def _broken(self, terms: Values, facts: list[kernel.Fact]) -> str:
        for hypothesis in self.hypotheses.args:
            try:
                kernel.decide(put(read(hypothesis), terms), facts)
            except ground.Open:
                return f"it does not show that {hypothesis}"
        return "one of its values breaks the declaration of its symbol"

    def _search(self) -> Values:
        try:
            kernel.decide(sp.false, [kernel.assume(self.hypotheses)])
        except ground.Open as solution:
            if all(term.is_Symbol and value.is_Rational for term, value in solution.values.items()):
                return dict(sorted(solution.values.items(), key=str))
            raise Undecided("give the claim an example= on which its hypotheses hold") from None
        raise Undecided(f"the hypotheses {self.given} are contradictory")

    def __repr__(self) -> str:
        return f"Claim({self.conclusion}, given={self.given})"


def name_of(head: sp.Expr) -> Any:
    """The symbol or the function that a definition defines."""
    return head.func if isinstance(head, AppliedUndef) else head


def definitions(where: Values) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Expr | None]]:
    """Each head with its value, and with its first value if it is a recursion."""
    for head, value in where.items():
        if not isinstance(head, sp.Symbol | AppliedUndef):
            raise TypeError(f"only a symbol, or a function as in f(j), can be defined: not {head}")
        if head.args != (0,):
            first = where.get(head.func(0)) if len(head.args) == 1 else None
            yield head, sp.S(value), None if first is None else sp.S(first)
        elif sum(name_of(other) == head.func for other in where) != 2:
            raise ValueError(f"{head} starts a recursion, which needs one rule for {head.func}(j)")


def equations(where: Values) -> Iterator[Boolean]:
    """What some definitions say."""
    for head, value, first in definitions(where):
        formula = equal(head, value)
        for index in reversed(head.args):
            formula = for_all(index, -sp.oo if first is None else 1, sp.oo, formula)
        if first is not None:
            yield equal(head.func(0), first)
        yield formula


def implied_signs(claim: Claim) -> Iterator[Any]:
    """The defined names whose declarations follow from what comes before them."""
    known = [part for part in conjuncts(read(claim.given)) if not part.has(ForAll, Total)]
    later = {name_of(head) for head in claim.where}
    for head, value, first in definitions(claim.where):
        name = name_of(head)
        if first is None and not names_in(put(value)) & later:
            condition = fits(name, read_values({head: value})[name])
            earlier = both(*(part for part in known if not names_in(part) & later))
            with suppress(Undecided):
                ground.require(read(condition), earlier)
                yield name
            known += conjuncts(read(equal(head, value))) if head.is_Symbol else ()
        later.discard(name)


def notations(node: sp.Basic) -> list[Notation]:
    """The names that a formula uses, each after those that its own body needs."""
    if not isinstance(node, Notation):
        return list(dict.fromkeys(name for part in node.args for name in notations(part)))
    return [node] if node.chapter else [*notations(node.body), node]
