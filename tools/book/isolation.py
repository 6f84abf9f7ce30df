"""Keeps a user's own settings from changing an output. It is also a pytest plugin."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any
from unittest.mock import patch

pytest_plugins = ["tools.book.comparison"]

_DROPPED = (
    "COLUMNS",
    "MPLBACKEND",
    "MPMATH_",
    "PYTHONBREAKPOINT",
    "PYTHONDEVMODE",
    "PYTHONINTMAXSTRDIGITS",
    "PYTHONIOENCODING",
    "PYTHONOPTIMIZE",
    "PYTHONSTARTUP",
    "PYTHONWARN",
    "SYMPY_",
)


@contextmanager
def default_settings() -> Iterator[dict[str, str]]:
    """Environment variables under which Python, IPython, matplotlib and git are as installed."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        kept = {name: value for name, value in os.environ.items() if not name.startswith(_DROPPED)}
        caches = _folder_for_caches() or Path(empty)
        yield kept | {
            "GIT_CONFIG_GLOBAL": os.devnull,
            "GIT_CONFIG_NOSYSTEM": "1",
            "IPYTHONDIR": empty,
            "JUPYTER_CONFIG_DIR": empty,
            "JUPYTER_RUNTIME_DIR": empty,
            "MATPLOTLIBRC": os.devnull,
            "MPLCONFIGDIR": str(caches / "matplotlib"),
            "PYTHONUTF8": "1",
            "XDG_CACHE_HOME": str(caches),
        }


def _folder_for_caches() -> Path | None:
    """One that can be written and that lasts, since listing the fonts takes seconds."""
    usual = Path(os.getenv("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    build = Path(__file__).resolve().parents[2] / "_build"
    has_home = usual.is_absolute() and os.path.isdir(usual.parent)
    for folder in [usual] * has_home + [build / "caches"]:
        with suppress(OSError):
            (folder / "matplotlib").mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=folder / "matplotlib").close()
            return folder
    return None


def pytest_configure(config: Any) -> None:
    """Puts the tests, and every kernel and program that they start, under the default settings."""
    stack = ExitStack()
    config.add_cleanup(stack.close)
    settings = stack.enter_context(default_settings())
    stack.enter_context(patch.dict(os.environ, settings, clear=True))
    import matplotlib.font_manager  # noqa: F401  (building its cache would warn in a chapter)
