"""Takes progress bars out of a cell's outputs. They differ on each run, and are no warnings."""

import re

from nbformat import NotebookNode
from nbformat.v4 import new_output

WIDGET = "application/vnd.jupyter.widget-view+json"
_TQDM = r"[^\r\n]*?\[\d+:[\d:]+(?:<[\d:?]+)?, (?:[^][\r\n]|\[[^]\r\n]*\])*\] *"
_WIDGET_BAR = re.compile(rf"{_TQDM}|(HBox\(.*)?(Int|Float)Progress\(.*")
_IPYTHON_BAR = re.compile(r"\[[= ]*\] \d+/\d+")
_NOTICE = re.compile(
    r"^.*TqdmWarning: IProgress not found.*\n(  .*\n)?|^Matplotlib is building the font cache.*\n",
    re.M,
)
_CURSOR_UP = "\x1b[A"


def without_bars(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """A cell's other outputs, with each stream in one piece, at the place where it began."""
    kept, streams = [], {}
    for output in outputs:
        if output.output_type != "stream":
            kept += [] if _is_bar(output.get("data", {})) else [output]
        elif output.name in streams:
            streams[output.name].text += output.text
        else:
            streams[output.name] = new_output("stream", name=output.name, text=output.text)
            kept.append(streams[output.name])
    for name, stream in streams.items():
        text = _complaints(stream.text) if name == "stderr" else _without_tqdm(stream.text)
        if text != stream.text and not text.strip():
            kept.remove(stream)
        stream.text = re.sub(r"(?m)^.*\r(?=[^\n])", "", text)  # a line as it was last drawn
    return kept


def _is_bar(data: dict[str, str]) -> bool:
    text = data.get("text/plain", "")
    if WIDGET in data:
        return _WIDGET_BAR.fullmatch(text) is not None
    return "<progress" in data.get("text/html", "") and _IPYTHON_BAR.fullmatch(text) is not None


def _without_tqdm(text: str) -> str:
    text, bars = re.subn(rf"\r{_TQDM}", "", text)
    if bars:
        text = re.sub(r"\r *(?=[\r\x1b])\r?", "", text)  # a bar that erases itself
        while f"\n{_CURSOR_UP}" in text:  # a bar below another
            text = text.replace(f"\n{_CURSOR_UP}", "")
    return text


def _complaints(stderr: str) -> str:
    """What is left without the lines that are redrawn. A warning may follow a bar on its line."""
    text = _without_tqdm(_NOTICE.sub("", stderr))
    lines = re.split(r"\r?\n", text.replace(_CURSOR_UP, ""))
    return "\n".join(
        line.replace("\r", "\n")
        for line in lines
        if "\r" not in line or re.search("Warning: |WARNING|ERROR", line)
    )
