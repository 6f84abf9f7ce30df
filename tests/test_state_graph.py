import io
import random
import sys
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy as sp
from brute_force_days import best_short_cycle

import lsp
from lsp.solvers.state_graph import MAX_STATES, progress, search, solve_state_graph
from lsp.solvers.state_graph.certificate import certifies
from lsp.solvers.state_graph.graph import Graph
from lsp.solvers.state_graph.howard import Policy
from lsp.solvers.state_graph.lattice import Lattice
from tools.bench.instances import INSTANCES
from tools.bench.milp import solve_milp

each_variant = pytest.mark.parametrize("variant", ["discrete", "fixed"])

# The Discrete optimum, the Fixed optimum and its length, for each of the benchmark's instances.
REFERENCE = [
    ("5", "43/6", 12),
    ("23/2", "521/35", 35),
    ("44/3", "1276/63", 63),
    ("61/2", "6419/143", 143),
    ("14/3", "14/3", 3),
    ("210/17", "39/2", 20),
    ("834/7", "4518/29", 899),
    ("1135/4", "3999493/9797", 9797),
    ("9", "173/12", 12),
    ("402/17", "1265/42", 168),
]


def pair(demand, production, holding, switch):
    return lsp.Instance(demand, production, holding, [[0, switch], [switch, 0]])


SMALL = lsp.Instance(*INSTANCES[0])
CARELESS_CAP = pair([1, 1], [6, 6], [7, 3], 20)


def solved(instance, variant, **options):
    """The solution, once the evaluator has confirmed it."""
    best = solve_state_graph(instance, variant, **options)
    assert best.cost == best.lower_bound == lsp.evaluate(instance, best.schedule, variant)
    assert best.schedule.initial_stock is not None
    kinds = [(phase.product, phase.rate) for phase in best.schedule.phases]
    assert len(kinds) == 1 or all(kind != kinds[i - 1] for i, kind in enumerate(kinds))
    return best


def random_data(seed):
    rng = random.Random(seed)
    size = rng.choice([2, 2, 3])
    while True:
        production = [rng.choice([2, 3, 4, 6]) for _ in range(size)]
        demand = [rng.randint(1, 2) for _ in range(size)]
        if sum(map(Fraction, demand, production)) <= 1:
            break
    switching = [[rng.choice([0, 1, 3, 9]) * (i != j) for j in range(size)] for i in range(size)]
    return demand, production, [rng.randint(1, 4) for _ in range(size)], switching


@pytest.mark.parametrize(("data", "expected"), list(zip(INSTANCES, REFERENCE, strict=True)))
def test_reference_values(data, expected):
    discrete, fixed = (solved(lsp.Instance(*data), variant) for variant in ("discrete", "fixed"))
    assert (str(discrete.cost), str(fixed.cost), fixed.schedule.length) == expected


@pytest.mark.parametrize("caps", [None, (10, 6), (1, 1), (6, 30), (40, 40)])
def test_the_instance_that_defeats_a_careless_cap(caps):
    assert solved(CARELESS_CAP, "fixed", first_caps=caps).cost == sp.Rational(94, 3)


@each_variant
@pytest.mark.parametrize("seed", range(30))
def test_against_brute_force_from_any_first_caps(seed, variant):
    data = random_data(seed)
    instance, longest = lsp.Instance(*data), {2: 8, 3: 6}[len(data[0])]
    best, short = solved(instance, variant), best_short_cycle(*data, variant, longest)
    if best.schedule.length <= longest:
        assert best.cost == short
    else:
        assert short is None or best.cost <= short
    caps = tuple(random.Random(seed).choices(range(1, 15), k=instance.size))
    assert solved(instance, variant, first_caps=caps).cost == best.cost


@pytest.mark.parametrize("seed", range(30, 60))
def test_discrete_never_costs_more_than_fixed(seed):
    instance = lsp.Instance(*random_data(seed))
    assert solved(instance, "discrete").cost <= solved(instance, "fixed").cost


def test_one_product_meets_the_formulas():
    for demand, extra in product(range(1, 7), range(7)):
        instance, rate = lsp.Instance([demand], [demand + extra], [3]), demand + extra
        assert solved(instance, "discrete").cost == 0
        assert solved(instance, "fixed").cost == 3 * (rate - sp.gcd(rate, demand)) / 2


@each_variant
def test_passing_through_a_product_to_avoid_a_dear_switch(variant):
    data = [1, 1, 1], [4, 2, 4], [1, 1, 1], [[0, 0, 50], [0, 0, 0], [50, 0, 0]]
    best = solved(lsp.Instance(*data), variant)
    assert best.cost == best_short_cycle(*data, variant, 4)


@each_variant
@pytest.mark.parametrize("money", [10**30, Fraction(1, 10**12), Fraction(1234567, 10**7)])
def test_units_of_stock_and_money_do_not_matter(variant, money):
    a, b = Fraction(3, 7), 10**20
    switching = [[0, 5 * money], [7 * money, 0]]
    scaled = lsp.Instance([a, b], [3 * a, 4 * b], [money / a, Fraction(2 * money, b)], switching)
    assert solved(scaled, variant).cost == money * solved(SMALL, variant).cost


@each_variant
@pytest.mark.parametrize("digits", [7, 15, 16, 17, 18, 19, 30, 400])
def test_costs_on_either_side_of_a_machine_word(variant, digits):
    big = 10**digits
    data = [1, 1], [3, 3], [big + 1, big], [[0, 2 * big], [3 * big - 1, 0]]
    assert solved(lsp.Instance(*data), variant).cost == best_short_cycle(*data, variant, 6)


def test_very_unequal_holding_costs_are_solved_or_refused():
    data = [1, 1], [2, 2], [10**30, 1], [[0, 1], [1, 0]]
    assert solved(lsp.Instance(*data), "fixed").cost == best_short_cycle(*data, "fixed", 6)
    # Here no cap that fits makes it dear enough never to make the cheap product.
    with pytest.raises(lsp.TooLarge):
        lsp.solve(lsp.Instance(*data), "discrete", max_states=5_000)


def test_a_huge_rate_needs_no_huge_graph_in_discrete():
    huge, ample = (pair([1, 1], [rate, rate], [1, 2], 9) for rate in (10**1000, 100))
    assert solved(huge, "discrete").cost == solved(ample, "discrete").cost


@each_variant
def test_the_benchmarks_milp_agrees(variant):
    best = solved(SMALL, variant)
    rival = solve_milp(SMALL, variant, [int(best.schedule.length)], time_limit=np.inf)
    assert rival.cost == pytest.approx(float(best.cost))


def certificate(instance, variant, caps, graph_type=Graph):
    lattice = Lattice.of(instance, variant)
    levels = tuple(range(top + 1) if isinstance(top, int) else top for top in caps)
    graph = graph_type(lattice, levels)
    best = Policy(graph).descend(Fraction(graph.dearest_day + 1))
    return lattice, levels, best.potential, best.mean


def holds_on_every_day(lattice, levels, potential, bound):
    """The checker's claim, tried one day at a time on real stocks that go well past the caps."""
    caps = [stocks[-1] for stocks in levels]
    ranges = [range(cap + p + 1) for cap, p in zip(caps, lattice.production, strict=True)]
    if not lattice.fixed:
        ranges = levels

    def places(stocks):
        return [sum(z <= q for z in known[1:]) for known, q in zip(levels, stocks, strict=True)]

    def prepaid(stocks):
        data = zip(stocks, lattice.demand, lattice.production, lattice.holding, strict=True)
        return sum(h * sum(range(q, 0, d - p)) for q, d, p, h in data)

    moves = [*range(lattice.size), *[None] * lattice.fixed]
    for setup, after, made in product(range(lattice.size), product(*ranges), moves):
        before = [q + d for q, d in zip(after, lattice.demand, strict=True)]
        if made is not None:
            before[made] -= lattice.production[made]
        if min(before) < 0 and lattice.fixed:
            continue
        earlier = setup if made is None else made
        cost = np.dot(lattice.holding, np.minimum(after, caps)) + lattice.switching[earlier][setup]
        if not lattice.fixed:
            cost += prepaid(before) - prepaid(after)
        rise = potential[setup, *places(after)] - potential[earlier, *places(before)]
        if cost * bound.denominator - bound.numerator < rise:
            return False
    return True


@pytest.mark.parametrize(
    ("data", "variant", "caps"),
    [
        (INSTANCES[0], "discrete", (6, 5)),
        (INSTANCES[0], "fixed", (6, 5)),
        (INSTANCES[2], "discrete", ([0, 2, 3, 6, 7, 11], [0, 1, 2, 4, 9])),
    ],
)
def test_the_checker_rejects_exactly_the_corruptions_that_break_a_day(data, variant, caps):
    lattice, levels, potential, bound = certificate(lsp.Instance(*data), variant, caps)
    assert certifies(lattice, levels, potential, bound)
    verdicts = set()
    for state, change in product(np.ndindex(potential.shape), [-40, -1, 1]):
        corrupted = potential.copy()
        corrupted[state] += change
        verdict = certifies(lattice, levels, corrupted, bound)
        assert verdict == holds_on_every_day(lattice, levels, corrupted, bound)
        verdicts.add(verdict)
    assert verdicts == {True, False}


@each_variant
def test_the_checker_rejects_a_higher_bound_and_inexact_potentials(variant):
    lattice, levels, potential, bound = certificate(SMALL, variant, (8, 8))
    assert not certifies(lattice, levels, potential, bound + 1)
    assert not certifies(
        lattice, levels, potential.astype(object) * 10**30, bound + Fraction(1, 10**30)
    )
    extreme = np.full_like(potential, 2**63 - 1)
    assert not certifies(lattice, levels, extreme, bound)
    with pytest.raises(TypeError, match="integers"):
        certifies(lattice, levels, potential.astype(float), bound)


class GraphWithoutFans(Graph):
    def aim(self, potential):
        pass


def test_the_checker_rejects_a_graph_that_forgets_stock_beyond_the_caps(monkeypatch):
    lattice, levels, potential, bound = certificate(
        CARELESS_CAP, "fixed", (10, 6), GraphWithoutFans
    )
    assert bound == Fraction(95, 3)
    assert not certifies(lattice, levels, potential, bound)
    monkeypatch.setattr(search, "Graph", GraphWithoutFans)
    with pytest.raises(AssertionError, match="invalid certificate"):
        solve_state_graph(CARELESS_CAP, "fixed", first_caps=(10, 6))


@pytest.mark.parametrize(
    "instance",
    [
        pair([10**5000 + 1, 1], [3 * 10**5000 + 1, 3], [1, 1], 1),
        pair([1, 1], [3, 3], [1, 1], 10**12),
        lsp.Instance([1, 1, 1], [4, 4, 4], [1, 1, 1], 10**12 * (1 - np.eye(3, dtype=int))),
        lsp.Instance([1] * 30, [30] * 30, [1] * 30, 1 - np.eye(30, dtype=int)),
    ],
    ids=["long rates", "dear switches", "three products", "many products"],
)
def test_plainly_too_large_in_fixed_is_refused_without_a_graph(instance, monkeypatch):
    monkeypatch.delattr(search, "Graph")
    with pytest.raises(lsp.TooLarge, match=rf"{MAX_STATES} states.*max_states"):
        lsp.solve(instance, "fixed")


@each_variant
def test_the_limit_is_kept_and_a_generous_guess_is_trimmed(variant, monkeypatch):
    sizes = []

    def recorded(*arguments):
        graph = Graph(*arguments)
        sizes.append(graph.size)
        return graph

    monkeypatch.setattr(search, "Graph", recorded)
    instance = lsp.Instance(*INSTANCES[2])
    cost = lsp.solve(instance, variant).cost
    limit = sizes[0] * 3 // 4
    sizes.clear()
    assert lsp.solve(instance, variant, max_states=limit).cost == cost
    assert max(sizes) <= limit
    with pytest.raises(lsp.TooLarge, match="is 10 states"):
        lsp.solve(instance, variant, max_states=10)


def test_long_costs_count_against_the_limit():
    solved(pair([1, 1], [3, 3], [10, 11], 10), "fixed", max_states=500)
    big = 10**5000
    with pytest.raises(lsp.TooLarge, match="long costs"):
        lsp.solve(pair([1, 1], [3, 3], [big, big + 1], big), "fixed", max_states=500)


@pytest.mark.parametrize(("limit", "error"), [(0, ValueError), (1e6, TypeError)])
def test_a_bad_limit_is_named(limit, error):
    with pytest.raises(error, match="max_states"):
        solve_state_graph(SMALL, "fixed", limit)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("stream", "quiet", "shown"),
    [(Terminal, 0, True), (Terminal, 1e9, False), (io.StringIO, 0, False)],
)
def test_only_a_terminal_sees_progress_and_it_is_erased(stream, quiet, shown, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", quiet)
    monkeypatch.setattr(sys, "stderr", stream())
    lsp.solve(SMALL, "fixed")
    written = sys.stderr.getvalue()
    if shown:
        *_, status, blank, rest = written.split("\r")
        assert "states" in status and blank == " " * len(status) and rest == ""
    else:
        assert written == ""


def test_only_a_live_notebook_sees_progress_and_it_is_erased():
    manager = pytest.importorskip("jupyter_client.manager")
    code = (
        "import lsp; from lsp.solvers.state_graph import progress; progress.QUIET_SECONDS = 0\n"
        f"best = lsp.solve(lsp.{SMALL!r}, 'fixed')"
    )
    with manager.run_kernel() as client:

        def outputs(live):
            messages = []
            reply = client.execute_interactive(code, allow_stdin=live, output_hook=messages.append)
            assert reply["content"]["status"] == "ok"
            return [m for m in messages if m["msg_type"] not in ("status", "execute_input")]

        assert outputs(live=False) == []
        first, *_, last = outputs(live=True)
    assert "states" in first["content"]["data"]["text/plain"]
    assert (last["msg_type"], last["content"]["data"]) == ("update_display_data", {})
