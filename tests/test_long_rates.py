"""Discrete with rates of any length, `gap`, and the advice in a refusal."""

import random
import re
from fractions import Fraction
from itertools import combinations

import pytest
import sympy as sp
from brute_force_days import best_short_cycle

import lsp
from lsp.solvers.state_graph import budget, search, stages
from lsp.solvers.state_graph.bounds import Bounds
from lsp.solvers.state_graph.days import just_in_time, to_schedule
from lsp.solvers.state_graph.lattice import Lattice
from lsp.solvers.state_graph.mending import mend
from tools.bench.instances import INSTANCES, long_instance, some_of_bomberger

PLANT = lsp.Instance({"nut": 401, "bolt": 340}, [8000, 1300], [0.00007, 0.0025], [130, 20])
TRIPLE = some_of_bomberger([3, 4, 7])


def solved(instance, variant="discrete", **options):
    best = lsp.solve(instance, variant, **options)
    assert best.cost == lsp.evaluate(instance, best.schedule, variant)
    return best


def refusal(instance, variant="discrete", **options):
    with pytest.raises(lsp.TooLarge) as caught:
        lsp.solve(instance, variant, **options)
    return str(caught.value)


def test_rates_with_no_common_factor():
    best = solved(PLANT)
    assert (best.optimal, int(best.cost * 10**5), best.schedule.length) == (True, 298149, 99)


def test_all_of_bombergers_pairs():
    assert all(solved(some_of_bomberger(pair)).optimal for pair in combinations(range(10), 2))


@pytest.mark.parametrize(("size", "longest"), [(2, 8), (3, 6)])
@pytest.mark.parametrize("digits", [4, 17, 30])
def test_long_rates_against_brute_force(size, longest, digits):
    compared = 0
    for seed in range(4):
        instance = long_instance(size, digits, seed, days=4)
        columns = instance.demand, instance.production, instance.holding, *instance.switching
        d, p, h, *s = ([int(value) for value in column] for column in columns)
        best, short = solved(instance), best_short_cycle(d, p, h, s, "discrete", longest)
        assert best.optimal and (short is None or best.cost <= short)
        if best.schedule.length <= longest:
            assert best.cost == short
            compared += 1
    assert compared


@pytest.mark.parametrize("data", INSTANCES)
def test_few_levels_and_every_level_agree(data, monkeypatch):
    costs = set()
    for pick in (lambda dense, sparse, _: dense), (lambda dense, sparse, _: sparse):
        monkeypatch.setattr(search, "_cheaper", pick)
        costs.add(solved(lsp.Instance(*data)).cost)
    assert len(costs) == 1


@pytest.mark.parametrize("seed", range(10))
def test_charges_rise_with_stock_and_add_up_to_the_holding_cost(seed):
    chance = random.Random(seed)
    demand, production = chance.choices(range(1, 9), k=2), chance.choices(range(30, 50), k=2)
    lattice = Lattice.of(lsp.Instance(demand, production, [2, 3], [1, 1]), "discrete")
    setups = chance.sample([0, 1] * 6, k=12)
    for i, held in enumerate(just_in_time(lattice, setups).stocks):
        absent = [held[(t + 1) % 12] for t, made in enumerate(setups) if made != i]
        assert sum(lattice.charges(i, absent)) == lattice.holding[i] * sum(held)
        charges = lattice.charges(i, range(200))
        assert charges == sorted(charges)


def test_a_walk_that_cheats_is_mended_within_its_share_of_work():
    instance = long_instance(3, 4, 4)
    lattice = Lattice.of(instance, "discrete")
    bounds, spent = Bounds(lattice, Fraction(0)), budget.Budget(lattice, 1000)
    walk = [made for days in (14, 14, 13) for made in [0] * 3 + [1] * 5 + [2] * days]
    assert just_in_time(lattice, walk) is None

    mend(walk, 4_500_000, bounds, spent)
    assert spent.work < 1_510_000
    cost = lsp.evaluate(instance, to_schedule(lattice, bounds.best), "discrete")
    assert cost == lattice.money(bounds.best.cost)
    best_simple = just_in_time(lattice, [0] * 4 + [1] * 6 + [2] * 14)
    assert bounds.best.cost < best_simple.cost * Fraction(98, 100)


def test_work_grows_no_faster_than_the_ratio_of_holding_costs():
    low, high = (
        stages(lsp.Instance([1, 1], [3, 3], [1, ratio], [1, 1]), "discrete")[-1]
        for ratio in (400, 40_000)
    )
    assert high.cost == high.lower_bound == sp.Rational(40_005, 3)
    assert high.work <= 100 * low.work


def test_stages_are_public_and_only_for_whole_days():
    assert lsp.solvers.stages is stages
    with pytest.raises(ValueError, match="only the search in whole days"):
        stages(lsp.Instance([1, 1], [3, 3], [1, 2], [1, 1]), "continuous")


def test_fixed_searches_at_most_twice_at_the_limit(monkeypatch):
    monkeypatch.setattr(budget, "_CHEAP_STATES", 0)
    passed = []
    instance = lsp.Instance([11, 13], [37, 41], [1, 2], [150, 300])
    with pytest.raises(lsp.TooLarge):
        search.solve_state_graph(instance, "fixed", 6_000, on_stage=passed.append)
    assert 1 <= len(passed) <= 2


class TestGap:
    def test_the_optimum_lies_between_the_bounds(self):
        rough, exact = solved(PLANT, gap=0.01), solved(PLANT)
        assert not rough.optimal
        assert rough.lower_bound <= exact.cost <= rough.cost <= rough.lower_bound * 101 / 100

    def test_zero_asks_for_the_optimum(self):
        assert solved(PLANT, gap=0) == solved(PLANT)

    @pytest.mark.parametrize("variant", ["continuous", "fixed"])
    def test_every_variant_takes_it(self, variant):
        best = solved(lsp.Instance(*INSTANCES[0]), variant, gap=Fraction(1, 10))
        assert best.cost <= best.lower_bound * 11 / 10

    @pytest.mark.parametrize("gap", [-0.1, "1%", True, float("nan"), float("inf")])
    def test_a_bad_one_is_named(self, gap):
        with pytest.raises((TypeError, ValueError), match="gap"):
            lsp.solve(PLANT, "discrete", gap=gap)


class TestAdvice:
    def test_the_gap_that_was_reached_is_accepted(self):
        (gap,) = re.findall(r"gap=(\S+)", refusal(TRIPLE, max_states=20_000))
        best = solved(TRIPLE, max_states=20_000, gap=float(gap))
        assert 0 < best.cost / best.lower_bound - 1 <= Fraction(gap)

    @pytest.mark.parametrize("limit", [1, 100])
    @pytest.mark.parametrize(
        ("instance", "variant"), [(PLANT, "discrete"), (lsp.Instance(*INSTANCES[3]), "fixed")]
    )
    def test_the_advised_limit_is_enough(self, instance, variant, limit):
        message = refusal(instance, variant, max_states=limit)
        (states,) = re.findall(r"max_states=(\d+).* GB", message)
        assert solved(instance, variant, max_states=int(states)).optimal

    def test_a_product_is_called_by_its_name(self):
        assert "product 'nut'" in refusal(PLANT, max_states=100)

    @pytest.mark.parametrize("variant", ["discrete", "fixed"])
    def test_a_float_is_blamed_first(self, variant):
        instance = lsp.Instance([0.1 + 0.2, 0.5], [1, 1], [1, 1], [50, 50])
        message = refusal(instance, variant, max_states=20)
        assert message.index("Fraction(3, 10)") < message.index("max_states")

    def test_discrete_does_not_blame_a_float_for_its_digits_alone(self):
        instance = lsp.Instance([2**-1.5, 0.5], [1, 1], [1, 1], [50, 50])
        assert "float" not in refusal(instance, max_states=20)
        assert "float" in refusal(instance, "fixed")
