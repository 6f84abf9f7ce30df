"""What the printer writes means what the expression means, and reads as a person would write it."""

import math
import random
import re

import IPython.display
import pytest
import sympy as sp

import lsp
from lsp import formulas as f
from lsp.formulas import S, a1, d, p
from lsp.proof.page.markup import declarations, latex
from lsp.proof.page.printer.layout import width
from lsp.proof.page.statement import Wording
from lsp.proof.reader.logic import (
    All,
    Bound,
    ForAll,
    Not,
    Total,
    exists,
    for_all,
    when,
    whole,
)
from lsp.proof.reader.notation import NamedFormula, named
from lsp.proof.search.writing import both, negate

x, y = sp.symbols("x y")
i, j, k, N = sp.symbols("i j k N", integer=True)
q, sigma = sp.Function("q", nonnegative=True), sp.Function("sigma", integer=True)
ONE = sp.S.One


def implies(premise, conclusion):
    return negate(both(premise, negate(conclusion)))


def displayed(formula):
    return Wording(formula).displayed(formula)


class Reader:
    """Evaluates arithmetic in LaTeX by the usual conventions. It shares no code with `lsp`."""

    def __init__(self, text, point):
        layout = r"\\left|\\right|\\quad \{\}|\\cdot|\\(begin|end)\{aligned\}|\\\\\[\S+\]|&"
        text = re.sub(r"(?<=\d) (?=\d)", "", text)  # TeX ignores the space in "2 3"
        self.tokens = re.findall(r"\\[a-z]+|\d+|\S", re.sub(layout, " ", text)) + ["end"]
        self.point = point

    def take(self, *wanted):
        return self.tokens.pop(0) if self.tokens[0] in wanted else None

    def until(self, closer):
        value = (-1 if self.take("-") else 1) * self.product()
        while sign := self.take("+", "-"):
            value += self.product() * (1 if sign == "+" else -1)
        assert self.take(closer)
        return value

    def group(self):
        assert self.take("{")
        return self.until("}")

    def product(self):
        value = self.power()
        while self.tokens[0] not in ("+", "-", ")", "}", ",", "end"):
            value *= self.power()
        return value

    def power(self):
        base = self.atom()
        return math.pow(base, self.power_of()) if self.take("^") else base

    def power_of(self):
        if self.tokens[2] == "/":
            _, top, _, bottom, _, *self.tokens = self.tokens
            return int(top) / int(bottom)
        return self.group()

    def atom(self):
        match self.tokens.pop(0):
            case "(":
                return self.until(")")
            case r"\frac":
                return self.group() / self.group()
            case r"\sqrt":
                if self.take("["):
                    degree, _, *self.tokens = self.tokens
                    return math.pow(self.group(), 1 / int(degree))
                return math.sqrt(self.group())
            case r"\sum":  # always from j = 1 to 2. It takes in the whole product that follows
                rest, total = self.tokens[self.tokens.index("^") + 4 :], 0
                outer = self.point
                for value in (1, 2):
                    self.tokens, self.point = list(rest), outer | {"j": value}
                    total += self.product()
                self.point = outer
                return total
            case token:
                return int(token) if token.isdigit() else self.point[token]


def random_term(rng, depth, point):
    """An expression, and its value as a function of j, computed without sympy."""
    if depth == 0:
        leaf = rng.choice([x, y, p, d, S, j, sp.Rational(rng.randint(-6, 6), rng.randint(1, 3))])
        return leaf, lambda at: at if leaf == j else point.get(str(leaf)) or float(leaf)
    (a, u), (b, v) = (random_term(rng, rng.choice([0, depth - 1, depth - 1]), point) for _ in "ab")
    options = {"evaluate": rng.random() < 0.8}
    power = sp.Rational(rng.choice(["2", "-1", "-2", "1/2", "1/2", "-1/2", "3/2"]))
    return rng.choice(
        [
            lambda: (sp.Add(a, b, **options), lambda at: u(at) + v(at)),
            lambda: (a - b, lambda at: u(at) - v(at)),
            lambda: (sp.Mul(a, b, **options), lambda at: u(at) * v(at)),
            lambda: (a / b, lambda at: u(at) / v(at)),
            lambda: (sp.Pow(a, power, **options), lambda at: math.pow(u(at), power)),
            lambda: (sp.sqrt(a) * sp.sqrt(b), lambda at: math.sqrt(u(at)) * math.sqrt(v(at))),
            lambda: (sp.sqrt(a) / sp.sqrt(b), lambda at: math.sqrt(u(at)) / math.sqrt(v(at))),
            lambda: (Total(j, ONE, sp.S(2), a), lambda at: u(1) + u(2)),
        ]
    )()


def test_random_arithmetic_reads_back_with_its_value():
    rng, compared = random.Random(7), 0
    for _ in range(1200):
        point = {name: rng.randint(1, 999) / 101 for name in "xypdS"} | {"j": 3}
        point["y"] *= -1
        term, value = random_term(rng, rng.randint(1, 4), point)
        try:
            expected = value(3)
        except (ValueError, ZeroDivisionError):
            continue
        if term.has(sp.I, sp.zoo, sp.nan, sp.Abs):
            continue
        for text in {latex(term), displayed(term)}:
            read = Reader(text, point).until("end")
            assert read == pytest.approx(expected, rel=1e-6, abs=1e-6), (sp.srepr(term), text)
        compared += 1
    assert compared > 500


@pytest.mark.parametrize(
    ("expression", "printed"),
    [
        (f.batch_cost, r"\frac{h (p - G)}{2}"),
        (f.absence_weight, r"\frac{h p d}{2 (p - d)}"),
        (sp.sqrt(2 * S * f.d1), r"\sqrt{2 S d_{1}}"),
        (sp.sqrt(S / (2 * a1)), r"\sqrt{\frac{S}{2 a_{1}}}"),
        (sp.sqrt(x) * sp.sqrt(y), r"\sqrt{x} \sqrt{y}"),  # √(xy) has a larger domain
        (1 - x, "1 - x"),
        (sp.Mul(2, 3, evaluate=False), r"2 \cdot 3"),
        (2 * lsp.remainder(x, p) + 1, r"2 (x \bmod p) + 1"),
        (q(i, j - 1) ** 2, "q_{i,j - 1}^{2}"),
        (q(j) - q(x), "q(j) - q(x)"),
        (sp.Function("q_1")(sigma(j)), r"q_{1,\sigma_{j}}"),
        (sp.Function("d")(1) - f.d1, "d(1) - d_{1}"),
        (sp.Dummy("x") + x, "x + x'"),
        (when(x > 0), "[x > 0]"),
        (when(x > 0, p - d), r"[x > 0] \cdot (p - d)"),
        (named("a + b", x) * p, "p (a + b)"),
        (named("c^*", x) ** 2, "(c^*)^{2}"),
        (Total(Bound("k"), ONE, k, k * Bound("k")), r"\sum_{k'=1}^{k} k k'"),
        (All(x >= 0, All(x < 1, whole(y))), r"0 \leq x < 1 and y \in \mathbb{Z}"),
        (sp.Implies(x > 1, (y > 0) | (y < x)), r"x > 1 \implies y > 0 or y < x"),
        (implies(implies(x > 1, y > 1), x > 2), r"(x > 1 \implies y > 1) \implies x > 2"),
        (Not(All(x > 1, y > 1)), "not (x > 1 and y > 1)"),
        (Not(All(Not(x > 1), Not(y > 1))), "x > 1 or y > 1"),
        (All(for_all(j, 1, N, j > x), y > 0), r"(j > x for j = 1, \ldots, N) and y > 0"),
        (
            exists(i, 0, sp.oo, exists(j, -sp.oo, sp.oo, i > j)),
            r"i > j for some integer i \geq 0 and some j \in \mathbb{Z}",
        ),
        (
            for_all(i, 0, sp.oo, exists(j, 1, N, i > j)),
            r"(i > j for some j \in \{1, \ldots, N\}) for all integers i \geq 0",
        ),
        (for_all(i, 1, N, for_all(j, 1, N, i + j > x)), r"i + j > x for i, j = 1, \ldots, N"),
        (Not(ForAll(j, ONE, N, j > x)), r"not (j > x for j = 1, \ldots, N)"),
        (NamedFormula("$x$ is 5% up", x > 0), r"{x} is 5 \% up"),
    ],
)
def test_printed_form(expression, printed):
    words = re.sub(r"\\text\{([^}]*)\}|\\;|\\quad", r" \1 ", latex(expression))
    assert " ".join(words.split()) == printed


def test_long_formulas_break_and_short_ones_do_not():
    assert displayed(All(x > 0, y > 0)) == r"x > 0,\qquad y > 0"
    long = lsp.equal(sp.expand((x + y + p) ** 4), (x + y + p) ** 4)
    for claim in (long, All(long, y > 0), implies(long, for_all(j, 1, N, long))):
        assert width(displayed(claim)) < 40 < width(latex(claim))


@pytest.mark.parametrize(
    ("declared", "shown"),
    [
        ({"real": True}, []),
        ({"even": True}, ["$e$ even"]),
        ({"prime": True, "odd": True}, ["$e$ prime", "$e$ odd"]),
        ({"rational": True, "positive": True}, ["$e > 0$", r"$e \in \mathbb{Q}$"]),
        ({"integer": True, "prime": False}, [r"$e \in \mathbb{Z}$", "$e$ not prime"]),
    ],
)
def test_every_declaration_is_shown(declared, shown):
    assert declarations({sp.Symbol("e", **declared): "e"}) == shown


def test_hypotheses_cover_functions_and_leave_out_bound_variables():
    sentence = Wording(for_all(j, 1, N, q(j) < p), x > d).assumed([x > d])
    assert sentence == r"$x > d$; $N \in \mathbb{Z}$; $d, p > 0$; $q \ge 0$ everywhere"


def test_error_messages_can_quote_a_formula():
    claim = implies(x > 0, for_all(j, 1, N, when(j > x) < y))
    assert str(claim) == "if x > 0 then (([j > x] < y) for j = 1, ..., N)"


def test_show_in_a_notebook(monkeypatch):
    shown = []
    monkeypatch.setattr(IPython, "get_ipython", object)
    monkeypatch.setattr(IPython.display, "display", lambda bundle, raw: shown.append(bundle))
    lsp.show(p - d, 2)
    assert shown == [{"text/plain": "-d + p, 2", "text/latex": r"$\displaystyle p - d,\qquad 2$"}]


@pytest.mark.parametrize("value", ["x + 1", x == y, None])
def test_show_refuses_what_is_no_expression(value):
    with pytest.raises(TypeError, match="show takes"):
        lsp.show(value)
