"""How the variants relate. The chapter on the model proves this."""

from ..proof import Claim, equal
from .cycles import ANY
from .examples import in_turn

#: Counting the stock at the end of each day gives the cost that Continuous would charge.
same_cost = Claim(
    equal(ANY.daily_cost, ANY.cost), [ANY.discrete], example=in_turn, name="Proposition A"
)
