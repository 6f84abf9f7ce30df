"""Edit and run, in a real browser, on a plain static host under a sub-path."""

import shutil
from contextlib import contextmanager

import pytest
from browsing import BAD_MATHEMATICS, CHROMIUM, DARK_PHONE, visit

from lsp.proof.page.records import MIME_TYPE
from tools.book import notebooks
from tools.book.notebooks import ROOT
from tools.live import RUNTIME_FOLDER, runtime
from tools.live.serve import serving

pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(
        not (CHROMIUM and shutil.which("node") and shutil.which("npm")),
        reason="Edit and run is tested with chromium, node and npm on PATH",
    ),
]

FRESH_OUTPUTS = """(cell) => [...cell.querySelector(".live-fresh").children].map(
    (node) => node.output.data ?? { "text/plain": node.textContent })"""

STRANDED = (
    "These proof cells draw or search, or use what such code made. Move each finite check to a "
    "cell of its own, and write out any schedule that a proof needs."
)
RESULT = """import lsp, sympy as sp
x = sp.Symbol("x", real=True)
mine = lsp.Result("mine", "Mine", "A square is not negative.")"""
CLAIM = 'mine.prove("Square it.", x**2 + 1 >= 2*x)'


def cells_of(name):
    cells = notebooks.code_cells(notebooks.read(ROOT / f"{name}.ipynb"))
    return [cell for cell in cells if cell.source.strip()]


NOTEBOOKS = [name for name in notebooks.pages()[1:] if (ROOT / f"{name}.ipynb").exists()]
CHAPTERS = [name for name in NOTEBOOKS if cells_of(name)]
EXAMPLE = "book/tutorial"


@pytest.fixture(scope="module")
def live(site, tmp_path_factory):
    """The site with its runtime. A copy without one lies beside it."""
    html = shutil.copytree(site, tmp_path_factory.mktemp("live") / "_build" / "html")
    shutil.copytree(site, html.with_name("plain"))
    runtime.install(html)
    return html


@pytest.fixture(scope="module")
def hosted(live):
    with serving(live.parent.parent) as address:
        yield f"{address}/_build/html"


def reading(tab, base, name, **screen):
    return visit(tab, base, f"{name}.html", may_log=True, **screen)


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def settle(page):
    """Waits until nothing runs, and all is typeset."""
    page.locator(".live-toolbar .live-stop").wait_for(state="hidden")
    page.wait_for_function("!document.querySelector('.live-fresh .math:not(:has(mjx-container))')")


@contextmanager
def editing(tab, base, name=EXAMPLE, **screen):
    with reading(tab, base, name, **screen) as page:
        button(page, "Edit and run").click()
        page.locator(".live-toolbar").wait_for()
        yield page


def run(page, index, source=None):
    cell = page.locator(".live-cell").nth(index)
    if source is not None:
        cell.locator("textarea").fill(source)
    cell.locator(".live-run").click()
    settle(page)
    return cell


def texts(output):
    if output.output_type == "stream":
        return {"text/plain": output.text}
    kinds = ("text/plain", "text/markdown")
    return {kind: output.data[kind] for kind in kinds if kind in output.data}


def is_proof(output):
    """Whether it is a statement, or any step but a finite check, which is free to search."""
    record = output.get("data", {}).get(MIME_TYPE)
    return record is not None and record.get("kind") != "checked"


@pytest.mark.parametrize("name", CHAPTERS)
def test_every_proof_reruns_and_gives_the_stored_text(tab, hosted, name):
    with editing(tab, hosted, name) as page:
        button(page, "Run all").click()
        settle(page)
        assert page.locator(".live-error").all_inner_texts() == []
        stranded = []
        for cell, stored in zip(page.locator(".live-cell").all(), cells_of(name), strict=True):
            assert cell.locator("textarea").is_visible()
            assert cell.locator("textarea").input_value() == stored.source
            state, fresh = cell.get_attribute("data-state"), cell.evaluate(FRESH_OUTPUTS)
            if state == "not-rerun":
                stranded += [stored.source] * any(map(is_proof, stored.outputs))
                assert "make lab" in cell.locator(".live-note").inner_text()
                assert cell.locator(".live-replaced").count() == 0
            else:
                assert state == "fresh", stored.source
                assert fresh == list(map(texts, stored.outputs)), stored.source
        assert page.locator(BAD_MATHEMATICS).count() == 0
        if stranded:
            pytest.fail("\n\n# ---\n".join([STRANDED, *stranded]), pytrace=False)


def test_a_claim_made_false_is_refuted_from_the_keyboard_on_a_phone(tab, hosted):
    with reading(tab, hosted, EXAMPLE, **DARK_PHONE) as page:
        press, write = page.keyboard.press, page.keyboard.insert_text
        button(page, "Edit and run").press("Enter")
        page.locator(".live-all:focus").wait_for()
        for index, source in enumerate([RESULT, CLAIM]):
            cell = page.locator(".live-cell").nth(index)
            for _ in range(20):
                if not cell.locator("textarea:focus").count():
                    press("Tab")
            press("ControlOrMeta+A")
            write(source)
        press("Shift+Enter")
        settle(page)
        assert cell.locator(".live-fresh .step.proved mjx-container").is_visible()

        for key in ["ArrowLeft"] * 5 + ["Backspace"]:
            press(key)
        assert cell.locator("textarea").input_value() == CLAIM.replace(">=", ">")
        assert cell.get_attribute("data-state") == "outdated"
        press("Shift+Enter")
        settle(page)
        assert "Refuted" in cell.locator(".live-error").inner_text()
        assert "x = 1" in cell.locator(".live-error").inner_text()
        assert cell.locator(".live-fresh .step").count() == 0
        assert page.locator(".live-status").inner_text() == "Cell 2 failed: Refuted."
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_cell_gives_what_a_clean_run_of_the_edited_chapter_would(tab, hosted):
    with editing(tab, hosted) as page:
        run(page, 0, "seen = []\nkept = 1")
        for _ in range(2):
            assert (
                run(page, 1, "seen.append(kept)\nseen").locator("pre").first.inner_text() == "[1]"
            )
        page.locator("textarea").first.fill("seen = []")
        assert "NameError" in run(page, 1).locator(".live-error").inner_text()
        assert "because cell 2 failed" in run(page, 2).locator(".live-state").inner_text()


def test_an_endless_loop_can_be_stopped(tab, hosted):
    with editing(tab, hosted) as page:
        cell = page.locator(".live-cell").first
        cell.locator("textarea").fill("print('looping')\nwhile True: pass")
        cell.locator(".live-run").click()
        cell.locator(".live-fresh", has_text="looping").wait_for()
        button(cell, "Stop").click()
        assert cell.locator(".live-state").inner_text() == "Stopped"

        markup = "<img src=x onerror=alert(1)> $a$"
        fresh = run(page, 0, f"print({markup!r})").locator(".live-fresh")
        assert fresh.inner_text().strip() == markup
        assert fresh.locator("img, mjx-container").count() == 0


def test_an_edit_hides_the_statuses_until_the_reader_goes_back(tab, hosted):
    with reading(tab, hosted, EXAMPLE) as page:
        article, statuses = page.locator("article"), page.locator(".statement .status:visible")
        published = article.inner_text()
        button(page, "Edit and run").click()
        page.locator(".live-toolbar").wait_for()
        assert statuses.count() > 0
        page.locator("textarea").first.fill("mine = 1")
        assert statuses.count() == 0
        assert page.locator(".live-cell[data-state=published] .step").count() == 0

        button(page, "Back to the published text").click()
        assert article.inner_text() == published
        button(page, "Edit and run").click()
        button(page, "Restore my edits").click()
        assert page.locator("textarea").first.input_value() == "mine = 1"


def test_nothing_loads_before_the_click_and_a_failed_download_can_be_retried(tab, hosted):
    with reading(tab, hosted, EXAMPLE) as page:
        loaded = page.evaluate("performance.getEntriesByType('resource').map((it) => it.name)")
        assert loaded and not [name for name in loaded if f"/{RUNTIME_FOLDER}/" in name]

        page.context.route("**/*.wasm", lambda route: route.fulfill(status=404), times=1)
        button(page, "Edit and run").click()
        page.locator(".live-status", has_text="404").wait_for()
        assert run(page, 0, "6 * 7").locator(".live-fresh").inner_text().strip() == "42"


def test_where_it_cannot_run_the_page_says_how_to_get_it(tab, live, hosted):
    for base in (live.as_uri(), hosted.removesuffix("html") + "plain"):
        with reading(tab, base, EXAMPLE) as page:
            assert "make serve" in page.locator(".live-bar").inner_text()
            assert button(page, "Edit and run").count() == 0
