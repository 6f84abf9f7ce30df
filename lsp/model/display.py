"""Numbers and tables as text. A number with very many digits is abridged."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

_MAX_DIGITS = 30
_KEPT_DIGITS = 6
_MARKDOWN = re.compile(r"[][\\`*_<>#|&$~!{}:@%+^-]")


def _digits(value: int, pattern: str) -> str:
    # Arithmetic instead of str(), which Python refuses past 4,300 digits.
    size = abs(value)
    if size < 10**_MAX_DIGITS:
        return str(value)
    count = int(size.bit_length() * math.log10(2)) - 1
    while 10**count <= size:
        count += 1
    head, tail = size // 10 ** (count - _KEPT_DIGITS), size % 10**_KEPT_DIGITS
    return "-" * (value < 0) + pattern % (head, str(tail).zfill(_KEPT_DIGITS), count)


class _Text(StrPrinter):
    def _print_Rational(self, number: sp.Rational) -> str:
        top, bottom = (_digits(part, "%s...%s (%s digits)") for part in (number.p, number.q))
        return top if number.q == 1 else f"{top}/{bottom}"

    _print_Integer = _print_Rational


class _Latex(LatexPrinter):
    def _print_Rational(self, number: sp.Rational) -> str:
        pattern = r"\underbrace{%s\ldots%s}_{%s\text{ digits}}"
        top, bottom = (_digits(part, pattern) for part in (number.p, number.q))
        return top if number.q == 1 else f"{top}/{bottom}"


def text(number: Any) -> str:
    """A number as plain text."""
    return _Text({"order": "none"}).doprint(sp.sympify(number, strict=True))


def listed(values: Iterable[Any]) -> str:
    """Numbers as a plain-text list."""
    return "[" + ", ".join(map(text, values)) + "]"


def latex(number: Any) -> str:
    """A number as inline mathematics."""
    return f"${_Latex({'order': 'none'}).doprint(sp.sympify(number, strict=True))}$"


def approximated(number: sp.Expr) -> str:
    """A number as inline mathematics, with its decimal value where that helps."""
    if number.is_Integer or not 1e-4 < abs(float(number)) < 1e12:
        return latex(number)
    decimal = f"{float(number):.4f}"
    if len(text(number)) > 2 * _MAX_DIGITS:
        return rf"$\approx {decimal}$"
    value = f"= {decimal.rstrip('0')}" if (number * 10**4).is_Integer else rf"\approx {decimal}"
    return f"{latex(number)[:-1]} {value}$"


def shown_name(names: Sequence[str] | None, product: int) -> str:
    """A product in Markdown: its name, kept as text, or else its number, counted from 1."""
    if not names:
        return str(product + 1)
    return _MARKDOWN.sub(r"\\\g<0>", " ".join(names[product].split()))


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A Markdown table of cells that are already Markdown."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)
