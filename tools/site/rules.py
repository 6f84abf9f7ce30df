"""Horizontal rules, which Jupyter allows anywhere, and docutils only between two paragraphs."""

import re
from typing import Any

from docutils import nodes
from docutils.transforms.misc import Transitions
from sphinx.transforms import SphinxTransform

_FRONT_MATTER = r"---\n[a-z][\w-]*:(?s:.*?)\n---\n"
_OPENING = re.compile(rf"\A(?!{_FRONT_MATTER})(\s*\n)?-{{3,}} *$", re.M)


def as_myst(text: str) -> str:
    """MyST would take an opening `---` for front matter, and drop all up to the next."""
    return _OPENING.sub("***", text)


def printed() -> nodes.raw:
    """A rule in the PDF."""
    return nodes.raw("", r"\par\medskip\noindent\hrulefill\par\medskip ", format="latex")


class DrawRules(SphinxTransform):
    """Draws each rule before docutils can object to where it stands."""

    default_priority = Transitions.default_priority - 1

    def apply(self, **_: Any) -> None:
        for rule in list(self.document.findall(nodes.transition)):
            classes = " ".join([*rule["classes"], "docutils"])
            shown = nodes.raw("", f'<hr class="{classes}">', format="html")
            rule.parent.replace(rule, shown if self.app.builder.format == "html" else printed())
