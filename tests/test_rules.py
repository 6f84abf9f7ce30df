"""The model's formulas and `lsp.evaluate` accept the same cycles, at the same cost."""

import random
from dataclasses import dataclass
from itertools import accumulate

import pytest
import sympy as sp

import lsp
from lsp.formulas import n
from lsp.proof.search.writing import put
from lsp.theory import ANY, i, j, model
from lsp.theory.cycles import listed

VARIANTS = ["continuous", "discrete", "fixed"]
HALF = sp.Rational(1, 2)
#: Each way to spoil a cycle, and the one rule that it breaks.
FAULTS = {
    "backwards": "time",
    "instant": "time",
    "product 0": "set-up",
    "product n + 1": "set-up",
    "destroys": "rate",
    "too fast": "rate",
    "switches while idle": "idle",
    "switches in no time": "idle",
    "stock from nowhere": "balance",
    "short": "stock",
    "surplus": "return",
    "free first switch": "return",
}


@dataclass
class Table:
    """A value for each unknown of the model. Set-ups and stocks start before the first phase."""

    instance: lsp.Instance
    setups: list
    durations: list
    rates: list
    stocks: list

    def cycle(self):
        data = self.instance
        values = {
            n: data.size,
            model.d(i): listed(i, data.demand),
            model.p(i): listed(i, data.production),
            model.h(i): listed(i, data.holding),
            # The formulas must never read the diagonal, which TWO leaves unspecified.
            model.s(i, j): listed(i, [listed(j, [x or 7 for x in row]) for row in data.switching]),
            model.N: len(self.durations),
            model.L(j): listed(j, self.durations),
            model.r(j): listed(j, self.rates),
            model.sigma(j): listed(j, self.setups, first=0),
            model.q(i, j): listed(i, [listed(j, curve, first=0) for curve in self.stocks]),
        }
        return type(ANY)(values, "a table")

    def schedule(self):
        products = [k - 1 if r else None for k, r in zip(self.setups[1:], self.rates, strict=True)]
        steps = zip(products, self.durations, self.rates, strict=True)
        return lsp.Schedule.from_durations(steps, [curve[0] for curve in self.stocks])

    def evaluated(self, variant):
        """The evaluator's cost, or None if it refuses the phases or finds other stocks."""
        try:
            cost = lsp.evaluate(self.instance, self.schedule(), variant)
        except ValueError:
            return None
        times = list(accumulate(self.durations, initial=0))
        for product, curve in enumerate(self.stocks):
            if curve != [self.schedule().stock(self.instance, product, time) for time in times]:
                return None
        return cost


def random_table(seed, variant, fault=None):
    """Phases come first. The demand is then whatever they make."""
    pick = random.Random(f"{seed} {variant} {fault}")
    size = pick.randint(2, 3) if fault else pick.randint(1, 3)
    top = [sp.S(pick.randint(3, 6)) for _ in range(size)]
    phases = []
    for product in [*range(1, size + 1), pick.randint(1, size), size]:
        rate = top[product - 1] - (0 if variant == "fixed" else pick.choice([0, HALF, 2]))
        lasting = [HALF / 4, 3 * HALF, 1] if fault or seed % 3 else [HALF / 8]
        phases.append((product, pick.choice(lasting) if variant == "continuous" else 1, rate))
        if pick.random() < 0.3:
            phases.append((product, pick.choice([0, 1]) if variant == "continuous" else 1, 0))
    phases += {
        "backwards": [(size, -HALF / 8, 0)],
        "product 0": [(0, 1, 1), (size, 1, 1)],
        "product n + 1": [(size + 1, 1, 1), (size, 1, 1)],
        "destroys": [(size, HALF / 8, -HALF)],
        "too fast": [(size, 1, top[-1] + HALF)],
        "switches while idle": [(1, 1, 0), (size, 1, 1)],
        "switches in no time": [(1, 0, 1), (size, 1, 1)],
    }.get(fault, [])
    setups, durations, rates = (list(map(sp.S, column)) for column in zip(*phases, strict=True))
    demand, stocks = [], []
    for product in range(1, size + 1):
        made = [rate * time * int(k == product) for k, time, rate in phases]
        demand.append(sp.S(sum(made)) / sum(durations) * (HALF if fault == "surplus" else 1))
        changes = (x - demand[-1] * time for x, time in zip(made, durations, strict=True))
        curve = list(accumulate(changes, initial=sp.S.Zero))
        spare = -HALF / 8 if fault == "short" else pick.choice([0, 0, 1])
        stocks.append([level - min(curve) + spare for level in curve])
    setups.insert(0, 1 if fault == "free first switch" else size)
    if fault == "stock from nowhere":
        stocks[-1][1] += 1
    if fault == "instant":
        setups, durations, rates, stocks = [1, 1], [0], [0], [[0, 0]] * size
    switching = [[pick.randint(1, 9) * (a != b) for b in range(size)] for a in range(size)]
    holding = [pick.randint(1, 5) for _ in range(size)]
    return Table(lsp.Instance(demand, top, holding, switching), setups, durations, rates, stocks)


def holds(formula):
    truth = put(formula)
    assert truth in (sp.true, sp.false)
    return truth is sp.true


@pytest.mark.parametrize("kind", VARIANTS)
@pytest.mark.parametrize("seed", range(8))
def test_the_rules_accept_what_the_evaluator_accepts_at_its_cost(seed, kind):
    table = random_table(seed, kind)
    cycle = table.cycle()
    assert table.evaluated(kind) is not None
    for variant in VARIANTS:
        cost = table.evaluated(variant)
        is_day_by_day = variant == "continuous" or set(table.durations) == {1}
        assert holds(getattr(cycle, variant)) == (cost is not None and is_day_by_day)
        if cost is not None and is_day_by_day:
            assert (cycle.cost if variant == "continuous" else cycle.daily_cost).body == cost


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("seed", range(2))
def test_each_fault_breaks_its_own_rule_and_parts_from_the_evaluator(seed, fault):
    table = random_table(seed, "continuous", fault)
    cycle = table.cycle()
    assert [name for name in model.RULES if not holds(cycle.rule(name))] == [FAULTS[fault]]
    # A schedule does not say how an idle machine is set up, so a wrong set-up shows in the cost.
    cost = table.evaluated("continuous")
    assert cost is None or cost != cycle.cost.body


def test_every_rule_has_a_fault():
    assert set(FAULTS.values()) == set(model.RULES)


@pytest.mark.parametrize("seed", range(4))
def test_time_and_absences_count_what_the_schedule_does(seed):
    table = random_table(seed, "continuous")
    cycle, phases = table.cycle(), table.schedule().phases
    made = [phase.product for phase in phases if phase.product is not None]
    leaving = [a for a, b in zip(made, made[1:] + made[:1], strict=True) if a != b]
    time, setup = [0] * table.instance.size, made[-1]
    for phase in phases:
        setup = setup if phase.product is None else phase.product
        time[setup] += phase.duration
    for product, total in enumerate(time):
        assert cycle.time(product + 1).body == total
        assert cycle.absences(product + 1).body == leaving.count(product)
