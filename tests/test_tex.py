"""The macros and the equation numbers of one chapter."""

import re

import pytest

from tools.site.equations import Equations
from tools.site.macros import Macros


@pytest.mark.parametrize(
    ("definition", "use", "written"),
    [
        (r"\newcommand\R{\mathbb{R}}", r"\R\Re", r"\mathbb{R}\Re"),
        (r"\newcommand{\f}[2]{#2^{#1}}", r"\f{a{b}} c", "c^{a{b}}"),
        (r"\newcommand*{\n}[2][2]{#2_#1}", r"\n{x}+\n[p]{y}", "x_2+y_p"),
        (r"\newcommand{\s}[1]{\sin#1}", r"\s{x}", r"\sin x"),
        (r"\newcommand{\a}{\b} \newcommand{\b}{\{1}", r"\a", r"\{1"),
        (r"\def\a{1} \renewcommand{\a}{2} \providecommand{\a}{3}", r"\a", "2"),
        (r"\def\p(#1,#2){#2-#1}", r"\p({a,b},c)", "c-{a,b}"),
        (r"\def\q#1#2{#2#1}", r"\q a{bc}", "bca"),
        (r"\let\old\vec \def\vec#1{\old{\bf #1}}", r"\vec v", r"\vec{\bf v}"),
        (r"\DeclareMathOperator{\lcm}{lcm}", r"\lcm(a)", r"\operatorname{lcm}(a)"),
        (r"\newenvironment{m}[1]{#1(}{)}", r"\begin{m}{f}x\end{m}", "f(x)"),
        ("% \\def\\a{1}\n", r"\a", r"\a"),
    ],
)
def test_a_macro_is_written_out_in_a_later_formula(definition, use, written):
    macros = Macros()
    assert not macros.expand(definition).strip()
    assert macros.expand(use) == written


@pytest.mark.parametrize(
    ("tex", "cause"),
    [
        (r"\def\a{x\a} \a", r"\a is defined by itself"),
        (r"\def\a#1{#1} \a", r"\a has a missing"),
        (r"\newcommand{\a}{x", r"\newcommand has a missing"),
        (r"\newcommand{\a}[one]{x}", r"\newcommand has a missing or faulty"),
    ],
)
def test_a_faulty_macro_is_named(tex, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        Macros().expand(tex)


@pytest.mark.parametrize(
    ("name", "body", "tags"),
    [
        ("align", r"a \\ b", []),
        ("align", r"a \\ b \label{b} \\ c \notag \\ d \tag{D} \\[2pt] e \\", ["1", "2", "D", "3"]),
        ("align*", r"a \\ b \label{b}", ["1"]),
        ("gather", r"\begin{matrix} a \\ b \end{matrix} \sum_{\substack{i \\ j}} \label{a}", ["1"]),
        ("multline", r"a \label{a} \\ b", ["1"]),
        ("equation", "a % \\label{a}\n", []),
    ],
)
def test_the_lines_that_get_a_number(name, body, tags):
    tex = Equations("mine").number(rf"\begin{{{name}}}{body}\end{{{name}}}", is_displayed=True)
    assert re.findall(r"\\tag\{(\w+)\}", tex) == tags
