"""Writes out a chapter's own macros, for the PDF.

In Jupyter a definition lasts to the end of its notebook, and may replace any command. In LaTeX it
would end with its formula, or else reach other chapters and the commands that LaTeX itself needs.
"""

import re
from collections import deque
from dataclasses import dataclass, field

Tokens = list[str]
_TOKEN = re.compile(r"\\(?:begin|end)\{[^{}]*\}|\\[A-Za-z]+|\\.|%[^\n]*\n?|#[#1-9]|.", re.S)
_DEFINER = re.compile(
    r"\\((?:re)?new(?:command|environment)|providecommand|DeclareMathOperator|g?def|let)(?![A-Za-z])"
)
_MOST_EXPANSIONS = 10_000  # in one formula


class _BuiltIn(str):
    r"""A command in LaTeX's own meaning, as `\let` saved it."""


class _Reader(deque[str]):
    """The tokens of a formula that are yet to be read."""

    def skip(self, token: str) -> bool:
        """Passes over spaces, and over the token if it is next."""
        while self and self[0].isspace():
            self.popleft()
        return bool(self and self[0] == token and self.popleft())

    def until(self, *ending: str) -> Tokens:
        """What comes before an ending that is outside all braces."""
        taken: Tokens = []
        while tuple(taken[-len(ending) :]) != ending:
            taken.append(self.popleft())
            if taken[-1] == "{" and ending != ("{",):
                taken += [*self.until("}"), "}", ""]  # the last keeps its brace from being the end
        return list(filter(None, taken[: -len(ending)]))

    def argument(self) -> Tokens:
        return self.until("}") if self.skip("{") else [self.popleft()]

    def option(self) -> Tokens | None:
        return self.until("]") if self.skip("[") else None


@dataclass
class _Macro:
    body: Tokens
    endings: list[Tokens] = field(default_factory=list)  # what follows each argument, if anything
    opening: Tokens = field(default_factory=list)  # what precedes the first
    default: Tokens | None = None  # of a first argument that is optional

    def applied(self, rest: _Reader) -> Tokens:
        for token in self.opening:
            rest.skip(token)
        given = {"##": ["#"]}
        for number, ending in enumerate(self.endings, 1):
            if number == 1 and self.default is not None:
                given["#1"] = self.default if (option := rest.option()) is None else option
            else:
                given[f"#{number}"] = rest.until(*ending) if ending else rest.argument()
        return [part for token in self.body for part in given.get(token, [token])]


class Macros:
    """What one chapter has defined so far."""

    def __init__(self) -> None:
        self._known: dict[str, _Macro] = {}

    def expand(self, tex: str) -> str:
        """A formula with neither definitions nor macros. A faulty one is a ValueError."""
        if not self._known and not _DEFINER.search(tex):
            return tex
        rest = _Reader(token for token in _TOKEN.findall(tex) if token[0] != "%")
        written, expansions = [""], 0
        while rest:
            token = rest.popleft()
            try:
                if _DEFINER.fullmatch(token):
                    self._define(token, rest)
                elif token in self._known and not isinstance(token, _BuiltIn):
                    rest.extendleft(reversed(self._known[token].applied(rest)))
                    expansions += 1
                else:
                    would_join = token.isalpha() and re.fullmatch(r"\\[A-Za-z]+", written[-1])
                    written.append(f" {token}" if would_join else token)
            except (IndexError, ValueError):
                raise ValueError(f"{token} has a missing or faulty argument") from None
            if expansions > _MOST_EXPANSIONS:
                raise ValueError(f"{token} is defined by itself")
        return "".join(written)

    def _define(self, definer: str, rest: _Reader) -> None:
        star = ["*"] * rest.skip("*")
        name = "".join(rest.argument()).strip()
        if definer == r"\let":
            rest.skip("=")
            (meaning,) = rest.argument()
            self._known[name] = self._known.get(meaning, _Macro([_BuiltIn(meaning)]))
        elif definer == r"\DeclareMathOperator":
            self._known[name] = _Macro([r"\operatorname", *star, "{", *rest.argument(), "}"])
        elif definer.endswith("def"):
            pattern = re.split(r"#\d", "".join(rest.until("{")).strip())
            opening, *endings = map(_TOKEN.findall, pattern)
            self._known[name] = _Macro(rest.until("}"), endings, opening)
        else:
            count, default = int("".join(rest.option() or "0")), rest.option()
            macro = _Macro(rest.argument(), [[]] * count, default=default)
            if definer.endswith("environment"):
                self._known[rf"\begin{{{name}}}"] = macro
                self._known[rf"\end{{{name}}}"] = _Macro(rest.argument())
            elif definer != r"\providecommand" or name not in self._known:
                self._known[name] = macro
