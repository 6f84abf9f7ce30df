"""What every legal cycle gives each product. The chapter on feasibility proves these."""

from typing import Any

import sympy as sp

from ..formulas import n
from ..proof import Claim, equal, for_all
from .cycles import ANY
from .examples import in_turn
from .model import d, i, p

_legal: dict[str, Any] = {"given": [ANY.continuous], "example": in_turn, "name": "Lemma 2"}

#: Each product is set up for long enough to make its demand at its top rate.
share = Claim(for_all(i, 1, n, d(i) * ANY.length <= p(i) * ANY.time(i)), **_legal)
#: The machine is always set up for exactly one product.
all_time = Claim(equal(sp.Sum(ANY.time(i), (i, 1, n)), ANY.length), **_legal)
#: So the loads add up to 1 at most.
load = Claim(sp.Sum(d(i) / p(i), (i, 1, n)) <= 1, **_legal)
