"""Every result in the book, with the status that follows from its steps and its uses."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from graphlib import CycleError, TopologicalSorter

from .records import Closing, Statement, Step


class LedgerError(ValueError):
    """The records do not give every result a status. The message says which, and why."""


class Status(Enum):
    """From the strongest to the weakest. A result is as weak as the weakest thing it rests on."""

    MACHINE_PROVED = "machine-proved"
    STEPS_CHECKED = "steps checked"
    PROVED_WITH_PROSE = "proved with prose"
    EVIDENCE_ONLY = "evidence only"
    REFUTED = "refuted"


_STATUS_OF_KIND = {
    "proved": Status.STEPS_CHECKED,
    "argued": Status.PROVED_WITH_PROSE,
    "checked": Status.EVIDENCE_ONLY,
    "refuted": Status.REFUTED,
}


@dataclass
class Entry:
    """One result."""

    statement: Statement
    chapter: str
    steps: list[Step] = field(default_factory=list)
    status: Status = field(init=False)
    #: How firmly it is settled. This differs from `status` for one that its claims refute.
    strength: Status = field(init=False)

    @property
    def support(self) -> list[Step]:
        """The steps on which the result rests."""
        return [step for step in self.steps if step.role == "support"]

    @property
    def faults(self) -> list[Step]:
        """The faults found in its printed proof."""
        return [step for step in self.steps if step.role == "fault"]

    @property
    def closings(self) -> list[Closing]:
        """The proofs of its claims, in the order in which they were finished."""
        stated = {claim.fingerprint for claim in self.statement.claims}
        closings = [step.closes for step in self.support if step.closes]
        return [closing for closing in closings if closing.fingerprint in stated]


Ledger = dict[str, Entry]


def settle(chapters: Mapping[str, Iterable[Statement | Step]]) -> Ledger:
    """The results in some chapters' records, in reading order and by name."""
    ledger: Ledger = {}
    for chapter, records in chapters.items():
        for record in records:
            _enter(ledger, chapter, record)
    _give_statuses(ledger)
    return ledger


def _enter(ledger: Ledger, chapter: str, record: Statement | Step) -> None:
    if isinstance(record, Statement):
        if record.name in ledger:
            first = ledger[record.name].chapter
            raise LedgerError(f"the result {record.name!r} is stated twice: {first} and {chapter}")
        ledger[record.name] = Entry(record, chapter)
    elif record.result in ledger:
        ledger[record.result].steps.append(record)
    else:
        raise LedgerError(f"{chapter} has a step of {record.result!r} before its statement")


def _give_statuses(ledger: Ledger) -> None:
    stated_by: dict[str, str] = {}
    for name, entry in ledger.items():
        for claim in entry.statement.claims:
            stated_by.setdefault(claim.fingerprint, name)
    rests_on = {name: _foundations(name, ledger, stated_by) for name in ledger}
    try:
        order = list(TopologicalSorter(rests_on).static_order())
    except CycleError as error:
        raise LedgerError(f"circular use: {' uses '.join(reversed(error.args[1]))}") from None
    settled: dict[str, Status] = {}
    for name in order:
        entry = ledger[name]
        entry.strength, claims = _strength(entry, ledger, settled)
        settled |= {key: status for key, status in claims.items() if stated_by[key] == name}
        is_refuted = entry.statement.is_refuted_by_claims
        entry.status = Status.REFUTED if is_refuted else entry.strength
        entry.statement = replace(entry.statement, uses=rests_on[name])


def _where(entry: Entry) -> str:
    return f"{entry.statement.name!r} in {entry.chapter}"


def _foundations(name: str, ledger: Ledger, stated_by: dict[str, str]) -> list[str]:
    """The results that one names in `uses`, and those whose claims its proofs cite."""
    entry = ledger[name]
    if unknown := [other for other in entry.statement.uses if other not in ledger]:
        raise LedgerError(
            f"{_where(entry)} uses the unknown result {unknown[0]!r}. "
            f"The names are: {', '.join(ledger)}"
        )
    cited = {key for closing in entry.closings for key in closing.cites}
    if not cited <= stated_by.keys():
        raise LedgerError(
            f"{_where(entry)} cites a claim that no result in the book states in exactly that "
            "form: make it one of a result's claims, and prove it"
        )
    sources = {stated_by[key] for key in cited} - {name}
    return list(dict.fromkeys([*entry.statement.uses, *filter(sources.__contains__, ledger)]))


def _strength(
    entry: Entry, ledger: Ledger, settled: dict[str, Status]
) -> tuple[Status, dict[str, Status]]:
    """The status of a result, and of each of its claims."""
    if not entry.support:
        raise LedgerError(f"{_where(entry)} has no step to rest on")
    for other in entry.statement.uses:
        if ledger[other].status is Status.REFUTED:
            raise LedgerError(f"{_where(entry)} uses the refuted result {other!r}")
    loose = [_STATUS_OF_KIND[step.kind] for step in entry.support if not step.is_chained]
    informal = [*loose, *(ledger[other].status for other in entry.statement.uses)]
    if not entry.statement.claims:
        return _weakest([Status.STEPS_CHECKED, *informal]), {}
    claims: dict[str, Status] = {}
    for closing in entry.closings:
        known = settled | claims
        if not known.keys() >= set(closing.cites):
            raise LedgerError(f"{_where(entry)} cites a claim of its own before it proves it")
        own = Status.PROVED_WITH_PROSE if closing.rests_on_prose else Status.MACHINE_PROVED
        claims[closing.fingerprint] = _weakest([own, *(known[key] for key in closing.cites)])
    # Beside a formal statement, a loose step that was proved is an illustration.
    doubts = [status for status in loose if status is not Status.STEPS_CHECKED]
    strength = _weakest([*claims.values(), *doubts, *informal[len(loose) :]])
    for number, claim in enumerate(entry.statement.claims, start=1):
        if claim.fingerprint not in claims and not doubts:
            raise LedgerError(
                f"{_where(entry)} does not prove its claim {number}: end its proof with conclude()"
            )
        claims.setdefault(claim.fingerprint, strength)
    return strength, claims


def _weakest(statuses: Iterable[Status]) -> Status:
    return max(statuses, key=list(Status).index, default=Status.MACHINE_PROVED)
