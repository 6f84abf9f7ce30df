r"""Numbers a chapter's labelled equations, so that the site and the PDF agree.

Each number becomes a `\tag`, from which MathJax and LaTeX make the references and their links.
As in Jupyter, a label belongs to its chapter, and a formula with no label has no number.
"""

import re
from itertools import count

from docutils import nodes

WHOLE_DISPLAY = re.compile(
    r"(?:\\displaystyle\s*)?"
    r"\\begin\{(?P<name>align|alignat|flalign|gather|multline|eqnarray|equation)(?P<star>\*?)\}"
    r"(?P<body>.*)\\end\{(?P=name)\*?\}",
    re.S,
)
REFERENCE = r"\\(?:eq)?ref *\{[^{}]*\}"
LABEL = re.compile(r"\\label *\{([^{}]*)\}")
_TAG = re.compile(r"\\tag\*? *(?:\{(?:[^{}]|\{[^{}]*\})*\}|\d)")
_NO_NUMBER = re.compile(r"\\(?:nonumber|notag)\b")


class Equations:
    """The numbered equations of one chapter. A faulty label or reference is a ValueError."""

    def __init__(self, chapter: str) -> None:
        self._prefix = nodes.make_id(f"equation-{chapter}")
        self._numbers = count(1)
        self._anchors: dict[str, str] = {}  # by label

    def number(self, tex: str, is_displayed: bool) -> str:
        """A formula with a tag on each line that has a number."""
        bare = _without_comments(tex)
        if not (label := LABEL.search(bare)):
            return tex
        if not is_displayed:
            raise ValueError(f"{label[0]} needs a displayed formula, such as one between $$")
        if whole := WHOLE_DISPLAY.fullmatch(bare.strip()):
            name, body, is_counted = whole["name"], whole["body"], not whole["star"]
        else:
            name, is_counted = "equation", False
            is_aligned = _split(bare, r"\\")[1:] or _split(bare, "&")[1:]
            body = rf"\begin{{split}}{bare}\end{{split}}" if is_aligned else bare
        lines = [body] if name in ("equation", "multline") else _split(body, r"\\")
        if name == "eqnarray":  # LaTeX allows it no tag
            name, lines = "align", list(map(_with_two_columns, lines))
        body = r"\\".join(self._tagged(line, is_counted) for line in lines)
        return rf"\begin{{{name}*}}{body}\end{{{name}*}}"

    def _tagged(self, line: str, is_counted: bool) -> str:
        labels, tag = LABEL.findall(line), _TAG.search(line)
        if not labels and (tag or not is_counted or not line.strip() or _NO_NUMBER.search(line)):
            return line
        anchor = f"{self._prefix}-{len(self._anchors) + 1}"
        for label in map(str.strip, labels):
            if label in self._anchors:
                raise ValueError(rf"\label{{{label}}} is in this chapter twice")
            self._anchors[label] = anchor
        for command in (LABEL, _TAG, _NO_NUMBER):
            line = command.sub(" ", line)
        line += tag[0] if tag else rf"\tag{{{next(self._numbers)}}}"
        return line + rf"\label{{{anchor}}}" * bool(labels)

    def link(self, tex: str) -> str:
        """A formula whose references lead to their equations, once all of those are numbered."""

        def linked(reference: re.Match[str]) -> str:
            command, _, label = reference[0].removesuffix("}").partition("{")
            if label.strip() not in self._anchors:
                known = ", ".join(self._anchors) or "none"
                raise ValueError(f"{reference[0]} names no label of this chapter. It has: {known}")
            return f"{command}{{{self._anchors[label.strip()]}}}"

        rewritten, references = re.subn(REFERENCE, linked, _without_comments(tex))
        return rewritten if references else tex


def _without_comments(tex: str) -> str:
    return re.sub(r"(\\.)|%.*", r"\1", tex)


def _split(tex: str, separator: str) -> list[str]:
    """The parts between the separators that are outside all braces and environments."""
    parts, depth = [""], 0
    for token in re.findall(r"\\[A-Za-z]+|\\.|.", tex, re.S):
        depth += (token in ("{", r"\begin")) - (token in ("}", r"\end"))
        if token == separator and not depth:
            parts.append("")
        else:
            parts[-1] += token
    return parts


def _with_two_columns(line: str) -> str:
    left, *others = _split(line, "&")
    return f"{left}&{' '.join(others)}" if others else left
