"""Numbers the steps of one result's proofs, and records them."""

from collections.abc import Callable, Sequence
from copy import copy
from itertools import count
from string import ascii_lowercase
from typing import Any

from sympy.logic.boolalg import Boolean

from ..chain.claim import Claim
from ..core.kernel import PROSE, Fact
from .printer.scope import Scope
from .records import Closing, Kind, Step, text
from .statement import Wording, wording

Label = str | Claim | tuple[str, int]
# Reasons that share these words are named together, as in "Lemmas U and V".
_SHARED = [
    ("part ", "", "parts {}"),
    ("Lemma ", "", "Lemmas {}"),
    ("the ", " rule", "the {} rules"),
]


class Page:
    """What a reader has been told so far, so that each thing is said once."""

    _scope: Scope
    _told: dict[Any, Any]

    def __init__(
        self, name: str, title: str, claims: list[Claim], record: Callable[[Step], None]
    ) -> None:
        self._name, self._title, self._claims, self._record = name, title, claims, record
        self._numbers = count(1)

    def proving(self, claim: Claim) -> "Page":
        """The page for one proof, whose reader has just seen the claim's statement."""
        page, said = copy(self), wording(claim)
        page._scope, page._told = said.scope, _facts(said)
        return page

    def step(
        self,
        kind: Kind,
        sentence: str | None,
        claim: Boolean,
        premises: list[Boolean],
        labels: Sequence[Label],
    ) -> Label | None:
        """Records a step, and returns its label. Bookkeeping has none."""
        said = Wording(*premises, claim, earlier=self._scope)
        facts = _facts(said)
        known = [value for key, value in facts.items() if self._told.get(key) == value]
        meanings = [x.text for x in said.meanings() if (x.text, x.defines) not in known]
        given, here = list(said.joined(premises)), said.declarations(known) + meanings
        notes = [
            f"Given {'; '.join(given)}." * bool(given),
            f"Here {'; '.join(here)}." * bool(here),
            self._by(labels),
        ]
        formula, note = said.displayed(claim), " ".join(filter(None, notes))
        if sentence is None:
            self._record(Step(self._name, kind, "support", "", formula, note, folded=True))
            return None
        sentence = text(sentence, "sentence")
        self._told |= facts
        number = next(self._numbers)
        self._record(Step(self._name, kind, "support", sentence, formula, note, number))
        return self._title, number

    def close(self, claim: Claim, fact: Fact, sentence: str, labels: Sequence[Label]) -> None:
        """Records the fact that closes a claim."""
        closing = Closing(
            claim.fingerprint, sorted(fact.rests_on - {PROSE}), PROSE in fact.rests_on
        )
        part = self._words(claim).capitalize()
        reasons = self._by(labels).replace("By", " by", 1) or "."
        note = f"{part if len(self._claims) > 1 else 'The claim'} follows{reasons}"
        sentence = sentence and text(sentence, "sentence")
        self._record(Step(self._name, "proved", "support", sentence, note=note, closes=closing))

    def _by(self, labels: Sequence[Label]) -> str:
        numbered = sorted(label for label in labels if isinstance(label, tuple))
        words = [f"({number})" for title, number in numbered if title == self._title]
        words += [f"{title}'s ({number})" for title, number in numbered if title != self._title]
        words += _gathered([self._words(x) for x in labels if not isinstance(x, tuple)])
        # A comma keeps the last "and" apart from one inside a group.
        has_group = any(" and " in word for word in words)
        return f"By {_listed(words, ', and ' if has_group else ' and ')}." if words else ""

    def _words(self, label: str | Claim) -> str:
        if isinstance(label, str):
            return label
        if label in self._claims:
            return f"part ({ascii_lowercase[self._claims.index(label)]})"
        return label.name or "an earlier claim"


def _facts(said: Wording) -> dict[Any, Any]:
    """What each name stands for, which a step says again if it has stood for another since."""
    lines = {(*x.subjects,) or x.text: (x.text, x.defines) for x in said.meanings() if x.defines}
    return {said.scope.printed(x): x for x in said.scope.free} | lines


def _gathered(names: list[str]) -> list[str]:
    """Each name once. Rules keep their order, and parts and lemmas are sorted."""
    rest, groups = list(dict.fromkeys(names)), []
    for start, end, plural in _SHARED:
        cores = {name: name.removeprefix(start).removesuffix(end) for name in rest}
        alike = [n for n, core in cores.items() if n == start + core + end and " " not in core]
        rest = [name for name in rest if name not in alike]
        together = [cores[name] for name in (alike if end else sorted(alike))]
        groups += [plural.format(_listed(together))] if len(alike) > 1 else alike
    return rest + groups


def _listed(words: list[str], last: str = " and ") -> str:
    return last.join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
