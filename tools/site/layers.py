"""Lays out a graph in rows of limited width, with every arrow pointing down.

It follows Sugiyama's scheme: choose the rows, leave a lane wherever an arrow passes through a row,
order each row so that few arrows cross, and then straighten them.
"""

import random
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, combinations, pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

Uses = Mapping[str, Sequence[str]]


class Slot(NamedTuple):
    """A place in a row: a result's box, or further down a lane that its arrows share."""

    name: str
    row: int


@dataclass
class Layout:
    """Each result's box, each row from left to right, and the lines from one row to the next."""

    boxes: dict[str, Slot]
    rows: list[list[Slot]]
    links: list[tuple[Slot, Slot]]

    def path(self, used: str, user: str) -> list[Slot]:
        """The slots through which an arrow goes."""
        rows = range(self.boxes[used].row, self.boxes[user].row)
        return [*(Slot(used, row) for row in rows), self.boxes[user]]

    def neighbours(self) -> dict[Slot, list[Slot]]:
        """What each slot is linked to, above and below."""
        found = defaultdict(list)
        for upper, lower in self.links:
            found[upper].append(lower)
            found[lower].append(upper)
        return found


def essential(uses: Uses, shown: Sequence[str]) -> dict[str, list[str]]:
    """The fewest arrows between some results that still lead to each from all that it rests on."""

    @cache
    def beneath(name: str) -> frozenset[str]:
        return frozenset(uses[name]).union(*map(beneath, uses[name]))

    arrows = {}
    for name in shown:
        below = [other for other in shown if other in beneath(name)]
        arrows[name] = [used for used in below if not any(used in beneath(x) for x in below)]
    return arrows


def arrange(uses: Uses, per_row: int) -> Layout:
    """The same graph always gets the same layout. Results without an arrow come last."""
    arrows = [(used, name) for name in uses for used in uses[name]]
    linked = {name for arrow in arrows for name in arrow}
    row = _rows([name for name in uses if name in linked], arrows, per_row)
    end = max(row.values(), default=-1) + 1
    alone = [name for name in uses if name not in linked]
    row |= {name: end + index // per_row for index, name in enumerate(alone)}
    layout = Layout({name: Slot(name, row[name]) for name in uses}, [], [])
    links = (link for arrow in arrows for link in pairwise(layout.path(*arrow)))
    layout.links = list(dict.fromkeys(links))
    slots = dict.fromkeys([*layout.boxes.values(), *(lower for _, lower in layout.links)])
    layout.rows = [[slot for slot in slots if slot.row == at] for at in sorted(set(row.values()))]
    _uncross(layout)
    return layout


def _rows(names: list[str], arrows: list[tuple[str, str]], per_row: int) -> dict[str, int]:
    """Starts from one long column, and moves results between rows to shorten the arrows."""
    row: dict[str, int] = {}

    def place(name: str) -> None:
        if name not in row:
            for used in (used for used, user in arrows if user == name):
                place(used)
            row[name] = len(row)

    for name in names:
        place(name)
    touching = {name: [arrow for arrow in arrows if name in arrow] for name in names}

    def cost(moved: list[str]) -> float:
        spans = [row[user] - row[used] for name in moved for used, user in touching[name]]
        height = sum(row[name] for name in moved)
        return sum(span**1.5 for span in spans) + 0.3 * height if min(spans) > 0 else np.inf

    rng, steps = random.Random(0), 1500 * len(names)
    for step in range(steps):
        name = rng.choice(names)
        source, to = row[name], abs(row[name] + rng.choice([-3, -2, -1, -1, 1, 1, 2, 3]))
        there = [other for other in names if row[other] == to]
        moved = [name, rng.choice(there)] if len(there) == per_row else [name]
        before = cost(moved)
        row |= dict(zip(moved, [to, source], strict=False))
        # Early on a move may do some harm, so that the search does not stop at the first layout.
        if cost(moved) > before + rng.expovariate(1) * 3 * (1 - step / steps):
            row |= dict(zip(moved, [source, to], strict=False))
    used_rows = sorted(set(row.values()))
    return {name: used_rows.index(at) for name, at in row.items()}


def _uncross(layout: Layout) -> None:
    """Sorts the rows by their neighbours' places, from several starts, and keeps the best order."""
    neighbours, boxes, rng = layout.neighbours(), set(layout.boxes.values()), random.Random(0)
    gaps = [[link for link in layout.links if link[0] in row] for row in layout.rows]
    place: dict[Slot, float] = {}  # from 0 at the left to 1 at the right
    best = (np.inf, layout.rows)

    def settle(row: list[Slot], keys: list[float]) -> None:
        row[:] = [slot for _, slot in sorted(zip(keys, row, strict=True))]
        edges = [0, *accumulate(15 if slot in boxes else 1 for slot in row)]
        for slot, (left, right) in zip(row, pairwise(edges), strict=True):
            place[slot] = (left + right) / 2 / edges[-1]

    def pull(slot: Slot, side: int) -> float:
        places = [place[other] for other in neighbours[slot] if other.row != slot.row - side]
        return fmean(places or [place[slot]]) + rng.random() / 1000

    for _ in range(40):
        for row in layout.rows:
            settle(row, [rng.random() for _ in row])
        for side in (-1, 1, -1, 1, 0, 0):  # by the row above, by the row below, or by both
            for row in layout.rows[:: -side or 1]:
                settle(row, [pull(slot, side) for slot in row])
            crossings = sum(
                (place[a] - place[c]) * (place[b] - place[d]) < 0
                for gap in gaps
                for (a, b), (c, d) in combinations(gap, 2)
            )
            sideways = sum((place[upper] - place[lower]) ** 2 for upper, lower in layout.links)
            best = min(best, (crossings + 5 * sideways, [list(row) for row in layout.rows]))
    layout.rows = best[1]


def centres(layout: Layout, room: Mapping[Slot, float], width: float) -> dict[Slot, float]:
    """Where each slot lies: as near to its neighbours as the order and the widths allow."""
    neighbours = layout.neighbours()
    x = {slot: width * (i + 0.5) / len(row) for row in layout.rows for i, slot in enumerate(row)}
    for row in (layout.rows + layout.rows[::-1]) * 8:
        sizes = np.array([room[slot] for slot in row])
        packed = sizes.cumsum() - sizes / 2
        wanted = [fmean(x[other] for other in neighbours[slot] or [slot]) for slot in row]
        shifts = isotonic_regression(wanted - packed).x.clip(0, width - sizes.sum())
        x.update(zip(row, packed + shifts, strict=True))
    return x
