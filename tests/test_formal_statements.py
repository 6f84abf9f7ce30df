"""The page may shorten a formal statement, but must not hide a hypothesis."""

import sympy as sp

from lsp import Claim, for_all
from lsp.proof.page.statement import formal

a, b, d, p = sp.symbols("a b d p", positive=True)
x = sp.Symbol("x", real=True)


def shown(*claims):
    return [("; ".join(record.given), record.where) for record in formal(list(claims))]


def test_a_sign_is_left_out_only_if_it_follows():
    where = {a: d / (p - d)}
    assert shown(Claim(a > d / p, [d < p], where=where))[0][0] == "$d < p$; $d, p > 0$"
    assert shown(Claim(a > d / p, where=where))[0][0] == "$a, d, p > 0$"


def test_a_sign_does_not_follow_from_itself():
    assert shown(Claim(a + x > 0, [a <= x], where={a: x}))[0][0].endswith("$a > 0$")
    circle = Claim(a >= b, where={a: b, b: a}, example={a: 1, b: 1})
    assert shown(circle)[0][0] == "$a > 0$"


def test_only_the_same_definition_is_said_once():
    first, same, other = (Claim(a > x, [x < 0], where={a: k * d}) for k in (2, 2, 3))
    wheres = [where for _, where in shown(first, same, other)]
    assert wheres == ["$a = 2 d$", "$a$ is as in (a)", "$a = 3 d$"]


def test_many_ranges_make_a_list():
    j, f = sp.Symbol("j", integer=True), sp.Function("f", real=True)
    bounds = [for_all(j, 1, last, f(j) > last) for last in (1, 2, 3)]
    for count, items in (2, 0), (3, 3):
        (record,) = formal([Claim(f(1) > 0, bounds[:count], example={f(j): 9})])
        assert record.markdown("Formally.").count("\n- ") == items


def test_two_bounds_make_a_chain():
    assert shown(Claim(x**2 < 5, [x >= 1, x <= 2]))[0][0] == r"$1 \leq x \leq 2$"
