"""What a formula speaks of. Unlike sympy's `atoms`, this looks inside names and minds binders."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from ...reader.logic import Bound, ForAll, Total
from ...reader.notation import Notation

FUNCTION = UndefinedFunction | sp.IndexedBase
UNKNOWN = sp.Symbol | FUNCTION
_SERIES = sp.Sum | sp.Product | sp.Integral


class Index(NamedTuple):
    """A bound variable, and the things that stand under its binder."""

    symbol: sp.Symbol
    over: tuple[Any, ...]


def things(*nodes: sp.Basic) -> tuple[Any, ...]:
    """The free unknowns, applications, indices and names, each after those that it needs."""
    return tuple(dict.fromkeys(thing for node in nodes for thing in _things(node)))


@lru_cache(maxsize=2**14)
def _things(node: sp.Basic) -> tuple[Any, ...]:
    match node := unshadowed(node):
        case sp.Symbol() | sp.IndexedBase():
            return (node,)
        case Notation():
            inner = _things(node.body)
            return (*(x for x in inner if isinstance(x, UNKNOWN) or not node.chapter), node)
        case AppliedUndef() | sp.Indexed():
            return (head(node), *things(*node.args), node)
        case ForAll() | Total():
            return _binding(_things(node.args[3]), [node.args[:3]])
    if isinstance(node, _SERIES):
        return _binding(_things(node.function), node.limits)
    return () if isinstance(node, sp.RootOf) else things(*node.args)


def _binding(found: tuple[Any, ...], limits: Iterable[Any]) -> tuple[Any, ...]:
    for index, *ends in limits:
        found = (*(x for x in found if x != index), Index(index, found), *things(*ends or [index]))
    return found


def head(application: sp.Basic) -> Any:
    """The function or the sequence that is applied."""
    return application.base if isinstance(application, sp.Indexed) else application.func


def unshadowed(node: Any) -> Any:
    """The same, with another index if a sum or a quantifier has its own in a limit."""
    if not isinstance(node, ForAll | Total | _SERIES):
        return node
    is_series = isinstance(node, _SERIES)
    body, *limits = node.args if is_series else (node.args[3], node.args[:3])
    for position, (index, *ends) in enumerate(limits):
        if index in things(*ends):
            inner = sp.Tuple(body, *limits[:position])
            if any(isinstance(x, Notation) and index in things(x) for x in things(inner)):
                raise ValueError(f"{index} is both an index and its limit: take another index")
            primed = (Bound(index.name + "'" * n, **index.assumptions0) for n in count(1))
            fresh = next(x for x in primed if not node.has(x))
            with sp.evaluate(False):
                body, *limits[:position] = inner.xreplace({index: fresh})
            limits[position] = (fresh, *ends)
            node = node.func(body, *limits) if is_series else node.func(*limits[0], body)
    return node
