"""Products' names in a figure: as text, short enough to fit, and in fonts that have the letters."""

import unicodedata
from collections.abc import Sequence

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.text import Text

_MAX_LETTERS = 24


class Lettering:
    """The label of each product.

    A name that is cut short, or has a letter that no installed font has, also gets its product's
    number, so that the labels can still be told apart.
    """

    def __init__(self, names: Sequence[str]) -> None:
        names = [" ".join(name.split()) for name in names]
        self.fonts, missing = _fonts_for(set("".join(names)))
        self.lacks_glyphs = bool(missing)
        self.labels = [
            name if len(name) <= _MAX_LETTERS and missing.isdisjoint(name) else _numbered(i, name)
            for i, name in enumerate(names)
        ]
        self.widths = [
            sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in label)
            for label in self.labels
        ]

    def write(self, text: Text, product: int) -> None:
        """Makes a text of the figure show a product's label."""
        text.set(text=self.labels[product], fontfamily=self.fonts, parse_math=False, usetex=False)


def _numbered(product: int, name: str) -> str:
    label = f"{product + 1}: {name}"
    return label if len(label) <= _MAX_LETTERS else label[: _MAX_LETTERS - 1] + "…"


def _fonts_for(letters: set[str]) -> tuple[list[str], set[str]]:
    """The usual font, then any that add letters to it. Also the letters that none has."""
    fonts = list(mpl.rcParams["font.family"])
    missing = _lacking(font_manager.findfont(font_manager.FontProperties()), letters)
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name):
        # The font of last resort has a box for every letter.
        is_plain = font.style == "normal" and font.weight == 400 and "Last Resort" not in font.name
        if missing and is_plain and (rest := _lacking(font.fname, missing)) != missing:
            fonts.append(font.name)
            missing = rest
    return fonts, missing


def _lacking(path: str, letters: set[str]) -> set[str]:
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):  # matplotlib's list may hold a font that has been removed
        return letters
    return {letter for letter in letters if not font.get_char_index(ord(letter))}
