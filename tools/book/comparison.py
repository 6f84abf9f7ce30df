"""A pytest plugin under which nbval sees the outputs that `make refresh` would store."""

from collections.abc import Iterator
from typing import Any
from unittest.mock import patch

import pytest
from IPython.core.displayhook import DisplayHook
from IPython.core.inputtransformer2 import TransformerManager
from nbval import plugin as nbval

from .progress import without_bars

_OUTPUTS = ("stream", "display_data", "execute_result")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Iterator[None]:
    if not isinstance(item, nbval.IPyNbCell):
        return (yield)
    with (
        patch.object(nbval, "coalesce_streams", without_bars),
        patch.object(item.parent, "get_kernel_message", _Screen(item).next_message),
    ):
        return (yield)


class _Screen:
    """Obeys `clear_output`, a final semicolon and a widget that captures. nbval does not."""

    def __init__(self, cell: nbval.IPyNbCell) -> None:
        self._cell = cell
        self._receive = cell.parent.get_kernel_message
        self._capturing: dict[str, bool] = {}  # by widget
        self._is_stale = False

    def _is_quiet(self) -> bool:
        code = TransformerManager().transform_cell(self._cell.cell.source)
        return DisplayHook.semicolon_at_end_of_expression(code)

    def next_message(self, **options: Any) -> dict[str, Any]:
        while True:
            message = self._receive(**options)
            kind, content = message["msg_type"], message["content"]
            if kind == "comm_msg" and "msg_id" in (state := content["data"].get("state", {})):
                self._capturing[content["comm_id"]] = bool(state["msg_id"])
            if kind not in (*_OUTPUTS, "clear_output"):
                return message
            if any(self._capturing.values()) or (kind == "execute_result" and self._is_quiet()):
                continue
            is_output = kind in _OUTPUTS
            if self._is_stale if is_output else not content["wait"]:
                self._cell.test_outputs.clear()
            self._is_stale = not is_output and content["wait"]
            if is_output:
                return message
