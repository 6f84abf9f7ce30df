"""What the build fills into a Markdown page: verdicts, and the tables and the graph of results."""

import os
import re
from collections import Counter
from pathlib import Path

from sphinx.application import Sphinx

from lsp.proof.page.ledger import Entry, Ledger, Status
from lsp.proof.page.markup import escape

from . import graph
from .myst import directive, label, link

#: Where the formal statements go that the chapters fold away.
APPENDIX = "<!-- the formal statements -->"
_VERDICT = re.compile(r"<!-- verdict: (\S+) -->")


def fill_in(text: str, ledger: Ledger, app: Sphinx) -> str:
    """Replaces the placeholders in a Markdown page."""
    printed = [entry for entry in ledger.values() if entry.statement.printed]
    others = [entry for entry in ledger.values() if not entry.statement.printed]
    generators = {
        "<!-- the paper's results -->": lambda: _table("The paper's claim", printed),
        "<!-- the other results -->": lambda: _table("Result", others),
        "<!-- the graph of results -->": lambda: _graph(ledger, app),
    }
    for placeholder, generate in generators.items():
        if placeholder in text:
            text = text.replace(placeholder, generate())
    return _VERDICT.sub(lambda match: _verdict_on(match[1], ledger), text)


def _verdict_on(name: str, ledger: Ledger) -> str:
    if name not in ledger:
        raise SystemExit(f"error: a page asks for the verdict on the unknown result {name!r}")
    return _verdict(ledger[name])


def _table(heading: str, entries: list[Entry]) -> str:
    if not entries:
        return "There are none."
    rows = [[heading, "Verdict", "Proved / checked / argued"]]
    rows += [[_claim(entry), _verdict(entry), _steps(entry)] for entry in entries]
    body = "\n".join("* - " + "\n  - ".join(row) for row in rows)
    options = {"header-rows": "1", "widths": "48 32 20"}
    return directive("list-table", "", body, classes="results longtable", **options)


def _claim(entry: Entry) -> str:
    printed = entry.statement.printed
    return f"{link(entry)}. {' '.join(escape(printed).split())}" if printed else link(entry)


def _verdict(entry: Entry) -> str:
    if entry.status is Status.REFUTED:
        is_formal = entry.statement.is_refuted_by_claims
        return "**False**: refuted" + f", {entry.strength.value}" * is_formal + "."
    if entry.status is Status.STEPS_CHECKED:
        return "**Steps checked**: it has no formal statement, or rests on a result without one."
    if entry.status is Status.EVIDENCE_ONLY:
        return "**Open**: evidence only."
    remark = f" A printed proof has [a fault](#{label(entry.statement.name)}-fault-1)."
    return f"**Holds**: {entry.status.value}." + remark * bool(entry.faults)


def _steps(entry: Entry) -> str:
    kinds = Counter(step.kind for step in entry.support)
    counts = " / ".join(str(kinds[kind]) for kind in ("proved", "checked", "argued"))
    second_opinions = sum(step.role == "cross-check" for step in entry.steps)
    return f"{counts} (+{second_opinions})" if second_opinions else counts


def _graph(ledger: Ledger, app: Sphinx) -> str:
    if app.builder.format == "html":

        def address(entry: Entry) -> str:
            return app.builder.get_relative_uri(app.env.docname, entry.chapter)

        return directive("raw", "html", graph.as_svg(ledger, address))
    path = Path(app.doctreedir, "results-graph.pdf")
    path.parent.mkdir(parents=True, exist_ok=True)
    graph.draw(ledger, graph.PRINTED).savefig(path)
    relative = Path(os.path.relpath(path, app.srcdir)).as_posix()
    options = {"alt": graph.DESCRIPTION, "align": "center", "width": "100%"}
    return directive("image", f"/{relative}", "", **options)
