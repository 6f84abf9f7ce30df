"""A formal statement: hypotheses, a conclusion, and an example on which the hypotheses hold."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from copy import copy
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from ..core import kernel
from ..core.ground import Open
from ..core.kernel import Definition, Fact
from ..core.meaning import defined, everywhere, guarded, has_sign
from ..core.normal import normal
from ..core.terms import (
    BINDERS,
    FALSE,
    Name,
    Term,
    both,
    conjuncts,
    kinds,
    names,
    negate,
    substitute,
)
from ..errors import Undecided
from ..reader import reading
from ..reader.logic import All, equal, for_all, formula_of, term_of
from ..reader.reading import as_typed, read, read_term, read_value, read_values
from ..search.writing import value_in
from .derive import decide, parts
from .reason import Reason

Values = Mapping[Any, Any]


class Claim:
    """For all values of its symbols and functions, the conclusion holds if the hypotheses do.

    A claim cannot be changed once it is made, apart from its name.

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
        examples = list(example) if isinstance(example, list | tuple) else [example or {}]
        for role, values in [("where", where or {}), *(("example", part) for part in examples)]:
            if not isinstance(values, Mapping):
                raise TypeError(f"{role} takes a dict, as in {{x: 1, f(j): j**2}}, not {values!r}")
        self._conclusion = formula_of(conclusion)
        self._given = [formula_of(hypothesis) for hypothesis in given]
        self._where, self._example = dict(where or {}), [copy(x) for x in examples if x]
        self.name = name

    @property
    def conclusion(self) -> Boolean:
        """What is claimed."""
        return self._conclusion

    @property
    def given(self) -> list[Boolean]:
        """A copy of the hypotheses."""
        return list(self._given)

    @property
    def where(self) -> dict[Any, Any]:
        """A copy of the definitions."""
        return dict(self._where)

    @property
    def example(self) -> list[Values]:
        """A copy of the example that was given."""
        return list(map(copy, self._example))

    @property
    def hypotheses(self) -> Boolean:
        """The hypotheses and the definitions, as one formula."""
        return All(*self._given, *equations(self._where))

    @property
    def sequent(self) -> tuple[Term, Term]:
        """The hypotheses and the conclusion, as the core reads them."""
        return read(self.hypotheses), read(self._conclusion)

    @property
    def fingerprint(self) -> str:
        """Two claims have the same one only if they say the same."""
        return kernel.fingerprint(*self.sequent)

    def at(self, *values: Values) -> Reason:
        """The claim as a reason for a step, with terms put for its symbols and functions."""
        return Reason((kernel.cite(*self.sequent),), (self,)).at(*values)

    def checked_example(self) -> list[Values]:
        """The example, or one that z3 finds. Raises unless every hypothesis holds on it."""
        if not self._given and not self._where:
            return []
        example = self.example or [self._search()]
        if not self._holds_on(example, self.sequent[0]):
            hypotheses = self.hypotheses.args
            broken = (x for x in hypotheses if not self._holds_on(example, read(x), False))
            cause = next((f"it does not show that {hypothesis}" for hypothesis in broken), "")
            cause = cause or "one of its values is undefined, or breaks its symbol's declaration"
            raise Undecided(f"the example does not satisfy the hypotheses: {cause}")
        return example

    def example_against(self, formula: Boolean) -> list[Values]:
        """The example, if the hypotheses hold on it and the formula fails."""
        with suppress(Undecided):
            example, shown = self.example or self.checked_example(), negate(read(formula))
            if example and all(self._holds_on(example, x) for x in (shown, self.sequent[0])):
                return example
        return []

    def _holds_on(self, example: list[Values], formula: Term, is_strict: bool = True) -> bool:
        """Whether a formula holds on the values, which if strict must fit their names."""
        values = {name: term for part in example for name, term in read_values(part).items()}
        facts: list[Fact] = []
        for definition in defined_by(self._where, values):
            if any(definition.name in names(fact.formula) for fact in facts):
                raise ValueError(f"{definition.name.label} is used before it is defined")
            facts.append(definition)
        present = {name: term for name, term in values.items() if name in names(formula)}
        try:
            decide(both(substitute(formula, values), _fit(present if is_strict else {})), facts)
        except Open:
            return False
        return True

    def _search(self) -> Values:
        try:
            decide(FALSE, [kernel.assume(self.sequent[0])])
        except Open as solution:
            unknowns = sorted(names(normal(self.sequent[0])), key=repr)
            values = {x.origin: value_in(solution.model, x()) for x in unknowns if not x.arity}
            is_plain = len(values) == len(unknowns) and "sum" not in kinds(normal(self.sequent[0]))
            if is_plain and all(isinstance(value, sp.Rational) for value in values.values()):
                return values
            raise Undecided("give the claim an example= on which its hypotheses hold") from None
        raise Undecided(f"the hypotheses {self._given} are contradictory")

    def __repr__(self) -> str:
        return f"Claim({self._conclusion}, given={self._given})"


def name_of(head: sp.Expr) -> Any:
    """The symbol or the function that a definition defines."""
    return head.func if isinstance(head, AppliedUndef) else head


def definitions(where: Values) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Expr | None]]:
    """Each head with its value, and with its first value if it is a recursion."""
    for head, value in where.items():
        if not isinstance(head, sp.Symbol | AppliedUndef):
            raise TypeError(f"only a symbol, or a function as in f(j), can be defined: not {head}")
        if head.args != (0,) and not all(argument.is_Symbol for argument in head.args):
            raise ValueError(f"{head} cannot be defined: a recursion gives f(0) and f(j)")
        if head.args != (0,):
            first = where.get(head.func(0)) if len(head.args) == 1 else None
            role = f"the value of {head}"
            yield head, term_of(value, role), None if first is None else term_of(first, role)
        elif [len(other.args) for other in where if name_of(other) == head.func] != [1, 1]:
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


def defined_by(where: Values, values: Mapping[Name, Term] | None = None) -> Iterator[Definition]:
    """The kernel's definitions, of all but the names that have values, and with those put in."""
    values = values or {}
    for head, value, first in definitions(where):
        if (name := reading.name_of(head)) not in values:
            terms = [read_value(head, value), *([] if first is None else [read_term(first)])]
            yield kernel.define(name, *(substitute(term, values) for term in terms))


def implied_signs(claim: Claim) -> Iterator[Any]:
    """The defined names whose declarations follow from what comes before them."""
    # As typed, since the guards and the normal form have already made use of the declarations.
    known = [part for x in claim.given for part in conjuncts(as_typed(x))]
    later = {reading.name_of(head) for head in claim.where}
    uses = [name.origin for name in names(Term("and", *claim.sequent))] if later else []
    for head, value, _ in definitions(claim.where):
        name, term = reading.name_of(head), read_value(head, value)
        is_only = list(map(name_of, claim.where)).count(name.origin) == uses.count(name.origin) == 1
        if is_only and not names(term) & later:
            earlier = (part for x in known if not names(x) & later for part in parts(guarded(x)))
            plain = both(*(part for part in earlier if kinds(part).isdisjoint(BINDERS)))
            with suppress(Undecided):
                decide(_fit({name: term}), [kernel.assume(plain)])
                yield name.origin
        known += [as_typed(equal(head, value))] * head.is_Symbol
        later.discard(name)


def _fit(values: Mapping[Name, Term]) -> Term:
    """The formula that some values are defined, and keep to their names' declarations."""
    conditions = {x: both(defined(term), has_sign(term, x.signs)) for x, term in values.items()}
    return both(*(everywhere(name, condition) for name, condition in conditions.items()))
