"""Keeps a user's own settings from changing an output. It is also a pytest plugin."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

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
        yield kept | {
            "GIT_CONFIG_GLOBAL": os.devnull,
            "GIT_CONFIG_NOSYSTEM": "1",
            "IPYTHONDIR": empty,
            "JUPYTER_CONFIG_DIR": empty,
            "MATPLOTLIBRC": os.devnull,
            "PYTHONUTF8": "1",
        }


def pytest_configure(config: Any) -> None:
    """Puts the tests, and every kernel and program that they start, under the default settings."""
    stack = ExitStack()
    config.add_cleanup(stack.close)
    settings = stack.enter_context(default_settings())
    stack.enter_context(patch.dict(os.environ, settings, clear=True))
    import matplotlib.font_manager  # noqa: F401  (building its cache would warn in a chapter)
