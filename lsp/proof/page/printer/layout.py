"""Pieces of LaTeX: how tightly they hold together, how wide they are, and where they break."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto

_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\\\(?:\[\S+\])?|\\text\{[^{}]*\}|\\[a-zA-Z]+|\\.|\S")
_TALL = re.compile(r"\\(frac|sum|prod|int|begin|left)(?![a-z])")
_WIDTHS = {  # in ems
    token: ems
    for ems, tokens in [
        (0.0, r"\mathbb \mathit \mathrm \operatorname \bar \hat \tilde \limits &"),
        (0.2, r"\, \left \right"),
        (0.35, r"( ) [ ] ' , . i j l t \lfloor \rfloor \lceil \rceil \lvert \rvert"),
        (0.8, r"\cdot \sqrt \Bigl \Bigr C G K M N S T m"),
        (1.0, r"\quad"),
        (1.3, r"+ - = < > \leq \geq \neq \in \notin \ldots \times"),
        (1.8, r"\sum \max \min \gcd"),
        (2.0, r"\qquad"),
        (2.7, r"\implies \iff \bmod"),
    ]
    for token in tokens.split()
}


class Binding(IntEnum):
    """How tightly a piece holds together, from the loosest."""

    FOR = auto()
    IMPLIES = auto()
    OR = auto()
    AND = auto()
    RELATION = auto()
    MOD = auto()
    SUM = auto()  # a + b, and also -a
    OPEN = auto()  # ends in a sign such as Σ, which would take in the next factor
    PRODUCT = auto()
    POWER = auto()
    ATOM = auto()


@dataclass(frozen=True)
class Piece:
    """Some LaTeX, on one line or more."""

    lines: tuple[str, ...]
    binding: Binding

    def __str__(self) -> str:
        if len(self.lines) == 1:
            return self.lines[0]
        return r"\begin{aligned}&" + r" \\[0.5ex] &".join(self.lines) + r"\end{aligned}"

    def at_least(self, binding: Binding) -> "Piece":
        """The piece, in brackets if it is looser than `binding`."""
        return self if self.binding >= binding else piece(enclose(str(self)))

    def after(self, prefix: str) -> "Piece":
        """The piece with something before its first line."""
        return Piece((prefix + self.lines[0], *self.lines[1:]), self.binding)

    def before(self, suffix: str) -> "Piece":
        """The piece with something after its last line."""
        return Piece((*self.lines[:-1], self.lines[-1] + suffix), self.binding)


def piece(latex: str, binding: Binding = Binding.ATOM) -> Piece:
    """A piece on one line."""
    return Piece((latex,), binding)


def enclose(latex: str, left: str = "(", right: str = ")") -> str:
    """Brackets that are as tall as what they hold."""
    return rf"\left{left}{latex}\right{right}" if _TALL.search(latex) else left + latex + right


def flow(parts: Sequence[Piece], binding: Binding, room: float, gap: str = " ") -> Piece:
    """The parts in turn, on lines that are `room` ems wide. Later lines are indented."""
    first, *rest = rows(parts, room, gap)
    return Piece((first, *(r"\quad {}" + line for line in rest)), binding)


def rows(parts: Sequence[Piece], room: float, gap: str) -> tuple[str, ...]:
    """Fills lines with the parts. Nothing follows a broken part on its last line."""
    if room == float("inf"):
        return (gap.join(map(str, parts)),)
    lines: list[str] = []
    is_open = False
    for part in parts:
        is_whole = len(part.lines) == 1
        # A break after a very short start would gain nothing.
        if is_open and (
            width(lines[-1]) < room / 8 or is_whole and width(f"{lines[-1]}{gap}{part}") <= room
        ):
            part = part.after(lines.pop() + gap)
        lines += part.lines
        is_open = is_whole
    return tuple(lines)


def width(latex: str) -> float:
    """An estimate of the typeset width, in ems."""
    return _group_width(iter(_TOKEN.findall(latex)))


def _group_width(tokens: Iterator[str]) -> float:
    widest = line = script = 0.0
    for token in tokens:
        if token == "}" or token.startswith(r"\end"):
            break
        if token.startswith("\\\\"):
            widest, line = max(widest, line), 0.0
        elif token in "^_":  # a subscript and a superscript share their room
            size = 0.6 * _token_width(next(tokens, ""), tokens)
            line, script = line + max(size - script, 0), size
        else:
            line, script = line + _token_width(token, tokens), 0.0
    return max(widest, line)


def _token_width(token: str, tokens: Iterator[str]) -> float:
    if token == "{" or token.startswith(r"\begin"):
        return _group_width(tokens) + 2 * ("cases" in token)
    if token == r"\frac":
        return 0.3 + max(_token_width(next(tokens, ""), tokens) for _ in range(2))
    if token.startswith(r"\text{"):
        return 0.45 * len(token.removeprefix(r"\text{")[:-1])
    return _WIDTHS.get(token, 0.55)
