"""Statements and steps, as the book shows them."""

from collections import Counter

from lsp.proof.markup import escape
from lsp.proof.records import Statement, Step

from ..ledger import Ledger
from .myst import directive, label, link


class Records:
    """Renders the records of one page, in order."""

    def __init__(self, ledger: Ledger, is_html: bool) -> None:
        self._ledger = ledger
        self._is_html = is_html
        self._faults_seen: Counter[str] = Counter()

    def markdown(self, run: list[Statement | Step]) -> str:
        """Records that one cell shows with no other output between them, as MyST."""
        return "\n\n".join(
            self._statement(record) if isinstance(record, Statement) else self._step(record)
            for record in run
        )

    def _step(self, step: Step) -> str:
        block = directive("div", f"step {step.kind} {step.role}", step.markdown())
        if step.role != "fault":
            return block
        self._faults_seen[step.result] += 1
        return f"({label(step.result)}-fault-{self._faults_seen[step.result]})=\n{block}"

    def _statement(self, statement: Statement) -> str:
        status = self._ledger[statement.name].status.value
        footer = f"Status: **{status}**. Name: `{statement.name}`."
        if statement.uses:
            footer += f" Uses {'; '.join(link(self._ledger[name]) for name in statement.uses)}."
        body = f"{escape(statement.text)}\n\n{directive('div', 'status', footer)}"
        classes = f"statement {status.replace(' ', '-')}"
        box = directive("admonition", escape(statement.title), body, classes=classes)
        return f"({label(statement.name)})=\n{box}"
