"""The model with some of its unknowns filled in: two products, say, or one particular cycle."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from .. import formulas as F
from ..proof import equal, when
from ..proof.chain.claim import name_of, notations
from ..proof.page.markup import latex
from ..proof.page.statement import meanings
from ..proof.reader.logic import All, formula_of
from ..proof.reader.notation import NamedFormula, NamedTerm
from ..proof.search.putting import put, read_values
from . import model
from .model import i, j

#: Two products: the cost of a switch each way.
s12, s21 = sp.symbols("s_12 s_21", nonnegative=True)

_DATA = [F.n, model.d, model.p, model.h, model.s, F.d, F.p, F.h, s12, s21]
_DATA += [F.d1, F.d2, F.p1, F.p2, F.h1, F.h2]
#: The model's chapter states how these are declared, so no other statement repeats it.
STANDING = frozenset([*_DATA, model.N, model.L, model.r, model.sigma, model.q])


class Cycle(Mapping[Any, Any]):
    """A cycle and its instance, as far as they are known. The rest is left as unknowns.

    As a mapping it holds the values that have been filled in. So ``claim.at(cycle)`` applies a
    claim about every cycle to this one, and ``example=cycle`` offers it as an example.
    """

    def __init__(
        self, values: Mapping[Any, Any], words: str, name: str = "", meaning: str = ""
    ) -> None:
        self._values, self._terms = dict(values), read_values(values)
        self._words, self._name = words, name
        #: What has been filled in, for a page to print.
        self.meaning = meaning

    def __getitem__(self, head: Any) -> Any:
        return self._values[head]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"<{self._name or 'any cycle'}, for {self._words}>"

    def __call__(self, expression: sp.Basic) -> Any:
        """A term or a formula of the model, with the known values put in."""
        return put(expression, self._terms)

    def at(self, values: Mapping[Any, Any]) -> "Cycle":
        """The same, with more filled in, such as ``{d1: 1, p1: 3}``."""
        return self._with(values, self._name, _equations(values))

    def following(
        self,
        name: str,
        phases: Sequence[tuple[int, Any, Any]],
        stock: Sequence[Any],
        may_be_empty: Sequence[int] = (),
    ) -> "Cycle":
        """The cycle with these ``(product, duration, rate)`` phases and this initial stock.

        Products and phases count from 1, and `name` is LaTeX. A phase listed in `may_be_empty`
        neither switches nor produces when it is empty; the last phase cannot be listed.
        """
        if len(phases) in may_be_empty or len(stock) != self.n:
            raise ValueError("a cycle needs a stock for each product, and a last phase that lasts")
        durations, setups, rates = [], [sp.S(phases[-1][0])], []
        levels = [[put(sp.S(level))] for level in stock]
        for number, (product, *amounts) in enumerate(phases, start=1):
            duration, rate = (put(sp.S(amount)) for amount in amounts)
            happens = sp.Gt(duration, 0, evaluate=False) if number in may_be_empty else sp.true
            durations.append(duration)
            setups.append(when(happens, product, setups[-1]))
            rates.append(when(happens, rate))
            for other, curve in enumerate(levels, start=1):
                curve.append(curve[-1] + (rate * int(other == product) - self.d(other)) * duration)
        values = {
            model.N: len(phases),
            model.L(j): listed(j, durations),
            model.sigma(j): listed(j, setups, first=0),
            model.r(j): listed(j, rates),
            model.q(i, j): listed(i, [listed(j, curve, first=0) for curve in levels]),
        }
        shown = ", ".join(f"${_tuple(phase)}$" for phase in phases)
        meaning = f"${name}$ starts from the stock ${_tuple(stock)}$ and has the phases "
        meaning += rf"$(\sigma, L, r)$ = {shown}"
        return self._with(values, name, meaning)

    def given_by(self, name: str, values: Mapping[Any, Any]) -> "Cycle":
        """The cycle whose N, L(j), sigma(j), r(j) and q(i, j) are these formulas."""
        terms = sp.Tuple(*values.values())
        # A cycle that is made from another marks its own unknowns, as in N(W) = N + 1.
        mark = f"({name})" if any(sp.S(v).has(name_of(head)) for head, v in values.items()) else ""
        shown = [f"${latex(head)}{mark} = {latex(sp.S(value))}$" for head, value in values.items()]
        meaning = f"${name}$ has {', '.join(shown) if mark else _equations(values)}"
        if names := meanings(notations(terms)):
            meaning += f", with {' and '.join(names)}"
        return self._with(values, name, meaning)

    def _with(self, values: Mapping[Any, Any], name: str, meaning: str) -> "Cycle":
        terms = read_values(values)
        earlier = {head: put(sp.S(value), terms) for head, value in self._values.items()}
        meaning = f"{self.meaning}; {meaning}" if self.meaning else meaning
        return Cycle({**values, **earlier}, self._words, name, meaning)

    # The unknowns, or what has been filled in for them.

    @property
    def n(self) -> sp.Expr:
        """The number of products."""
        return self(F.n)

    @property
    def N(self) -> sp.Expr:
        """The number of phases."""
        return self(model.N)

    def d(self, product: Any) -> sp.Expr:
        """A product's demand rate."""
        return self(model.d(product))

    # The rules.

    def rule(self, name: str) -> Boolean:
        """One rule, such as ``"balance"``, for a step to cite."""
        rules = model.RULES | model.DAY_RULES
        if name not in rules:
            raise ValueError(f"there is no rule {name!r}: the rules are {', '.join(rules)}")
        return self._formula(f"the {name} rule", [self(formula_of(rules[name]))])

    @property
    def continuous(self) -> Boolean:
        """The cycle is legal in Continuous."""
        return self._legal("Continuous", [])

    @property
    def discrete(self) -> Boolean:
        """The cycle is legal in Discrete. Each phase is a day."""
        return self._legal("Discrete", ["day"])

    @property
    def fixed(self) -> Boolean:
        """The cycle is legal in Fixed."""
        return self._legal("Fixed", ["day", "batch"])

    def _legal(self, variant: str, more: list[str]) -> Boolean:
        label = f"a legal {variant} cycle for {self._words}"
        if self._name:
            label = f"${self._name}$ is legal in {variant}"
        return self._formula(label, [self.rule(name) for name in [*model.RULES, *more]])

    def _formula(self, label: str, parts: list[Boolean]) -> Boolean:
        return NamedFormula(label, All(*parts), "model", STANDING, self.meaning)

    # Its length, its costs, and what it does for each product.

    @property
    def length(self) -> sp.Expr:
        """C, the cycle's length."""
        return self._term("C", model.length)

    def holding(self, product: Any) -> sp.Expr:
        """H, what one cycle pays to hold a product, in Continuous."""
        return self._term("H", model.COSTS["holding"], product)

    def daily_holding(self, product: Any) -> sp.Expr:
        """The same in whole days, where the stock is counted at the end of each."""
        return self._term(r"\hat H", model.COSTS["daily holding"], product)

    @property
    def switching(self) -> sp.Expr:
        """Z, what one cycle pays to switch."""
        return self._term("Z", model.COSTS["switching"])

    @property
    def cost(self) -> sp.Expr:
        """The cost per unit of time, in Continuous."""
        return self._term(r"\bar c", _average(model.COSTS["holding"]))

    @property
    def daily_cost(self) -> sp.Expr:
        """The cost per day, in Discrete and in Fixed."""
        return self._term(r"\hat c", _average(model.COSTS["daily holding"]))

    def time(self, product: Any) -> sp.Expr:
        """T, the time in one cycle for which the machine is set up for a product."""
        return self._term("T", model.time, product)

    def absences(self, product: Any) -> sp.Expr:
        """k, the number of switches away from a product in one cycle."""
        return self._term("k", model.absences, product)

    def _term(self, label: str, term: sp.Expr, product: Any = None) -> sp.Expr:
        if product is not None:
            label += f"_{{{latex(sp.S(product))}}}"
            term = put(term, read_values({i: product}))
        if self._name:
            label += f"({self._name})"
        return NamedTerm(label, self(term), "model", STANDING, self.meaning)


def _average(holding: sp.Expr) -> sp.Expr:
    return (sp.Sum(holding, (i, 1, F.n)) + model.COSTS["switching"]) / model.length


def listed(index: sp.Expr, values: Sequence[Any], first: int = 1) -> sp.Expr:
    """The entry of a list that an index picks. Past its ends, the last one."""
    result = sp.S(values[-1])
    for position in reversed(range(len(values) - 1)):
        result = when(equal(index, first + position), values[position], result)
    return result


def _equations(values: Mapping[Any, Any]) -> str:
    return ", ".join(f"${latex(equal(head, value))}$" for head, value in values.items())


def _tuple(entries: Sequence[Any]) -> str:
    return rf"\left({', '.join(latex(sp.S(entry)) for entry in entries)}\right)"


#: Any cycle, for any instance.
ANY = Cycle({}, "$n$ products")
#: Any cycle for one product, whose data are d, p and h.
ONE = Cycle({F.n: 1, model.d(i): F.d, model.p(i): F.p, model.h(i): F.h}, "one product")
#: Any cycle for two products.
TWO = Cycle(
    {
        F.n: 2,
        model.d(i): listed(i, [F.d1, F.d2]),
        model.p(i): listed(i, [F.p1, F.p2]),
        model.h(i): listed(i, [F.h1, F.h2]),
        model.s(i, j): listed(i, [s12, s21]),
    },
    "two products",
)
