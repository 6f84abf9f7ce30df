"""What Jupyter shows, the site and the PDF show too, or the build says where and why not."""

import base64
import io
import re
import shutil
import subprocess

import nbformat
import pytest
from building import make_book, page, python, start_book, write_notebook
from nbformat.v4 import new_markdown_cell, new_raw_cell
from PIL import Image

from tools import notebooks, pdf
from tools.notebooks import ROOT, BookError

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


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    root = tmp_path_factory.mktemp("book")
    start_book(root, "opening", "formulas", "pictures", "others")
    folder = root / "book"
    (folder / "my file.png").write_bytes(picture("png", 14))
    (folder / "moving.gif").write_bytes(picture("gif", 15))
    (folder / "drawing.svg").write_text(SVG)
    (folder / "opening.md").write_text("# Opening\n\n<!-- a link to the PDF -->\n")
    cells = [new_markdown_cell(text.replace("X", formula(way))) for way, text in FORMULAS.items()]
    write_notebook(folder / "formulas.ipynb", "# Formulas", *cells)
    write_notebook(folder / "pictures.ipynb", "# Pictures", *PICTURES)
    write_notebook(folder / "others.ipynb", "# Others", "from IPython import display", *OTHERS)
    built = make_book(root)
    assert built.returncode == 0, built.stdout
    return root


@pytest.fixture(scope="module")
def latex(book):
    assert not page(book, "opening").select("a[href$='.pdf']")
    built = python(book, "-m", "tools.pdf")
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
    built = python(tmp_path, "-m", "tools.pdf")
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


@pytest.mark.parametrize("command", ["tools.book", "tools.notebooks", "pytest"])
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
    for command in (["pytest", "book/mine.ipynb"], ["tools.notebooks"]):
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
