"""Finds what was decided before a formal statement could hold it.

sympy rewrites its own gcd, lcm and Mod while it builds a term, at times wrongly: gcd(n, n + 2) is
1. Python's `x == 0` compares how two terms are written, and is False. Nothing is left for the
kernel to see, so this reads the source, and follows names from where they are assigned.
"""

import ast
from collections.abc import Iterable, Iterator
from contextlib import suppress

from .cells import statements

_REWRITTEN = {"gcd", "lcm", "Mod"}
_SAFE_MODULES = {"lsp", "math"}
_CONNECTIVES = {"And", "Or", "Not", "Implies", "Equivalent", "Xor", "Nand", "Nor", "ITE"}
_TAKE_CONDITIONS = {*_CONNECTIVES, "Piecewise"}
_OPERATORS = ast.BitAnd | ast.BitOr | ast.BitXor | ast.RShift | ast.LShift
_CONTAINERS = {"list", "tuple", "zip"}
_BY_SYMPY = (
    "sympy's gcd, lcm or Mod, which rewrite themselves, at times wrongly: "
    "use lsp.gcd or lsp.remainder"
)
_BY_PYTHON = (
    "Python's == or !=, which is True or False before sympy sees it: use lsp.equal or sympy.Ne"
)


def rewritten_claim(sources: Iterable[str]) -> str | None:
    """The code of the first such term that reaches a `Claim`, with the cause and the cure."""
    names = _Names()
    for source in sources:
        for node in _in_running_order(source):
            if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("Claim"):
                words = [word.value for word in node.keywords if word.arg != "example"]
                for culprit, cause in names.culprits(*node.args, *words):
                    return f"{ast.unparse(culprit)}, and so from {cause}"
            names.follow(node)
    return None


def _in_running_order(source: str) -> Iterator[ast.AST]:
    with suppress(SyntaxError):  # a cell that is not Python makes no claim
        for statement in statements(source):
            nodes = (node for node in ast.walk(statement) if hasattr(node, "lineno"))
            yield from sorted(nodes, key=lambda x: (x.end_lineno, not isinstance(x, ast.expr)))


class _Names:
    """What the code so far has put in each name."""

    def __init__(self) -> None:
        self._spoilt: dict[str, str] = {}  # with the cause
        self._compared: set[str] = set()  # harmless, until one is used as a condition
        self._imported: dict[str, str] = {}  # with the name that it has in its module

    def follow(self, node: ast.AST) -> None:
        match node:
            case ast.ImportFrom(module=str(module)):
                for alias in node.names:
                    name = alias.asname or alias.name
                    self._forget(name)
                    self._imported[name] = alias.name
                    if module.startswith("sympy") and alias.name in {*_REWRITTEN, "*"}:
                        spoilt = _REWRITTEN if name == "*" else [name]
                        self._spoilt |= dict.fromkeys(spoilt, _BY_SYMPY)
            case ast.FunctionDef():
                exits = [x for x in ast.walk(node) if isinstance(x, ast.Return | ast.Yield)]
                self._store([node.name], node, [x.value for x in exits])
            case ast.Call(func=ast.Attribute(ast.Name(name), "append" | "extend" | "update")):
                self._store([name], node, node.args)
            case ast.Assign() | ast.AugAssign() | ast.AnnAssign() if node.value:
                is_plain = isinstance(node, ast.Assign)
                targets = ast.Tuple(node.targets if is_plain else [node.target])
                names = [x for x in ast.walk(targets) if isinstance(x, ast.Name)]
                replaced = [x.id for x in names if is_plain and isinstance(x.ctx, ast.Store)]
                term = node if isinstance(node, ast.AugAssign) else node.value
                self._store([x.id for x in names], term, [node.value], replaced)

    def _store(
        self, names: list[str], term: ast.AST, values: list[ast.expr], replaced: Iterable[str] = ()
    ) -> None:
        causes = [cause for _, cause in self.culprits(term)]
        is_compared = any(self._comparisons(*values))
        for name in replaced:
            self._forget(name)
        if causes:
            self._spoilt |= dict.fromkeys(names, causes[0])
        if is_compared:
            self._compared.update(names)

    def _forget(self, name: str) -> None:
        self._spoilt.pop(name, None)
        self._compared.discard(name)

    def culprits(self, *terms: ast.AST) -> Iterator[tuple[ast.AST, str]]:
        """The parts of some terms that no claim may hold, each with the cause."""
        for node in (node for term in terms for node in ast.walk(term)):
            match node:
                case ast.Attribute(value=owner, attr=name) if name in _REWRITTEN:
                    if ast.unparse(owner) not in _SAFE_MODULES:
                        yield node, _BY_SYMPY
                case ast.BinOp(op=ast.Mod()) | ast.AugAssign(op=ast.Mod()):
                    yield node, _BY_SYMPY
                case ast.Name(id=name) if name in self._spoilt:
                    yield node, self._spoilt[name]
            yield from ((found, _BY_PYTHON) for found in self._comparisons(*self._conditions(node)))

    def _conditions(self, node: ast.AST) -> list[ast.expr]:
        """The operands of a node, if it reads them as formulas."""
        match node:
            case ast.Call(ast.Attribute(attr=name) | ast.Name(name), operands):
                return operands if self._imported.get(name, name) in _TAKE_CONDITIONS else []
            case ast.BinOp(left, op, right) | ast.AugAssign(left, op, right):
                return [left, right] if isinstance(op, _OPERATORS) else []
            case ast.UnaryOp(ast.Invert(), operand):
                return [operand]
        return []

    def _comparisons(self, *values: ast.expr | None) -> Iterator[ast.expr]:
        """Each `==` or `!=` whose answer is one of the values, or is listed in one."""
        for value in values:
            match value:
                case ast.Compare(ops=ops) if any(isinstance(op, ast.Eq | ast.NotEq) for op in ops):
                    yield value
                case ast.Name(name) if name in self._compared:
                    yield value
                case ast.Call(ast.Name(name), parts) if name in _CONTAINERS:
                    yield from self._comparisons(*parts)
                case ast.Tuple(parts) | ast.List(parts) | ast.BoolOp(values=parts):
                    yield from self._comparisons(*parts)
                case ast.IfExp(body=one, orelse=other) | ast.BinOp(one, ast.Add(), other):
                    yield from self._comparisons(one, other)
                case (
                    ast.Starred(part)
                    | ast.Subscript(part)
                    | ast.Call(part)
                    | ast.Lambda(body=part)
                    | ast.UnaryOp(ast.Not(), part)
                    | ast.ListComp(part)
                    | ast.GeneratorExp(part)
                ):
                    yield from self._comparisons(part)
