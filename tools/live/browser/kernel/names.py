"""A chapter's variables, some of which are lost because what makes them cannot run here."""

import ast
import builtins
import dis
from collections import deque
from collections.abc import Iterator
from random import Random
from types import CodeType
from typing import Any

_CONTAINERS = (list, dict, set, deque)
_CHANGING_METHODS = {
    *("add", "append", "appendleft", "clear", "discard", "extend", "insert", "pop", "popitem"),
    *("popleft", "remove", "reverse", "setdefault", "sort", "subtract", "update"),
}


class Unavailable(BaseException):
    """The code needs something that is not here. A cell's `except Exception` must not hide that."""


class Names(dict[str, Any]):
    """Variables by name. Reading a lost one raises `Unavailable`, with what it needed."""

    def __init__(self) -> None:
        super().__init__(vars(builtins), __name__="__main__")  # keeps __missing__ out of loops
        self._lost: dict[str, str] = {}
        self._functions: dict[str, ast.FunctionDef] = {}

    def __missing__(self, name: str) -> Any:
        raise Unavailable(self._lost[name])  # or KeyError, which Python turns into NameError

    def note(self, statement: ast.stmt) -> None:
        """Remembers a function, since a call that cannot finish loses what its body changes."""
        if isinstance(statement, ast.FunctionDef):
            self._functions[statement.name] = statement

    def lose(self, statement: ast.stmt, code: CodeType, need: str) -> None:
        """Forgets all that a statement would have set or changed, had it been able to finish."""
        bound = {step.argval for step in dis.get_instructions(code) if step.opname == "STORE_NAME"}
        changed = {name for node in self._reach(statement, set()) for name in self._changed(node)}
        for name in bound | changed:
            self.pop(name, None)
            self._lost[name] = need

    def _reach(self, tree: ast.AST, seen: set[str]) -> Iterator[ast.AST]:
        """The nodes of some code, and of the chapter's functions that it mentions."""
        for node in ast.walk(tree):
            yield node
            if isinstance(node, ast.Name) and node.id in self._functions and node.id not in seen:
                seen.add(node.id)
                yield from self._reach(self._functions[node.id], seen)

    def _changed(self, node: ast.AST) -> list[str]:
        match node:
            case ast.Global(names):
                return names
            case ast.Name(name) if isinstance(self.get(name), Iterator | Random):
                return [name]  # merely using one of these moves it on
            case ast.Subscript() | ast.Attribute() if not isinstance(node.ctx, ast.Load):
                return _owner(node)
            case ast.Attribute(attr=method) if method in _CHANGING_METHODS:
                return [name for name in _owner(node) if isinstance(self.get(name), _CONTAINERS)]
        return []


def _owner(node: ast.expr) -> list[str]:
    """The ``a`` of ``a.b[c]``, if there is one."""
    while isinstance(node, ast.Subscript | ast.Attribute):
        node = node.value
    return [node.id] if isinstance(node, ast.Name) else []
