"""Which instances of each "for all" z3 should see: those at the indices that are mentioned."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from ..core.ground import Instances, instance
from ..core.normal import normal
from ..core.terms import OPEN, Term, fill, is_whole, kinds, number, remembered

#: Where an index stands: in an argument of a function, below an upper limit, or anywhere.
Place = tuple[Hashable, Hashable]
_ANYWHERE = (None, None)
_ROUNDS = 3  # an instance may deny a "for all" of its own, whose witness is one more index


def hints(formulas: Sequence[Term]) -> Instances:
    """The values at which to try each "for all" that the formulas, or their instances, assert."""
    seen: dict[Place, dict[Term, None]] = defaultdict(dict)
    instances: dict[Term, list[Term]] = {}
    witnesses: dict[Term, Term] = {}
    leaves: dict[Term, None] = {}

    def collect(sources: Iterable[Term], is_wanted: Callable[[Term], bool]) -> None:
        for place, term in (pair for source in sources for pair in _indices_in(source)):
            if is_wanted(term):
                seen[place][term] = None

    def visit(formula: Term, is_asserted: bool) -> None:
        if formula.kind in ("and", "not") and "all" in kinds(formula):
            for part in formula.parts:
                visit(part, is_asserted != (formula.kind == "not"))
        elif formula.kind != "all":
            leaves[formula] = None
        elif is_asserted:
            found = [*_candidates(formula, seen), *filter(None, [witnesses.get(formula)])]
            instances[formula] = [term for term in dict.fromkeys(found) if is_whole(term)]
            for term in instances[formula]:
                visit(instance(formula, term), True)
        else:
            visit(instance(formula, witnesses.setdefault(formula, Term("witness", formula))), False)

    collect(formulas, lambda term: True)
    for _ in range(_ROUNDS):
        known = len(witnesses)
        for formula in formulas:
            visit(formula, True)
        if len(witnesses) == known:
            break
        collect(leaves, set(witnesses.values()).__contains__)
    return instances


def _candidates(formula: Term, seen: dict[Place, dict[Term, None]]) -> Iterator[Term]:
    low, high, body = formula.parts
    for place, offset in _offsets(formula):
        yield from (normal(term - offset) for term in seen[place])
    yield from seen[high, "above"]
    if not body.loose and low is not OPEN:
        yield low


@remembered
def _offsets(formula: Term) -> list[tuple[Place, Term]]:
    """Where the index stands in the body, and what is added to it there."""
    index = Term("witness", formula)
    offsets = [
        (place, offset)
        for place, term in _indices_in(fill(formula.parts[2], (index,)))
        if isinstance(place[1], int) and not _holds(offset := normal(term - index), index)
    ]
    exact = [(place, offset) for place, offset in offsets if offset is number(0)]
    return exact or offsets or [(_ANYWHERE, number(0))]


def _holds(term: Term, part: Term) -> bool:
    return term is part or "witness" in kinds(term) and any(_holds(x, part) for x in term.parts)


@remembered
def _indices_in(node: Term) -> tuple[tuple[Place, Term], ...]:
    own: list[tuple[Place, Term]] = []
    if _is_variable(node):
        return ((_ANYWHERE, node),) if is_whole(node) else ()
    if node.kind == "name":
        own = [((node.data, place), x) for place, x in enumerate(node.parts) if not x.loose]
    elif node.kind == "<=" and _is_variable(node.parts[0]) and not node.loose:
        own = [((node.parts[1], "above"), node.parts[0])]
    return tuple(dict.fromkeys([*own, *(pair for x in node.parts for pair in _indices_in(x))]))


def _is_variable(node: Term) -> bool:
    return node.kind == "witness" or node.kind == "name" and not node.parts
