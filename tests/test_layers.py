"""Each layer of the package can be read without those above it."""

import ast

import pytest

from tools.book.notebooks import ROOT


@pytest.mark.parametrize(
    ("layer", "allowed"),
    [
        ("model", set()),
        ("proof", set()),
        ("formulas.py", set()),
        ("theory", {"proof", "formulas"}),
        ("solvers", {"model", "formulas"}),
    ],
)
def test_imports_point_one_way(layer, allowed):
    top = ROOT / "lsp" / layer
    for path in [top] if top.is_file() else top.rglob("*.py"):
        depth = len(path.relative_to(ROOT / "lsp").parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == depth:
                names = [node.module] if node.module else [name.name for name in node.names]
                assert {name.split(".")[0] for name in names} <= allowed, path
