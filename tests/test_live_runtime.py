"""Building and serving the browser's runtime, with stand-ins for the downloads."""

import json
import re
import sys
import zipfile
from urllib.request import ProxyHandler, build_opener

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tools.book.notebooks import ROOT, BookError
from tools.live import RUNTIME_FOLDER, downloads, python, runtime, serve


def test_the_browser_runs_the_versions_that_the_book_is_built_with():
    required = re.findall(r"^\S+==\S+", (ROOT / "requirements.txt").read_text("utf-8"), re.M)
    assert set(downloads.PINS["pip"]) <= set(required), "update tools/live/pins.toml"


def test_a_missing_program_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(python, "CACHE", tmp_path)
    with pytest.raises(BookError, match="node and npm cannot be found"):
        python.prepared()


def test_a_download_is_checked_and_kept(tmp_path, monkeypatch):
    def registry_does(code):
        monkeypatch.setattr(downloads, "_command", lambda _: [sys.executable, "-c", code])

    monkeypatch.setitem(downloads.PINS, "npm", {"it@1": downloads.checksum(b"right")})
    registry_does("open('it.tgz', 'w').write('wrong')")
    with pytest.raises(BookError, match=f"it@1 has the SHA-256 {downloads.checksum(b'wrong')}"):
        downloads.fetch("npm", "it@1", tmp_path)
    assert list(tmp_path.iterdir()) == []

    registry_does("open('it.tgz', 'w').write('right')")
    kept = downloads.fetch("npm", "it@1", tmp_path)
    registry_does("raise SystemExit('no network')")
    assert downloads.fetch("npm", "it@1", tmp_path).read_bytes() == b"right"

    kept.write_bytes(b"damaged")
    with pytest.raises(BookError, match="could not download it@1.\nno network"):
        downloads.fetch("npm", "it@1", tmp_path)


def test_the_runtime_holds_all_of_lsp_and_only_the_files_that_chapters_name(tmp_path, monkeypatch):
    root, site = tmp_path / "root", tmp_path / "site"
    wanted = ["lsp/new/deep.py", "lsp/data.csv", "book/helper.py", "book/a.csv", "data/b.csv"]
    unwanted = ["lsp/__pycache__/a.pyc", "book/unnamed.csv", "book/.hidden", "../outside.csv"]
    for name in [*wanted, *unwanted, "../site/index.html", "../python/pyodide.js"]:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text("")
    (root / "book/big.csv").write_bytes(bytes(runtime.MAX_COMPANION_BYTES + 1))
    (root / "_toc.yml").write_text("format: jb-book\nroot: book/one\n")
    code = "'a.csv', '../data/b.csv', '.hidden', '../../outside.csv', 'big.csv'"
    nbformat.write(new_notebook(cells=[new_code_cell(code)]), root / "book/one.ipynb")
    monkeypatch.setattr(runtime, "prepared", lambda: tmp_path / "python")

    def installed():
        runtime.install(site, root)
        return json.loads((site / RUNTIME_FOLDER / "manifest.json").read_text())["sources"]

    name = installed()
    with zipfile.ZipFile(site / RUNTIME_FOLDER / name) as archive:
        held = {entry for entry in archive.namelist() if entry.startswith("book/")}
    assert held == {f"book/{name}" for name in wanted}
    assert installed() == name
    (root / "lsp/data.csv").write_text("changed")
    assert installed() != name  # or a browser could keep the old one


def test_the_server_serves_and_explains_a_port_that_it_cannot_have(tmp_path):
    (tmp_path / "index.html").write_text("here")
    with serve.serving(tmp_path) as address:
        with build_opener(ProxyHandler({})).open(address) as response:
            assert response.read() == b"here"
        with pytest.raises(SystemExit, match="cannot serve on port .* PORT="):
            serve.main(address.rpartition(":")[2])
    with pytest.raises(SystemExit, match="a port is a number"):
        serve.main("eighty")
