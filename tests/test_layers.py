"""Each layer of the package can be read without those above it."""

import ast
import re
import sys
from importlib.util import resolve_name

import pytest

from tools.book.notebooks import ROOT

CORE = "lsp.proof.core"
LAYERS = {
    "lsp.model": [],
    "lsp.proof": [],
    "lsp.formulas": [],
    "lsp.theory": ["lsp.proof", "lsp.formulas"],
    "lsp.solvers": ["lsp.model", "lsp.formulas"],
    "lsp.figures": ["lsp.model", "lsp.proof", "lsp.formulas", "lsp.theory", "lsp.solvers"],
}


def is_within(name, *packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


def imports(root):
    """Each module of the package, with the full name of each thing that it imports."""
    for path in (root / "lsp").rglob("*.py"):
        module = ".".join(path.relative_to(root).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((module, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                written = "." * node.level + (node.module or "")
                source = resolve_name(written, module.rpartition(".")[0])
                yield from ((module, f"{source}.{alias.name}") for alias in node.names)


def is_allowed(module, name):
    if is_within(module, CORE):
        return is_within(name, CORE, "z3", *sys.stdlib_module_names)
    if is_within(name, "lsp") and module != "lsp.__init__":
        layer = ".".join(module.split(".")[:2])
        return is_within(name, layer, *LAYERS[layer])
    return not is_within(name, "tools", "nbformat")


def faults(root):
    return [pair for pair in imports(root) if not is_allowed(*pair)]


def test_imports_point_one_way():
    assert faults(ROOT) == []


def test_every_layer_is_read_and_only_the_core_is_called_so():
    """A core that moved would escape its rule."""
    modules = {module for module, _ in imports(ROOT)}
    assert all(any(is_within(module, layer) for module in modules) for layer in LAYERS)
    assert all(is_within(module, CORE) for module in modules if "core" in module.split("."))


@pytest.mark.parametrize(
    ("file", "code", "is_sound"),
    [
        ("model/a.py", "from ..proof import prove", False),
        ("model/a.py", "from lsp.proof import prove", False),
        ("model/a.py", "def f():\n    import lsp.solvers.limits", False),
        ("model/a.py", "import lsp", False),
        ("model/__init__.py", "from .. import formulas", False),
        ("formulas.py", "from lsp import model", False),
        ("proof/page/a.py", "from tools.book import notebooks", False),
        ("solvers/a/b.py", "from ... import formulas\nimport lsp.model, numpy", True),
        ("proof/core/a.py", "import sympy", False),
        ("proof/core/a/b.py", "from z3x import y", False),
        ("proof/core/__init__.py", "from ..errors import Refuted", False),
        ("proof/core/a.py", "from lsp.proof import core_helpers", False),
        ("proof/core/a.py", "import z3, os.path\nfrom . import b\nimport lsp.proof.core.c", True),
    ],
)
def test_each_way_to_import_is_seen(tmp_path, file, code, is_sound):
    path = tmp_path / "lsp" / file
    path.parent.mkdir(parents=True)
    path.write_text(code)
    assert (faults(tmp_path) == []) == is_sound


def test_the_page_on_trust_gives_the_size_of_what_is_trusted():
    page = (ROOT / "book" / "trust.md").read_text(encoding="utf-8")
    sizes = {
        tuple(re.findall("`(.*?)`", names)): int(size.replace(",", ""))
        for names, size in re.findall(r"^\| (`.*?`) \| ([\d,]+) \|", page, re.MULTILINE)
    }
    proof = ROOT / "lsp" / "proof"
    assert {(f"core/{path.name}",) for path in proof.glob("core/[a-z]*.py")} < sizes.keys()
    for names, size in sizes.items():
        files = [file for name in names for file in [proof / name, *proof.glob(f"{name}/**/*.py")]]
        lines = sum(file.read_bytes().count(b"\n") for file in files if file.is_file())
        assert size == pytest.approx(lines, rel=0.05), names
