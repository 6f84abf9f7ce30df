from pathlib import Path

import pytest
from hypothesis import settings

from tools.book import notebooks

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")

# The stored chapter keeps the outputs of its release. Its own tests refresh a copy first.
collect_ignore = ["data"]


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


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"skipped under --no-skips: {report.longrepr}"
    return report
