"""Continuous with many products: schedules against the evaluator, bounds against schedules."""

import math
import random
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, groupby, pairwise, permutations

import numpy as np
import pytest
import scipy.optimize
import sympy as sp

from lsp import Infeasible, Instance, Schedule, TooLarge, evaluate
from lsp.solvers.many_products import (
    MAX_PRODUCTS,
    MAX_SIMPLE_PRODUCTS,
    best_simple_cycle,
    search,
    solve_many_products,
)
from lsp.solvers.many_products.bound import bound_for, lower_bound
from lsp.solvers.many_products.certificate import Charge, certified_bound, family_weight
from lsp.solvers.many_products.cycle import Cycle
from lsp.solvers.many_products.families import find_families
from lsp.solvers.many_products.problem import Problem
from lsp.solvers.many_products.rounding import root_below, rounded_down
from lsp.solvers.many_products.timing import Timer
from lsp.solvers.many_products.tours import MAX_EXACT_TOUR, short_tour
from lsp.solvers.two_products import solve_two_products
from tools.bench.instances import BOMBERGER, PAIRS, family_instance, random_instance


def matrix(size, cost):
    return [[0 if i == j else cost(i, j) for j in range(size)] for i in range(size)]


def alike(switching):
    """Equal products that fill the machine, as in the paper's reduction."""
    n = len(switching)
    return Instance([1] * n, [n] * n, [1] * n, switching)


def with_switching(instance, switching):
    return Instance(instance.demand, instance.production, instance.holding, switching)


COUNTEREXAMPLE = alike([[0, 1, 1], [1, 0, 2], [1, 2, 0]])


def confirmed(instance, solution):
    """The solution, once it has kept every promise that holds for all instances."""
    schedule = solution.schedule
    assert len(schedule.initial_stock) == instance.size
    assert evaluate(instance, schedule, "continuous") == solution.cost
    assert 0 <= solution.lower_bound <= solution.cost
    assert all((a.product, a.rate) != (b.product, b.rate) for a, b in pairwise(schedule.phases))
    return solution


def solved(instance):
    return confirmed(instance, solve_many_products(instance))


def runs(solution):
    return [product for product, _ in groupby(p.product for p in solution.schedule.phases)]


def tour_length(costs, tour):
    return sum(costs[i][j] for i, j in pairwise([*tour, tour[0]]))


def weights(instance):
    data = zip(instance.demand, instance.production, instance.holding, strict=True)
    return [h * d * p / (2 * (p - d)) for d, p, h in data]


def brute_force_simple_cost(instance):
    """Tries every tour, and every set of products that might have more than their loads."""
    n, a, loads = instance.size, weights(instance), instance.loads
    shortest = min(tour_length(instance.switching, (0, *t)) for t in permutations(range(1, n)))
    slopes = []
    for count in range(1, n + 1):
        for free in combinations(range(n), count):
            left = 1 - sum(loads[i] for i in range(n) if i not in free)
            level = (count - left) / sum(1 / a[i] for i in free)
            shares = [1 - level / a[i] if i in free else loads[i] for i in range(n)]
            if all(shares[i] >= loads[i] for i in free):
                slopes.append(sum(a[i] * (1 - shares[i]) ** 2 for i in range(n)))
    return 2 * sp.sqrt(shortest * min(slopes))


def charge_of(family, *numbers):
    return Charge(family, *sp.S(numbers))


@pytest.fixture
def brief_search(monkeypatch):
    """For what must hold however soon the search is stopped."""
    monkeypatch.setattr(search, "_WORK", search._WORK // 15)


class TestCertificate:
    POTENTIALS = sp.S([0, Fraction(3, 5), Fraction(3, 5)])  # tolls 2/5, 8/5 and 8/5
    PRICES = [sp.sqrt(sp.Rational(3, 10)) * k for k in (1, 2, 2)]

    def test_proves_the_counterexample(self):
        bound = certified_bound(COUNTEREXAMPLE, self.POTENTIALS, self.PRICES)
        assert bound == 2 * sp.sqrt(sp.Rational(10, 3))

    def test_charges_the_slack_at_the_highest_price(self):
        roomy = Instance([1, 1, 1], [4, 4, 4], [3, 3, 3], matrix(3, lambda i, j: 8))
        assert certified_bound(roomy, sp.S([0, 0, 0]), sp.S([1, 4, 3])) == 12 - 2

    @pytest.mark.parametrize("product", range(3))
    def test_refuses_a_price_that_is_too_high_by_a_hair(self, product):
        prices = list(self.PRICES)
        prices[product] += sp.Rational(1, 10**40)
        with pytest.raises(ValueError, match=f"product {product} is more than its toll"):
            certified_bound(COUNTEREXAMPLE, self.POTENTIALS, prices)

    @pytest.mark.parametrize(
        ("potentials", "prices", "fault"),
        [
            ([0, 2, 2], [0, 0, 0], "negative toll"),
            ([0, 0, 0], [0, Fraction(-1, 2), 0], "is negative"),
            ([0, 0, 0], PRICES, "more than its toll"),
            ([0, 0], [0, 0, 0], "for each product"),
            ([0, 0, 0], [0.5, 0, 0], "not floats"),
        ],
    )
    def test_refuses(self, potentials, prices, fault):
        with pytest.raises(ValueError, match=fault):
            certified_bound(COUNTEREXAMPLE, sp.S(potentials), sp.S(prices))


class TestBound:
    @pytest.mark.parametrize("seed", range(9))
    def test_is_the_closed_form_for_two_products(self, seed):
        instance = random_instance(2, seed)
        optimum = solve_two_products(instance).cost
        assert optimum * 0.99998 < lower_bound(Problem(instance)) <= optimum

    @pytest.mark.parametrize("seed", range(3))
    def test_meets_the_least_cost_of_balanced_flows(self, seed):
        instance = random_instance(4, seed)
        a, costs = np.array(weights(instance), float), np.array(instance.switching, float)

        def flows(v):
            return v[4:].reshape(4, 4) * (1 - np.eye(4))

        def imbalance(v):
            return [v[:4].sum() - 1, *(flows(v).sum(0) - flows(v).sum(1))[1:]]

        primal = scipy.optimize.minimize(
            lambda v: a @ ((1 - v[:4]) ** 2 / flows(v).sum(1)) + (costs * flows(v)).sum(),
            np.full(20, 0.25),
            bounds=[(float(load) - 1e-9, 1) for load in instance.loads] + [(1e-9, None)] * 16,
            constraints={"type": "eq", "fun": imbalance},
            options={"ftol": 1e-10, "maxiter": 500},
        )
        assert float(bound_for(Problem(instance), [])) == pytest.approx(primal.fun, rel=1e-4)

    def test_sees_tolls_of_very_different_sizes(self):
        # Two pairs that matter equally: one is dear to switch, and the other dear to hold.
        def pairs(scale):
            costs = matrix(4, lambda i, j: 10**60 if i // 2 != j // 2 else scale ** (i // 2))
            instance = Instance([1] * 4, [4] * 4, [1, 2, 1 / scale, 2 / scale], costs)
            return bound_for(Problem(instance), [])

        assert pairs(Fraction(10**30)) == pairs(Fraction(1)) > 0

    def test_survives_a_failing_optimiser(self, monkeypatch):
        best = lower_bound(Problem(BOMBERGER))
        failure = scipy.optimize.OptimizeResult(success=False)
        monkeypatch.setattr(scipy.optimize, "linprog", lambda *args, **options: failure)
        assert best / math.sqrt(10) < lower_bound(Problem(BOMBERGER)) < best


class TestFamilies:
    PAIR = frozenset({0, 1})

    def test_two_pairs(self):
        best = solved(PAIRS)
        # By hand, the tolls are 1 and 99, and the parts are in the ratio of 22.5 to 660.
        assert best.lower_bound == pytest.approx(math.sqrt(22.5 + 660), rel=1e-5)
        assert best.cost < 1.05 * best.lower_bound

    def test_nested_families_are_found_and_each_level_helps(self):
        problem = Problem(family_instance((2, 2, 2), seed=1))
        inner = [frozenset({i, i + 1}) for i in (0, 2, 4, 6)]
        outer = [frozenset(range(4)), frozenset(range(4, 8))]
        assert set(find_families(problem.distances)) == {*inner, *outer}
        assert lower_bound(problem) > max(bound_for(problem, inner), bound_for(problem, outer))

    @pytest.mark.parametrize("seed", range(6))
    def test_beats_the_plain_and_the_merged_bound_but_no_schedule(self, seed, brief_search):
        size = 2 + seed % 2
        instance = family_instance((2, size), seed)
        halves = [range(size), range(size, 2 * size)]
        merged = Instance(
            [sum(instance.loads[i] for i in half) for half in halves],
            [1, 1],
            [min(instance.holding[i] * instance.production[i] for i in half) for half in halves],
            matrix(
                2, lambda a, b: min(instance.switching[i][j] for i in halves[a] for j in halves[b])
            ),
        )
        bound = solved(instance).lower_bound
        assert bound > max(bound_for(Problem(instance), []), solve_two_products(merged).cost)

    @pytest.mark.parametrize("seed", range(4))
    def test_families_chosen_at_random_do_no_harm(self, seed, brief_search):
        instance, chance = random_instance(4, seed), random.Random(seed)
        families = list({frozenset(chance.sample(range(4), size)) for size in (2, 2, 3)})
        problem = Problem(instance)
        plain = bound_for(problem, [])
        assert plain * 0.9999 < bound_for(problem, families) <= solved(instance).cost
        assert lower_bound(problem) >= plain

    def test_the_weight_is_what_an_absence_costs_when_switches_inside_are_free(self):
        # The dearer product 1 is built last. Until then, short turns just meet its demand.
        instance = Instance([1, 1, 2], [4, 4, 4], [1, 3, Fraction(1, 10**9)], [0] * 3)
        turns = 50
        steps = [(1, Fraction(1, 6 * turns), 4), (0, Fraction(1, 2 * turns), 4)] * turns
        cycle = Schedule.from_durations([*steps, (1, Fraction(1, 3), 4), (2, 1, 4)])
        held, weight = (
            2 * evaluate(instance, cycle, "continuous"),
            family_weight(instance, self.PAIR),
        )
        assert weight < held < 1.02 * weight

    def test_a_certificate_by_hand(self):
        charges = [charge_of(family, 1, 100, 12) for family in (self.PAIR, frozenset({2, 3}))]
        assert certified_bound(PAIRS, [0] * 4, [sp.S(0)] * 4, charges) == 24

    @pytest.mark.parametrize(
        ("charge", "price", "fault"),
        [
            ((PAIR, 1, 100, 13), 0, r"family .0, 1. is more than its toll"),
            ((PAIR, 1, 101, 0), 0, "product 0 a negative toll"),
            ((PAIR, 1, 99, 0), Fraction(1, 100), "product 0 is more than its toll"),
            ((PAIR, 2, 1, 0), 0, "product 0 a negative part"),
            ((PAIR, -1, 0, 0), 0, "negative part"),
            ((PAIR, 0, -1, 0), 0, "negative toll"),
            ((PAIR, 0.5, 1, 0), 0, "not floats"),
            ((frozenset(range(4)), 1, 1, 0), 0, "not all"),
        ],
    )
    def test_refuses(self, charge, price, fault):
        with pytest.raises(ValueError, match=fault):
            certified_bound(PAIRS, [0] * 4, [sp.S(price)] * 4, [charge_of(*charge)])


class TestSimpleCycle:
    @pytest.mark.parametrize("seed", range(12))
    def test_equals_brute_force(self, seed):
        instance = random_instance(3 + seed // 3, seed)
        simple = confirmed(instance, best_simple_cycle(instance))
        assert sorted(runs(simple)) == list(range(instance.size))
        assert simple.cost**2 == brute_force_simple_cost(instance) ** 2

    @pytest.mark.parametrize("seed", range(9))
    def test_is_proved_optimal_for_two_products(self, seed):
        instance = random_instance(2, seed)
        simple = confirmed(instance, best_simple_cycle(instance))
        assert simple.optimal
        assert simple.cost == solve_two_products(instance).cost

    def test_one_product_follows_demand(self):
        assert best_simple_cycle(Instance([1], [2], [3])).cost == 0

    def test_bomberger(self):
        simple = confirmed(BOMBERGER, best_simple_cycle(BOMBERGER))
        assert float(simple.cost) == pytest.approx(37.0955, abs=1e-4)

    def test_tells_tours_apart_that_floats_cannot(self):
        costs = matrix(5, lambda i, j: 10**30 - ((j - i) % 5 == 3))
        assert runs(best_simple_cycle(alike(costs))) == [0, 3, 1, 4, 2]

    def test_checks_its_input(self):
        with pytest.raises(TypeError, match="instance"):
            best_simple_cycle([1, 2, 3])
        with pytest.raises(Infeasible, match="overloaded"):
            best_simple_cycle(Instance([1] * 3, [2] * 3, [1] * 3, COUNTEREXAMPLE.switching))


class TestSchedule:
    def test_the_counterexample_is_solved_exactly(self):
        best = solved(COUNTEREXAMPLE)
        assert best.cost == 2 * sp.sqrt(sp.Rational(10, 3))
        assert best.optimal
        assert sorted(runs(best)) == [0, 0, 1, 2]

    @pytest.mark.parametrize("size", [3, 7, MAX_EXACT_TOUR + 4])
    def test_a_hidden_hamiltonian_cycle_is_proved_optimal(self, size):
        chance = random.Random(size)
        label = chance.sample(range(size), size)
        edges = [{label[k - 1], label[k]} for k in range(size)]
        edges += [set(chance.sample(label, 2)) for _ in range(size // 2)]
        best = solved(alike(matrix(size, lambda i, j: 1 if {i, j} in edges else 2)))
        assert best.cost == sp.sqrt(2 * (size - 1) * size)
        assert best.optimal

    def test_bomberger(self):
        best = solved(BOMBERGER)
        assert 29.60 <= best.lower_bound <= best.cost <= 1.015 * best.lower_bound
        assert best.lower_bound.q <= 10**4

    @pytest.mark.parametrize("seed", range(12))
    def test_lies_between_the_bound_and_the_best_simple_cycle(self, seed, brief_search):
        instance = random_instance(3 + seed // 3, seed)
        best = solved(instance)
        assert best.lower_bound > 0
        assert best.cost**2 <= brute_force_simple_cost(instance) ** 2

    def test_passes_through_a_hub(self):
        star = matrix(4, lambda i, j: 1 if 2 in (i, j) else 1000)
        best = solved(Instance([1] * 4, [6] * 4, [1] * 4, star))
        assert all(2 in switch for switch in pairwise(runs(best) + runs(best)[:1]))
        assert best.cost < 1.02 * best.lower_bound

    def test_keeps_to_a_one_way_ring(self, brief_search):
        ring = matrix(5, lambda i, j: 1 if (j - i) % 5 == 2 else 10**9)
        order = runs(solved(with_switching(random_instance(5, seed=1), ring)))
        assert tour_length(ring, order) == len(order)

    def test_thirty_products(self, brief_search):
        setups = matrix(30, lambda i, j: 1 + j**2)
        best = solved(with_switching(random_instance(30, seed=1), setups))
        assert best.cost < 1.1 * best.lower_bound

    def test_a_run_too_short_for_its_absence_starts_with_stock(self):
        problem = Problem(COUNTEREXAMPLE)
        cycle = Cycle(problem, (0, 1, 0, 2), [Fraction(k, 12) for k in (1, 4, 3, 4)])
        schedule = cycle.schedule(sp.S(12))
        assert schedule.initial_stock[0] == 2
        assert evaluate(COUNTEREXAMPLE, schedule, "continuous") == cycle.cost(sp.S(12))

    @pytest.mark.parametrize("seed", range(2))
    def test_float_noise_changes_nothing(self, seed, monkeypatch, brief_search):
        instance = with_switching(random_instance(4, seed), matrix(4, lambda i, j: 1 + 9 * j**2))
        expected = solve_many_products(instance)
        extremes, noise = Timer._extremes, np.random.default_rng(0)

        def noisy(timer, order):
            return [part + noise.normal(0, 1e-15, part.shape) for part in extremes(timer, order)]

        monkeypatch.setattr(Timer, "_extremes", noisy)
        assert len(runs(expected)) > instance.size
        assert solve_many_products(instance) == expected


class TestFreeSwitching:
    RING = matrix(4, lambda i, j: 0 if (j - i) % 4 == 1 else 5)
    STAR = matrix(4, lambda i, j: 0 if 0 in (i, j) else 5)

    @pytest.mark.parametrize("switching", [RING, STAR])
    def test_a_free_way_round_has_no_optimum(self, switching):
        with pytest.raises(ValueError, match="no optimum exists, because switching is free"):
            solve_many_products(alike(switching))

    def test_a_simple_cycle_is_refused_only_if_a_tour_is_free(self):
        with pytest.raises(ValueError, match="no optimum exists, because switching is free"):
            best_simple_cycle(alike(self.RING))
        star = alike(self.STAR)
        assert confirmed(star, best_simple_cycle(star)).lower_bound == 0

    @pytest.mark.parametrize(
        "free",
        [
            {(0, 1), (1, 2), (2, 3)},
            {(0, 1), (1, 0)},
            {(0, 1), (1, 0), (2, 3), (3, 2)},  # every product is on a free loop
        ],
    )
    def test_some_free_switches(self, free, brief_search):
        best = solved(alike(matrix(4, lambda i, j: 0 if (i, j) in free else 5)))
        assert best.lower_bound > 0


@pytest.mark.usefixtures("brief_search")
class TestScales:
    @pytest.mark.parametrize("exponent", [-400, -9, 12, 400])
    def test_the_unit_of_money_changes_nothing(self, exponent):
        plain, unit = random_instance(4, seed=2), sp.S(10) ** exponent
        switching = matrix(4, lambda i, j: unit * plain.switching[i][j])
        holding = [unit * h for h in plain.holding]
        scaled = solved(Instance(plain.demand, plain.production, holding, switching))
        expected = solved(plain)
        assert scaled.schedule.phases == expected.schedule.phases
        assert scaled.lower_bound == unit * expected.lower_bound

    @pytest.mark.parametrize("spread", [10, 400])
    @pytest.mark.parametrize("seed", range(3))
    def test_data_of_wildly_different_sizes(self, spread, seed):
        chance = random.Random(seed)

        def wild(*_):
            return Fraction(10) ** chance.randint(-spread, spread)

        demand = [wild() for _ in range(4)]
        holding = [wild() for _ in range(4)]
        instance = Instance(demand, [sum(demand)] * 4, holding, matrix(4, wild))
        assert solved(instance).lower_bound > 0

    def test_data_that_nnls_gives_up_on_before_scipy_1_15(self):
        instance = Instance(
            [6000, 6 * 10**7, 3 * 10**6],
            [63006001] * 3,
            [8 * 10**9, 9, 8 * 10**11],
            [[0, 10**7, 4000], [2000, 0, 4 * 10**12], [500, 3 * 10**9, 0]],
        )
        assert solved(instance).cost <= best_simple_cycle(instance).cost


class TestParts:
    def test_the_tour_of_many_points_on_a_circle_goes_round_it(self):
        size = MAX_EXACT_TOUR + 9
        angles = random.Random(0).sample(range(360), size)
        chords = matrix(
            size, lambda i, j: Fraction(abs(math.sin(math.radians(angles[i] - angles[j]) / 2)))
        )
        round_it = sorted(range(size), key=angles.__getitem__)
        assert tour_length(chords, short_tour(chords)) == tour_length(chords, round_it)

    @pytest.mark.parametrize("exponent", [-500, -7, 0, 1, 500])
    @pytest.mark.parametrize("leading", [1, Fraction(10, 7), Fraction(99999, 10000)])
    def test_rounding_never_goes_up(self, leading, exponent):
        value = leading * Fraction(10) ** exponent
        assert value * Fraction(99, 100) < rounded_down(value, 3) <= value
        assert root_below(value**2, 3) == rounded_down(value, 3)

    @pytest.mark.parametrize(
        ("solver", "limit"),
        [(solve_many_products, MAX_PRODUCTS), (best_simple_cycle, MAX_SIMPLE_PRODUCTS)],
    )
    def test_too_many_products(self, solver, limit):
        with pytest.raises(TooLarge, match=f"at most {limit} products, and there are {limit + 1}"):
            solver(alike(matrix(limit + 1, lambda i, j: 1)))

    def test_scipy_is_imported_only_when_it_is_needed(self):
        script = "import sys, lsp.solvers.many_products; sys.exit('scipy' in sys.modules)"
        assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_length_whose_root_is_too_long_is_rounded():
    big = 10**300
    rates = [big + 1, big + 3, big + 9], [4 * big + 7, 4 * big + 1, 5 * big + 3]
    instance = Instance(*rates, [2, 3, 1], matrix(3, lambda i, j: 1))
    simple = confirmed(instance, best_simple_cycle(instance))
    assert simple.schedule.length.is_Rational
    assert solved(instance).cost <= simple.cost
