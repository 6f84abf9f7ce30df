"""Small pieces of MyST Markdown."""

import re

from lsp.proof.page.ledger import Entry
from lsp.proof.page.markup import escape


def directive(name: str, argument: str, body: str, classes: str = "", **options: str) -> str:
    """A directive, with a fence longer than any inside it."""
    fence = "~" * (max(map(len, re.findall("~+", body)), default=2) + 3)
    options |= {"class": classes} if classes else {}
    head = "".join(f":{key}: {value}\n" for key, value in options.items())
    return f"{fence}{{{name}}} {argument}\n{head}\n{body}\n{fence}"


def label(name: str) -> str:
    """The cross-reference label of a result."""
    return f"result-{name}"


def link(entry: Entry) -> str:
    """A link to a result's statement."""
    return f"[{escape(entry.statement.title)}](#{label(entry.statement.name)})"
