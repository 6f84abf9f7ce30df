"""Finds sympy's own gcd, lcm and Mod in a formal statement.

sympy rewrites them while it builds a term, at times wrongly: gcd(n, n + 2) is 1. Nothing is left
for the kernel to see, so this reads the source, and follows names from where they are assigned.
"""

import ast
from collections.abc import Iterable, Iterator
from contextlib import suppress

from .cells import statements

_REWRITTEN = {"gcd", "lcm", "Mod"}
_SAFE_MODULES = {"lsp", "math"}


def rewritten_claim(sources: Iterable[str]) -> str | None:
    """The code of the first term that one of them reaches in a `Claim`, if there is one."""
    tainted: set[str] = set()
    for source in sources:
        for node in _in_running_order(source):
            if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("Claim"):
                parts = [
                    *node.args,
                    *(word.value for word in node.keywords if word.arg != "example"),
                ]
                if culprit := next(filter(None, (_culprit(part, tainted) for part in parts)), None):
                    return culprit
            _follow(node, tainted)
    return None


def _in_running_order(source: str) -> Iterator[ast.AST]:
    with suppress(SyntaxError):  # a cell that is not Python makes no claim
        for statement in statements(source):
            nodes = (node for node in ast.walk(statement) if hasattr(node, "lineno"))
            yield from sorted(nodes, key=lambda x: (x.end_lineno, not isinstance(x, ast.expr)))


def _follow(node: ast.AST, tainted: set[str]) -> None:
    match node:
        case ast.ImportFrom(module=str(module)):
            for alias in node.names:
                if module.startswith("sympy") and alias.name in {*_REWRITTEN, "*"}:
                    tainted |= _REWRITTEN if alias.name == "*" else {alias.asname or alias.name}
                else:
                    tainted.discard(alias.asname or alias.name)
        case ast.FunctionDef() if _culprit(node, tainted):
            tainted.add(node.name)
        case ast.Call(func=ast.Attribute(ast.Name(name), "append" | "extend" | "update")):
            if _culprit(node, tainted):
                tainted.add(name)
        case ast.Assign() | ast.AugAssign() | ast.AnnAssign() if node.value:
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names = [x for target in targets for x in ast.walk(target) if isinstance(x, ast.Name)]
            if _culprit(node.value, tainted):
                tainted.update(name.id for name in names)
            elif isinstance(node, ast.Assign):
                tainted.difference_update(x.id for x in names if isinstance(x.ctx, ast.Store))


def _culprit(term: ast.AST, tainted: set[str]) -> str | None:
    for node in ast.walk(term):
        match node:
            case ast.Attribute(value=owner, attr=name) if name in _REWRITTEN:
                if ast.unparse(owner) not in _SAFE_MODULES:
                    return ast.unparse(node)
            case ast.BinOp(op=ast.Mod()):
                return ast.unparse(node)
            case ast.Name(id=name) if name in tainted:
                return name
    return None
