"""A general proof helper: it decides claims, chains them into proofs, and records the steps.

Beyond the names that `lsp` offers, it exports the few that a model is written with.
"""

from .author.calculation import calc
from .author.decide import prove
from .author.result import Result
from .chain import sums
from .chain.claim import Claim, name_of
from .chain.reason import bezout
from .errors import Refuted, Undecided
from .page.markup import latex
from .reader.functions import ceiling, floor, gcd, remainder
from .reader.logic import All, equal, exists, for_all, when, whole
from .reader.notation import NamedFormula, NamedTerm, Setting, named
from .reader.reading import read_values, unknowns_in
from .search.writing import put

__all__ = [
    "Claim",
    "Refuted",
    "Result",
    "Undecided",
    "calc",
    "ceiling",
    "equal",
    "exists",
    "floor",
    "for_all",
    "gcd",
    "named",
    "prove",
    "remainder",
    "when",
    "whole",
]
__all__ += ["All", "NamedFormula", "NamedTerm", "Setting", "bezout", "latex", "name_of", "put"]
__all__ += ["read_values", "sums", "unknowns_in"]
