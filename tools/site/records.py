"""Statements, steps and folds, as the book shows them."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby
from string import ascii_lowercase

from lsp.proof.page.ledger import Ledger, Status
from lsp.proof.page.markup import escape
from lsp.proof.page.records import Statement, Step

from .myst import directive, label, link
from .proofs import Fold


class Records:
    """Renders the records of one page, in order. `prose` turns a cell's Markdown into MyST."""

    def __init__(self, ledger: Ledger, is_html: bool, prose: Callable[[str], str]) -> None:
        self._ledger = ledger
        self._is_html = is_html
        self._prose = prose
        self._faults_seen: Counter[str] = Counter()

    def markdown(self, run: list[Statement | Step], folds: dict[str, Fold]) -> str:
        """Records that one cell shows with no other output between them, as MyST."""
        blocks = []
        for is_folded, group in groupby(run, lambda record: getattr(record, "folded", False)):
            shown = [
                self._step(record)
                if isinstance(record, Step)
                else self._statement(record, has_fold=record.name in folds)
                for record in group
            ]
            if is_folded:
                summary = f"{len(shown)} step{'s' * (len(shown) > 1)} of bookkeeping"
                shown = [self._folded(summary, "\n\n".join(shown), "aside bookkeeping")]
            blocks += shown
        return "\n\n".join(filter(None, blocks))

    def fold(self, fold: Fold) -> str:
        """The formal statement and the whole machine proof, with no fold inside."""
        statement = fold.statement
        parts = [self._footer(statement), *self._formal(fold), self._examples(statement)]
        for item in fold.items:
            if isinstance(item, Statement):
                parts += [self._statement(item, is_nested=True)]
            else:
                parts += [self._step(item) if isinstance(item, Step) else self._prose(item)]
        summary = "Formal statement and machine proof" if statement.claims else "Recorded steps"
        body = f"({_fold_label(statement)})=\n" + "\n\n".join(filter(None, parts))
        return self._folded(summary, body, "machine")

    def appendix(self, fold: Fold) -> str:
        """The fold's formal statements, without their proofs."""
        statement = fold.statement
        own = [f"{link(self._ledger[statement.name])}. {self._about(statement)}"]
        own += self._formal(fold)
        parts = [directive("div", "appended", "\n\n".join(own))] * bool(statement.claims)
        for item in (item for item in fold.items if isinstance(item, Statement)):
            inner = f"{link(self._ledger[item.name])}. {escape(item.text)} {self._about(item)}"
            inner += "\n\n" + directive("div", "formal", item.formal_markdown())
            parts += [f"({label(item.name)})=" * (not self._is_html)]  # the PDF has no folds
            parts += [directive("div", "appended", inner)]
        return "\n\n".join(filter(None, parts))

    def _formal(self, fold: Fold) -> Iterator[str]:
        yield from map(self._prose, fold.notes)
        if fold.statement.claims:
            yield directive("div", "formal", fold.statement.formal_markdown())

    def _folded(self, summary: str, body: str, classes: str = "aside") -> str:
        """Folded on the site, and left out of the PDF."""
        if not self._is_html or not body:
            return ""
        opening = directive(
            "raw", "html", f'<details class="{classes}"><summary>{summary}</summary>'
        )
        return "\n\n".join([opening, body, directive("raw", "html", "</details>")])

    def _step(self, step: Step) -> str:
        classes = f"step {step.kind} {step.role}" + " chained" * step.is_chained
        classes += " routine" * step.folded + " closes" * bool(step.closes)
        block = directive("div", classes, step.markdown())
        if step.role != "fault":
            return block
        self._faults_seen[step.result] += 1
        return f"({label(step.result)}-fault-{self._faults_seen[step.result]})=\n{block}"

    def _statement(
        self, statement: Statement, has_fold: bool = False, is_nested: bool = False
    ) -> str:
        entry = self._ledger[statement.name]
        status = f"{{status}}`{entry.status.value}`"
        parts = [escape(statement.text)]
        if has_fold and self._is_html:
            status = f"[{status}](#{_fold_label(statement)})"
        if not has_fold:
            examples = self._examples(statement)
            summary = "An example on which the hypotheses hold"
            if statement.claims:
                parts.append(directive("div", "formal", statement.formal_markdown()))
            parts.append(self._footer(statement))
            parts.append(examples if is_nested else self._folded(summary, examples))
        title = escape(statement.title) + " (false)" * (entry.status is Status.REFUTED)
        classes = f"statement {entry.status.value.replace(' ', '-')}"
        body = "\n\n".join(filter(None, parts))
        box = directive("admonition", f"{title} {status}", body, classes=classes)
        return f"({label(statement.name)})=\n{box}"

    def _footer(self, statement: Statement) -> str:
        return directive("div", "about", self._about(statement))

    def _about(self, statement: Statement) -> str:
        entry = self._ledger[statement.name]
        words = f"Name: `{statement.name}`."
        if statement.is_refuted_by_claims:
            words += f" The refutation is {entry.strength.value}."
        if uses := entry.statement.uses:
            words += f" Uses {'; '.join(link(self._ledger[name]) for name in uses)}."
        in_book = {other.chapter for other in self._ledger.values()}
        chapters = {chapter for claim in statement.claims for chapter in claim.chapters}
        for chapter in sorted(chapters & in_book - {entry.chapter}):
            words += f" Terms: {{doc}}`/{chapter}`."
        return words

    def _examples(self, statement: Statement) -> str:
        examples = [
            f"({letter}) " * (len(statement.claims) > 1) + f"{escape(claim.example)}."
            for letter, claim in zip(ascii_lowercase, statement.claims, strict=False)
            if claim.example
        ]
        lead = "The hypotheses hold on this example."
        return directive("div", "examples", "\n\n".join([lead, *examples])) if examples else ""


def _fold_label(statement: Statement) -> str:
    return f"formal-{statement.name}"
