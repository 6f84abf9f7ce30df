"""What a page shows of a claim, made from the claim itself."""

import re
from collections.abc import Iterable, Iterator, Mapping
from string import ascii_lowercase
from typing import Any, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..chain.claim import Claim, equations, implied_signs, name_of
from ..reader.logic import All, equal
from ..reader.notation import NamedFormula, NamedTerm
from . import markup
from .printer.formulas import Printer
from .printer.names import words
from .printer.scope import Scope
from .printer.things import things
from .records import Formal

_BOUNDS = (sp.Le, sp.Lt, sp.Ge, sp.Gt)


class Line(NamedTuple):
    """A part of "where": its text, the things that it defines, and those that it depends on."""

    text: str
    defines: frozenset[Any] = frozenset()
    uses: tuple[Any, ...] = ()

    @property
    def subjects(self) -> list[str]:
        """What it defines, as printed: the name that it starts with, or its left-hand sides."""
        if self.defines and re.fullmatch(r"\$[^$]+\$([,;] \$[^$]+\$)*", self.text):
            return [f"${side.partition(' = ')[0]}$" for side in self.text.split("$")[1::2]]
        return re.findall(r"^\$[^$=]+\$", self.text) if self.defines else []


class Wording:
    """The pieces of one statement or step, in which each thing has one name of its own."""

    def __init__(self, *formulas: sp.Basic, earlier: Scope | None = None) -> None:
        self.scope = Scope(*formulas, earlier=earlier)
        self.printer = Printer(self.scope)

    def displayed(self, formula: sp.Basic) -> str:
        """LaTeX, on several lines if it is long."""
        # A name such as "a legal cycle" can be given, but it needs a verb to be concluded.
        if isinstance(formula, NamedFormula) and formula.label.startswith("a "):
            return str(words(f"it is {self.scope.words(formula)}"))
        return str(Printer(self.scope, markup.ROOM).displayed(formula))

    def inline(self, formula: sp.Basic) -> str:
        """A term or a formula as part of a sentence."""
        if isinstance(formula, NamedFormula):
            return self.scope.words(formula)
        return f"${self.printer.term(formula)}$"

    def joined(self, given: list[Boolean]) -> Iterator[str]:
        """The hypotheses, with two bounds on one symbol as a chain."""
        rest = list(given)
        while rest:
            pair = [part for part in rest[:2] if isinstance(part, _BOUNDS)]
            is_chain = len(pair) == 2 and pair[0].gts == pair[1].lts and pair[0].gts.is_Symbol
            yield self.inline(All(*pair) if is_chain else rest[0])
            del rest[: 1 + is_chain]

    def declarations(self, but: Iterable[Any] = ()) -> list[str]:
        """What the unknowns are declared to be, unless their model's chapter says so."""
        names = self.scope.names
        standing = [x for x in self.scope.standing if "'" not in names.get(x, "")]
        return markup.declarations({x: names[x] for x in self.scope.declared - {*but, *standing}})

    def assumed(self, given: list[Boolean], but: Iterable[NamedTerm] = ()) -> str:
        """All that a loose step assumes, and what its names mean."""
        shown = [self.inline(part) for part in given if part is not sp.true]
        shown += [line.text for line in self.meanings() if line.defines.isdisjoint(but)]
        return "; ".join(shown + self.declarations())

    def meanings(self) -> list[Line]:
        """What the names stand for, as far as no chapter says so."""
        scope, lines = self.scope, dict[str, Line]()
        for line in (line for name in scope.notations for line in self._meaning(name)):
            uses = lines.get(line.text, line).uses
            lines[line.text] = line._replace(uses=tuple(dict.fromkeys(uses + line.uses)))
        stating = [name for name in scope.notations if isinstance(name, NamedFormula)]
        unclear: dict[str, list[str]] = {}
        for name in scope.notations:
            if isinstance(name, NamedTerm) and name.setting.model and not name.setting.name:
                which = scope.which(name.setting)
                if scope.names[name] != name.label:
                    text = f"{self.inline(name)} is the model's ${name.label}$ {which}"
                    lines[text] = Line(text)
                elif not scope.is_understood(name.setting, stating):
                    unclear.setdefault(which, []).append(self.inline(name))
        for index in scope.reused:
            text = f"a cycle's formulas hold for every {self.inline(index)}"
            lines[text] = Line(text)
        return [*lines.values(), *(Line(_are(names, which)) for which, names in unclear.items())]

    def _meaning(self, name: Any) -> Iterator[Line]:
        setting, uses = name.setting, things(name)[:-1]
        if self.scope.has_equations(setting):
            yield Line(setting.equations, setting.replaced, things(*setting.changes))
        elif setting.name and setting.in_place:
            yield Line(f"${setting.name}$ is {self.scope.which(setting)}")
        if setting.name:
            yield Line(setting.meaning, frozenset([setting.values]), things(setting.values))
        if name.meaning:
            yield Line(name.meaning, frozenset([name.meaning]), uses)
        elif not name.chapter:
            shown, body = self.inline(name), self.inline(name.body)
            is_term = isinstance(name, NamedTerm)
            text = f"{shown[:-1]} = {body[1:]}" if is_term else f"“{shown}” means {body}"
            yield Line(text, frozenset([name]), uses)


def wording(claim: Claim) -> Wording:
    """That of a claim's statement."""
    return Wording(claim.hypotheses, claim.conclusion)


def formal(claims: list[Claim]) -> Iterator[Formal]:
    """The records of one result's claims. Their examples are checked on the way."""
    parts: list[_Part] = []
    for letter, claim in zip(ascii_lowercase, claims, strict=False):
        said = wording(claim)
        lines = [*_definitions(claim, said), *said.meanings()]
        part = _Part(letter, said.scope, {line.text: line for line in lines}, [])
        implied = set(implied_signs(claim)) - Scope(claim.hypotheses).in_cycles
        declared = "; ".join(said.declarations(but=implied))
        yield Formal(
            claim.fingerprint,
            given=[*said.joined(claim.given), *filter(None, [declared])],
            where="; ".join(_said_once(part, parts)),
            conclusion=said.displayed(claim.conclusion),
            example="; ".join(filter(None, (_values(v, said) for v in claim.checked_example()))),
            chapters=list(dict.fromkeys(x.chapter for x in said.scope.notations if x.chapter)),
        )
        parts.append(part)


def _definitions(claim: Claim, said: Wording) -> Iterator[Line]:
    for name in dict.fromkeys(map(name_of, claim.where)):
        own = list(equations({x: term for x, term in claim.where.items() if name_of(x) == name}))
        yield Line("; ".join(map(said.inline, own)), frozenset([name]), things(*own))


class _Part(NamedTuple):
    letter: str
    scope: Scope
    lines: dict[str, Line]
    spelled_out: list[str]

    def shares(self, line: Line, later: "_Part") -> bool:
        """Whether a later part has the line too, and means the same by all that it depends on."""
        called = set(map(later.scope.printed, later.scope.names))
        needed = [self.lines[line.text]]
        for one in needed:
            if one.text not in later.lines or later.lines[one.text].defines != one.defines:
                return False
            if any(x in self.scope.notations and x not in later.scope.notations for x in one.uses):
                return False
            gone = (self.scope.names.keys() - later.scope.names.keys()) & {*one.uses}
            if called.intersection(map(self.scope.printed, gone)):
                return False
            needed += [
                x for x in self.lines.values() if x.defines & {*one.uses} and x not in needed
            ]
        return True


def _said_once(part: _Part, earlier: list[_Part]) -> Iterator[str]:
    """Where an earlier part has the very same definition, this one points to it."""
    repeated: dict[str, list[str]] = {}
    for line in part.lines.values():
        sources = (x for x in earlier if line.text in x.spelled_out and x.shares(line, part))
        if line.subjects and (source := next(sources, None)):
            repeated.setdefault(source.letter, []).extend(line.subjects)
        else:
            part.spelled_out.append(line.text)
    yield from part.spelled_out
    yield from (_are(names, f"as in ({letter})") for letter, names in repeated.items())


def _are(names: list[str], what: str) -> str:
    return f"{', '.join(names)} {'is' if len(names) == 1 else 'are'} {what}"


def _values(values: Mapping[Any, Any], said: Wording) -> str:
    if meaning := getattr(values, "meaning", ""):
        return str(meaning)
    parts = [equal(head, value) for head, value in values.items()]
    return ", ".join(map(Wording(*parts, earlier=said.scope).inline, parts))
