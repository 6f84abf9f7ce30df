"""Any number of products in Continuous: a good schedule, and a proved bound on all schedules.

Floats only search. Every schedule, cost and bound that is returned is worked out exactly.

==================  ==========================================================================
`solve`             the two entry points, and their limits
`problem`           the instance as fractions, with the cheapest routes between products
`cycle`             an order and its durations, turned into a cost and a schedule
`certificate`       the check of a lower bound, which needs none of the other modules
`bound`             finding a certificate, with the help of `programme` and `potentials`
`families`          sets of products with cheap switches inside, which strengthen the bound
`tours`             short tours through all the products
`timing`            the best durations for an order, in floats
`search`, `moves`   local search for the order
`rounding`          short numbers
==================  ==========================================================================
"""

from .solve import MAX_PRODUCTS, MAX_SIMPLE_PRODUCTS, best_simple_cycle, solve_many_products

__all__ = ["MAX_PRODUCTS", "MAX_SIMPLE_PRODUCTS", "best_simple_cycle", "solve_many_products"]
