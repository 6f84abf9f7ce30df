"""`lsp` works outside the checkout, without the book's toolchain."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
import venv
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from tools.book import notebooks
from tools.book.notebooks import ROOT

pytestmark = pytest.mark.install


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def new_python(folder):
    venv.create(folder / "env", with_pip=True)
    return folder / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository with the working tree's files, so that uncommitted changes are tested too."""
    folder = tmp_path_factory.mktemp("source")
    for name in ["lsp", "tools", "tests", "book"]:
        shutil.copytree(ROOT / name, folder / name)
    for name in ["pyproject.toml", "README.md", "LICENSE", ".gitignore"]:
        shutil.copy(ROOT / name, folder)
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-m", "test", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(source):
    run(sys.executable, "-m", "build", "--wheel", cwd=source)
    (path,) = (source / "dist").glob("*.whl")
    return path


def test_the_wheel_is_typed_and_licensed_and_holds_only_lsp(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        metadata = archive.read(next(name for name in names if name.endswith("METADATA")))
    assert "lsp/py.typed" in names and any(name.endswith("LICENSE") for name in names)
    assert b"License-Expression: MIT" in metadata
    assert all(name.startswith(("lsp/", "lsp_companion-")) for name in names)


@pytest.mark.parametrize(
    ("origin", "chapters"), [("wheel", notebooks.listed()), ("git", notebooks.listed()[:2])]
)
def test_chapters_run_on_the_installed_package(origin, chapters, source, wheel, tmp_path):
    python = new_python(tmp_path)
    target = wheel if origin == "wheel" else f"git+{source.as_uri()}"
    run(python, "-m", "pip", "install", "-c", ROOT / "requirements.txt", target, cwd=tmp_path)
    installed = run(python, "-m", "pip", "list", "--format=freeze", cwd=tmp_path).lower()
    assert not any(tool in installed for tool in ["jupyter", "sphinx", "ipython", "pytest"])
    assert str(tmp_path) in run(python, "-c", "import lsp; print(lsp.__file__)", cwd=tmp_path)

    def run_chapter(path):
        cells = [cell.source for cell in notebooks.code_cells(notebooks.read(path))]
        script = tmp_path / f"chapter-{path.stem}.py"
        script.write_text("\n".join(cells), encoding="utf-8")
        run(python, "-W", "error", script, cwd=tmp_path)

    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        list(pool.map(run_chapter, chapters))


def oldest_requirements():
    """Exactly the minimum versions of the dependencies, and the tools that the tests import."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    minimums = dict(line.split(">=") for line in settings["project"]["dependencies"])
    tools = set(settings["dependency-groups"]["book"]) - {"jupyterlab", "mypy", "ruff"}
    return [f"{name}=={version}" for name, version in minimums.items()] + sorted(tools)


def is_about_the_package(test_file):
    """Whether it imports `lsp`, and needs neither the checkout nor a built book."""
    code = test_file.read_text(encoding="utf-8")
    imports = " ".join(re.findall(r"^(?:from|import) .*", code, re.MULTILINE))
    words = set(re.findall(r"\w+", imports))
    return "lsp" in words and not words & {"ROOT", "building", "playwright"}


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="the minimum versions predate this Python")
def test_the_package_passes_its_tests_on_the_minimum_versions(source, wheel, tmp_path):
    python = new_python(tmp_path)
    run(python, "-m", "pip", "install", "--no-compile", wheel, *oldest_requirements(), cwd=tmp_path)
    for name in ["tests", "tools"]:  # not lsp, so that the installed one is tested
        shutil.copytree(source / name, tmp_path / name)
    shutil.copy(source / "pyproject.toml", tmp_path)
    files = sorted(filter(is_about_the_package, (tmp_path / "tests").rglob("test_*.py")))
    assert {"test_many_products.py", "test_figures.py"} <= {path.name for path in files}
    run(python, "-m", "pytest", "-q", "-n", "auto", "--maxprocesses=4", *files, cwd=tmp_path)
    run(python, "-m", "pytest", "-q", "--pyargs", "lsp", cwd=tmp_path)
