"""Neither a progress bar nor the user's home changes what a chapter stores."""

import pytest
from building import python, start_book, write_notebook
from nbformat.v4 import new_output

from tools.book import notebooks
from tools.book.progress import WIDGET, without_bars

BAR = "\r 50%|█████     | 1/2 [00:00<00:00,  9.86it/s]"
WARNING = "cell.py:1: UserWarning: careful [1]\n  warn()\n"


def left_of(name, *writes):
    outputs = [new_output("stream", name=name, text=text) for text in writes]
    return [output.text for output in without_bars(outputs)]


@pytest.mark.parametrize(
    "text",
    [
        f"{BAR}{BAR}\n",
        f"{BAR}\n{BAR}\x1b[A\n\r     \x1b[A{BAR}\n",
        "\r2it [00:00, 236.88it/s, stock=[1, 2]]\r     \r",
        "1 of 2\r2 of 2\r",
        "\r1 of 2\r2 of 2\n",
        "auto.py:21: TqdmWarning: IProgress not found. Please update\n  from .autonotebook\n",
        "Matplotlib is building the font cache; this may take a moment.\n",
    ],
)
def test_progress_on_stderr_is_dropped(text):
    assert left_of("stderr", text[:9], text[9:]) == []


@pytest.mark.parametrize(
    ("bar", "complaint"),
    [(BAR, WARNING), (BAR, "careful\n"), ("\r1 of 2", WARNING), ("", "careful\r\n")],
)
def test_a_complaint_between_bars_is_kept(bar, complaint):
    (text,) = left_of("stderr", bar, complaint, bar)
    assert "careful" in text


def test_what_is_printed_beside_a_bar_is_kept():
    assert left_of("stdout", BAR, "one\n", BAR, "two\n") == ["one\ntwo\n"]
    assert left_of("stdout", "\r1 of 2", "\r2 of 2\n") == ["2 of 2\n"]
    assert left_of("stdout", BAR, "\n", BAR, "\x1b[A\n\r   \x1b[A", "one\n") == ["one\n"]
    assert left_of("stdout", "\n") == ["\n"]


BUSY = f"""
import random, sys
from IPython.display import ProgressBar, clear_output, display
print(random.random(), flush=True)
clear_output(wait=True)
sys.stderr.write({BAR!r}.replace("9.86", str(random.random())))
for text in [{BAR[1:]!r}, "IntProgress(value=0)", "IntSlider(value=0)"]:
    display({{{WIDGET!r}: {{"model_id": str(random.random())}}, "text/plain": text}}, raw=True)
bar = ProgressBar(2)
bar.display()
"""
CAPTURED = """
from comm import create_comm
widget = create_comm(target_name="jupyter.widget", data={"state": {
    "_model_module": "@jupyter-widgets/output", "_model_name": "OutputModel", "outputs": []}})
widget.send({"state": {"msg_id": get_ipython().kernel.get_parent()["header"]["msg_id"]}})
print("in the widget", flush=True)
widget.send({"state": {"msg_id": ""}})
"""


def test_a_busy_chapter_passes_once_refreshed_even_with_no_home(tmp_path, monkeypatch):
    start_book(tmp_path, "corrections", "mine")
    drawing = "import matplotlib.pyplot\nprint('done')"
    cells = [BUSY, "bar.progress = 1", "bar.total;  # quiet", CAPTURED, drawing]
    path = write_notebook(tmp_path / "book/mine.ipynb", "# Mine", *cells)
    for name in ["HOME", "MPLCONFIGDIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"]:
        monkeypatch.setenv(name, str(path / "home"))  # not even root can write below a file
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)
    for command in (["tools.book.notebooks"], ["pytest", "book/mine.ipynb"]):
        run = python(tmp_path, "-m", *command)
        assert run.returncode == 0, run.stdout
    slider, printed = notebooks.outputs(notebooks.read(path))
    assert slider.data == {"text/plain": "IntSlider(value=0)"} and printed.text == "done\n"

    path.write_text(path.read_text("utf-8").replace('"done\\n"', '"other\\n"'), "utf-8")
    assert "1 failed" in python(tmp_path, "-m", "pytest", "book/mine.ipynb").stdout


def test_running_chapters_leaves_no_event_loop_open(tmp_path):
    start_book(tmp_path, "corrections", "mine")
    write_notebook(tmp_path / "book/mine.ipynb", "# Mine", "1 + 1")
    run = python(tmp_path, "-W", "always::ResourceWarning", "-m", "tools.book.notebooks")
    assert run.returncode == 0 and "event loop" not in run.stdout, run.stdout
