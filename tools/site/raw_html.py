"""HTML in a chapter. Sphinx would miss its pictures and formulas, and TeX all of it."""

import html
import re
from collections.abc import Iterator

from bs4 import BeautifulSoup, NavigableString, Tag
from docutils import nodes
from sphinx.application import Sphinx

from . import mathematics, rules

_PIECE = re.compile(
    r"<(?P<verbatim>script|style|svg|pre|code)\b.*?</(?P=verbatim)>|<!--.*?-->"
    rf"|(?P<image><img\b[^>]*>)|</?[a-z][^>]*>|(?P<dollar>{mathematics.DOLLAR})"
    r"|\$(?=[^$]*</[a-z])"  # a formula ends within its element, so this is a price
    rf"|{mathematics.FORMULA}",
    re.S | re.I,
)
_INLINE_TAGS = {
    "b": nodes.strong,
    "strong": nodes.strong,
    "i": nodes.emphasis,
    "em": nodes.emphasis,
    "sub": nodes.subscript,
    "sup": nodes.superscript,
    "code": nodes.literal,
}
_STRUCK = ("s", "del", "strike")
_BLOCKS = re.compile(r"p|div|center|h\d|li|summary|figcaption|blockquote|d[dt]|caption")
_MOVING = ("video", "audio", "iframe", "canvas", "svg")


def _split(text: str) -> Iterator[nodes.Node]:
    """HTML as it is, apart from its pictures and formulas."""
    done = 0
    for match in _PIECE.finditer(text):
        tex, is_displayed = mathematics.formula_in(match)
        if tex or match["image"] or match["dollar"]:
            before = text[done : match.start()] + "$" * bool(match["dollar"])
            yield nodes.raw("", before, format="html")
            done = match.end()
        if tex:
            yield mathematics.node(html.unescape(tex), is_displayed)
        elif match["image"]:
            yield _image(BeautifulSoup(match[0], "html.parser").img)
    yield nodes.raw("", text[done:], format="html")


def _image(tag: Tag) -> nodes.image:
    image = nodes.image(uri=tag.get("src", ""), alt=tag.get("alt", ""))
    for side in ("width", "height"):
        styled = re.search(rf"(?<![\w-]){side}: *([^;]+)", tag.get("style", ""))
        size = styled[1].strip() if styled else tag.get(side, "")
        if re.fullmatch(r"[\d.]+(px|em|cm|in|pt)?" + r"|[\d.]+%" * (side == "width"), size):
            image[side] = size + "px" * size[-1].isdigit()
    return image


def _printed(parent: Tag) -> Iterator[nodes.Node]:
    """The text, formulas, pictures and tables in some HTML, without its styling."""
    for part in parent.children:
        if type(part) is NavigableString:
            for piece in _split(html.escape(part, quote=False)):
                is_text = isinstance(piece, nodes.raw)
                text = re.sub(r"\s+", " ", html.unescape(piece.astext()))
                yield nodes.Text(text) if is_text else piece
        elif not isinstance(part, Tag) or part.name in ("script", "style"):
            continue
        elif part.name == "img":
            yield _image(part)
        elif part.name == "table" and part.find(["td", "th"]):
            yield _table(part)
        elif part.name == "pre":
            yield nodes.literal_block("", part.text, language="text")
        elif part.name == "hr":
            yield rules.printed()
        elif part.name == "br":
            yield nodes.raw("", r"\leavevmode\newline ", format="latex")
        elif part.name == "input" and part.get("type") == "checkbox":
            yield nodes.literal("", "[x]" if part.has_attr("checked") else "[ ]")
        elif part.name in _MOVING:
            yield nodes.emphasis(
                "", f"[The website shows an element of the kind {part.name} here.]"
            )
        elif part.name in _STRUCK:
            yield from [nodes.Text("[struck out: "), *_printed(part), nodes.Text("]")]
        elif part.name in _INLINE_TAGS:
            yield _INLINE_TAGS[part.name]("", "", *_printed(part))
        elif _BLOCKS.fullmatch(part.name):
            yield nodes.paragraph("", "", *_printed(part))
        else:
            yield from _printed(part)


def _table(table: Tag) -> nodes.table:
    rows = []
    for row in table.find_all("tr"):
        rows.append([])
        for cell in row.find_all(["td", "th"]):
            rows[-1].append(nodes.entry("", nodes.paragraph("", "", *_printed(cell))))
            rows[-1] += [nodes.entry() for _ in range(1, int(cell.get("colspan", 1)))]
    width = max(map(len, rows))
    body = [nodes.row("", *row, *(nodes.entry() for _ in range(len(row), width))) for row in rows]
    columns = [nodes.colspec(colwidth=1) for _ in range(width)]
    return nodes.table("", nodes.tgroup("", *columns, nodes.tbody("", *body), cols=width))


def _inline_pair(opening: nodes.raw) -> bool:
    """MyST keeps the two tags of <sub>2</sub> apart. This joins them round what they enclose."""
    name = opening.astext().strip("<>").lower()
    if name not in (*_INLINE_TAGS, *_STRUCK):
        return False
    parent, start = opening.parent, opening.parent.index(opening)
    for end in range(start, len(parent)):
        if isinstance(parent[end], nodes.raw) and parent[end].astext().lower() == f"</{name}>":
            inside = parent[start + 1 : end]
            if name in _STRUCK:
                parent[start : end + 1] = [nodes.Text("[struck out: "), *inside, nodes.Text("]")]
            else:
                parent[start : end + 1] = [_INLINE_TAGS[name]("", "", *inside)]
            return True
    return False


def _open_up(app: Sphinx, document: nodes.document) -> None:
    for raw in list(document.findall(nodes.raw)):
        if raw["format"] != "html" or raw not in raw.parent.children:
            continue
        if app.builder.format == "html":
            raw.replace_self(list(_split(raw.astext())))
        elif not _inline_pair(raw):
            parts = list(_printed(BeautifulSoup(raw.astext(), "html.parser")))
            is_inline = isinstance(raw.parent, nodes.TextElement)
            is_blank = all(isinstance(part, nodes.Text) and not part.strip() for part in parts)
            if is_blank and not is_inline:  # a comment, which would leave an empty line
                raw.parent.remove(raw)
            else:
                raw.parent.replace(raw, parts if is_inline else nodes.paragraph("", "", *parts))


def setup(app: Sphinx) -> None:
    """Acts before the formulas and the pictures are seen to."""
    app.connect("doctree-read", _open_up, priority=210)
