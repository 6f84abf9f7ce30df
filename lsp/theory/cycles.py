"""The model with some of its unknowns filled in: two products, say, or one particular cycle."""

from collections.abc import Iterator, Mapping, Sequence, Sized
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from .. import formulas as F
from ..proof import (
    All,
    NamedFormula,
    NamedTerm,
    Setting,
    equal,
    latex,
    name_of,
    put,
    read_values,
    unknowns_in,
    when,
)
from . import model
from .model import i, j

#: Two products: the cost of a switch each way.
s12, s21 = sp.symbols("s_12 s_21", nonnegative=True)

#: The model's chapter states how these are declared, so no other statement repeats it.
_STANDING = frozenset([F.n, model.d, model.p, model.h, model.s, model.N, model.sigma])
#: It does so for these too, but only in the models whose data they are.
_DATA = frozenset([F.d, F.p, F.h, F.d1, F.d2, F.p1, F.p2, F.h1, F.h2, s12, s21])
_PHASES = frozenset([model.N, model.L, model.sigma, model.r, model.q])


class Cycle(Mapping[Any, Any]):
    """A cycle and its instance, as far as they are known. The rest is left as unknowns.

    As a mapping it holds the values that have been filled in. So ``claim.at(cycle)`` applies a
    claim about every cycle to this one, and ``example=cycle`` offers it as an example.
    """

    def __init__(self, values: Mapping[Any, Any], setting: Setting | str) -> None:
        self._values, self._terms = dict(values), read_values(values)
        if isinstance(setting, str):  # the words for a model, such as "one product"
            setting = Setting(f"for {setting}", not values, _STANDING | _DATA & _unknowns(values))
        self.setting: Setting = setting._replace(values=sp.Tuple(*_pairs(values)))

    def __getitem__(self, head: Any) -> Any:
        return self._values[head]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"<{self.setting.name or 'any cycle'}, {self.setting.model}>"

    def __call__(self, expression: sp.Basic) -> Any:
        """A term or a formula of the model, with the known values put in."""
        return put(expression, self._terms)

    def at(self, values: Mapping[Any, Any]) -> "Cycle":
        """The same, with more filled in, such as ``{d1: 1, p1: 3}``."""
        setting, new = self.setting, self._new(values)
        if not new:
            return self
        if setting.name:
            meaning = f"${setting.name}$ then has {_in_place(new)}"
            return self._named(setting.name, new, meaning, _pairs(new))
        merged = self._merged(new)
        replaced = setting.replaced | set(map(name_of, new))
        in_order = [head for head in [*self, *new] if head in merged]
        changes = {head: merged[head] for head in in_order if name_of(head) in replaced}
        equations = ", ".join(f"${latex(x)}${_for_all([x.lhs])}" for x in _pairs(changes))
        setting = setting._replace(
            replaced=replaced,
            in_place=f", with {_in_place(changes)}",
            equations="" if replaced & _unknowns(changes) else equations,
            changes=_pairs(changes),
        )
        return Cycle(merged, setting)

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
        if not self.n.is_Integer:
            raise ValueError("phases need a known number of products: start from ONE or TWO")
        if not isinstance(stock, Sized) or any(len(phase) != 3 for phase in phases):
            raise TypeError("the stock is a list, and a phase is (product, duration, rate)")
        if not phases or {*may_be_empty} - {*range(1, len(phases))} or len(stock) != self.n:
            raise ValueError("a cycle needs a stock for each product, and a last phase that lasts")
        phases = [(self._known(a), self._known(b), self._known(c)) for a, b, c in phases]
        stock = list(map(self._known, stock))
        durations, setups, rates = [], [sp.S(phases[-1][0])], []
        levels = [[put(sp.S(level))] for level in stock]
        for number, (product, *amounts) in enumerate(phases, start=1):
            duration, rate = (put(sp.S(amount)) for amount in amounts)
            happens = sp.Ne(duration, 0, evaluate=False) if number in may_be_empty else sp.true
            durations.append(duration)
            setups.append(when(happens, product, setups[-1]))
            rates.append(when(happens, rate))
            for other, curve in enumerate(levels, start=1):
                made = put(when(equal(product, other), rate))
                curve.append(curve[-1] + (made - self.d(other)) * duration)
        entries = [*setups, *durations, *rates, *(level for curve in levels for level in curve)]
        _require_uncaptured([i, j], set().union(*map(unknowns_in, entries)))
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
        if skipped := " or ".join(map(str, sorted(may_be_empty))):
            meaning += f", with no switch and the rate 0 in phase {skipped} if it is empty"
        quoted = [sp.S(entry) for entries in [stock, *phases] for entry in entries]
        return self._named(name, self._new(values, is_set=True), meaning, quoted)

    def given_by(self, name: str, values: Mapping[Any, Any]) -> "Cycle":
        """The cycle whose N, L(j), sigma(j), r(j) and q(i, j) are these formulas."""
        values = {head: self._known(value, head) for head, value in values.items()}
        new = self._new(values, is_set=True)
        # A cycle that is made from another marks its own unknowns, as in N(W) = N + 1.
        mark = f"({name})" * bool(_unknowns(values) & set(map(name_of, values)))
        shown = (f"${latex(x)}{mark} = {latex(sp.S(values[x]))}${_for_all([x])}" for x in values)
        which = "" if self.setting.is_general else f", {self.setting.model},"
        meaning = f"${name}${which} has {', '.join(shown)}"
        return self._named(name, new, meaning, _pairs(values))

    def _new(self, values: Mapping[Any, Any], is_set: bool = False) -> dict[Any, Any]:
        """The values that change something. One that is settled cannot be changed.

        After N = N + 1, a value can be put in place of N, but N cannot be set to it.
        """
        terms, settled = read_values(values), set(map(name_of, self))
        settled -= set() if is_set else _unknowns(self)
        if len(terms) < len(values) or is_set and not values:
            raise ValueError(f"a cycle takes one value for each unknown that it fills in: {values}")
        for head in (head for head in values if name_of(head) in settled):
            kept = [read_values(self._merged(values)), *[self._terms] * is_set]
            if any(put(head, old) != put(head, terms) for old in kept):
                name = name_of(head)
                raise ValueError(f"{self} already has a value for {name}: start from one without")
        used = _STANDING | _PHASES | _unknowns(self) | set(map(name_of, self))
        for name in set(map(name_of, values)) - used:
            if is_set or name in _DATA:  # it would look like one of the model's, and change nothing
                raise ValueError(f"{name} is no unknown of {self}")
        data = {head: self[head] for head in self if name_of(head) not in _PHASES}
        for name in _PHASES & _unknowns(data) & set(map(name_of, values)) if is_set else ():
            raise ValueError(f"the data of {self} depend on {name}: take another symbol for them")
        return {head: value for head, value in values.items() if name_of(head) not in settled}

    def _known(self, value: Any, head: sp.Expr = F.n) -> Any:
        """A value for some head, with what is settled put in, so that its words show that too."""
        return _filled(head, value, {x: self[x] for x in self if name_of(x) not in _unknowns(self)})

    def _merged(self, values: Mapping[Any, Any]) -> dict[Any, Any]:
        known = set(map(name_of, self))
        new = {head: value for head, value in values.items() if name_of(head) not in known}
        return new | {head: put(sp.S(_filled(head, self[head], values))) for head in self}

    def _named(
        self, name: str, values: Mapping[Any, Any], meaning: str, quoted: Sequence[sp.Basic]
    ) -> "Cycle":
        if not isinstance(name, str) or not name.strip():
            raise ValueError(f'a cycle needs a name in LaTeX, such as "W", not {name!r}')
        old = self.setting
        if old.name == name:
            meaning, quoted = f"{old.meaning}; {meaning}", [*old.quoted, *quoted]
        elif old.name:  # quoting one of its names makes a page explain that cycle too
            meaning, quoted = (
                f"${name}$ is made from ${old.name}$; {meaning}",
                [self.length, *quoted],
            )
        setting = old._replace(name=name, meaning=meaning, quoted=tuple(quoted))
        return Cycle(self._merged(values), setting)

    @property
    def meaning(self) -> str:
        """What has been filled in, as a page prints it. Nothing checks a text of your own."""
        setting = self.setting
        changes = setting.equations or setting.in_place.removeprefix(", with ")
        names = sorted(sp.Tuple(*setting.changes, *setting.quoted).atoms(NamedTerm), key=str)
        own = " and ".join(f"${latex(equal(x, x.body))}$" for x in names if not x.chapter)
        return "; ".join(filter(None, [changes, setting.meaning])) + f", with {own}" * bool(own)

    @meaning.setter
    def meaning(self, text: str) -> None:
        self.setting = described(self, text).setting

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
        return self._formula(f"the {name} rule", [self(rules[name])])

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
        label = f"a legal {variant} cycle {self.setting.model}"
        if self.setting.name:
            label = f"${self.setting.name}$ is legal in {variant}"
        return self._formula(label, [self.rule(name) for name in [*model.RULES, *more]])

    def _formula(self, label: str, parts: list[Boolean]) -> Boolean:
        return NamedFormula(label, All(*parts), "model", setting=self.setting)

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
        return self._average(r"\bar c", model.COSTS["holding"])

    @property
    def daily_cost(self) -> sp.Expr:
        """The cost per day, in Discrete and in Fixed."""
        return self._average(r"\hat c", model.COSTS["daily holding"])

    def time(self, product: Any) -> sp.Expr:
        """T, the time in one cycle for which the machine is set up for a product."""
        return self._term("T", model.time, product)

    def absences(self, product: Any) -> sp.Expr:
        """k, the number of switches away from a product in one cycle."""
        return self._term("k", model.absences, product)

    def _term(self, label: str, term: sp.Expr, product: Any = None) -> sp.Expr:
        setting = self.setting
        if product is not None:
            term = put(term, read_values({i: product}))
            # The product is read in this cycle too, so the label has to show what it then is.
            is_changed = unknowns_in(sp.S(product)) & set(map(name_of, self))
            shown = self(sp.S(product)) if is_changed else sp.S(product)
            label += f"_{{{latex(shown)}}}"
            setting = setting._replace(quoted=(*setting.quoted, sp.Tuple(shown)))
        return _named_term(label, self(term), setting)

    def _average(self, label: str, holding: sp.Expr) -> sp.Expr:
        """sympy must not cancel the length, which may be 0."""
        total = self(sp.Sum(holding, (i, 1, F.n)) + model.COSTS["switching"])
        length = self(model.length)
        is_safe = bool(length.is_Atom and length.is_positive)
        average = sp.Mul(total, sp.Pow(length, -1, evaluate=is_safe), evaluate=is_safe)
        return _named_term(label, average, self.setting)


def _named_term(label: str, term: sp.Expr, setting: Setting) -> sp.Expr:
    label += f"({setting.name})" * bool(setting.name)
    return NamedTerm(label, term, "model", setting=setting)


def described(cycle: Cycle, text: str, *quoted: Any) -> Cycle:
    """The same cycle, which pages explain by this text. It prints the `quoted` terms."""
    return Cycle(cycle, cycle.setting._replace(meaning=text, quoted=tuple(map(sp.S, quoted))))


def listed(index: sp.Expr, values: Sequence[Any], first: int = 1) -> sp.Expr:
    """The entry of a list that an index picks. Past its ends, the last one."""
    result = sp.S(values[-1])
    for position in reversed(range(len(values) - 1)):
        result = when(equal(index, first + position), values[position], result)
    return result


def _pairs(values: Mapping[Any, Any]) -> tuple[sp.Basic, ...]:
    return tuple(equal(head, value) for head, value in values.items())


def _unknowns(values: Mapping[Any, Any]) -> set[Any]:
    """What some values are written in, apart from their own indices."""
    return {x for head, value in values.items() for x in unknowns_in(sp.S(value)) - {*head.args}}


def _filled(head: sp.Expr, value: Any, values: Mapping[Any, Any]) -> Any:
    """The value of x or of f(j), with other values put in."""
    unknowns = _unknowns({head: value})
    used = {x: values[x] for x in values if name_of(x) in unknowns}
    _require_uncaptured(head.args, _unknowns(used))
    return put(sp.S(value), read_values(used)) if used else value


def _require_uncaptured(indices: Sequence[sp.Symbol], unknowns: set[Any]) -> None:
    for index in unknowns.intersection(indices):
        raise ValueError(f"{index} is one of the model's own indices here: take another symbol")


def _in_place(values: Mapping[Any, Any]) -> str:
    new, old = (list(map(sp.S, side)) for side in (values.values(), values))
    shown = [latex(*side) if len(side) == 1 else _tuple(side) for side in (new, old)]
    return "${}$ in place of ${}$".format(*shown) + _for_all(old)


def _for_all(heads: Sequence[sp.Expr]) -> str:
    """L(j) is read as every phase's length, but L(N) would be read as the last one's."""
    others = dict.fromkeys(x for head in heads for x in head.args if x not in (i, j))
    return f" for all ${', '.join(map(latex, others))}$" if others else ""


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
