"""Instances, schedules and the evaluator."""

from decimal import Decimal
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, sqrt

from lsp import Infeasible, Instance, Phase, Schedule, TooLarge, evaluate, small_instances, solve
from lsp.model.exact import sign

GOOD = {"demand": [1, 1], "production": [3, 3], "holding": [1, 1], "switching": [[0, 4], [4, 0]]}
TWINS = Instance(**GOOD)
VARIANTS = ["continuous", "discrete", "fixed"]


@pytest.mark.parametrize(
    "tenth",
    [0.1, np.float64(0.1), np.float32(0.1), sp.Float(0.1), Fraction(1, 10), Decimal("0.1")],
    ids=repr,
)
def test_a_float_is_the_decimal_that_was_typed(tenth):
    assert Instance([tenth], [np.int64(1)], [1]).demand == (Rational(1, 10),)


@pytest.mark.parametrize("container", [tuple, np.array, sp.Matrix, iter])
def test_data_come_in_any_sequence(container):
    assert Instance(**{name: container(value) for name, value in GOOD.items()}) == TWINS


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"demand": [1, 0]}, ValueError, "demand of product 1 must be positive, not 0"),
        ({"holding": [-2, 1]}, ValueError, "holding of product 0 must be positive, not -2"),
        ({"holding": [-(10**5000), 1]}, ValueError, "5001 digits"),
        ({"production": [3, float("nan")]}, ValueError, "production of product 1 .* nan"),
        ({"production": [float("inf"), 3]}, ValueError, "production of product 0 .* inf"),
        ({"production": [sp.oo, 3]}, ValueError, "finite"),
        ({"production": [sp.nan, 3]}, ValueError, "finite"),
        ({"production": [sp.Symbol("p"), 3]}, ValueError, "production of product 0"),
        ({"production": [3, sqrt(11)]}, ValueError, r"rational, not sqrt\(11\)"),
        ({"demand": [1, "1"]}, TypeError, "demand of product 1 .* '1'"),
        ({"demand": [1, True]}, TypeError, "demand of product 1"),
        ({"demand": [1, 1j]}, TypeError, "demand of product 1"),
        ({"demand": [1, [1]]}, TypeError, "demand of product 1"),
        ({"demand": "11"}, TypeError, "demand must be a list"),
        ({"demand": {1, 2}}, TypeError, "demand must be a list"),
        ({"demand": np.array(1)}, TypeError, "demand must be a list"),
        ({"demand": []}, ValueError, "demand is empty"),
        ({"holding": [1]}, ValueError, "holding has length 1, but demand has 2"),
        ({"switching": None}, ValueError, "switching is needed"),
        ({"switching": [[0, 1], 1]}, TypeError, "could be a matrix or a set-up cost.* product 1"),
        ({"switching": [0, 1, 1, 0]}, ValueError, "set-up cost or a row for each of 2 .* not 4"),
        ({"switching": [1, -1]}, ValueError, "set-up cost of product 1 must not be negative"),
        ({"switching": [[4], [4]]}, ValueError, "row 0 has length 1"),
        ({"switching": [[0, 1]]}, ValueError, "a row for each"),
        ({"switching": [[0, 1], [1]]}, ValueError, "row 1 has length 1"),
        ({"switching": [[0, -1], [1, 0]]}, ValueError, "product 0 to product 1 must not be neg"),
        ({"switching": [[0, 1], [1, 2]]}, ValueError, "product 1 is on the diagonal .* 2"),
    ],
)
def test_bad_data_are_named(change, error, message):
    with pytest.raises(error, match=message):
        Instance(**GOOD | change)


@pytest.mark.parametrize("variant", VARIANTS)
def test_an_overloaded_machine_gives_its_load(variant):
    with pytest.raises(Infeasible, match="overloaded.* 4/3"):
        solve(Instance(**GOOD | {"demand": [2, 2]}), variant)


@pytest.mark.parametrize("variant", ["Fixed", "", None, ["fixed"]])
def test_an_unknown_variant_is_refused(variant):
    with pytest.raises(ValueError, match="unknown variant"):
        solve(TWINS, variant)


@pytest.mark.parametrize(
    ("phases", "stock", "variant", "message"),
    [
        ([(0, 0, 1, 2), (1, 1.5, 2, 2)], None, "continuous", "phase 1 leaves a gap"),
        ([(0, 1, 2, 2)], None, "continuous", "phase 0 leaves a gap"),
        ([(0, 0, 1, 2), (1, 0.5, 2, 2)], None, "continuous", "phase 1 overlaps"),
        ([(0, 0, 0, 2)], None, "continuous", "end after it starts"),
        ([(0, 0, 1, 0)], None, "continuous", "positive rate"),
        ([(None, 0, 1, 1)], None, "continuous", "must have rate 0"),
        ([(2, 0, 1, 1)], None, "continuous", "makes product 2"),
        ([(0, 0, 1, 4), (1, 1, 4, 1)], None, "continuous", "product 0 .* time 0.* exceed"),
        ([(0, 0, 1, 2), (1, 1, 2, 2)], None, "fixed", "product 0 .* time 0.* fixed"),
        ([(0, 0, 0.5, 2), (1, 0.5, 1, 2)], None, "discrete", "whole days.* product 0 .* 1/2"),
        ([(0, 0, 1, 2), (1, 1, 2, 3)], None, "discrete", "product 1 must return.* time 2"),
        ([(0, 0, 1, 1)], None, "discrete", "product 1 must return"),
        ([(0, 0, 1, 2), (1, 1, 2, 2)], [0, 0.5], "discrete", "product 1 has -1/2 at time 1"),
    ],
)
def test_a_broken_rule_is_named(phases, stock, variant, message):
    with pytest.raises(Infeasible, match=message):
        evaluate(TWINS, Schedule([Phase(*phase) for phase in phases], stock), variant)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda cycle: Schedule([]), "phases is empty"),
        (lambda cycle: Schedule([(0, 0, 1, 1)]), "phase 0 must be an lsp.Phase"),
        (lambda cycle: Phase(-1, 0, 1, 1), "product must be at least 0"),
        (lambda cycle: Phase(0.5, 0, 1, 1), "product must be an integer"),
        (lambda cycle: Schedule(cycle.phases, [0, -1]), "initial_stock of product 1"),
        (lambda cycle: evaluate(TWINS, Schedule(cycle.phases, [1]), "discrete"), "length 1"),
        (lambda cycle: evaluate(cycle, TWINS, "fixed"), "instance must be an lsp.Instance"),
        (lambda cycle: cycle.stock(TWINS, 2, 0), "no product 2"),
        (lambda cycle: cycle.stock(TWINS, 0, "noon"), "time must be a real number"),
        (lambda cycle: cycle.scaled(0), "factor must be positive"),
        (lambda cycle: solve(TWINS, "fixed", max_states=0), "max_states"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call(Schedule.from_durations([(0, 1, 2), (1, 1, 2)]))


def test_the_set_up_survives_idling_and_the_cycle_wraps():
    instance = Instance([1, 1], [6, 6], [1, 1], [[0, 60], [600, 0]])
    free = Instance([1, 1], [6, 6], [1, 1], [[0, 0], [0, 0]])
    days = [(0, 1, 3), (None, 1, 0), (0, 1, 3), (None, 1, 0), (1, 1, 6), (None, 1, 0)]
    cycle = Schedule.from_durations(days)
    assert evaluate(instance, cycle, "discrete") - evaluate(free, cycle, "discrete") == 110


@pytest.mark.parametrize("time", [sqrt(2), 1 + sqrt(3), sp.cbrt(2), sp.pi, sqrt(1 + sqrt(2))])
def test_irrational_times_are_exact(time):
    cycle = Schedule([Phase(0, 0, time, 2), Phase(1, time, 2 * time, 2)])
    assert sp.simplify(evaluate(TWINS, cycle, "continuous") - time - 4 / time) == 0
    assert sign(cycle.stock(TWINS, 0, 7 * time) - time) == 0
    assert sign(cycle.stock(TWINS, 1, -time / 2) - time / 2) == 0


def test_a_disguised_equality_is_seen_and_a_tiny_gap_is_too():
    plain, disguised = 1 + sqrt(2), sqrt(3 + 2 * sqrt(2))
    cycle = Schedule([Phase(0, 0, plain, 2), Phase(1, disguised, 2 * plain, 2)])
    assert sign(evaluate(TWINS, cycle, "continuous") - plain - 4 / plain) == 0
    with pytest.raises(Infeasible, match="gap"):
        Schedule([Phase(0, 0, plain, 2), Phase(1, disguised + Rational(1, 10**300), 9, 2)])


@given(st.lists(st.tuples(st.sampled_from([0, 1, 2, None]), st.integers(1, 3), st.integers(1, 4))))
def test_the_evaluator_agrees_with_a_day_by_day_ledger(extra):
    steps = [(0, 1, 2), *extra, (1, 2, 1), (2, 1, 3)]
    days = [(i, 0 if i is None else rate) for i, length, rate in steps for _ in range(length)]
    demand = [Fraction(sum(rate for i, rate in days if i == k), len(days)) for k in range(3)]
    holding, switching = [1, 2, 5], [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
    total = 0
    for k in range(3):
        levels = np.cumsum([rate * (i == k) - demand[k] for i, rate in days])
        total += holding[k] * sum(levels - min(levels))
    setups = [i for i, _ in days if i is not None]
    total += sum(switching[setups[day - 1]][setups[day]] for day in range(len(setups)))

    instance = Instance(demand, [4] * 3, holding, switching)
    cycle = Schedule([Phase(i, day, day + 1, rate) for day, (i, rate) in enumerate(days)])
    for variant in ["discrete", "continuous"]:
        assert evaluate(instance, cycle, variant) == Rational(total / len(days))


def test_small_instances_are_complete_and_in_order():
    found = [
        (*i.demand, *i.production, *i.holding, i.switching[0][1], i.switching[1][0])
        for i in small_instances(2, 3)
    ]
    feasible = [v for v in product([1, 2, 3], repeat=8) if v[0] * v[3] + v[1] * v[2] <= v[2] * v[3]]
    assert sorted(found) == feasible
    assert [max(v) for v in found] == sorted(max(v) for v in found)


def test_small_instances_are_lazy_but_refuse_bad_input_at_once():
    assert next(small_instances(6, 10**9)).production == (6,) * 6
    with pytest.raises(ValueError, match="products"):
        small_instances(0, 3)


@pytest.mark.parametrize("laps", [1, -(10**150), 10**1000], ids=["near", "long ago", "far off"])
def test_the_stock_repeats_however_far_an_irrational_cycle_runs(laps):
    instance = Instance([1, 1], [3, 3], [2, 3], [[0, 1], [1, 0]])
    cycle = solve(instance, "continuous").schedule
    for time in (0, 1):
        later = time + laps * cycle.length
        assert cycle.stock(instance, 1, later) == cycle.stock(instance, 1, time)
    assert 0 <= cycle.stock(instance, 0, laps).evalf(maxn=5000) < 1


def test_a_step_of_the_wrong_length_is_named():
    with pytest.raises(ValueError, match=r"step 1 must be \(product, duration, rate\)"):
        Schedule.from_durations([(0, 1, 1), (0, 1)])


def test_a_very_long_number_in_place_of_a_list_is_named():
    with pytest.raises(TypeError, match="demand must be a list"):
        Instance(10**5000, [2], [1])


@pytest.mark.parametrize("roots", [[*map(sqrt, [2, 3, 5, 7, 11])], [sqrt(2), sp.cbrt(3), sqrt(5)]])
def test_a_cycle_of_many_surds_can_be_scaled_to_length_one(roots):
    cycle = Schedule.from_durations([(i, root, 2) for root in roots for i in (0, 1)])
    cost = evaluate(TWINS, cycle.scaled(1 / cycle.length), "continuous")
    # The machine is full, so the total stock is constant: enough for the longest run.
    times = [float(root / cycle.length) for root in roots]
    assert float(cost) == pytest.approx(8 * len(roots) + max(times))


def test_a_comparison_with_too_many_roots_is_refused():
    pairs = [(2, 3), (5, 7), (11, 13)]
    zero = sum(sqrt(a + b + 2 * sqrt(a * b)) - sqrt(a) - sqrt(b) for a, b in pairs)
    with pytest.raises(TooLarge, match="12 different roots"):
        sign(zero)
    assert sign(zero + Rational(1, 10**200)) == 1
