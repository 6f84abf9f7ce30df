"""The built site, in a real browser."""

import ast
import doctest
import io
import random
import re
from pathlib import Path
from urllib.parse import quote, unquote, urldefrag, urljoin, urlparse
from urllib.request import url2pathname

import pytest
from browsing import BAD_MATHEMATICS, CHROMIUM, DARK_PHONE, DESKTOP, visit
from bs4 import BeautifulSoup
from building import make_book, start_book, write_notebook
from PIL import Image, ImageChops

import lsp
from tools.book import ledger, notebooks
from tools.book.notebooks import ROOT
from tools.live.serve import serving

PAGES = notebooks.pages()

pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(CHROMIUM is None, reason="the browser tests need chromium on PATH"),
]

PROSE = """() => {
    const article = document.querySelector("article").cloneNode(true);
    for (const node of article.querySelectorAll("pre, code, script, style, mjx-container")) {
        node.remove();
    }
    return article.textContent;
}"""
WIDE_STEPS = """async () => {
    await document.fonts.ready;
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    const formulas = ":is(.step, .statement, .written) div.math, .calc mjx-container";
    return [...document.querySelectorAll(formulas)]
        .filter((formula) => !formula.closest(".routine, .bookkeeping"))
        .filter((formula) => formula.scrollWidth > formula.clientWidth + 3)
        .map((formula) => formula.parentElement.textContent.trim().slice(0, 60));
}"""
SETTLED = """async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
}"""
AT_REST = """async () => {
    for (let still = 0; still < 10; ) {
        const before = scrollY;
        await new Promise(requestAnimationFrame);
        still = scrollY === before ? still + 1 : 0;
    }
}"""
IS_IN_VIEW = """(target) => {
    const { top } = target.getBoundingClientRect();
    const header = document.querySelector(".bd-header-article").getBoundingClientRect();
    return header.bottom <= top && top < innerHeight / 2;
}"""
CUT_TABLES = """() => [...document.querySelectorAll("article table")]
    .filter((table) => table.offsetWidth > table.parentElement.clientWidth + 2)
    .map((table) => table.rows[0].textContent)"""
FOCUS = """() => {
    const stop = document.activeElement, style = getComputedStyle(stop);
    return stop.closest("article") && {
        html: stop.outerHTML.slice(0, 80),
        works: stop.matches("a, button, input, summary") || stop.scrollWidth > stop.clientWidth,
        shows: style.outlineStyle !== "none" && stop.checkVisibility({ opacityProperty: true }),
    };
}"""
STEPS_FIT_A_PHONE = [
    f"book/{name}"
    for name in ["hardness", "simple-cycles", "three-phase", "many-products", "families"]
]


@pytest.fixture(scope="module")
def hosted(site):
    """The site's address on a static host, two folders below the root."""
    with serving(site.parent.parent) as address:
        yield f"{address}/_build/html"


@pytest.mark.parametrize("name", dict.fromkeys(PAGES + STEPS_FIT_A_PHONE))
@pytest.mark.parametrize("setting", ["desktop from disk", "dark phone from a host"])
def test_the_page_reads_well(tab, site, hosted, name, setting):
    is_phone = "phone" in setting
    base, screen = (hosted, DARK_PHONE) if is_phone else (site.as_uri(), DESKTOP)
    with visit(tab, base, f"{name}.html", **screen) as page:
        if is_phone and name in STEPS_FIT_A_PHONE:
            page.evaluate("document.querySelectorAll('.machine').forEach((d) => d.open = true)")
            assert page.evaluate(WIDE_STEPS) == []
            assert page.locator(".step .math-break").count() > 0
        page.evaluate("document.querySelectorAll('article details').forEach((d) => d.open = true)")
        assert page.get_attribute("html", "data-theme") == ("dark" if is_phone else "light")
        assert page.locator(BAD_MATHEMATICS).count() == 0
        assert page.locator("article .math:not(:has(mjx-container))").count() == 0
        assert not re.findall(
            r".{0,30}(?:\$|\\[a-zA-Z(\[]|~~~|```|\*\*).{0,30}", page.evaluate(PROSE)
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= screen["viewport"]["width"]
        for image in page.locator("article img").all():
            assert image.evaluate("(image) => image.naturalWidth") > 0
            assert len(image.get_attribute("alt").split()) >= 4


def test_a_status_opens_its_fold_each_time(tab, site):
    with visit(tab, site.as_uri(), "book/one-product.html", **DESKTOP) as page:
        fold = page.locator("details.machine:has(#formal-lemma-5)")
        assert page.locator("article :is(.formal, .step):visible").count() == 0
        for _ in range(2):
            page.click("#result-lemma-5 .status")
            assert fold.locator(".formal").first.is_visible()
            assert page.locator("details.machine[open]").count() == 1
            fold.locator("summary").click()


def test_a_link_reaches_a_result_inside_a_fold(tab, site):
    with visit(tab, site.as_uri(), "book/one-product.html#result-paired-days") as page:
        page.wait_for_function(f"() => ({IS_IN_VIEW})(document.querySelector(':target'))")
        assert page.is_visible("#result-paired-days .formal")


def test_no_fold_of_a_proof_holds_another_and_a_false_title_says_so(site):
    for path in notebooks.listed():
        html = (site / path.relative_to(ROOT)).with_suffix(".html").read_text("utf-8")
        page = BeautifulSoup(html, "html.parser")
        assert not page.select("details.machine :is(details, .dropdown)"), path.name
        for box in page.select(".statement"):
            title = box.select_one(".admonition-title").text
            assert ("(false)" in title) == ("refuted" in box["class"]), title


def test_every_link_leads_somewhere(site):
    pages = {
        path: BeautifulSoup(path.read_text("utf-8"), "html.parser")
        for path in [site / "search.html", *(site / f"{name}.html" for name in PAGES)]
    }
    for path, page in pages.items():
        for link in page.select("a[href]"):
            address, fragment = urldefrag(urljoin(path.as_uri(), link["href"]))
            if address.startswith("file:"):
                target = Path(url2pathname(urlparse(address).path))
                assert target.is_file(), (path.name, link["href"])
                if fragment:
                    assert pages[target].find(id=unquote(fragment)), (path.name, link["href"])


def test_a_page_has_all_its_figures_and_its_download_all_its_cells(site):
    for path in notebooks.listed():
        download = notebooks.read(site / "_sources" / path.relative_to(ROOT))
        stored = notebooks.read(path)
        assert [cell.source for cell in download.cells] == [cell.source for cell in stored.cells]
        outputs = notebooks.outputs(stored)
        html = (site / path.relative_to(ROOT)).with_suffix(".html").read_text("utf-8")
        figures = BeautifulSoup(html, "html.parser").select("article img")
        assert len(figures) == sum("image/png" in output.get("data", {}) for output in outputs)


@pytest.mark.parametrize(
    ("word", "name"),
    [("Bomberger", "many-products")]
    + [(word, "related-work") for word in ["ELSP", "changeover", "EOQ", "inventory", "setup"]],
)
def test_search_works_from_disk_with_the_usual_words(tab, site, word, name):
    with visit(tab, site.as_uri(), f"search.html?q={word}") as page:
        page.wait_for_selector(f"#search-results a[href*='{name}']")


def hits(page, query):
    """The addresses that the search page lists, in order."""
    found = page.evaluate("(query) => Search._performSearch(...Search._parseQuery(query))", query)
    return [f"{name}.html{anchor}" for name, _, anchor, *_ in reversed(found)]


def test_every_result_is_found_first_by_its_number_and_by_its_name(tab, site):
    results = ledger.collect({path.stem: notebooks.read(path) for path in notebooks.listed()})
    numbered = {}
    with visit(tab, site.as_uri(), "search.html") as page:
        for name, entry in results.items():
            address = f"book/{entry.chapter}.html#result-{name}"
            assert hits(page, name)[0] == address
            numbered.setdefault(entry.statement.title.partition(":")[0], set()).add(address)
        assert len(numbered["Theorem 2"]) == 2
        for number, addresses in numbered.items():
            for query in (number, number.lower()):
                assert set(hits(page, query)[: len(addresses)]) == addresses


def test_every_symbol_is_found_first_where_the_notation_defines_it(tab, site):
    notation = BeautifulSoup((site / "book/notation.html").read_text("utf-8"), "html.parser")
    places = {}
    for formula in notation.select("td:first-child .math"):
        row = formula.find_parent("tr")
        links = [link["href"] for link in row.select("td:nth-child(2) a.internal", limit=1)]
        addresses = [urljoin("book/notation.html", href) for href in [*links, f"#{row['id']}"]]
        places.setdefault(formula.text[2:-2], addresses)
    assert {"G", "g", "t^*"} < places.keys()
    with visit(tab, site.as_uri(), "search.html") as page:
        for tex, addresses in places.items():
            assert hits(page, tex)[: len(addresses)] == addresses, tex


@pytest.mark.parametrize("query", ["Lemma 7", "t*"])
@pytest.mark.parametrize("is_hosted", [False, True])
def test_the_first_hit_lands_on_its_place(tab, site, hosted, query, is_hosted):
    base, screen = (hosted, DARK_PHONE) if is_hosted else (site.as_uri(), DESKTOP)
    with visit(tab, base, "book/corrections.html", **screen) as page:
        page.keyboard.press("Control+k")
        page.fill("#pst-search-dialog input", query)
        page.keyboard.press("Enter")
        first = page.locator("#search-results li a").first
        if query == "t*":
            first.locator("mjx-container").first.wait_for()
        with page.expect_navigation():
            first.click()
        page.evaluate(SETTLED)
        page.evaluate(AT_REST)
        assert page.locator(":target").evaluate(IS_IN_VIEW)
        assert page.locator(".highlighted").count() == 0


SMALL_NOTATION = r"""# Notation

| Symbol | Meaning |
| --- | --- |
| $\bar c$ | a cost, as [elsewhere](https://example.org) |
| $\bar c(t)$ | a [section's](mine.ipynb#costs) cost, and [no more](mine.ipynb) |
| $g$, $\rho_i$ | plain, and `</script>` |
| $G$ | in [a result](mine.ipynb#my-lemma) |
| $x$ | [below](#later) |
| $x^*$, $l^*$, $K(x)$, $s_{ij}$, $\hat H_i$ | in [a chapter](mine.ipynb) |

## Later
"""
SPELLINGS = {
    ("notation.html#symbol-1",): ["c̄", "cbar", r"\overline{c}"],
    ("mine.html#costs", "notation.html#symbol-2"): [
        *["c̄(t)", "cbar(t)", "c-bar(t)", "c_bar(t)", "bar c(t)", "bar(c)(t)"],
        *[r"\bar c(t)", r"$\bar{c}(t)$"],
    ],
    ("notation.html#symbol-3",): ["g", "rho", "ρ", r"\rho", "rho_i", "ρ₁", "ρᵢ", "rho2", "Rho"],
    ("mine.html#result-my-lemma", "notation.html#symbol-4"): ["G"],
    ("notation.html#later", "notation.html#symbol-5"): ["x"],
    ("mine.html", "notation.html#symbol-6"): [
        *["x*", "x^*", "x^{*}", r"x^\ast", "x star", "x_star", "x∗", "l*", "ℓ*", r"\ell^*"],
        *["K(x)", "K", "k(x)", "s_ij", "s12", "s_{1,2}", "Ĥ", "Hhat_i"],
    ],
    ("mine.html#result-my-lemma",): ["Lemma 12", "lemma12", "my-lemma", "12"],
}


def test_search_follows_the_edits_to_a_small_book(tab, tmp_path, monkeypatch):
    def rebuild(title):
        code = f"import lsp\nlsp.Result('my-lemma', {title!r}, 'Stated.').argue('Clear.')"
        write_notebook(tmp_path / "book/mine.ipynb", "# Mine\n\n## Costs", code)
        built = make_book(tmp_path)
        assert built.returncode == 0, built.stdout

    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    start_book(tmp_path, "corrections", "mine", "notation")
    (tmp_path / "book/notation.md").write_text(SMALL_NOTATION, "utf-8")
    rebuild("Lemma 11: mine")
    rebuild("Lemma 12: <b>mine</b>")
    base = (tmp_path / "_build/html").as_uri()
    with visit(tab, base, f"search.html?q={quote('Lemma 12')}") as page:
        assert page.locator("#search-results a").first.inner_text() == "Lemma 12: <b>mine</b>"
        assert "book/mine.html#result-my-lemma" not in hits(page, "Lemma 11")
        assert hits(page, "?") == hits(page, "12*") == []
        for places, queries in SPELLINGS.items():
            for query in queries:
                assert hits(page, query)[: len(places)] == [f"book/{at}" for at in places], query


def test_a_page_that_the_build_fills_in_offers_no_markdown(site):
    for name, is_offered in [("results", False), ("benchmarks", True)]:
        assert "<!--" in (ROOT / f"book/{name}.md").read_text("utf-8")
        html = (site / f"book/{name}.html").read_text("utf-8")
        assert (f"_sources/book/{name}.md" in html) == is_offered
        assert "btn-download-pdf-button" in html


def test_github_pages_will_keep_the_folders_that_start_with_an_underscore(site):
    assert (site / ".nojekyll").is_file()


@pytest.mark.parametrize("name", ["model.ipynb", "notation.md"])
@pytest.mark.parametrize("is_hosted", [False, True])
def test_the_download_button_saves_the_source(tab, site, hosted, name, is_hosted):
    base = hosted if is_hosted else site.as_uri()
    with visit(tab, base, f"book/{Path(name).stem}.html", **DESKTOP) as page:
        page.click(".dropdown-download-buttons > button")
        with page.expect_download() as saving:
            page.click("a.btn-download-source-button")
        assert saving.value.suggested_filename == name
        assert saving.value.path().read_bytes() == (site / "_sources/book" / name).read_bytes()


def test_the_copy_button_gives_code_that_runs(tab, hosted):
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    with visit(tab, hosted, "book/reference.html") as page:
        blocks = page.locator("div.highlight", has_text=re.compile(r"^\s*>>>")).all()
        assert blocks
        for block in blocks:
            examples = doctest.DocTestParser().get_examples(block.locator("pre").text_content())
            block.locator("button.copybtn").click()
            copied = page.evaluate("navigator.clipboard.readText()")
            assert ast.unparse(ast.parse(copied)) == ast.unparse(
                ast.parse("".join(example.source for example in examples))
            )


def test_one_switch_shows_all_the_code_and_no_bar_breaks_up_a_proof(tab, site):
    with visit(tab, site.as_uri(), "book/three-phase.html", **DESKTOP) as page:
        folded = page.locator(".tag_hide-input .cell_input")
        assert page.locator(".tag_hide-input summary:visible").count() == 0
        assert folded.locator("visible=true").count() == 0
        page.get_by_role("switch", name="Show code").press("Space")
        assert folded.locator("visible=true").count() == folded.count() > 0


def test_the_controls_in_the_header_leave_the_page_where_it_is(tab, site):
    with visit(tab, site.as_uri(), "book/three-phase.html", **DESKTOP) as page:
        page.evaluate(SETTLED)
        page.add_style_tag(content="html { scroll-behavior: auto !important; }")
        page.evaluate("scrollTo(0, document.body.scrollHeight / 2)")
        before = page.evaluate("scrollY")
        words = page.locator(".code-switch").bounding_box()
        for is_on in (True, False):
            page.mouse.click(words["x"] + words["width"] - 5, words["y"] + words["height"] / 2)
            page.evaluate(SETTLED)
            assert page.is_checked(".code-switch input") == is_on
        page.keyboard.press("Tab")
        assert page.evaluate("scrollY") == pytest.approx(before, abs=2)


WIDE_PARTS = r"""async () => {
    const sum = (n) => Array.from({ length: n }, (_, index) => `x_{${index}}`).join(" + ");
    const cells = `<td><span class="math">\\(\\sqrt{${sum(8)}}\\)</span></td>`.repeat(4);
    document.querySelector("article h1").insertAdjacentHTML("afterend", `<details id="fold">
        <summary>Fold</summary><div class="math">\\[\\sqrt{${sum(40)}}\\]</div>
        <table><tr>${cells}</tr></table></details><a id="after" href="#">After</a>`);
    await MathJax.typesetPromise();
}"""


def test_what_scrolls_is_a_tab_stop_once_its_fold_is_open(tab, site):
    with visit(tab, site.as_uri(), "book/notation.html", **DARK_PHONE) as page:
        page.evaluate(WIDE_PARTS)
        for stops in (["#after"], ["#fold > .math", "#fold > :has(> table)", "#after"]):
            page.evaluate(SETTLED)
            page.focus("#fold > summary")
            for stop in stops:
                page.keyboard.press("Tab")
                assert page.locator(f"{stop}:focus").count() == 1
                assert page.evaluate(FOCUS)["shows"]
            page.click("#fold > summary")


@pytest.mark.parametrize("screen", [DESKTOP, DARK_PHONE], ids=["desktop", "phone"])
@pytest.mark.parametrize("name", ["model", "true-optimum", "benchmarks", "reference", "results"])
def test_the_tab_stops_work_and_all_of_a_table_is_printed(tab, site, name, screen):
    with visit(tab, site.as_uri(), f"book/{name}.html", **screen) as page:
        page.add_style_tag(content="* { transition: none !important; }")
        page.evaluate(SETTLED)
        if name != "results":
            assert_each_tab_stop_works_and_shows_its_focus(page)
        if name == "model":
            assert page.evaluate(CUT_TABLES) == [], "its own tables fit even a phone"
            page.evaluate(WIDE_PARTS)
            page.click("#fold > summary")
        if name != "reference":
            assert_no_table_is_cut_on_paper(page)


def assert_each_tab_stop_works_and_shows_its_focus(page):
    page.click("article h1")
    stops = []
    while page.keyboard.press("Tab") or (stop := page.evaluate(FOCUS)):
        stops.append(stop)
    assert stops
    assert [stop for stop in stops if not (stop["works"] and stop["shows"])] == []


def assert_no_table_is_cut_on_paper(page):
    page.evaluate(SETTLED)
    page.evaluate("() => { window.requestAnimationFrame = () => 0; }")  # as on paper
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 1000})  # A4, less its margins
    assert page.evaluate(CUT_TABLES) == []


def test_tables_side_by_side_keep_their_width(tab, site):
    pair = f'<div id="pair" style="display: flex">{"<table><tr><td>Some</td></tr></table>" * 2}'
    with visit(tab, site.as_uri(), "book/notation.html", **DESKTOP) as page:
        page.locator("article h1").evaluate("(h, x) => h.insertAdjacentHTML('afterend', x)", pair)
        page.evaluate(SETTLED)
        assert page.locator("#pair > div > table").count() == 2
        assert page.evaluate(CUT_TABLES) == []


def test_a_table_that_scrolls_has_a_shadow_until_its_end(tab, site):
    with visit(tab, site.as_uri(), "book/benchmarks.html", **DARK_PHONE) as page:
        page.evaluate(SETTLED)
        frame = page.locator(".pst-scrollable-table-container[tabindex='0']").first

        def has_shadow():
            styles = ["", "div:has(> table) { background: none !important; }"]
            shots = [Image.open(io.BytesIO(frame.screenshot(style=style))) for style in styles]
            change = ImageChops.difference(*shots).convert("L")
            return change.getpixel((change.width - 3, change.height // 2)) > 30

        assert has_shadow()
        frame.evaluate("(frame) => frame.scrollLeft = frame.scrollWidth")
        assert not has_shadow()


def test_choosing_a_section_closes_the_drawer(tab, site):
    with visit(tab, site.as_uri(), "book/model.html", **DARK_PHONE) as page:
        page.click(".secondary-toggle")
        page.locator("dialog[open] a").nth(2).click()
        page.evaluate(AT_REST)
        assert page.locator("dialog[open]").count() == 0
        assert page.locator(":target").evaluate(IS_IN_VIEW)


def test_the_dark_theme_prints_in_light_and_comes_back(tab, site):
    with visit(tab, site.as_uri(), "book/model.html", **DARK_PHONE) as page:
        page.evaluate(
            "addEventListener('beforeprint', () => seen = document.documentElement.dataset.theme)"
        )
        page.pdf()
        assert page.evaluate("seen") == "light"
        assert page.get_attribute("html", "data-theme") == "dark"


def test_the_opening_page_gives_the_reference(site):
    text = BeautifulSoup((site / "book/index.html").read_text("utf-8"), "html.parser").article.text
    for words in ["Switching Costs for few Products", "Oosterwijk", "To cite this book"]:
        assert words in " ".join(text.split())


def test_the_graph_links_to_statements_and_solutions_are_folded(tab, site):
    with visit(tab, site.as_uri(), "book/results.html") as page:
        page.click(".results-graph.wide a[href$='#result-lemma-7']")
        assert "Lemma 7" in page.inner_text("#result-lemma-7")
        solution = page.locator(".solution").first
        assert solution.locator(".cell_input").count() == 1
        assert "toggle-hidden" in solution.get_attribute("class")


def move_sliders(page, values):
    for name, value in zip(["d_1", "d_2", "p_1", "p_2", "h_1", "h_2", "S"], values, strict=True):
        page.fill(f"#explorer input[name={name}]", str(value))


def test_the_explorer_agrees_with_the_solver(tab, site):
    rng = random.Random(0)
    cases = [
        [1, 1, 3, 3, 1, 2, 2],
        [1, 1, 3, 3, 1, 1, 2],
        [2, 1, 3, 4, 3, 4, 2],
        [1, 9, 10, 10, 1, 1, 1],
    ]
    cases += [
        [rng.randint(1, 5), rng.randint(1, 5), rng.randint(10, 30), rng.randint(10, 30)]
        + [rng.randint(1, 12) for _ in range(3)]
        for _ in range(20)
    ]
    with visit(tab, site.as_uri(), "book/true-optimum.html") as page:
        for case in cases:
            move_sliders(page, case)
            instance = lsp.Instance(case[0:2], case[2:4], case[4:6], [[0, case[6]], [0, 0]])
            paper, best = lsp.three_phase_cycle(instance), lsp.solve(instance, "continuous")
            for key, found in [("paper", paper), ("optimal", best)]:
                shown = re.findall(r"\d+\.\d+", page.inner_text(f"[data-cycle={key}] span"))
                exact = [float(found.cost), float(found.schedule.length)]
                assert list(map(float, shown)) == pytest.approx(exact, abs=6e-5), case
            verdict = page.inner_text("#explorer .verdict")
            assert ("is optimal" in verdict) == paper.optimal, case
            gap = float(re.search(r"([\d.]+)%", verdict)[1])
            assert gap == pytest.approx(100 * float(paper.cost / best.cost - 1), abs=0.011)
            assert_curves_match(page, instance, paper.schedule)


def test_the_explorer_agrees_with_its_sliders_after_going_back(tab, site):
    with visit(tab, site.as_uri(), "book/true-optimum.html") as page:
        move_sliders(page, [2, 1, 5, 4, 3, 4, 7])
        before = page.inner_text("#explorer")
        page.goto(f"{site.as_uri()}/book/corrections.html")
        page.go_back()
        page.evaluate(SETTLED)
        assert page.input_value("#explorer input[name=S]") == "7"
        assert page.inner_text("#explorer") == before


def assert_curves_match(page, instance, schedule):
    """The drawn stock is the exact one, up to the scale of each axis."""
    for product in (0, 1):
        points = page.get_attribute(f"[data-cycle=paper] polyline.product-{product + 1}", "points")
        xs, ys = zip(*(map(float, point.split(",")) for point in points.split()), strict=True)
        peak = max(level for _, level in schedule.stock_curve(instance, product))
        for x, y in zip(xs, ys, strict=True):
            time = schedule.length * (x - xs[0]) / (xs[-1] - xs[0])
            drawn = (max(ys) - y) / (max(ys) - min(ys))
            assert drawn == pytest.approx(
                float(schedule.stock(instance, product, time) / peak), abs=1e-6
            )


def test_the_explorer_works_from_the_keyboard_and_explains_what_has_no_optimum(tab, site):
    with visit(tab, site.as_uri(), "book/true-optimum.html") as page:
        page.focus("#explorer input[name=d_1]")
        for key in ["ArrowRight", "Tab", "ArrowRight"]:
            page.keyboard.press(key)
        assert "overloaded: its load is 1.333" in page.inner_text("#explorer .verdict")
        assert not page.is_visible("#explorer .cycles")
        move_sliders(page, [1, 1, 3, 3, 1, 1, 0])
        assert "No optimum exists" in page.inner_text("#explorer .verdict")
