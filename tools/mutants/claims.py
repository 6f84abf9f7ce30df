"""Each formal statement is corrupted, and its proof in the chapter must fail."""

import ast
from pathlib import Path
from string import ascii_lowercase
from typing import Any, NamedTuple
from unittest.mock import patch

import lsp
from lsp.proof.chain.claim import implied_signs
from lsp.proof.chain.proof import Proof
from lsp.proof.core.kernel import PROSE, Fact
from lsp.proof.page.steps import Page

from ..book.notebooks import BookError
from .corruptions import fewer_hypotheses, stronger_conclusions
from .running import Fate, Namespace, briefly, is_failed_step, run, statements


class Start(NamedTuple):
    """Where a claim's proof begins: the code from there on, and the names at that point."""

    label: str
    claim: lsp.Claim
    code: list[ast.stmt]
    namespace: Namespace


class _Closed(BaseException):
    """The corrupted claim was proved."""


def fates(path: Path) -> list[Fate]:
    """Those of the mutants of each claim in a chapter."""
    found = []
    for start, fact in _proofs(path):
        mutants = list(stronger_conclusions(start.claim))
        if PROSE not in fact.rests_on:  # no machine can tell which hypotheses prose needs
            mutants += fewer_hypotheses(start.claim)
        for words, mutant in mutants:
            killer = f"its proof in {path.stem}" if _fails(start, mutant) else None
            excuse = "" if killer else _excuse(start.claim, mutant)
            is_false = _is_false(mutant, start.claim.checked_example() or start.claim.example)
            found.append(Fate(f"{start.label} with {words}", killer, excuse, is_false))
    return found


@briefly()
def _is_false(mutant: lsp.Claim, example: list[Any]) -> bool:
    """A mutant has no example of its own, so that its proof is tried and not cut short."""
    claim = lsp.Claim(mutant.conclusion, mutant.given, where=mutant.where, example=example)
    return bool(claim.example_against(claim.conclusion))


def _excuse(claim: lsp.Claim, mutant: lsp.Claim) -> str:
    """If the sign that is declared for a defined name takes a hypothesis's place, none is gone."""
    signs = sorted(map(str, set(implied_signs(claim)) - set(implied_signs(mutant))))
    return f"the declared sign of {', '.join(signs)} takes its place" if signs else ""


def _proofs(path: Path) -> list[tuple[Start, Fact]]:
    """Runs the chapter as it is."""
    code, namespace = statements(path), {}
    starts: dict[lsp.Claim, Start] = {}
    closed: dict[lsp.Claim, tuple[Start, Fact]] = {}
    genuine = lsp.Result.proof

    def begin(result: lsp.Result, *claim: Any, **named: Any) -> Proof:
        proof = genuine(result, *claim, **named)
        part = f" ({ascii_lowercase[result._claims.index(proof._claim)]})"
        label = result._statement.name + part * (len(result._claims) > 1)
        starts[proof._claim] = Start(label, proof._claim, rest, before)
        return proof

    def close(page: Page, claim: lsp.Claim, fact: Fact, *words: Any) -> None:
        closed[claim] = starts[claim], fact

    with patch.object(lsp.Result, "proof", begin), patch.object(Page, "close", close):
        for position, statement in enumerate(code):
            rest, before = code[position:], dict(namespace)
            try:
                run(statement, namespace)
            except Exception as error:
                raise BookError(f"{path.name} fails as it is: {error!r}") from None
    return list(closed.values())


def _fails(start: Start, mutant: lsp.Claim) -> bool:
    genuine = lsp.Result.proof
    namespace, begun = dict(start.namespace), []

    def begin(result: lsp.Result, *claim: Any, **named: Any) -> Proof:
        proof = genuine(result, *claim, **named)
        if proof._claim.fingerprint != start.claim.fingerprint:
            return proof
        begun.append(Proof(mutant, proof._page))
        return begun[-1]

    def close(page: Page, claim: lsp.Claim, *rest: Any) -> None:
        if claim is mutant:
            raise _Closed

    with patch.object(lsp.Result, "proof", begin), patch.object(Page, "close", close), briefly():
        try:
            for statement in start.code:
                run(statement, namespace)
        except _Closed:
            return False
        except Exception as error:
            if begun and is_failed_step(error):
                return True
            raise BookError(f"a mutant of {start.label} broke off: {error!r}") from None
    raise BookError(f"the proof of {start.label} could not be run again")
