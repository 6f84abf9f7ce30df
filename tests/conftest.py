import os
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import settings

from tools.book import notebooks

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")

# The stored chapter keeps the outputs of its release. Its own tests refresh a copy first.
collect_ignore = ["data"]

# Each module goes to one worker. A long one that started last would leave the others idle.
LONGEST = ["test_live_browser.py", "test_site.py", "test_rerun.py", "test_build.py"]


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")


def pytest_sessionstart(session):
    """Names a damaged chapter in one line, where nbval would give a traceback."""
    if not hasattr(session.config, "workerinput"):
        try:
            for path in sorted(Path(session.config.rootpath, "book").glob("*.ipynb")):
                notebooks.read(path)
        except notebooks.BookError as error:
            raise pytest.UsageError(str(error)) from None


def pytest_collection_modifyitems(items):
    rank = {name: place for place, name in enumerate(LONGEST)}
    items.sort(key=lambda item: rank.get(item.path.name, len(rank)))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"skipped under --no-skips: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The book, built once for all the workers, in the workshop that `make book` uses too."""
    from building import python

    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared
    html = shared / "site" / "_build" / "html"
    with closing(sqlite3.connect(shared / "site.lock", timeout=3600)) as lock:
        lock.execute("begin exclusive")
        if not html.exists():
            code = f"from tools.book.build import Path, build; build(Path({str(html)!r}))"
            built = python(notebooks.ROOT, "-c", code)
            assert built.returncode == 0, built.stdout
    return html


@pytest.fixture(scope="module")
def tab():
    """Opening a window of Chromium costs more than loading most pages, so one serves a module."""
    from browsing import CHROMIUM
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        page.set_default_timeout(900_000)  # only a hang should fail, and never a slow computer
        yield page
