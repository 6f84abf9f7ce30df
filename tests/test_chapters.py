"""What Jupyter shows, the site and the PDF show too, or the build says where and why not."""

import base64
import io
import re
import shutil
import subprocess

import nbformat
import pytest
from building import make_book, page, python, start_book, write_notebook
from forking import warm_python
from nbformat.v4 import new_markdown_cell, new_raw_cell
from PIL import Image
from playwright.sync_api import sync_playwright

from tools import pdf
from tools.book import notebooks, progress
from tools.book.notebooks import ROOT, BookError
from tools.site import mathematics

needs_tex = pytest.mark.skipif(
    not all(map(shutil.which, ["latexmk", "xelatex", "rsvg-convert"])),
    reason="the PDF's tests need the programs that make pdf names",
)

# Each way of writing a formula, where X stands for one that is unlike the others.
FORMULAS = {
    "dollars with no blank line": "Before\n$$\nX\n$$\nafter.",
    "dollars inside a line": "Before $$X$$ after.",
    "a bare environment": "Before\n\\begin{align}\nX &= 1 \\\\\n- y &= 2\n\\end{align}\nafter.",
    "an environment between dollars": "$$\n\\begin{align*}\nX &= 1\n\\end{align*}\n$$",
    "a bare matrix": "\\begin{pmatrix} X & 1 \\end{pmatrix}",
    "brackets": r"Before \\[X\\] after.",
    "parentheses": r"Before \\(X\\) after.",
    "a blank line": "$$\nX\n\n= 1\n$$",
    "a tag": r"$$X \tag{A}$$",
    "a comment": "$$X % why$$",
    "a list": "- Before\n  $$\n  X\n  $$\n- after",
    "a quotation": "> Before\n> $$\n> X\n> $$",
    "a table": "| a | b |\n| --- | --- |\n| $|X|$ | 1 |",
    "two lines": "Before $X\n+ 1$ after.",
    "a digit next to it": "Before $X$2 after.",
    "HTML": "<div>Before $X$ after.</div>",
}
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="9"/></svg>'


def formula(way):
    return f"x_{{{list(FORMULAS).index(way)}}}"


def picture(kind, width):
    file = io.BytesIO()
    Image.new("RGB", (width, 9), "teal").save(file, kind)
    return file.getvalue()


def encoded(kind, width):
    return base64.b64encode(picture(kind, width)).decode()


PICTURES = [
    new_markdown_cell(
        "![Pasted](attachment:image.png)",
        attachments={"image.png": {"image/png": encoded("png", 11)}},
    ),
    new_markdown_cell(  # Jupyter gives every pasted picture the same name
        '<img src="attachment:image.png" width="30">',
        attachments={"image.png": {"image/png": encoded("png", 12)}},
    ),
    new_markdown_cell(f"![Inline](data:image/jpeg;base64,{encoded('jpeg', 13)})"),
    new_markdown_cell("![A file](my%20file.png)"),
    new_markdown_cell('<center><img src="moving.gif"></center>'),
    new_markdown_cell("![A drawing](drawing.svg)"),
    "from IPython import display\ndisplay.Image('moving.gif')",
    "display.SVG('drawing.svg')",
    "display.HTML('<img src=\"my file.png\">')",
]
OTHERS = [
    new_markdown_cell("#### A skipped level\n\nCode such as `$a$` stays.\n\n% of demand"),
    new_markdown_cell("<table><tr><td>In a cell</td></tr></table>\n\n~~Struck~~ H<sub>2</sub>"),
    new_markdown_cell("## A table\n\n<!-- a comment -->\n\n| a |\n| --- |\n| 1 |"),
    new_raw_cell("A raw cell"),
    "display.Latex('Words round $y$.')",
]

PRICES = [
    new_markdown_cell(r"Twice \\$70 and \\$45. Once \$71 and \$46. Alone $72 or \\$47."),
    new_markdown_cell("| a | b |\n| --- | --- |\n| \\\\$73 | \\\\$48 |"),
    new_markdown_cell(r"<div>HTML \$74 and \$49.</div>"),
    r"display.Markdown(r'Shown \\$75 and \\$50.')",
    "display.HTML('<table><tr><td>$76</td><td>$51</td></tr></table>')",
]
RULES = [  # each has two
    new_markdown_cell("## A heading\n---\n___"),
    new_markdown_cell("---\nBetween rules\n\n---"),
    new_markdown_cell("> ***\n\n- item\n\n  ___"),
    new_markdown_cell("---\nIn a box\n\n---", metadata={"tags": ["exercise"]}),
    "display.display(display.Markdown('---'), display.HTML('<hr>'))",
    new_markdown_cell("## The end\n***\nLast words\n\n---"),
]
NUMBERED = [
    r"Ahead, \eqref{b}. $\newcommand{\R}{\mathbb{R}} \def\d{\mathrm{d}}$",
    r"$$\DeclareMathOperator*{\best}{best} \renewcommand{\vec}[1]{\mathbf{#1}}$$",
    r"\begin{align} a &\in \R \label{a} \\ &= \d x \nonumber \\ b &= \vec v \label{b} \end{align}",
    "\\begin{equation}\n\\label{eq:c_1}\n\\best_x c\n\\end{equation}",
    r"$$d \tag{A} \label{d}$$",
    r"$\begin{eqnarray} e &=& 1 \label{e} \end{eqnarray}$",
    r"display.Math(r'f \overset{\eqref{a}}{\in} \R \\ g \label{f}')",
    r"Back, $\eqref{eq:c_1}$, \ref{d}, <b>\eqref{e}</b> and \eqref{f}.",
]
AGAIN = r"$\newcommand{\R}{\rho}$ $$\R \vec w \label{b}$$ Again, \eqref{b}."
EXTENSIONS = [
    {"application/vnd.plotly.v1+json": {}},
    {"application/geo+json": {}, "text/plain": "<GeoJSON object>"},
    {"application/vnd.vegalite.v5+json": {}, "text/markdown": "A fallback"},
    {"application/vnd.custom": "", "text/plain": "Plain words"},
    {progress.WIDGET: {"model_id": "1"}, "text/plain": "IntSlider(value=0)"},
    {"application/json": {"stock": 3}, "text/plain": "<JSON object>"},
]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    root = tmp_path_factory.mktemp("book")
    start_book(root, "opening", "formulas", "pictures", "others", "habits", "numbered")
    folder = root / "book"
    (folder / "my file.png").write_bytes(picture("png", 14))
    (folder / "moving.gif").write_bytes(picture("gif", 15))
    (folder / "drawing.svg").write_text(SVG)
    (folder / "opening.md").write_text("# Opening\n\n<!-- a link to the PDF -->\n")
    cells = [new_markdown_cell(text.replace("X", formula(way))) for way, text in FORMULAS.items()]
    write_notebook(folder / "formulas.ipynb", "# Formulas", *cells)
    write_notebook(folder / "pictures.ipynb", "# Pictures", *PICTURES)
    write_notebook(folder / "others.ipynb", "# Others", "from IPython import display", *OTHERS)
    shown = [f"display.display({data}, raw=True)" for data in EXTENSIONS]
    habits = ["from IPython import display", new_markdown_cell(AGAIN), *PRICES, *shown, *RULES]
    write_notebook(folder / "habits.ipynb", "# Habits", *habits)
    cells = [text if "display." in text else new_markdown_cell(text) for text in NUMBERED]
    write_notebook(folder / "numbered.ipynb", "# Numbered", "from IPython import display", *cells)
    built = make_book(root)
    assert built.returncode == 0, built.stdout
    (root / "build.log").write_text(built.stdout)
    return root


@pytest.fixture(scope="module")
def latex(book):
    assert not page(book, "opening").select("a[href$='.pdf']")
    built = warm_python(book, "-m", "tools.pdf")
    assert built.returncode == 0, built.stdout
    return (book / "_build/latex/book.tex").read_text("utf-8")


@pytest.mark.parametrize("way", FORMULAS)
def test_a_formula_is_typeset(book, way):
    article = page(book, "formulas").article
    assert sum(formula(way) in node.text for node in article.select(".math")) == 1
    assert "$" not in article.text


def test_every_picture_is_published(book):
    images = page(book, "pictures").select("article img")
    files = [book / "_build/html/book" / image["src"].replace("%20", " ") for image in images]
    widths = ["svg" if file.suffix == ".svg" else Image.open(file).width for file in files]
    assert widths == [11, 12, 13, 14, 15, "svg", 15, "svg", 14]


def test_nothing_else_is_lost(book):
    text = page(book, "others").article.text
    for words in ["A skipped level", "$a$", "% of demand", "In a cell", "Struck", "A raw cell"]:
        assert words in text


def prose(book, name):
    article = page(book, name).article
    for code in article.select(".cell_input"):
        code.decompose()
    return article


def test_prices_are_not_formulas(book):
    article = prose(book, "habits")
    assert not any(re.search("7[0-6]", node.text) for node in article.select(".math"))
    assert len(re.findall(r"(?<!\\)\$\d\d", article.text)) == 14


def test_a_rule_may_stand_anywhere(book):
    article = prose(book, "habits")
    assert len(article.select("hr")) == 2 * len(RULES)
    assert "Between rules" in article.text and "In a box" in article.text


def test_front_matter_is_no_rule():
    text = "---\norphan: true\n---\n# Title"
    assert mathematics.as_myst(text) == text


def test_an_extensions_output_gives_way_to_its_fallback_or_to_advice(book):
    text = prose(book, "habits").text
    for words in ["A fallback", "Plain words", "IntSlider(value=0)", '"stock": 3']:
        assert words in text
    kinds = ["application/vnd.plotly.v1+json", "application/geo+json"]
    assert re.findall(r"in Jupyter to see an output of the kind (\S+)", text) == kinds
    log = (book / "build.log").read_text()
    assert re.findall(r"in book/habits: .* kind (\S+)\. To publish it", log) == kinds


@pytest.mark.browser
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_each_reference_shows_the_number_of_the_line_that_it_leads_to(book):
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        tab.goto((book / "_build/html/book/numbered.html").as_uri())
        tab.evaluate("MathJax.startup.promise")
        faults = tab.locator("mjx-merror, mjx-assistive-mml [mathcolor=red]").count()
        links = tab.evaluate("""() => {
          const text = (node) => [...node.querySelectorAll("mjx-c")]
            .map((c) => String.fromCodePoint(parseInt(c.classList[0].slice(5), 16))).join("");
          return [...document.querySelectorAll("article mjx-math a")].map((link) =>
            [link, document.getElementById(decodeURIComponent(link.hash.slice(1)))].map(text));
        }""")
    assert not faults
    assert [shown for shown, _ in links] == ["(2)", "(1)", "(3)", "A", "(4)", "(5)"]
    assert [target for _, target in links] == ["(2)", "(1)", "(3)", "(A)", "(4)", "(5)"]


def test_a_faulty_label_is_named_with_its_chapter(tmp_path):
    start_book(tmp_path, "corrections", "mine")
    text = r"$$a \label{a}$$ $$b \label{a}$$ $c \label{c}$ \eqref{typo}"
    (tmp_path / "book/mine.md").write_text(f"# Mine\n\n{text}\n")
    built = make_book(tmp_path)
    assert built.returncode
    for cause in ["{a} is in this chapter twice", "{c} needs a displayed", "{typo} names no label"]:
        assert re.search(f"mine.md.*{re.escape(cause)}", built.stdout), built.stdout


@needs_tex
def test_the_pdf_keeps_each_chapters_macros_and_labels_apart(book, latex):
    for tex in [r"\rho \vec w", r"\in \mathbb{R}", r"\mathbf{v}", r"\operatorname*{best}"]:
        assert tex in latex
    labels = (book / "_build/latex/book.aux").read_text("utf-8")
    numbers = dict(re.findall(r"\\newlabel\{(equation-.*?)\}\{\{+(\w+)", labels))
    cited = re.findall(r"ref\{(equation-.*?)\}", latex)
    assert [numbers[label] for label in cited] == list("1213A45")


@needs_tex
def test_the_pdf_has_the_prices_the_rules_and_the_fallbacks(latex):
    printed = re.sub(r"(?s)\\begin(\{sphinxVerbatimInput\}).*?\\end\1", "", latex)
    assert len(re.findall(r"(?<!textbackslash\{\})\\\$\d\d", printed)) == 14
    assert printed.count(r"\hrulefill") == 2 * len(RULES)
    for words in ["A fallback", "Plain words", "IntSlider", "stock", "Run this chapter in Jupyter"]:
        assert words in printed


@needs_tex
def test_the_pdf_has_it_all_too(latex):
    for way in FORMULAS:
        assert formula(way) in latex, way
    assert latex.count(r"\sphinxincludegraphics") == len(PICTURES)
    for words in [r"\% of demand", "In a cell", "struck out: Struck", "A raw cell", r"round \(y\)"]:
        assert words in latex
    assert re.search(r"\\Needspace\S+\s+\\section\{A table", latex), "the heading could be stranded"


@needs_tex
def test_the_site_links_to_the_pdf_until_that_is_out_of_date(book, latex):
    def links():
        return [link["href"] for link in page(book, "opening").select("a[href$='.pdf']")]

    assert links() == ["../book.pdf"] * 2  # in the menu and in the text
    assert (book / "_build/html/book.pdf").read_bytes().startswith(b"%PDF")
    assert make_book(book).returncode == 0
    assert links() == ["../book.pdf"] * 2
    with (book / "book/opening.md").open("a") as opening:
        opening.write("\nNews.\n")
    assert make_book(book).returncode == 0
    assert links() == [] and not (book / "_build/html/book.pdf").exists()


@needs_tex
def test_what_tex_cannot_set_is_named_with_its_chapter(tmp_path):
    start_book(tmp_path, "corrections", "mine", "results")
    (tmp_path / "book/mine.md").write_text("# Mine\n\n$\\cancelto{0}{x}$\n")
    built = warm_python(tmp_path, "-m", "tools.pdf")
    first = built.stdout.splitlines()[0]
    assert built.returncode and first.startswith("error: in book/mine:") and "cancelto" in first


def test_the_pages_of_each_part_are_counted():
    contents = "".join(
        rf"\contentsline {{part}}{{I\hspace {{1em}}{name}}}{{{start}}}{{part.1}}%" + "\n"
        for name, start in [("The paper", 3), ("Beyond", 50), ("Reference", 60)]
    )
    assert pdf.pages_of_parts(contents) == {"The paper": 48, "Beyond": 11}


SOUND = nbformat.writes(nbformat.v4.new_notebook(cells=[new_markdown_cell("# Café")]))
DAMAGED = {
    "line 2 marks a merge conflict": SOUND.replace("\n", "\n<<<<<<< HEAD\n", 1).encode(),
    "byte-order mark": SOUND.encode("utf-8-sig"),
    "not in UTF-8": SOUND.encode("utf-16"),
    "not JSON at line": SOUND[:-20].encode(),
    "not JSON at line 1": b"",
    "not a notebook": b"[1]",
}


@pytest.mark.parametrize("cause", DAMAGED)
def test_a_damaged_chapter_is_named_with_the_cause(tmp_path, cause):
    (tmp_path / "mine.ipynb").write_bytes(DAMAGED[cause])
    with pytest.raises(BookError, match=f"^mine.ipynb cannot be opened: .*{cause}.*$"):
        notebooks.read(tmp_path / "mine.ipynb")


@pytest.mark.parametrize("text", ["<<<<<<< HEAD\n", "root: [", "root: a\nformat: jb-book\nparts:"])
def test_a_damaged_table_of_contents_is_named(tmp_path, text):
    (tmp_path / "_toc.yml").write_text(text)
    with pytest.raises(BookError, match="^_toc.yml cannot be opened: .+$"):
        notebooks.pages(tmp_path)


@pytest.mark.parametrize("command", ["tools.book", "tools.book.notebooks", "pytest"])
def test_each_command_says_so_in_one_line(tmp_path, command):
    start_book(tmp_path, "corrections", "mine")
    (tmp_path / "tests").mkdir()
    shutil.copy(ROOT / "tests/conftest.py", tmp_path / "tests")
    (tmp_path / "book/mine.ipynb").write_bytes(DAMAGED["byte-order mark"])
    run = python(tmp_path, "-m", command, *["tests"] * (command == "pytest"))
    (line,) = run.stdout.strip().splitlines()
    assert run.returncode and "mine.ipynb cannot be opened" in line


def test_a_users_own_settings_change_no_output(tmp_path, monkeypatch):
    start_book(tmp_path, "corrections", "mine")
    path = tmp_path / "book/mine.ipynb"
    code = "import matplotlib, sympy\nprint(matplotlib.rcParams['lines.linewidth'])"
    write_notebook(path, "# Mine", code, "[sympy.sqrt(2)]")
    nbformat.write(notebooks.execute(notebooks.read(path), path), path)
    stored = path.read_bytes()

    startup = tmp_path / "ipython/profile_default/startup"
    startup.mkdir(parents=True)
    (startup / "mine.py").write_text("import sympy; sympy.init_printing()")
    (tmp_path / "ipython/matplotlibrc").write_text("lines.linewidth: 9")
    for name in ["IPYTHONDIR", "MATPLOTLIBRC"]:
        monkeypatch.setenv(name, str(tmp_path / "ipython"))
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)
    for command in (["pytest", "book/mine.ipynb"], ["tools.book.notebooks"]):
        run = python(tmp_path, "-m", *command)
        assert run.returncode == 0, run.stdout
    assert path.read_bytes() == stored


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_checkout_with_autocrlf_keeps_the_scripts_line_endings(tmp_path):
    sources = [".gitattributes", ".ci/run", "Makefile"]
    (tmp_path / ".ci").mkdir()
    for name in sources:
        shutil.copy(ROOT / name, tmp_path / name)
    for command in ["init", "add .", "checkout-index --all --prefix=clone/"]:
        git = ["git", "-c", "core.autocrlf=true", *command.split()]
        subprocess.run(git, cwd=tmp_path, check=True, capture_output=True)
    assert all(b"\r" not in (tmp_path / "clone" / name).read_bytes() for name in sources)
