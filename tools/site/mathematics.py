"""Mathematics as Jupyter reads it, which is more freely than MyST does.

Jupyter takes the formulas out of a cell before it reads any Markdown, so a formula may stand
anywhere. Here each that MyST would misread becomes a role, which may stand anywhere too.
"""

import re
from collections.abc import Callable
from typing import Any
from urllib.parse import quote, unquote

from docutils import nodes
from markdown_it import MarkdownIt
from sphinx.application import Sphinx
from sphinx.util import logging

from . import rules
from .equations import REFERENCE, WHOLE_DISPLAY, Equations
from .macros import Macros

DOLLAR = r"\\{1,3}\$"  # Jupyter reads it twice, as Markdown and then as TeX
FORMULA = (
    r"\$\$(?P<dollars>(?:\\.|[^\\])+?)\$\$"
    r"|(?P<environment>\\begin\{(?P<name>[A-Za-z]+\*?)\}.*?\\end\{(?P=name)\})"
    r"|\\\\\[(?P<brackets>.+?)\\\\\]"
    r"|\\\\\((?P<parentheses>.+?)\\\\\)"
    r"|\$(?P<inline>(?:\\.|(?!\n\s*\n)[^\\$`])+)(?<!\\)\$"
    rf"|(?P<reference>{REFERENCE})"
)
_MARKDOWN = MarkdownIt()
_CODE_SPAN = r"(?P<ticks>`+)(?:(?!\n\s*\n).)+?(?<!`)(?P=ticks)(?!`)"
_LABELLED = r"\$\$(?:(?!\$\$).)+\$\$ *\([\w:-]+\) *$"  # MyST's own numbered equation
_PIECE = re.compile(
    rf"{_CODE_SPAN}|{_LABELLED}|{FORMULA}|(?P<dollar>{DOLLAR})|\\.|(?P<percent>^ *%)", re.S | re.M
)


def as_myst(text: str) -> str:
    """A Markdown cell, rewritten so that MyST shows what Jupyter shows."""
    text = rules.as_myst(text)
    verbatim = {
        line
        for token in _MARKDOWN.parse(text)
        if token.type in ("fence", "code_block", "html_block")
        for line in range(*token.map)
    }
    pieces, done = [], 0
    while match := _PIECE.search(text, done):
        if text.count("\n", 0, match.start()) in verbatim:
            end = text.find("\n", match.start()) + 1 or len(text)
            pieces.append(text[done:end])
        else:
            end = match.end()
            pieces.append(text[done : match.start()] + _rewritten(match))
        done = end
    return "".join(pieces) + text[done:]


def _rewritten(match: re.Match[str]) -> str:
    if match["percent"]:
        return match[0].replace("%", r"\%")  # MyST would take the line for a comment
    if match["dollar"]:
        return r"\$"
    tex, is_displayed = formula_in(match)
    if not tex or (match["inline"] and not re.search(r"[\n|]", tex)):
        return match[0]
    line = match.string[: match.start()].rpartition("\n")[2]
    if line.lstrip().startswith(">"):
        tex = re.sub(r"\n *>[ >]*", "\n", tex)
    return f"{{{'displayed' if is_displayed else 'inline'}-formula}}`{quote(tex)}`"


def formula_in(match: re.Match[str]) -> tuple[str | None, bool]:
    """The TeX in a match of `FORMULA`, and whether it has a line of its own."""
    displayed = match["dollars"] or match["environment"] or match["brackets"]
    inline = match["inline"] or match["parentheses"] or match["reference"]
    return displayed or inline, bool(displayed)


def node(tex: str, is_displayed: bool) -> nodes.Element:
    """A formula, for the document tree."""
    tex = _without_blank_lines(tex)
    if re.search(r"(?<!\\)%.*\Z", tex):
        tex += "\n{}"  # or the comment would swallow whatever closes the formula
    if is_displayed:
        return nodes.math_block(tex, tex, nowrap=False, number=None, label=None)
    return nodes.math(tex, tex)


def _without_blank_lines(tex: str) -> str:
    return re.sub(r"\n\s*\n", "\n", tex.strip())  # TeX allows none


def _role(name: str, raw: str, text: str, *_: Any) -> tuple[list[nodes.Element], list[Any]]:
    return [node(unquote(text), name == "displayed-formula")], []


def _read_as_a_whole(app: Sphinx, document: nodes.document) -> None:
    """Lets each formula of a chapter use the macros and the labels of the others."""

    def rewrite(change: Callable[[str, bool], str]) -> None:
        for formula in formulas:
            try:
                tex = change(formula.astext(), isinstance(formula, nodes.math_block))
            except ValueError as error:
                logging.getLogger(__name__).warning(str(error), location=app.env.docname)
                continue
            if tex != formula.astext():
                formula[:] = [nodes.Text(_without_blank_lines(tex))]

    for inline in list(document.findall(nodes.math)):
        tex = inline.astext().strip()
        if isinstance(inline.parent, nodes.paragraph) and WHOLE_DISPLAY.fullmatch(tex):
            inline.replace_self(node(tex, is_displayed=True))
    formulas = list(document.findall(lambda part: isinstance(part, nodes.math | nodes.math_block)))
    macros, equations = Macros(), Equations(app.env.docname)
    if app.builder.format == "latex":  # on the site MathJax does it, for a reader's edits too
        rewrite(lambda tex, _: macros.expand(tex))
    rewrite(equations.number)
    rewrite(lambda tex, _: equations.link(tex))
    for formula in formulas:
        if not formula.astext():  # it held only definitions
            formula.parent.remove(formula)


def _settle(app: Sphinx, document: nodes.document) -> None:
    for formula in list(document.findall(nodes.math_block)):
        tex = formula.astext().strip()
        # Sphinx wraps a formula in an environment, where LaTeX allows neither of these.
        if whole := WHOLE_DISPLAY.fullmatch(tex):
            name, body = whole["name"], whole["body"]
            formula[:] = [nodes.Text(rf"\begin{{{name}*}}{body}\end{{{name}*}}")]
            formula["nowrap"] = True
        elif r"\tag" in tex and not formula["nowrap"]:
            formula[:] = [nodes.Text(rf"\begin{{equation*}}{tex}\end{{equation*}}")]
            formula["nowrap"] = True
        if isinstance(formula.parent, nodes.paragraph):
            _lift(formula, formula.parent)


def _lift(formula: nodes.math_block, paragraph: nodes.paragraph) -> None:
    """Splits a paragraph round a displayed formula."""
    at = paragraph.index(formula)
    before = nodes.paragraph("", "", *paragraph[:at])
    after = nodes.paragraph("", "", *paragraph[at + 1 :])
    parts = [part for part in (before, formula, after) if part.astext().strip() or _is_image(part)]
    paragraph.replace_self(parts)


def _is_image(part: nodes.Element) -> bool:
    return part.next_node(nodes.image) is not None


def setup(app: Sphinx) -> None:
    """Adds the roles, and mends a chapter's formulas once it is read."""
    app.add_role("displayed-formula", _role)
    app.add_role("inline-formula", _role)
    app.connect("doctree-read", _read_as_a_whole, priority=215)
    app.connect("doctree-read", _settle, priority=220)
