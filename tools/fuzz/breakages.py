"""The ways to break a guard of the core. Most come from its syntax tree, so that none is missed."""

import ast
import copy
import inspect
from collections.abc import Iterator
from types import CodeType, ModuleType
from typing import NamedTuple

from lsp.proof.core import calculus, ground, kernel, meaning, normal, smt, terms

MODULES = (terms, meaning, normal, calculus, kernel, ground, smt)
_TRUE, _FALSE = ast.Constant(True), ast.Constant(False)


class Breakage(NamedTuple):
    """One function of the core, with `old` replaced by `new`."""

    module: ModuleType
    path: tuple[str, ...]  # the function's name, after that of its class
    old: str
    new: str
    source: str  # of the broken function

    def __str__(self) -> str:
        place = ".".join([self.module.__name__.rpartition(".")[2], *self.path])
        return f"{place}: {self.old} => {self.new}"

    def apply(self) -> None:
        """Changes the function in memory, for all who have imported it."""
        function = self.module
        for name in self.path:
            function = getattr(function, name)
        constants = compile(self.source, "<broken>", "exec").co_consts
        codes = [code for code in constants if isinstance(code, CodeType)]
        inspect.unwrap(function).__code__ = next(x for x in codes if x.co_name == self.path[-1])
        for module in MODULES:
            for cached in vars(module).values():
                getattr(cached, "cache_clear", lambda: None)()


def functions() -> Iterator[tuple[ModuleType, tuple[str, ...], ast.FunctionDef]]:
    """Those of the core, and the methods of its classes."""
    for module in MODULES:
        for node in ast.parse(inspect.getsource(module)).body:
            is_class = isinstance(node, ast.ClassDef)
            for inner in node.body if is_class else [node]:
                if isinstance(inner, ast.FunctionDef):
                    yield module, (node.name,) * is_class + (inner.name,), inner


def _changes(node: ast.AST, module: ModuleType) -> Iterator[tuple[ast.AST, ast.AST]]:
    """Each part of the node that may be a guard, with what makes it do nothing."""
    match node:
        case ast.Raise():
            yield node, ast.Pass()
        case ast.Expr(value=ast.Call(func=called)) if "require" in ast.unparse(called):
            yield node, ast.Pass()
        case ast.If(test=ast.BoolOp(op=ast.Or(), values=reasons), body=[ast.Raise()]):
            yield from ((reason, _FALSE) for reason in reasons)
        case ast.BoolOp(op=ast.And(), values=conditions):
            yield from ((x, _TRUE) for x in conditions if ":=" not in ast.unparse(x))
        case ast.match_case(guard=ast.expr() as guard) if not isinstance(guard, ast.BoolOp):
            yield guard, _TRUE
        case ast.comprehension(ifs=[condition]):
            yield condition, _TRUE
        case ast.If(body=[ast.Raise()]):
            pass
        case ast.IfExp(test=condition) | ast.If(test=condition):
            is_simple = not isinstance(getattr(condition, "op", None), ast.And)
            yield from [(condition, _TRUE)] * (is_simple and ":=" not in ast.unparse(condition))
            yield from [(condition, _FALSE)] * isinstance(node, ast.IfExp)
        case ast.Call(func=ast.Name(id="implies"), args=[_, conclusion]):
            yield node, conclusion
        case ast.Call(func=ast.Name(id="both"), args=[_, _, *_]) if module is meaning:
            yield from ((part, ast.Name("TRUE")) for part in node.args)
        case ast.Call(func=ast.Name(id="_fact"), args=[_, hypotheses, *parents]):
            nothing = ast.Starred(ast.List([]))
            yield from ((parent, nothing) for parent in parents)
            yield from ((source.value, ast.Constant("")) for source in node.keywords)
            if not isinstance(hypotheses, ast.List):
                yield hypotheses, ast.List([])
        case ast.List(elts=parts, ctx=ast.Load()) if module is kernel:
            yield from ((part, ast.Starred(ast.List([]))) for part in parts)


def _spelled(function: ast.FunctionDef, old: ast.AST, new: ast.AST) -> str:
    class Replace(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            return new if node is copies[id(old)] else self.generic_visit(node)

    copies: dict[int, ast.AST] = {}
    return ast.unparse(Replace().visit(copy.deepcopy(function, copies)))


def derived() -> Iterator[Breakage]:
    """Every refusal, side condition, premise, hypothesis and parent, taken out in turn."""
    for module, path, function in functions():
        for old, new in (pair for node in ast.walk(function) for pair in _changes(node, module)):
            shown = ast.unparse(old), ast.unparse(new)
            yield Breakage(module, path, *shown, _spelled(function, old, new))


def written(place: str, old: str, new: str) -> Breakage:
    """A change to the text of a function, as `ast.unparse` spells it."""
    for module, path, function in functions():
        source = ast.unparse(function)
        breakage = Breakage(module, path, old, new, source.replace(old, new))
        if str(breakage).startswith(f"{place}:") and source.count(old) == 1:
            return breakage
    raise LookupError(f"{place} no longer has exactly one {old!r}")
