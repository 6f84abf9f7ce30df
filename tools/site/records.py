"""Statements and steps, as the book shows them."""

from collections import Counter
from itertools import groupby
from string import ascii_lowercase

from lsp.proof.markup import escape
from lsp.proof.records import Statement, Step

from ..ledger import Entry, Ledger
from .myst import directive, label, link


class Records:
    """Renders the records of one page, in order."""

    def __init__(self, ledger: Ledger, is_html: bool) -> None:
        self._ledger = ledger
        self._is_html = is_html
        self._faults_seen: Counter[str] = Counter()

    def markdown(self, run: list[Statement | Step]) -> str:
        """Records that one cell shows with no other output between them, as MyST."""
        blocks = []
        for is_folded, group in groupby(run, lambda record: getattr(record, "folded", False)):
            shown = [
                self._statement(record) if isinstance(record, Statement) else self._step(record)
                for record in group
            ]
            if is_folded:
                summary = f"{len(shown)} step{'s' * (len(shown) > 1)} of bookkeeping"
                shown = [self._folded(summary, "\n\n".join(shown), "aside bookkeeping")]
            blocks += shown
        return "\n\n".join(filter(None, blocks))

    def _folded(self, summary: str, body: str, classes: str = "aside") -> str:
        """Folded on the site, and left out of the PDF."""
        if not self._is_html:
            return ""
        opening = directive(
            "raw", "html", f'<details class="{classes}"><summary>{summary}</summary>'
        )
        return "\n\n".join([opening, body, directive("raw", "html", "</details>")])

    def _step(self, step: Step) -> str:
        classes = f"step {step.kind} {step.role}" + " chained" * step.is_chained
        block = directive("div", classes + " closes" * bool(step.closes), step.markdown())
        if step.role != "fault":
            return block
        self._faults_seen[step.result] += 1
        return f"({label(step.result)}-fault-{self._faults_seen[step.result]})=\n{block}"

    def _statement(self, statement: Statement) -> str:
        entry = self._ledger[statement.name]
        parts = [escape(statement.text)]
        if statement.claims:
            parts.append(directive("div", "formal", statement.formal_markdown()))
        parts += [directive("div", "status", self._footer(entry)), self._examples(statement)]
        classes = f"statement {entry.status.value.replace(' ', '-')}"
        body = "\n\n".join(filter(None, parts))
        box = directive("admonition", escape(statement.title), body, classes=classes)
        return f"({label(statement.name)})=\n{box}"

    def _footer(self, entry: Entry) -> str:
        statement = entry.statement
        footer = f"Status: **{entry.status.value}**"
        if statement.is_refuted_by_claims:
            footer += f" (the refutation is {entry.strength.value})"
        footer += f". Name: `{statement.name}`."
        if statement.uses:
            footer += f" Uses {'; '.join(link(self._ledger[name]) for name in statement.uses)}."
        in_book = {other.chapter for other in self._ledger.values()}
        chapters = {chapter for claim in statement.claims for chapter in claim.chapters}
        for chapter in sorted(chapters & in_book - {entry.chapter}):
            footer += f" Terms: {{doc}}`/{chapter}`."
        return footer

    def _examples(self, statement: Statement) -> str:
        examples = [
            f"({letter}) " * (len(statement.claims) > 1) + f"{escape(claim.example)}."
            for letter, claim in zip(ascii_lowercase, statement.claims, strict=False)
            if claim.example
        ]
        summary = "An example on which the hypotheses hold"
        return self._folded(summary, "\n\n".join(examples)) if examples else ""
