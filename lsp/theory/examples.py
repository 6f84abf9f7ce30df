"""Legal cycles with numbers, on which the hypotheses of a claim can be shown to hold."""

from ..formulas import d, d1, d2, h, h1, h2, p, p1, p2
from .cycles import ONE, TWO, s12, s21

#: One product, legal in all three variants.
batches = ONE.at({d: 2, p: 3, h: 1}).following("E", [(1, 1, 3), (1, 1, 3), (1, 1, 0)], stock=[0])

#: Two products, for which the paper's cycle is not optimal.
instance = TWO.at({d1: 1, d2: 1, p1: 3, p2: 3, h1: 2, h2: 3, s12: 1, s21: 1})
#: A cycle for them that is legal in all three variants.
in_turn = instance.following("E", [(1, 1, 3), (2, 1, 3), (2, 1, 0)], stock=[0, 1])
