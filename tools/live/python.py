"""Pyodide and the wheels, trimmed and compiled for the browser: ``python -m tools.live.python``."""

import io
import shutil
import sys
import tarfile
import zipfile
from collections.abc import Mapping
from fnmatch import fnmatch
from pathlib import Path
from tempfile import TemporaryDirectory

from ..book.notebooks import ROOT, BookError
from . import downloads
from .downloads import PINS, PINS_FILE

CACHE = ROOT / "_build" / "live"
_COMPILER = Path(__file__).with_name("compile.mjs")

# Some hosts do not serve .mjs as JavaScript, so those files are renamed.
_FROM_PYODIDE = {
    "pyodide.mjs": "pyodide.js",
    "pyodide.asm.mjs": "pyodide.asm.js",
    "pyodide.asm.wasm": "pyodide.asm.wasm",
    "pyodide-lock.json": "pyodide-lock.json",
}
_UNUSED = ["*/tests/*", "*/benchmarks/*", "*.data/*", "*.pyi", "z3/include/*", "z3/lib/*.so.*"]
# Of Pygments' hundreds of lexers, IPython can only want these.
_LEXERS = "pygments/lexers/"
_USED_LEXERS = ("__init__.py", "_mapping.py", "python.py")


def prepared() -> Path:
    """A folder with Pyodide and the wheels, which is built again only when its recipe changes."""
    recipe = b"".join(path.read_bytes() for path in (PINS_FILE, Path(__file__), _COMPILER))
    built = CACHE / f"python-{downloads.checksum(recipe)[:12]}"
    if not built.exists():
        downloads.require_programs()
        print("Preparing Python for the browser. This is done once.", flush=True)
        for earlier in CACHE.glob("python-*"):
            shutil.rmtree(earlier)
        CACHE.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=CACHE) as scratch:
            _build(Path(scratch)).rename(built)
    return built


def _build(scratch: Path) -> Path:
    cache, result = CACHE / "downloads", scratch / "result"
    result.mkdir()
    (pyodide,) = PINS["npm"]
    with tarfile.open(downloads.fetch("npm", pyodide, cache)) as archive:
        for name in [*_FROM_PYODIDE, "python_stdlib.zip"]:
            (scratch / name).write_bytes(archive.extractfile(f"package/{name}").read())
    for name, published in _FROM_PYODIDE.items():
        shutil.copy(scratch / name, result / published)

    files = {}
    for package in PINS["pip"]:
        with zipfile.ZipFile(downloads.fetch("pip", package, cache)) as wheel:
            files |= {name: wheel.read(name) for name in wheel.namelist() if _is_used(name)}
    (scratch / "packages.zip").write_bytes(zipped(files, zipfile.ZIP_STORED))
    archives = ["python_stdlib.zip", "packages.zip"]
    downloads.run("compile the packages", "node", _COMPILER, *archives, folder=scratch)
    for name in archives:
        with zipfile.ZipFile(scratch / f"compiled-{name}") as compiled:
            files = {entry: compiled.read(entry) for entry in compiled.namelist()}
        (result / name).write_bytes(zipped(files))
    return result


def _is_used(name: str) -> bool:
    if name.startswith(_LEXERS):
        return name.removeprefix(_LEXERS) in _USED_LEXERS
    return not any(fnmatch(name, pattern) for pattern in _UNUSED)


def zipped(files: Mapping[str, bytes], compression: int = zipfile.ZIP_DEFLATED) -> bytes:
    """An archive with no dates in it, so that the same files give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name], compression)
    return buffer.getvalue()


if __name__ == "__main__":
    try:
        prepared()
    except BookError as error:
        sys.exit(f"error: {error}")
