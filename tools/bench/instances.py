"""The instances that the benchmark times and the tests check."""

import itertools
import math
import random
from collections.abc import Sequence
from fractions import Fraction

import lsp

Data = tuple[list[int], list[int], list[int], list[list[int]]]
INSTANCES: list[Data] = [
    ([1, 1], [3, 4], [1, 2], [[0, 5], [7, 0]]),
    ([2, 3], [5, 7], [3, 1], [[0, 10], [4, 0]]),
    ([3, 2], [7, 9], [1, 2], [[0, 20], [20, 0]]),
    ([4, 5], [11, 13], [2, 3], [[0, 30], [15, 0]]),
    ([1, 2], [3, 3], [1, 1], [[0, 4], [4, 0]]),
    ([1, 1], [10, 10], [1, 2], [[0, 50], [50, 0]]),
    ([11, 7], [29, 31], [2, 3], [[0, 300], [150, 0]]),
    ([37, 41], [97, 101], [2, 3], [[0, 300], [150, 0]]),
    ([1, 1, 1], [4, 4, 6], [1, 2, 3], [[0, 3, 5], [4, 0, 3], [3, 4, 0]]),
    ([2, 1, 3], [7, 8, 9], [1, 2, 3], [[0, 13, 15], [14, 0, 13], [13, 14, 0]]),
]

# Bomberger (1966), as reported in the chapter on many products.
BOMBERGER = lsp.Instance(
    demand=[400, 400, 800, 1600, 80, 80, 24, 340, 340, 400],
    production=[30000, 8000, 9500, 7500, 2000, 6000, 2400, 1300, 2000, 15000],
    holding=[
        Fraction(cost, 10**9)
        for cost in [2708, 73960, 53130, 41670, 1160000, 111500, 625000, 2458000, 375000, 16670]
    ],
    switching=[15, 20, 30, 10, 110, 50, 310, 130, 200, 5],
)


def some_of_bomberger(products: Sequence[int]) -> lsp.Instance:
    """These of Bomberger's products, alone on the machine."""
    columns = BOMBERGER.demand, BOMBERGER.production, BOMBERGER.holding
    switching = [[BOMBERGER.switching[i][j] for j in products] for i in products]
    return lsp.Instance(*([column[i] for i in products] for column in columns), switching)


def long_instance(size: int, digits: int, seed: int, days: float | None = None) -> lsp.Instance:
    """Random rates of so many digits, with a load of 0.3 to 0.9.

    The switches are priced so that the classical common cycle lasts about `days`, or 3 to 36.
    """
    chance = random.Random(f"{size} {digits} {seed}")
    load, parts = chance.uniform(0.3, 0.9), [chance.uniform(1, 4) for _ in range(size)]
    production = [chance.randrange(3 * 10 ** (digits - 1), 10**digits) for _ in parts]

    def noisy(amount: float) -> int:
        """Nearly the amount, with all of its digits in use."""
        return int(amount) + chance.randrange(int(amount) // 10**6 + 1)

    demand = [noisy(p * load * x / sum(parts)) for p, x in zip(production, parts, strict=True)]
    holding = [chance.randint(1, 9) for _ in parts]
    slope = sum(h * d * (1 - d / p) for d, p, h in zip(demand, production, holding, strict=True))
    switch = slope / 2 * (days or chance.uniform(3, 36)) ** 2 / size
    switching = [
        [0 if i == j else noisy(switch * chance.uniform(0.5, 1.5)) for j in range(size)]
        for i in range(size)
    ]
    return lsp.Instance(demand, production, holding, switching)


def roots_instance(digits: int, switch: int) -> lsp.Instance:
    """Rates that are square roots to so many digits, as in the chapter on whole days."""
    unit = 10 ** (digits - 1)
    d1, d2, p1, p2 = (math.isqrt(square * unit**2) for square in [2, 3, 37, 41])
    return lsp.Instance([d1, d2], [p1, p2], [1, 2], [switch * unit] * 2)


def random_instance(size: int, seed: int) -> lsp.Instance:
    """Asymmetric, non-metric switching costs. Every third machine is full."""
    chance = random.Random(seed)
    parts = [chance.randint(1, 9) for _ in range(size)]
    whole = sum(parts) + (chance.randint(1, 10 * size) if seed % 3 else 0)
    holding = [chance.randint(1, 20) for _ in range(size)]
    switching = [[0 if i == j else chance.randint(1, 30) for j in range(size)] for i in range(size)]
    return lsp.Instance(parts, [whole] * size, holding, switching)


def family_instance(branches: Sequence[int], seed: int) -> lsp.Instance:
    """Families within families: (3, 4) is three families of four products.

    A switch costs 5 to 15 inside the smallest families, and ten times more at each level above.
    """
    plain, chance = random_instance(math.prod(branches), seed), random.Random(seed)
    paths = list(itertools.product(*map(range, branches)))

    def cost(source: tuple[int, ...], target: tuple[int, ...]) -> int:
        levels = sum(source[:depth] != target[:depth] for depth in range(len(branches)))
        return 0 if source == target else chance.randint(5, 15) * 10**levels

    switching = [[cost(source, target) for target in paths] for source in paths]
    return lsp.Instance(plain.demand, plain.production, plain.holding, switching)


# Two pairs, with switches of 1 inside a pair and of 100 between the pairs.
PAIRS = lsp.Instance(
    demand=[1] * 4,
    production=[5] * 4,
    holding=[1] * 4,
    switching=[[0, 1, 100, 100], [1, 0, 100, 100], [100, 100, 0, 1], [100, 100, 1, 0]],
)
