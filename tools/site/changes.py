"""Tells Sphinx which pages to read and write again, since it looks only at their files' dates.

A page can change while its file does not, as when a result that it uses loses its status.
"""

import json
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from ..book import cache

RECORD = ".last-build.json"
_TOOLS = Path(__file__).parent.parent


class Changes:
    """Counts a page as built only once a build has ended without a warning.

    Sphinx warns as it works, so a faulty page that it skipped would pass the next time.
    """

    def __init__(self, app: Sphinx, config: Config) -> None:
        self.sources: Mapping[str, str] = {}  # by page: all that it is made from, but its file
        self._record = app.outdir / RECORD
        self._setup = _setup(app, config)
        app.doctreedir /= app.outdir.name  # the site and the PDF parse different sources
        try:
            self._last = json.loads(self._record.read_bytes())
        except (FileNotFoundError, json.JSONDecodeError):
            self._last = {}
        if self._last.get("setup") != self._setup:
            self._last = {"pages": {}}
            for folder in (app.outdir, app.doctreedir):
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir(parents=True, exist_ok=True)
        app.connect("env-get-outdated", self._to_read)
        app.connect("env-before-read-docs", self._forget)
        app.connect("env-updated", self._to_write, priority=999)
        app.connect("build-finished", self._remember, priority=999)

    def _digests(self) -> dict[str, str]:
        return {name: cache.digest(source) for name, source in self.sources.items()}

    def _to_read(self, *_: Any) -> list[str]:
        before = self._last["pages"]
        return [name for name, now in self._digests().items() if before.get(name) != now]

    def _to_write(self, app: Sphinx, env: BuildEnvironment) -> set[str]:
        """Every page, if a title in their menu has changed, or if a link could have broken."""
        if self._last.get("titles") == _titles(env) and _targets(env) >= set(self._last["targets"]):
            return set()
        return env.found_docs

    def _forget(self, app: Sphinx, env: BuildEnvironment, names: list[str]) -> None:
        self._write(pages={name: now for name, now in self._digests().items() if name not in names})

    def _remember(self, app: Sphinx, failure: Exception | None) -> None:
        if failure is None and not app._warncount:
            env = app.env
            self._write(pages=self._digests(), titles=_titles(env), targets=sorted(_targets(env)))
            in_use = {name for _, name in env.images.values()}
            for image in (app.outdir / "_images").glob("*"):
                if image.name not in in_use:
                    image.unlink()

    def _write(self, **record: Any) -> None:
        self._record.write_text(json.dumps(record | {"setup": self._setup}))


def _setup(app: Sphinx, config: Config) -> str:
    """A hash of what shapes every page."""
    files = [path for path in _TOOLS.rglob("*") if path.suffix not in ("", ".pyc")]
    files += [app.srcdir / name for name in ["_config.yml", "_toc.yml", *config.bibtex_bibfiles]]
    contents = [cache.fingerprint("contents", str(path)) for path in sorted(files)]
    return cache.digest([cache.environment(), contents, config.html_theme_options])


def _titles(env: BuildEnvironment) -> dict[str, str]:
    return {name: title.astext() for name, title in env.titles.items()}


def _targets(env: BuildEnvironment) -> set[str]:
    """All that a link on another page can lead to, with the text that it may borrow."""
    tables = [env.domaindata["std"][name] for name in ("labels", "anonlabels")]
    tables += [env.domaindata[name]["objects"] for name in ("py", "math")]
    targets = {f"{name} {target}" for table in tables for name, target in table.items()}
    for page, metadata in env.metadata.items():
        slugs = metadata.get("myst_slugs", {})
        targets |= {f"{page} {slug} {heading[1:]}" for slug, heading in slugs.items()}
    return targets
