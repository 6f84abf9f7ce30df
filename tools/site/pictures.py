"""Turns every picture that Jupyter shows into a file that the site or the PDF can hold."""

import base64
import hashlib
import io
import mimetypes
import os
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote, unquote, unquote_to_bytes

from docutils import nodes
from PIL import Image
from sphinx.application import Sphinx
from sphinx.util import logging

Bundle = Mapping[str, str]  # one picture by MIME type, as a notebook stores it
_TEX_READS = (".png", ".jpg", ".jpeg", ".pdf")


def address(bundle: Bundle) -> str:
    """A picture as a data address."""
    kind = next((kind for kind in bundle if kind.startswith("image/")), next(iter(bundle)))
    content = bundle[kind]
    if content.lstrip().startswith("<"):  # SVG is stored as text
        content = base64.b64encode(content.encode()).decode()
    return f"data:{kind};base64,{''.join(content.split())}"


def attach(text: str, attachments: Mapping[str, Bundle]) -> str:
    """A Markdown cell that holds its pasted pictures itself."""
    for name in sorted(attachments, key=len, reverse=True):
        for spelling in (name, quote(name)):
            text = text.replace(f"attachment:{spelling}", address(attachments[name]))
    return text


def _to_files(app: Sphinx, document: nodes.document) -> None:
    for image in document.findall(nodes.image):
        try:
            image["uri"] = _publishable(app, image["uri"])
        except (OSError, ValueError, subprocess.CalledProcessError) as error:
            logging.getLogger(__name__).warning(
                f"the picture {image['uri'][:40]} cannot be published: {error}",
                location=app.env.docname,
            )


def _publishable(app: Sphinx, uri: str) -> str:
    is_tex = app.builder.format == "latex"
    if uri.startswith("data:"):
        head, _, body = uri.removeprefix("data:").partition(",")
        content = unquote_to_bytes(body)
        content = base64.b64decode(content) if head.endswith(";base64") else content
        kind = head.partition(";")[0]
        suffix = mimetypes.MimeTypes().guess_extension(kind) or f".{kind.rpartition('/')[2]}"
    elif "://" in uri:
        return uri
    else:
        relative, path = app.env.relfn2path(unquote(uri))
        suffix = Path(path).suffix.lower()
        if not is_tex or not os.path.isfile(path):
            return unquote(uri)  # Sphinx copies it, or reports that it is missing
        app.env.note_dependency(relative)
        content = Path(path).read_bytes()
    if is_tex and suffix not in _TEX_READS:
        content, suffix = _for_tex(content, suffix)
    file = Path(app.doctreedir, "pictures", hashlib.sha256(content).hexdigest()[:16] + suffix)
    file.parent.mkdir(parents=True, exist_ok=True)
    if not file.exists():  # a new date would make Sphinx read its other pages again
        file.write_bytes(content)
    return "/" + Path(os.path.relpath(file, app.srcdir)).as_posix()


def _for_tex(content: bytes, suffix: str) -> tuple[bytes, str]:
    if suffix != ".svg":
        converted = io.BytesIO()
        Image.open(io.BytesIO(content)).convert("RGBA").save(converted, "png")
        return converted.getvalue(), ".png"
    if not shutil.which("rsvg-convert"):
        raise ValueError("an SVG picture in the PDF needs rsvg-convert, from librsvg2-bin")
    command = ["rsvg-convert", "--format=pdf"]
    return subprocess.run(command, input=content, capture_output=True, check=True).stdout, ".pdf"


def setup(app: Sphinx) -> None:
    """Acts before Sphinx collects a page's pictures."""
    app.connect("doctree-read", _to_files, priority=230)
