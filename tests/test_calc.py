"""`lsp.calc` checks each link, and shows only a chain that holds."""

import pytest
import sympy as sp
from markdown_it import MarkdownIt

import lsp
from lsp.proof.author import calculation
from lsp.proof.page import markup

x, y = sp.symbols("x y")
z = sp.Symbol("z", positive=True)


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr(markup, "display", lambda bundle: not bundles.append(bundle))
    return bundles


@pytest.mark.parametrize(
    ("sign", "holds_for"),
    [("=", [0]), ("<", [1]), (">", [-1])]
    + [(sign, [0, 1]) for sign in ("<=", "≤")]
    + [(sign, [-1, 0]) for sign in (">=", "≥")],
)
@pytest.mark.parametrize("step", [-1, 0, 1])
def test_each_sign_means_what_it_says(shown, sign, holds_for, step):
    if step in holds_for:
        lsp.calc(x, (sign, x + step))
    else:
        with pytest.raises(lsp.Refuted):
            lsp.calc(x, (sign, x + step))
    assert len(shown) == (step in holds_for)


def test_a_wrong_link_is_named_even_if_the_ends_are_in_order(shown):
    with pytest.raises(lsp.Refuted, match=r"^link 2 \(doubling\): .* is false at x = ") as failure:
        lsp.calc(x - 1, ("<", x), ("<=", 2 * x, "doubling"), ("<", 2 * x + 9), given=[x > -1])
    assert -1 < failure.value.counterexample[x] < 0
    assert shown == []


def test_every_link_has_the_hypotheses_and_the_page_prints_them(shown):
    lsp.calc(x * z, ("<=", y * z, "scale"), ("<", y * z + 1), given=(h for h in [x <= y]))
    assert shown[0]["text/markdown"].endswith(r"Checked, given $x \leq y$; $z > 0$.")
    assert r"&\leq y z && \text{scale}" in shown[0]["text/markdown"]


def test_contradictory_hypotheses_prove_nothing():
    with pytest.raises(lsp.Undecided, match="contradictory"):
        lsp.calc(x, ("<", x), given=[x > 1, x < 0])


def test_a_name_is_checked_by_its_meaning_which_is_printed_once(shown):
    square = lsp.named("Q", (lsp.named("D", x - y)) ** 2)
    lsp.calc(square, (">=", 0))
    assert "$D = x - y$; $Q = D^{2}$" in shown[0]["text/markdown"]
    lsp.calc(square, ("=", square.body), (">=", 0))
    assert "$Q =" not in shown[1]["text/markdown"]
    with pytest.raises(lsp.Refuted):
        lsp.calc(square, (">", 0))


def test_a_name_hides_no_denominator():
    with pytest.raises(lsp.Undecided, match="link 1.*denominator"):
        lsp.calc(x * lsp.named("A", 1 / x), ("=", 1))


def test_what_prove_cannot_read_is_refused_with_advice():
    with pytest.raises(lsp.Undecided, match="link 1: cannot translate.*in Markdown"):
        lsp.calc(sp.exp(x), (">", 0))


def test_a_reason_stays_text(shown):
    reason = r"<b>50%</b> & *a_b* \input{x}"
    lsp.calc(x, ("=", x, reason))
    chain = shown[0][calculation.MIME_TYPE]
    page = MarkdownIt().renderInline(dict(chain["pieces"])["reason"])
    assert page == reason.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    assert r"\input" not in chain["formula"] and r"\%" in chain["formula"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([x], "needs a link"),
        (["x", ("=", x)], "the first term"),
        ([x > 0, ("=", x)], "the first term"),
        ([x, "=", x], "link 1 must be"),
        ([x, ("=", x), ("!=", y)], "sign of link 2"),
        ([x, (x, "=")], "sign of link 1"),
        ([x, ("=", "x")], "term of link 1"),
        ([x, ("=", x, 3)], "reason of link 1"),
        ([x, ("<", x + 1), ("=", x + 1), (">=", x)], "both < and >"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises((TypeError, ValueError), match=words):
        lsp.calc(*arguments)


def test_show_gives_one_term_a_left_hand_side(shown):
    lsp.show(z**2, called=r"\bar c(z)")
    assert shown[0]["text/latex"] == r"$\displaystyle \bar c(z) = z^{2}$"
    for arguments in [(x, y), (x > 0,)]:
        with pytest.raises(TypeError, match="names one term"):
            lsp.show(*arguments, called="f")
