"""Data as people have them: labels, tables, set-up costs and rounded floats."""

import dataclasses
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from markdown_it import MarkdownIt

import lsp
from lsp import Infeasible, Instance, Phase, Schedule, TooLarge, evaluate, solve

MATRIX = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
PLAIN = Instance([1, 2, 3], [10, 20, 30], [7, 8, 9], MATRIX)
DATA = {"demand": {"a": 1, "b": 2, "c": 3}, "production": [10, 20, 30], "holding": [7, 8, 9]}
FRAME = pd.DataFrame(MATRIX, index=[*"abc"], columns=[*"abc"])
PAIRS = {(i, j): FRAME.loc[i, j] for i in "cab" for j in "bca" if i != j}
PLANT = Instance({"nut": 1, "bolt": 1}, [3, 3], [2, 3], [1, 1])


@pytest.mark.parametrize("labelled", [dict, pd.Series])
def test_data_are_aligned_by_label(labelled):
    instance = Instance(labelled({"a": 1, "b": 6}), [10, 10], labelled({"b": 1, "a": 9}), [1, 1])
    assert instance.names == ("a", "b")
    assert solve(instance, "continuous").cost == 2 * sp.sqrt(6)


@pytest.mark.parametrize(
    "switching",
    [
        MATRIX,
        FRAME.loc[[*"cab"], [*"bca"]],
        FRAME.replace(0, np.nan),
        FRAME.astype("Int64").replace(0, pd.NA),
        FRAME.to_dict("index"),
        {"c": {"b": 6, "a": 5}, "a": {"b": 1, "c": 2}, "b": pd.Series({"c": 4, "a": 3})},
        {"b": MATRIX[1], "a": MATRIX[0], "c": MATRIX[2]},
        FRAME[[*"cba"]].to_dict("records"),
        PAIRS,
        pd.Series(PAIRS),
    ],
)
def test_switching_comes_in_any_form(switching):
    assert Instance(**DATA, switching=switching) == PLAIN


@pytest.mark.parametrize(
    "setups", [[70, 40, 90], np.array([70, 40, 90]), pd.Series({"c": 90, "a": 70, "b": 40})]
)
def test_a_set_up_cost_is_paid_for_switching_to_its_product(setups):
    assert Instance(**DATA, switching=setups).switching == ((0, 40, 90), (70, 0, 90), (70, 40, 0))


def test_one_product_never_pays_its_set_up_cost():
    assert Instance([1], [2], [1], [5]) == Instance([1], [2], [1])


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        ([0, 1, 2], None),
        ([2, 0, 1], ("2", "0", "1")),
        ([101, 7, 1], ("101", "7", "1")),
        ([("x", 1), ("x", 2), ("y", 1)], ("x, 1", "x, 2", "y, 1")),
    ],
)
def test_labels_of_any_kind_align_and_an_integer_stays_an_index(labels, names):
    table = pd.DataFrame({"d": [1, 2, 3], "h": [7, 8, 9]}, index=pd.Index(labels))
    instance = Instance(table.d, [10, 20, 30], table.h[::-1], table.d[::-1])
    assert (instance.names, instance.holding) == (names, (7, 8, 9))
    assert instance.switching[0] == (0, 2, 3)
    cycle = Schedule.from_durations([(0, 1, 3), (1, 1, 6), (2, 1, 9)])
    assert [cycle.stock(instance, i, 1) for i in range(3)] == [2, 0, 3]
    assert [cycle.stock(instance, name, 1) for name in names or range(3)] == [2, 0, 3]


def test_the_header_of_a_csv_file_matches_its_integer_index():
    frame = pd.DataFrame([[0, 1], [2, 0]], index=[7, 9], columns=["7", "9"])
    assert Instance({9: 1, 7: 1}, [3, 3], [1, 1], frame).switching == ((0, 2), (1, 0))


def test_names_may_come_from_elsewhere_and_survive_a_change():
    assert Instance(PLAIN.demand, PLAIN.production, PLAIN.holding, FRAME).names == ("a", "b", "c")
    assert Instance(**DATA, switching=FRAME, names=[*"cba"]).demand == (3, 2, 1)
    assert Instance([1], [2], [1], names={"nut": 5}.keys()).names == ("nut",)
    changed = dataclasses.replace(PLANT, holding={"bolt": 5, "nut": 4})
    assert (changed.names, changed.holding) == (("nut", "bolt"), (4, 5))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"holding": {"a": 1, "b": 1, "d": 1}}, "holding .*: missing 'c'; extra 'd'"),
        ({"holding": pd.Series([1, 1, 1])}, "missing 'a', 'b', 'c'; extra '0', '1', '2'"),
        ({"holding": pd.Series([1] * 4, [*"abcb"])}, "holding has repeated labels: 'b'"),
        ({"demand": pd.Series([1] * 3, ["a", "b", None])}, "demand has a blank label"),
        ({"demand": {}}, "demand is empty"),
        ({"holding": [1, 1]}, "holding has length 2, but the products are 'a', 'b', 'c'"),
        ({"holding": {"c": 0, "a": 1, "b": 1}}, "holding of product 'c' must be positive"),
        ({"holding": pd.Series({"a": 1, "b": None, "c": 1})}, "holding of product 'b' .* nan"),
        ({"holding": FRAME}, "holding is a DataFrame, which could be read by rows or by columns"),
        ({"switching": FRAME[[*"ab"]]}, "switching's columns .* missing 'c'"),
        ({"switching": FRAME.loc[[*"ab"]]}, "switching's rows .* missing 'c'"),
        ({"switching": FRAME[[*"abca"]]}, "repeated labels: 'a'"),
        ({"switching": FRAME.replace(4, np.nan)}, "from product 'b' to product 'c' .* nan"),
        ({"switching": FRAME + 1}, "product 'a' is on the diagonal"),
        ({"switching": dict([*PAIRS.items()][1:])}, "switching row 'c' .* missing 'b'"),
        ({"switching": pd.Series(PAIRS).iloc[[0, 0]]}, "repeated labels: 'c, b'"),
        ({"demand": [1, 2, 3], "holding": dict.fromkeys("cba", 1)}, "order of holding .* or of sw"),
        (
            {"demand": [1, 2, 3], "holding": {2: 9, 0: 7, 1: 8}, "switching": MATRIX},
            "order of holding .* or of their indices",
        ),
        ({"names": "abc"}, "names must be a list"),
        ({"names": []}, "names is empty"),
        ({"demand": pd.Series([1, 2, 3]), "names": [*"abc"]}, "of demand .* set_index"),
        ({"demand": pd.Series([1, 2, 3])}, "of switching's columns .* set_index"),
        ({"switching": {("a", "b"): 1, ("a", "c"): 1}}, "row 'b' .* missing 'a', 'c'$"),
    ],
)
def test_bad_labels_and_doubtful_shapes_are_named(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Instance(**DATA | {"switching": FRAME} | change)


@pytest.mark.parametrize(
    "kind", ["float16", "float32", "float64", "Float32", "Float64", "Sparse[float32]"]
)
def test_a_float_in_a_table_is_read_as_it_prints(kind):
    column = pd.Series([0.1, 0.7]).astype(kind)
    frame = pd.DataFrame({0: pd.Series([0, 0.3]).astype(kind), 1: [0.9, 0]})
    instance = Instance(column, [1, 1], column.array, frame)
    assert instance == Instance([0.1, 0.7], [1, 1], [0.1, 0.7], [[0, 0.9], [0.3, 0]])


def test_long_integers_in_a_table_stay_exact():
    long = 2**60 + 1
    frame = pd.DataFrame({0: pd.array([None, long], "Int64"), 1: [0.5, 0]})
    assert Instance([1, 1], [3, 3], [1, 1], frame).switching[1][0] == long


def test_pandas_is_never_imported():
    script = "import sys, lsp; lsp.Instance({'a': 1}, [2], [1]); sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


class TestNames:
    @pytest.mark.parametrize("variant", ["continuous", "discrete", "fixed"])
    @pytest.mark.parametrize("size", [1, 2, 3])
    def test_every_solver_keeps_them(self, size, variant):
        names = ("nut", "bolt", "pin")[:size]
        instance = Instance([1] * size, [3] * size, [1] * size, [1] * size, names)
        best = solve(instance, variant)
        assert best.schedule.names == best.schedule.scaled(2).names == names
        assert "| nut |" in best._repr_markdown_() and "'nut'" in repr(best)
        assert evaluate(instance, best.schedule, variant) == best.cost

    @pytest.mark.parametrize("solver", [lsp.three_phase_cycle, lsp.best_simple_cycle])
    def test_the_special_cycles_keep_them(self, solver):
        assert solver(PLANT).schedule.names == ("nut", "bolt")

    def test_they_stay_text(self):
        name = r"_a_ | <b>$1 *or* $2</b> [x](y) \& `z`"
        instance = Instance({name: 1, "two\nlines": 1}, [3, 3], [1, 1], [1, 1])
        for shown in (instance, solve(instance, "continuous")):
            tokens = MarkdownIt().enable("table").parse(shown._repr_markdown_())
            cells = [[part.content for part in t.children] for t in tokens if t.children]
            assert [name] in cells and ["two lines"] in cells
            assert "<b>$" not in shown._repr_markdown_()

    def test_an_instance_prints_as_it_is_made(self):
        assert eval(repr(PLANT)).names == PLANT.names
        assert "names" not in repr(PLAIN) + repr(solve(PLAIN, "discrete"))

    def test_a_schedule_may_be_written_with_them(self):
        steps = [("bolt", 1, 3), (0, 1, 3), (None, 1, 0)]
        cycle = Schedule.from_durations(steps, {"bolt": 0, "nut": 1}, names=PLANT.names)
        assert (cycle.phases[0].product, cycle.initial_stock) == (1, (1, 0))
        assert cycle.stock(PLANT, "bolt", 1) == 2

    @pytest.mark.parametrize(
        ("call", "message"),
        [
            (lambda cycle: cycle.stock(PLANT, "pin", 0), "no product 'pin': they are 'nut', 'bo"),
            (lambda cycle: cycle.stock(PLANT, 2, 0), "0 to 1, or by name 'nut', 'bolt'"),
            (lambda cycle: Phase("nut", 0, 1, 1), r"instance.names.index\('nut'\)"),
            (lambda cycle: evaluate(PLANT, cycle, "fixed"), "product 'nut' is made at rate 2"),
            (lambda cycle: Schedule(cycle.phases, names=["nut"]), "more products than 'nut'"),
            (
                lambda cycle: Schedule(cycle.phases, [0, 0]).stock(PLANT, 1, 0),
                "product 'bolt' has -1",
            ),
            (
                lambda cycle: lsp.draw(PLANT, Schedule(cycle.phases, {"bolt": 1, "nut": 0})),
                "schedule's products are 'bolt', 'nut', but the instance's are 'nut', 'bolt'",
            ),
        ],
    )
    def test_errors_use_them(self, call, message):
        with pytest.raises((TypeError, ValueError), match=message):
            call(Schedule.from_durations([(0, 1, 2), (1, 1, 2)]))


class TestFloatHints:
    @pytest.mark.parametrize(
        ("demand", "cure"),
        [
            ([0.1 + 0.2, 0.7], r"product 0 is 0.30000000000000004.*Fraction\(3, 10\)"),
            (np.float32([1, 2]) / 3, r"0.33333334.*Fraction\(1, 3\), Fraction\(2, 3\)"),
            ([0.2718281828459046, 0.7281718171540955], "Round it"),
        ],
    )
    def test_an_overload_by_a_hair(self, demand, cure):
        with pytest.raises(Infeasible, match=f"overloaded.*float.*{cure}"):
            solve(Instance(demand, [1, 1], [1, 1], [1, 1]), "continuous")

    @pytest.mark.parametrize(
        "demand", [[2 / 3, 2 / 3], [0.31, 0.7], [Fraction("0.30000000000000004"), Fraction(7, 10)]]
    )
    def test_no_hint_where_no_float_is_to_blame(self, demand):
        with pytest.raises(Infeasible, match="more than 1$"):
            solve(Instance(demand, [1, 1], [1, 1], [1, 1]), "continuous")

    def test_a_search_that_floats_made_too_large(self):
        with pytest.raises(TooLarge, match=r"float.*Fraction\(1, 3\), Fraction\(1, 6\)"):
            solve(Instance([1 / 3, 1 / 6], [1, 1], [1, 1], [1, 1]), "fixed")
        cured = Instance([Fraction(1, 3), Fraction(1, 6)], [1, 1], [1, 1], [1, 1])
        assert solve(cured, "fixed").optimal

    def test_floats_that_are_not_shown_are_counted(self):
        with pytest.raises(TooLarge, match="and 1 more like these"):
            solve(Instance([1 / 365, 2 / 365], [10 / 365, 11 / 365], [1, 1], [1, 1]), "fixed")

    def test_a_cycle_that_a_float_made_too_long(self):
        instance = Instance([1 / 3], [1], [1])
        cycle = solve(instance, "fixed").schedule
        for use in (lambda: evaluate(instance, cycle, "fixed"), lambda: lsp.draw(instance, cycle)):
            with pytest.raises(TooLarge, match=r"Fraction\(1, 3\)"):
                use()

    @pytest.mark.parametrize(
        ("phases", "stock", "variant"),
        [
            ([(0, 0, 1 / 3, 3), (None, 1 / 3, 1, 0)], None, "continuous"),
            ([(0, 0, 0.3, 3), (None, 0.1 + 0.2, 0.9, 0)], None, "continuous"),
            ([(0, 0, 1, (0.1 + 0.2) * 10), (None, 1, 3, 0)], None, "fixed"),
            ([(0, 0, 1, 3), (None, 1, (0.1 + 0.2) * 10, 0)], None, "discrete"),
            ([(None, 0, Fraction(2, 3), 0), (0, Fraction(2, 3), 1, 3)], [2 / 3], "continuous"),
        ],
    )
    def test_a_schedule_that_misses_by_a_hair(self, phases, stock, variant):
        with pytest.raises(Infeasible, match=r"float.*Fraction\(1, 3\)"):
            evaluate(Instance([1], [3], [1]), Schedule([Phase(*p) for p in phases], stock), variant)
