"""A named result, and the steps that it rests on."""

import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from sympy.logic.boolalg import Boolean

from ..chain.claim import Claim
from ..chain.proof import Proof
from ..errors import Refuted
from ..page.records import Kind, Role, Statement, Step, publish, text
from ..page.statement import Wording, formal
from ..page.steps import Page
from ..reader.logic import read_hypotheses, unevaluated
from ..search.substitute import Point
from .decide import find_counterexample, prove

SLUG = re.compile(r"[a-z0-9]+(-[a-z0-9]+)*")
_MOST_CLAIMS = 26  # one for each letter

Case = TypeVar("Case")


class Result:
    """A statement whose steps are recorded, and shown in a notebook, as they are made.

    In the book, a result is machine-proved only if it has claims, and a `proof` closes each.
    Sentences are plain text with ``$mathematics$``.

    Args:
        name: a slug by which other results and links refer to this one.
        title: a heading, such as ``"Lemma 2: feasibility"``.
        statement: what is claimed.
        uses: the names of the results on which this one rests.
        printed: for a result of the paper, its claim in a few words.
        claims: the statement in formulas, as a `Claim` or a list of them.
        refuted_by: in place of `claims`, ones that show the statement to be false.

    >>> import sympy as sp
    >>> x = sp.Symbol("x", positive=True)
    >>> words = "A positive number and its reciprocal add up to 2 or more."
    >>> result = Result("reciprocal", "Lemma R", words, claims=Claim(x + 1 / x >= 2))
    >>> result.proof().conclude("The difference is a square over $x$.")
    >>> result
    <Lemma R: 1 step>
    """

    def __init__(
        self,
        name: str,
        title: str,
        statement: str,
        *,
        uses: Iterable[str] = (),
        printed: str | None = None,
        claims: Claim | Iterable[Claim] = (),
        refuted_by: Claim | Iterable[Claim] = (),
    ) -> None:
        claims, refuted_by = _claims(claims), _claims(refuted_by)
        if claims and refuted_by:
            raise ValueError("a result has claims, or is refuted by some, but not both")
        self._claims = claims or refuted_by
        if isinstance(uses, str):
            raise TypeError(f"uses must be a list of names, such as [{uses!r}]")
        self._statement = Statement(
            _slug(name),
            text(title, "title"),
            text(statement, "statement"),
            list(dict.fromkeys(map(_slug, uses))),
            None if printed is None else text(printed, "printed"),
            list(formal(self._claims)),
            bool(refuted_by),
        )
        short_title = title.partition(":")[0]
        for claim in self._claims:
            claim.name = claim.name or short_title
        self._steps: list[Step] = []
        self._page = Page(name, short_title, self._claims, self._publish)
        publish(self._statement)

    def proof(self, claim: Claim | None = None) -> Proof:
        """Starts the proof of one of the result's claims. If it has only one, of that."""
        if not self._claims:
            raise ValueError("a proof needs a formal statement: give the result claims=[...]")
        if claim is None and len(self._claims) == 1:
            claim = self._claims[0]
        if claim is None or claim not in self._claims:
            raise ValueError(f"name one of the claims of {self._statement.title}, not {claim!r}")
        return Proof(claim, self._page.proving(claim))

    def prove(self, sentence: str, claim: Boolean, given: Iterable[Boolean] = ()) -> None:
        """Records a claim that `lsp.prove` accepts. Nothing ties it to the statement."""
        claim, given = unevaluated(claim), read_hypotheses(given)
        prove(claim, given)
        said = Wording(*given, claim)
        self._record("proved", "support", sentence, said.displayed(claim), _given(said, given))

    def argue(self, sentence: str) -> None:
        """Records a step in prose, which no machine checks."""
        self._record("argued", "support", sentence)

    def check(self, sentence: str, test: Callable[[Case], Any], cases: Iterable[Case]) -> None:
        """Records that `test` is true in each case. The result then rests on evidence only."""
        self._record("checked", "support", sentence, note=_run(test, cases))

    def cross_check(
        self, sentence: str, test: Callable[[Case], Any], cases: Iterable[Case]
    ) -> None:
        """Like `check`, as a second opinion on which the result does not rest."""
        self._record("checked", "cross-check", sentence, note=_run(test, cases))

    def refute(
        self, sentence: str, claim: Boolean, given: Iterable[Boolean] = (), at: Point | None = None
    ) -> None:
        """Records that the result is false, because the claim fails.

        `at` maps symbols to the values of the counterexample; z3 finds any that are left out.
        """
        self._refutation("support", sentence, claim, given, at)

    def fault(
        self,
        sentence: str,
        claim: Boolean | None = None,
        given: Iterable[Boolean] = (),
        at: Point | None = None,
    ) -> None:
        """Records a fault in a printed proof, which leaves the result's own status alone.

        With a claim, the claim must fail, as in `refute`. Without one, the fault is prose.
        """
        if claim is None:
            self._record("argued", "fault", sentence)
        else:
            self._refutation("fault", sentence, claim, given, at)

    def _refutation(
        self, role: Role, sentence: str, claim: Boolean, given: Iterable[Boolean], at: Point | None
    ) -> None:
        claim, given = unevaluated(claim), read_hypotheses(given)
        point = find_counterexample(claim, given, at)
        said = Wording(*given, claim, *point)
        values = ["${} = {}$".format(*map(said.printer.term, pair)) for pair in point.items()]
        where = f" at {', '.join(values)}" * bool(values)
        assumed = _given(said, given) if given or said.meanings() else ""
        note = f"{assumed} This is false{where}.".lstrip()
        self._record("refuted", role, sentence, said.displayed(claim), note)

    def _record(
        self, kind: Kind, role: Role, sentence: str, formula: str = "", note: str = ""
    ) -> None:
        sentence = text(sentence, "sentence")
        self._publish(Step(self._statement.name, kind, role, sentence, formula, note))

    def _publish(self, step: Step) -> None:
        self._steps.append(step)
        publish(step)

    def __repr__(self) -> str:
        return f"<{self._statement.title}: {_count(len(self._steps), 'step')}>"


def _given(said: Wording, given: list[Boolean]) -> str:
    return f"Given {assumed}." if (assumed := said.assumed(given)) else ""


def _claims(claims: Any) -> list[Claim]:
    listed = list(claims) if isinstance(claims, list | tuple) else [claims]
    if not all(isinstance(claim, Claim) for claim in listed):
        raise TypeError(f"a formal statement is an lsp.Claim, or a list of them, not {claims!r}")
    if len(listed) > _MOST_CLAIMS:
        raise ValueError(f"a result has at most {_MOST_CLAIMS} claims: split it")
    return listed


def _slug(name: str) -> str:
    if not SLUG.fullmatch(text(name, "a result's name")):
        raise ValueError(f"{name!r} is not a plain slug: use a-z, 0-9 and hyphens, as in my-lemma")
    return name


def _run(test: Callable[[Case], Any], cases: Iterable[Case]) -> str:
    count = 0
    for case in cases:
        verdict = test(case)
        if verdict not in (True, False):
            raise TypeError(f"a check must give True or False, but gave {verdict!r} for {case!r}")
        if not verdict:
            raise Refuted(f"the check fails for {case!r}", {"case": case})
        count += 1
    if count == 0:
        raise ValueError("a check needs at least one case")
    return f"({_count(count, 'case')})"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + "s" * (number != 1)
