"""What is proved never prints as something false, or as other than what was checked."""

import ast
import re

import pytest
import sympy as sp

import lsp
from lsp import Claim, equal, for_all, named
from lsp.formulas import C, d, d1, d2, h1, n
from lsp.proof import NamedFormula
from lsp.proof.author import result
from lsp.proof.page import markup
from lsp.proof.page.statement import formal
from lsp.theory import ANY, ONE, TWO, examples, i, j, optimum, s12
from lsp.theory.model import L, N, r, sigma
from lsp.theory.simple_cycles import simple_cycle
from tools.book.notebooks import ROOT

x, y, z, x1, x_1, real_j = sp.symbols("x y z x1 x_1 j")
P, e = sp.symbols("P e", positive=True)
negative_P = sp.Symbol("P", negative=True)
f, f1, f_1 = map(sp.Function, ["f", "f1", "f_1"])
varying = named("A", j)


def plain(text):
    """Without the marks that only TeX needs."""
    return " ".join(re.sub(r"\\(text|quad|left|right|mathbb)|[${}\\]", "", text).split())


@pytest.fixture
def shown(monkeypatch):
    """Each claim as "given | conclusion | where". Only its wording is at stake here."""
    monkeypatch.setattr(Claim, "checked_example", lambda claim: [])
    monkeypatch.setattr(Claim, "fingerprint", "")

    def show(*claims):
        parts = [("; ".join(r.given), r.conclusion, r.where) for r in formal(list(claims))]
        return [plain(" | ".join(part)) for part in parts]

    return show


@pytest.fixture
def published(monkeypatch):
    records = []
    monkeypatch.setattr(result, "publish", records.append)
    return records


def one_phase(name, duration):
    return ONE.following(name, [(1, duration, d)], stock=[0])


@pytest.mark.parametrize(
    ("claim", "printed"),
    [
        (equal(sp.Sum(real_j, (j, 1, 3)), 3 * real_j), "| sum_j'=1^3 j = 3 j |"),
        (sp.Sum(j * named("A", real_j), (j, 1, 3)) > 0, "| sum_j'=1^3 j' A > 0 | A = j"),
        (sp.Sum(f(j), (j, 1, j)) > 0, "j in Z | sum_j'=1^j f_j' > 0 |"),
        (for_all(j, 1, j, f(j) > 0), "j in Z | f_j' > 0 for j' = 1, ldots, j |"),
        (sp.Sum(sp.Symbol("a_i"), (i, 1, 3)) > 0, "| sum_i'=1^3 a_i > 0 |"),
        (sp.Sum(varying, (j, 1, 2)) > varying, "j in Z | sum_j=1^2 A(j) > A(j) | A(j) = j"),
        (x1 > x_1, "| x_1 > x_1' |"),
        (sp.Symbol("x^*_1") > sp.Symbol("x_{1}^*"), "| x^*_1 > x_1^*' |"),
        (sp.Gt(P, negative_P, evaluate=False), "P > 0; P' < 0 | P > P' |"),
        (sp.Dummy("x", positive=True) > x, "x' > 0 | x' > x |"),
        (f1(1) > f_1(1), "| f_1,1 > f_1'_1 |"),
        (f_1(2) > f(1, 2), "| f_1(2) > f(1, 2) |"),
        (f(1) > sp.Function("f", negative=True)(1), "f' < 0 everywhere | f_1 > f'_1 |"),
        (f(x + 1) > sp.Symbol("f") * (x + 1), "| f(x + 1) > f' (x + 1) |"),
        (for_all(j, 1, 2, f(j) > sp.Symbol("f_1")), "| f(j) > f_1 for j = 1, ldots, 2 |"),
        (named("x", x + 1) > x, "| x' > x | x' = x + 1"),
        (named("A", x) < named("A", x + 1), "| A < A' | A = x; A' = x + 1"),
        (TWO.length > C, "C' > 0 | C > C' | C is for two products"),
        (
            equal(ONE.length, TWO.length),
            "| C = C' | C' is the model's C for two products; C is for one product",
        ),
        (TWO.length > sp.Symbol("d_1"), "| C > d_1' | C is for two products"),
    ],
)
def test_two_things_print_apart(shown, claim, printed):
    assert shown(Claim(claim)) == [printed]


def test_a_prime_holds_throughout_a_statement(shown):
    claim = Claim(x_1 > y, [x1 > 0], where={y: x_1 - 1})
    assert shown(claim) == ["x_1 > 0 | x_1' > y | y = x_1' - 1"]


def test_the_models_name_gives_way_to_a_symbol_that_a_cycle_quotes(shown):
    (printed,) = shown(Claim(equal(simple_cycle(P, C).length, TWO.length), [TWO.continuous]))
    assert "| C(W) = C' |" in printed and "C' is the model's C for two products" in printed


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        (named("2", x) > 2, "as a number"),
        (named("x^2", y) < 3 * x**2, r"name x\^2 for y would print like the term x\*\*2"),
        (named("x + y", z) < x + y, "like the term x"),
        (one_phase("W", 1).length < one_phase("W", 2).cost, r"called W: .*1, 1, d.*1, 2, d"),
        (optimum.K(x1) > optimum.K(x_1), r"'x1'.*'x_1'.*rename one"),
        (ANY.given_by("V", {L(j): real_j}).length > 0, "both print as j"),
        (one_phase("W", f(1)).length > sp.Symbol("f_1"), "rename f"),
        (sp.Sum(varying, (j, 1, j)) > 0, "another index"),
        (
            [lsp.proof.NamedFormula("fine", x > 0), lsp.proof.NamedFormula("fine", x < 0)],
            "x > 0 and .* x < 0 would both print as fine",
        ),
    ],
)
def test_what_primes_cannot_tell_apart_is_refused(shown, claim, words):
    with pytest.raises(ValueError, match=words):
        shown(Claim(claim))


def test_a_step_keeps_the_names_of_its_statement(published):
    claim = Claim(x1 < x_1 + 1, [x1 < x_1], example={x1: 0, x_1: 1})
    proof = lsp.Result("a", "A", "So.", claims=claim).proof()
    proof.step("The second.", x_1**2 >= 0)
    proof.define("A third.", {sp.Symbol("x1", positive=True): 2})
    assert [plain(f"{step.formula} {step.note}") for step in published[1:]] == [
        "(x_1')^2 geq 0",
        "x_1'' = 2 Here x_1'' > 0.",
    ]


def test_a_step_borrows_no_declaration_from_another_part(published):
    first, second = Claim(P + 1 / P >= 2), Claim(x**2 >= 0)
    proof = lsp.Result("a", "A", "So.", claims=[first, second]).proof(second)
    for _ in range(2):
        proof.step("Positive.", equal(sp.sqrt(named("A", P**2)), P))
    assert [plain(step.note) for step in published[1:]] == ["Here P > 0; A = P^2.", ""]


def test_a_step_says_its_model_only_if_it_is_another(published):
    claim = Claim(TWO.length > 0, [TWO.continuous], example=examples.in_turn)
    proof = lsp.Result("a", "A", "So.", claims=claim).proof()
    proof.step("Time.", TWO.length > 0, by=[TWO.rule("time"), TWO.rule("stock")])
    proof.step("Time.", ONE.length > 0, given=[ONE.rule("time")])
    assert [plain(step.note) for step in published[1:]] == [
        "By the time and stock rules.",
        "Given the time rule for one product. Here C is for one product.",
    ]


def test_loose_steps_tell_things_apart_and_print_every_declaration(published):
    recorder, A = lsp.Result("a", "A", "So."), sp.IndexedBase("A", positive=True)
    recorder.prove("So.", A[j] + sp.Function("g", positive=True)(x1) > -(x_1**2))
    recorder.refute("Not so.", x1 > x_1, at={x1: 0, x_1: 1})
    assert [plain(f"{step.formula} {step.note}") for step in published[1:]] == [
        "A_j + g(x_1) > -(x_1')^2 Given j in Z; A, g > 0 everywhere.",
        "x_1 > x_1' This is false at x_1 = 0, x_1' = 1.",
    ]


def test_a_calculation_does_too(monkeypatch):
    bundles = []
    monkeypatch.setattr(markup, "display", lambda bundle: not bundles.append(bundle))
    lsp.calc(named("x", x + P), (">", x))
    assert plain(bundles[0]["text/markdown"]).endswith("Checked, given x' = P + x; P > 0.")


def test_a_name_hides_no_declaration(shown):
    assert shown(Claim(equal(sp.sqrt(named("A", P**2)) / P, 1)))[0].startswith("P > 0 |")
    (printed,) = shown(Claim(one_phase("W", named("t", P)).length > 0))
    assert printed.startswith("P > 0 | C(W) > 0 | t = P; W starts")
    assert shown(Claim(ANY.holding(named("k", sigma(1))) > 0)) == ["| H_k > 0 | k = sigma_1"]


def test_only_a_claims_own_model_declares_its_data(shown):
    positive = sp.Gt(d1, 0, evaluate=False)
    claims = [Claim(positive, given) for given in ([TWO.continuous], [ONE.continuous], [])]
    assert ["d_1 > 0" in text.partition("|")[0] for text in shown(*claims)] == [False, True, True]


@pytest.mark.parametrize(
    ("given", "printed"),
    [
        ([ONE.rule("set-up")], "the set-up rule for one product"),
        ([ANY.rule("set-up")], "the set-up rule"),
        ([ONE.fixed, ONE.rule("day")], "a legal Fixed cycle for one product; the day rule"),
        (
            [TWO.rule("rate"), ANY.rule("rate")],
            "the rate rule for two products; the rate rule for n products",
        ),
        ([one_phase("W", 1).rule("time")], "the time rule for W"),
    ],
)
def test_a_rule_says_its_model(shown, given, printed):
    assert shown(Claim(equal(sigma(1), 1), given))[0].partition(" |")[0] == printed


@pytest.mark.parametrize(
    ("term", "given", "where"),
    [
        (ANY.cost, [], ""),
        (ONE.cost, [], "bar c is for one product"),
        (ONE.cost, [ONE.continuous], ""),
        (ANY.cost, [TWO.continuous], "bar c is for n products"),
        (ONE.given_by("V", {N: 1}).cost, [], "V, for one product, has N = 1"),
        (TWO.at({h1: 1}).cost, [], "h_1 = 1; bar c is for two products"),
        (TWO.at({h1: 1}).cost, [h1 > 2], "bar c is for two products, with 1 in place of h_1"),
        (
            TWO.at({s12: s12 + e}).cost,
            [],
            "bar c is for two products, with e + s_12 in place of s_12",
        ),
        (
            TWO.at({d1: d2, d2: d1}).length,
            [],
            "C is for two products, with (d_2, d_1) in place of (d_1, d_2)",
        ),
        (
            TWO.at({d1: d2 + 1}).at({d2: d1 + 1}).length,
            [],
            "C is for two products, with (d_1 + 2, d_1 + 1) in place of (d_1, d_2)",
        ),
        (
            ANY.at({n: 1}).length - ANY.at({n: 2}).switching,
            [],
            "C is for n products, with 1 in place of n; Z is for n products, with 2 in place of n",
        ),
        (
            ANY.at({L(j): 2 * L(j)}).at({L(i): 3 * L(i)}).length,
            [],
            "C is for n products, with 6 L_j in place of L_j",
        ),
        (
            ANY.given_by("V", {L(j): r(j), r(j): L(j)}).length,
            [],
            "V has L_j(V) = r_j, r_j(V) = L_j",
        ),
        (
            ANY.given_by("V", {L(j): P}).at({P: 2 * P}).length,
            [],
            "V has L_j = P; V then has 2 P in place of P",
        ),
        (
            ANY.given_by("V", {L(j): 1}).given_by("U", {N: 2}).length,
            [],
            "V has L_j = 1; U is made from V; U has N = 2",
        ),
    ],
)
def test_a_term_says_its_model_and_what_was_put_in_it(shown, term, given, where):
    (printed,) = shown(Claim(term > 0, given))
    assert sorted(printed.rpartition("|")[2].strip().split("; ")) == sorted(where.split("; "))


def test_a_value_that_would_change_nothing_is_refused():
    with pytest.raises(ValueError, match="already has a value for d_1"):
        examples.instance.at({d1: 2})
    with pytest.raises(ValueError, match="already has a value for L"):
        one_phase("W", 1).given_by("V", {L(j): 2})
    assert examples.instance.at({d1: 1}) is examples.instance


@pytest.mark.parametrize(
    ("first", "second", "where"),
    [
        ({z: 1, y: z + 1}, {z: 1, y: z + 1}, "z, y are as in (a)"),
        ({z: 1, y: z + 1}, {z: 2, y: z + 1}, "z = 2; y = z + 1"),
        ({z: 1, y: z + 1}, {y: z + 1}, "y = z + 1"),
        ({x: 1, z: x, y: z}, {x: 2, z: x, y: z}, "x = 2; z = x; y = z"),
        ({y: P}, {y: negative_P}, "y = P"),
        ({y: named("A", x)}, {y: named("A", z)}, "y = A; A = z"),
        ({y: ONE.cost}, {y: TWO.cost}, "y = bar c; bar c is for two products"),
        (
            {f(0): 0, f(j): f(j - 1)},
            {f(0): 1, f(j): f(j - 1)},
            "f_0 = 1; f_j = f_j - 1 for all integers j geq 1",
        ),
    ],
)
def test_as_in_an_earlier_part_only_if_it_is_so(shown, first, second, where):
    assert shown(Claim(y > 0, where=first), Claim(y > 0, where=second))[1].endswith(f"| {where}")


@pytest.mark.parametrize(
    ("label", "term", "words"),
    [(x**2, "A", "label comes first"), ("", x, "some LaTeX"), ("$A$", x, "dollar")]
    + [("A", term, "only a sympy term") for term in (x > 0, "text", True, None)],
)
def test_named_says_what_is_wrong(label, term, words):
    with pytest.raises((TypeError, ValueError), match=words):
        named(label, term)


def test_the_theory_uses_only_what_the_proof_helper_exports():
    for path in (ROOT / "lsp" / "theory").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("proof"):
                assert node.module == "proof", path
                assert {name.name for name in node.names} <= set(lsp.proof.__all__), path


k, t = sp.Symbol("k", integer=True), sp.Symbol("t", real=True)
F = sp.Function("F", positive=True)
a, b = sp.symbols("a b", integer=True, positive=True)
signed_k = sp.Symbol("k", integer=True, positive=True)
third = a * (2 * b + 2) / 6  # sympy takes it for whole, and so for at least 1


def lasting(duration):
    return ONE.following("W", [(1, duration, d)], [0])


def is_proved(conclusion, given=()):
    try:
        lsp.Result("a", "A", "Stated.", claims=Claim(conclusion, list(given))).proof().conclude()
    except (lsp.Refuted, lsp.Undecided):
        return False
    return True


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        (Claim(y > 0, [equal(sp.sqrt(P), sp.sqrt(P)) >> (y > 0)], where={P: y}), "P > 0"),
        (Claim(f(0) > 0, where={F(j): f(j), F(k): F(k)}), "F > 0"),
        (Claim(F(0, 0) > x, [x < 0], where={F(j): 1}), "F > 0"),
        (Claim(lsp.when(x >= 0, sp.sqrt(x)) >= 0), "else 0"),
        (Claim(for_all(i, 1, j, for_all(j, 1, 3, equal(i, 1)))), "(i = 1 for j"),
        (Claim(sp.Sum(named(r"\mathit{price}", i), (i, 1, n)) > 0), "mathitprice(i)"),
        (Claim(sp.Sum(sp.Function("a_i")(j), (i, 1, n)) > 0), "sum_i'=1"),
        (Claim(sp.Sum(sp.Symbol("x^j"), (j, 1, n)) > 0), "sum_j'=1"),
        (Claim(sp.Sum(ONE.following("W", [(1, k, d)], [0]).length, (k, 1, 3)) > x), "C(W)(k)"),
        (Claim(TWO.following("W", [(1, 1, 1), (2, 5, 1)], [0, 0]).time(N) > x), "T_2(W)"),
        (Claim(ONE.following("W", [(1, t, d), (1, 1, d)], [0], [1]).length > 0), "the rate 0"),
        (Claim(ONE.following("W", [(1, named("A", P) / P, d)], [0]).length > x), "P > 0"),
        (Claim(ONE.following("W", [(1, named("A", F(1)) / F(1), d)], [0]).length > x), "F > 0"),
        (Claim(y > 0, [ONE.at({L(j): y * named("A", P) / P}).length > 0], where={P: y}), "P > 0"),
        (Claim(ANY.given_by("V", {L(N): 1}).length > x), "L_N = 1 for all N"),
        (Claim(TWO.at({sigma(N): 1}).switching > x), "for all N"),
        (Claim(TWO.at({s12: 0}).continuous, [TWO.continuous]), "0 in place of s_12"),
        (Claim(for_all(n, 1, sp.oo, ANY.at({n: 2}).rule("set-up"))), "2 in place of n"),
        (Claim(ONE.given_by("V", {r(j): sp.Symbol("r_0")}).length > x), "r_j = r_0"),
        (Claim(sp.sqrt(third - 1) * sp.sqrt(x) > y), "sqrtx"),
        (Claim(lsp.when(x > 0, sp.sqrt(third - sp.Rational(5, 6))) > y), "else 0"),
        (Claim(sp.Sum(sp.sqrt(a) * sp.sqrt(x), (a, 1, n - 4)) > y), "sqrta sqrtx"),
        (Claim(ONE.given_by("V", {N: lsp.floor(k) - k + 1}).length > x), "k in Z"),
        (Claim(sp.Sum(named("A", a) + sp.sqrt(a) * sp.sqrt(x), (a, 1, n - 4)) > y), "sqrta sqrtx"),
        (Claim(sp.Sum(ANY(sp.Sum(signed_k * j, (j, 1, N))), (signed_k, 1, 2)) > y), "k k'"),
        (Claim(ONE.following("W", [(1, n, d)], [0]).length > x), "(1, 1, d)"),
        (Claim(ANY.given_by("V", {N: 2}).given_by("V", {L(j): N}).length > x), "L_j = 2"),
        (Claim(lsp.when(x > 0, lsp.when(NamedFormula("big", 1 / x > 1))) > y), "else 0"),
        (Claim(ONE.given_by("V", {r(a): 0, L(j): named("A", a) / a}).length > x), "a > 0"),
        (Claim(for_all(a, 1, n, ANY.time(a) > 0)), "T_a > 0 for a = 1"),
        (Claim(for_all(a, 1, n, lasting(1 / a).length > 0)), "> 0 for a = 1"),
        (Claim(sp.Sum(ANY.time(a), (a, 1, n)) > x), "T_a > x"),
        (Claim(ANY.at({L(j): 0}).length < j), "for every j"),
    ],
)
def test_what_would_mislead_is_spelled_out(shown, claim, words):
    assert words in shown(claim)[0]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ONE.following("W", [(1, j, d)], [0]), "own indices"),
        (lambda: ONE.following("W", [(1, 1, d)], [i]), "own indices"),
        (lambda: TWO.at({d1: i}), "own indices"),
        (lambda: ANY.given_by("V", {N: N + 1}).given_by("U", {N: 5}), "already has a value"),
        (lambda: ONE.given_by("V", {L(j): 2 * L(j)}).following("W", [(1, 1, d)], [0]), "already"),
        (lambda: ONE.following("W", [], [1]), "a last phase"),
        (lambda: ONE.at({d: N}).following("W", [(1, 1, 1)], [0]), "depend on N"),
        (lambda: markup.latex(sp.Sum(lasting(a).cost, (a, 1, n))), "for a free a"),
        (lambda: markup.latex(lsp.exists(k, 0, 0, lasting(x / y).at({y: k}).continuous)), "free k"),
        (lambda: markup.latex(ANY.given_by("V", {L(k): named("A", k)}).length), "varies with k"),
        (lambda: ANY.given_by("V", {L(j): r(j)}).given_by("U", {L(j): r(j), r(j): 5}), "already"),
        (lambda: markup.latex(sp.Sum(lasting(sp.sqrt(a)).length, (a, 1, n))), "for a free a"),
        (lambda: markup.latex(lsp.exists(k, 0, 0, lasting(1 / k).continuous)), "for a free k"),
        (lambda: ONE.following("W", [(1, 0, d), (1, 1, d)], [0], ["1"]), "a last phase"),
        (lambda: ONE.given_by("V", {C: 1}), "no unknown"),
        (lambda: ANY.at({s12: 0}), "no unknown"),
        (lambda: ANY.following("W", [(1, 1, 1)], [1]), "number of products"),
        (lambda: ANY.given_by("V", {L(j): 2 * L(j)}).given_by("U", {L(j): 0}), "already"),
        (lambda: ANY.given_by("V", {L(j): 1, L(i): 2}), "one value for each"),
        (lambda: markup.latex(ANY.given_by("V", {L(j): sp.Symbol("a_j")}).length), "not vary"),
    ],
)
def test_a_cycle_that_would_differ_from_its_words_is_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_a_cycle_is_what_its_phases_say():
    assert is_proved(equal(ONE.following("W", [(k, 1, d)], [0]).holding(1), 0), [equal(k, 1)])
    steady = equal(ONE.following("W", [(1, t, d)], [1]).cost, lsp.formulas.h)
    assert is_proved(steady, [t > 0]) and not is_proved(steady, [equal(t, 0)])
    assert is_proved(equal(ONE.following("W", [(1, 1, d), (1, 5, d)], [0]).at({j: 1}).length, 6))
    assert is_proved(equal(ANY.given_by("V", {N: 2}).given_by("V", {L(j): N}).length, 4))
    root = sp.sqrt(named("A", third - 1) * named("B", third - 1))
    assert is_proved(ONE.following("W", [(1, root, d)], [0]).length >= 0)
    small = sp.Lt(third + (a + 1) ** 2 - a**2 - 2 * a - 1, 1, evaluate=False)
    assert not is_proved(equal(ANY.holding(lsp.when(small, 1, 2)), ANY.holding(2)))


def test_a_definition_from_another_cycles_rule_is_spelled_out(shown):
    parts = (Claim(y < 2, where={y: lsp.when(lasting(size).rule("time"))}) for size in (1, x))
    assert "as in" not in shown(*parts)[1]
