"""Numbers the steps of one result's proofs, and records them."""

from collections.abc import Callable, Sequence
from string import ascii_lowercase
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..chain.claim import Claim, notations
from ..core.kernel import PROSE, Fact
from . import markup, statement
from .records import Closing, Kind, Step, text

Label = str | Claim | tuple[str, int]
# Reasons that share these words are named together, as in "Lemmas U and V".
_SHARED = [
    ("part ", "", "parts {}"),
    ("Lemma ", "", "Lemmas {}"),
    ("the ", " rule", "the {} rules"),
]


class Page:
    """What a reader has been told so far, so that each thing is said once."""

    def __init__(
        self, name: str, title: str, claims: list[Claim], record: Callable[[Step], None]
    ) -> None:
        self._name, self._title, self._claims, self._record = name, title, claims, record
        self._count = 0
        stated = [part for claim in claims for part in (claim.hypotheses, claim.conclusion)]
        names = notations(sp.Tuple(*stated))
        self._explained = set(statement.meanings(names))
        self._declared: set[Any] = set(statement.declared_in(stated))
        self._declared.update(*(name.standing for name in names))

    def step(
        self,
        kind: Kind,
        sentence: str | None,
        claim: Boolean,
        premises: list[Boolean],
        labels: Sequence[Label],
    ) -> Label | None:
        """Records a step, and returns its label. Bookkeeping has none."""
        formulas = [*premises, claim]
        names = [name for name in statement.declared_in(formulas) if name not in self._declared]
        meanings = statement.meanings(notations(sp.Tuple(*formulas)))
        meanings = [line for line in meanings if line not in self._explained]
        given, here = list(statement.joined(premises)), [*markup.declarations(names), *meanings]
        notes = [
            f"Given {'; '.join(given)}." * bool(given),
            f"Here {'; '.join(here)}." * bool(here),
            self._by(labels),
        ]
        formula, note = markup.displayed(claim), " ".join(filter(None, notes))
        if sentence is None:
            self._record(Step(self._name, kind, "support", "", formula, note, folded=True))
            return None
        sentence = text(sentence, "sentence")
        self._count += 1
        self._declared.update(names)
        self._explained.update(meanings)
        self._record(Step(self._name, kind, "support", sentence, formula, note, self._count))
        return self._title, self._count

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
