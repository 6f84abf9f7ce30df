"""The runtime's size and starting time: ``make bench-site``.

Each visit has an empty cache. It clicks "Edit and run", and at once runs the first cell that has
a proved step, in the first chapter that has one. The clock stops when that step is typeset.
"""

import shutil
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from ..book import notebooks
from ..book.ledger import record_in
from ..live import RUNTIME_FOLDER
from ..live.runtime import SITE
from ..live.serve import serving

VISITS = 5


def _proving_cells() -> Iterator[tuple[str, int]]:
    """Each cell that records a proved step: its page, and its place among the editor's cells."""
    for path in notebooks.listed():
        cells = [cell for cell in notebooks.code_cells(notebooks.read(path)) if cell.source.strip()]
        for index, cell in enumerate(cells):
            if any(getattr(record_in(output), "kind", "") == "proved" for output in cell.outputs):
                yield path.relative_to(notebooks.ROOT).with_suffix("").as_posix(), index


def visit(browser: Browser, address: str, index: int) -> tuple[float, float]:
    """The seconds from the click to the first proved step, and those for running its cell again."""
    with browser.new_context() as context:
        page = context.new_page()
        page.set_default_timeout(300_000)
        page.goto(address)
        page.evaluate("async () => { await MathJax.startup.promise; }")
        cell = page.locator(".live-cell").nth(index)
        clicked = time.perf_counter()
        page.get_by_role("button", name="Edit and run").click()
        cell.locator(".live-run").click()
        cell.locator(".live-fresh .step.proved mjx-container").first.wait_for(state="attached")
        first = time.perf_counter() - clicked

        cell.locator(".live-stop").wait_for(state="hidden")
        clicked = time.perf_counter()
        cell.locator(".live-run").click()
        cell.locator(".live-stop").wait_for(state="hidden")
        return first, time.perf_counter() - clicked


def main(site: Path = SITE) -> None:
    """Prints a Markdown table."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None or not (site / RUNTIME_FOLDER).exists():
        sys.exit("error: this needs chromium on the PATH, and the site that `make site` builds")
    size = sum(path.stat().st_size for path in (site / RUNTIME_FOLDER).rglob("*") if path.is_file())
    name, index = next(_proving_cells())
    with serving(site) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        visits = [visit(browser, f"{address}/{name}.html", index) for _ in range(VISITS)]
    first, again = map(statistics.median, zip(*visits, strict=True))
    print(f"| Edit and run, in Chromium {browser.version.partition('.')[0]} | Measured |")
    print("| --- | ---: |")
    print(f"| The runtime's size | {size / 1e6:.1f} MB |")
    print(f"| From the click to the first proved step of `{name}` | {first:.1f} s |")
    print(f"| Running that cell again, with those above it | {again:.1f} s |")


if __name__ == "__main__":
    main()
