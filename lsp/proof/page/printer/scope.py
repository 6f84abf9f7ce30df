"""A name for each thing in one statement, which no other thing there has."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ...reader.declarations import Declaration
from ...reader.logic import All, ForAll
from ...reader.notation import NamedFormula, NamedTerm, Notation, Setting
from .names import look, name
from .products import is_always_defined
from .things import FUNCTION, UNKNOWN, Index, head, things

_WORD = re.compile(r"(?<![\\a-zA-Z])(?<!_\{)[a-zA-Z]{2,}")  # the i in "price" is no index


class Scope:
    """The things in some formulas. Where two would look alike, one gains primes.

    Ready-made text cannot gain any, so what it mentions is fixed, and two such things are refused.
    `earlier` is the scope of the claim that a step belongs to, whose names the step keeps.
    """

    def __init__(self, *formulas: sp.Basic, earlier: "Scope | None" = None) -> None:
        own = things(*formulas)
        quoted = list(_quoted(own))
        found = list(dict.fromkeys([*quoted, *own]))
        self.free = [x for x in own if isinstance(x, UNKNOWN)]
        self.notations = [x for x in found if isinstance(x, Notation)]
        self.settings = list(dict.fromkeys(x.setting for x in self.notations if x.setting.model))
        in_values = list(_quoted(own, with_heads=False))
        rules = [x for s in self.settings for x in (*s.changes, *s.quoted) if isinstance(x, sp.Eq)]
        self._bound = {x.symbol for x in own if isinstance(x, Index)}
        #: The unknowns that may have cancelled in a cycle, by a declaration that must be printed.
        self.in_cycles: set[Any] = set()
        self.declared = set(self.free)
        for notation in self.notations:
            for unknown, _ in _unknowns_of_values(notation.setting):
                self.in_cycles.add(unknown)
                if not earlier and unknown not in things(notation):
                    self.declared.add(unknown)
            _require_sound_binding(notation, formulas)
        self._earlier = earlier
        self._history: dict[Any, str] = earlier._history if earlier else {}
        #: The unknowns that a model's chapter declares, and the models of what has no other name.
        self.standing: set[Any] = set().union(*(setting.standing for setting in self.settings))
        self.models = {self.which(setting) for setting in self.settings if not setting.name}
        if earlier:
            self.standing |= earlier.standing
            self.models |= earlier.models

        indices = [x for x in found if isinstance(x, Index)]
        titles = {s.name: s for s in self.settings if s.name}
        for s in (s for s in self.settings if s.name and s.values != titles[s.name].values):
            both = " and ".join(f"“{x.meaning}{x.in_place}”" for x in (s, titles[s.name]))
            raise ValueError(f"two things are called {s.name}: {both}. Rename one of them")
        wanted = {x: _plain(x) for x in [*found, *(x.symbol for x in indices)] if _plain(x)}
        self.bracketed = _bracketed(found, wanted)
        for x in self.bracketed.intersection(in_values) - self.standing:
            raise ValueError(f"the values of {x} would print like other names: rename {x} or them")
        unseen = [*self.standing, *(x for x in self._history if isinstance(x, UNKNOWN))]
        wanted |= {x: x for x in titles} | {x: _plain(x) for x in unseen}
        fixed = {*titles, *(x.symbol if isinstance(x, Index) else x for x in quoted)}
        fixed.update(*map(_mentioned, self.notations))
        under = dict.fromkeys((binder.symbol, x) for binder in indices for x in binder.over)
        defined = [(k, x) for rule in rules for k in rule.lhs.args for x in things(rule)]
        #: The symbols that are free, and are also the index in some formula of a cycle.
        self.reused = [] if earlier else [x for x in self.free if x in dict(defined)]
        for index, x in defined:
            if isinstance(x, Notation) and index in things(x) and not _shows(x.label, index):
                raise ValueError(f"{x} would hide that it varies with {index}: write it out")
        for index, x in [*under, *defined]:
            if _seems_to_vary(x, index) and index in fixed:
                raise ValueError(f"{x} does not vary with the index {index}: rename one of them")
            if _seems_to_vary(x, index):
                wanted[index] = _primed(_plain(index))
        age = {x: position for position, x in enumerate(self._history)}

        def rank(x: Any) -> tuple[int, ...]:
            is_model = isinstance(x, Notation) and bool(x.chapter) and not x.setting.changes
            kind = not is_model, x not in self.free, isinstance(x, sp.Dummy)
            return x not in fixed, x not in self.standing, age.get(x, len(age)), *kind

        self.names: dict[Any, str] = {}
        self._owners: dict[str, Any] = {}
        for x in sorted(wanted, key=rank):
            self._name(x, wanted[x], x in fixed)
        self._history |= self.names
        for index, x in under:
            is_varying = isinstance(x, NamedTerm) and index in things(x)
            if is_varying and not _shows(_WORD.sub("", x.label), index):
                self.names[x] += f"({self.names[index]})"
        for x in self.notations:
            if isinstance(x, NamedFormula):
                self._take(x, {self.words(x)}, self.words(x))

    def _name(self, x: Any, latex: str, is_fixed: bool) -> None:
        def places() -> set[str]:
            # A symbol h and the values h_i can stand side by side, but h(x + 1) could be a product.
            if not isinstance(x, FUNCTION):
                return {look(latex)}
            return {f"{look(latex)} of", *[look(latex)] * (x in self.bracketed)}

        if re.fullmatch(r"[-\d. {}]+", latex):
            raise ValueError(f"{_described(x)} would print as a number: give it a letter")
        if not is_fixed:
            latex = max(latex, self._history.get(x, ""), key=len)
            while not places().isdisjoint(self._owners):
                latex = _primed(latex)
        self._take(x, places(), latex)
        self.names[x] = latex

    def _take(self, x: Any, places: set[str], shown: str) -> None:
        for place in places:
            if (owner := self._owners.setdefault(place, x)) != x:
                both = f"{_described(owner)} and {_described(x)}"
                raise ValueError(f"{both} would both print as {shown}: rename one of them")

    def require_unlike(self, term: Any, latex: str) -> None:
        """Refuses a compound term that looks like a name, as x² does if that is a label."""
        owner = self._owners.get(look(latex))
        if owner is not None and getattr(owner, "body", None) != term and owner not in things(term):
            raise ValueError(f"{_described(owner)} would print like the term {term}: rename it")

    def printed(self, x: Any) -> tuple[str, bool]:
        """What a reader knows a thing by: its name, and whether it is a function."""
        return look(self.names[x]), isinstance(x, FUNCTION)

    def has_equations(self, setting: Setting) -> bool:
        """Whether "d = 1" can say that 1 was put for d: nothing else here may speak of d."""
        scopes = [self, self._earlier or self]
        others = [s for x in scopes for s in x.settings if s.changes != setting.changes]
        spoken = set().union(*(s.replaced for s in others), *(x.free for x in scopes), self._bound)
        has_twin = any(s in self.settings and not s.name and not setting.name for s in others)
        return bool(setting.equations) and not setting.replaced & spoken and not has_twin

    def which(self, setting: Setting) -> str:
        """The words that say which model is meant."""
        return setting.model + setting.in_place * (not self.has_equations(setting))

    def is_understood(self, setting: Setting, by: Iterable[Notation]) -> bool:
        """Whether the model is the only one, and is the general one or is stated by these names."""
        is_general = setting.is_general and self.which(setting) == setting.model
        is_stated = any(x.setting.model and not x.setting.name for x in by)
        is_known = bool(self._earlier and self._earlier.models)
        return len(self.models) == 1 and (is_general or is_stated or is_known)

    def words(self, formula: NamedFormula) -> str:
        """A formula's label, and which model it is from unless that is understood."""
        label, setting = formula.label, formula.setting
        if setting.name:
            return label + f" for ${setting.name}$" * (f"${setting.name}$" not in label)
        stating = [x for x in self.notations if x.label.endswith(x.setting.model)]
        if formula not in stating and self.is_understood(setting, stating):
            return label
        return f"{label.removesuffix(setting.model).strip()} {self.which(setting)}".strip()


def _quoted(found: Iterable[Any], with_heads: bool = True) -> Iterator[Any]:
    for setting in dict.fromkeys(x.setting for x in found if isinstance(x, Notation)):
        parts = [*setting.changes, *setting.quoted]
        inner = things(*(x if with_heads else x.rhs if isinstance(x, sp.Eq) else x for x in parts))
        yield from _quoted(inner, with_heads)
        yield from inner


def _unknowns_of_values(setting: Setting) -> Iterator[tuple[Any, sp.Basic]]:
    """Each value that a cycle was given, with each unknown in it but the value's own indices."""
    for part in (*setting.changes, *setting.quoted):
        value, indices = (part.rhs, part.lhs.args) if isinstance(part, sp.Eq) else (part, ())
        unknowns = (x for x in things(value) if isinstance(x, UNKNOWN) and x not in indices)
        yield from ((unknown, value) for unknown in unknowns)


def _require_sound_binding(notation: Notation, formulas: Iterable[sp.Basic]) -> None:
    """sympy has tidied a cycle as if its values were defined, and its symbols had their signs.

    A leading "for all" can leave out the rest, but a sum or a "there is" cannot.
    """
    setting, bound = notation.setting, {x.symbol for x in _inner_indices(formulas)}
    is_defined = all(map(is_always_defined, (*setting.changes, *setting.quoted)))
    for unknown, value in _unknowns_of_values(setting):
        is_bound = unknown in bound and not isinstance(value, sp.Tuple)  # that is a product's label
        if is_bound and (not is_defined or len(Declaration.of(unknown).signs) < 3):
            raise ValueError(
                f"{notation} may have no meaning at some {unknown}: state the claim for a free "
                f"{unknown}, with its range as given"
            )


def _inner_indices(formulas: Iterable[sp.Basic]) -> Iterator[Index]:
    for formula in formulas:
        if isinstance(formula, All | ForAll):
            yield from _inner_indices(formula.args)
        else:
            yield from (x for x in things(formula) if isinstance(x, Index))


def _mentioned(notation: Notation) -> list[Any]:
    """What a name's label or explanation may spell out."""
    *inner, _ = things(notation)
    if notation.meaning or notation.chapter:
        return inner + [notation] * bool(notation.meaning or notation.setting.name)
    label, symbols = notation.label, [x for x in inner if isinstance(x, sp.Symbol)]
    return [x for x in symbols if _shows(label, x) and look(label) != look(_plain(x))]


def _shows(label: str, symbol: sp.Symbol) -> bool:
    return f" {look(_plain(symbol))} " in f" {look(label)} "


def _seems_to_vary(x: Any, index: sp.Symbol) -> bool:
    """Whether it is a constant such as the symbol a_i, under a sum over i."""
    if getattr(x, "chapter", "") or isinstance(x, sp.Basic) and index in things(x):
        return False
    return _shows("".join(re.split("[_^]", _plain(x), maxsplit=1)[1:]), index)


def _plain(x: Any) -> str:
    return name(x.name) if isinstance(x, UNKNOWN) else x.label if isinstance(x, NamedTerm) else ""


def _primed(latex: str) -> str:
    return f"{{{latex}}}'" if "^" in latex or " " in latex else latex + "'"


def _bracketed(found: Iterable[Any], wanted: dict[Any, str]) -> set[Any]:
    """The functions whose arguments cannot be subscripts, as d(i) cannot beside a symbol d_1."""
    parts = {x: look(latex).partition(" _ ")[::2] for x, latex in wanted.items()}
    functions = set()
    for application in (x for x in found if isinstance(x, AppliedUndef | sp.Indexed)):
        function = head(application)
        arguments = [x for x in application.args if x != function]
        letter, own = parts[function]
        commas = len(arguments) - 1 + (own.count(",") + 1 if own else 0)
        has_rival = any(
            below != own if isinstance(x, FUNCTION) else below and below.count(",") == commas
            for x, (other, below) in parts.items()
            if other == letter and not re.search(r"\\(max|min|text)", below)
        )
        if has_rival or not arguments or not all(getattr(x, "is_integer", 0) for x in arguments):
            functions.add(function)
    return functions


def _described(x: Any) -> str:
    if isinstance(x, Notation):
        return f"the name {x.label} for {sp.sstr(x.body)[:60]}"
    return f"the function {x}" if isinstance(x, FUNCTION) else sp.srepr(x)
