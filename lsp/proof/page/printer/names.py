"""Names and labels as LaTeX. What is not plainly mathematics stays text."""

import re
from functools import lru_cache

from sympy.printing.conventions import split_super_sub
from sympy.printing.latex import translate

from .layout import Binding, Piece, piece

#: As in Pandoc, mathematics hugs its dollar signs, so "$5 or $6" is text.
MATHEMATICS = re.compile(r"(\$\$(?:\\.|[^$\\])+\$\$|\$(?! )(?:\\.|[^$\\])+(?<! )\$(?!\d))")
_PLAIN_NAME = re.compile(r"(\\?[\w^'*,]|\{[\w^'*,\\]*\})+")
_GROUP = re.compile(r"\{[^{}]*\}|\([^()]*\)|\[[^][]*\]")
_ACCENT = re.compile(r"\\(bar|hat|tilde|overline|math[a-z]+|operatorname|text|left|right)\b\s*")
_UNSEEN = re.compile(r"\\(left|right|mathrm)\b|\\[,;! ]")
_SCRIPTS = re.compile(r"(\^ (?:\{[^{}]*\}|\S+)) (_ (?:\{[^{}]*\}|\S+))")
# MathJax reads no commands inside \text, so these are set as mathematics.
_NOT_TEXT = {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"{\sim}"} | {
    character: "\\" + character for character in "#$%&_{}"
}


@lru_cache(maxsize=2**12)
def name(text: str, *indices: str) -> str:
    """The name of a symbol, or of a function with its indices."""
    above: list[str]
    below: list[str]
    if not _PLAIN_NAME.fullmatch(text):
        stem, above, below = r"\text{" + re.sub(r"[^\w ()<>/=+-]|_", "?", text) + "}", [], []
    elif "{" in text:
        stem, above, below = f"{{{text}}}" if indices else text, [], []
    else:
        stem, above, below = split_super_sub(text)
        letters = stem.rstrip("'")
        stem = translate(letters) + stem[len(letters) :]
        if re.fullmatch(r"[a-zA-Z]{2,}'*", stem):  # or it would read as a product
            stem = rf"\mathit{{{stem}}}"
    upper = " ".join(map(translate, above))
    lower = ",".join(filter(None, [" ".join(map(translate, below)), *indices]))
    return stem + f"^{{{upper}}}" * bool(upper) + f"_{{{lower}}}" * bool(lower)


@lru_cache(maxsize=2**14)
def look(latex: str) -> str:
    """The same for two pieces of LaTeX that typeset alike, such as x_1 and {x}_{1}."""
    latex = re.sub(r"\^\{?\\prime\}?", "'", _UNSEEN.sub(" ", latex))
    tokens, count = " ".join(re.findall(r"\\[a-zA-Z]+|\\.|[^\s']", latex)), 1
    while count:
        tokens, count = re.subn(r"(?<!\\)\{ (\S+) \}|^\{ ([^{}]*) \}", r"\1\2", tokens)
    return _SCRIPTS.sub(r"\2 \1", tokens) + " '" * latex.count("'")


@lru_cache(maxsize=2**12)
def label(latex: str) -> Piece:
    """Someone's LaTeX for a term. Its outline tells where it needs brackets."""
    outline = _ACCENT.sub("", latex)
    while _GROUP.search(outline):
        outline = _GROUP.sub("#", outline)
    has_power = "^" in outline or "'" in outline
    outline = re.sub(r"[_^]\s*(\\[a-zA-Z]+|.)|'", "", outline).strip()
    if re.fullmatch(r"(\\[a-zA-Z]+|\w|#)#?", outline):
        return piece(latex, Binding.POWER if has_power else Binding.ATOM)
    is_product = not re.search(r"[^\w\s#\\]|\\(sum|prod|int|bmod|pm|mp|max|min|div)", outline)
    return piece(latex, Binding.PRODUCT if is_product else Binding.MOD)


def words(sentence: str) -> Piece:
    """Words with $mathematics$, for use inside a formula."""
    latex = ""
    parts = MATHEMATICS.split(" ".join(sentence.split()))
    for index, part in enumerate(parts):
        if index % 2:
            latex += "{" + re.sub(r"^\$+|(?<!\\)\$+$", "", part) + "}"
        else:
            runs = filter(None, re.split(r"([\\^~#$%&_{}])", part))
            latex += "".join(_NOT_TEXT.get(run, rf"\text{{{run}}}") for run in runs)
    is_compound = re.search(r"\b(or|if|iff|unless|implies|for)\b", " ".join(parts[::2]))
    return piece(latex, Binding.FOR if is_compound else Binding.RELATION)
