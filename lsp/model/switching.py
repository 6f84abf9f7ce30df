"""Reads switching costs in any of their forms: rows, pairs, or one set-up cost for each product."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

from . import labels, reading
from .display import text
from .labels import Names, product_name

Matrix = tuple[tuple[sp.Rational, ...], ...]


def switching_labels(switching: Any) -> dict[str, list[Any] | None]:
    """The labels from which the products may take their names. Pairs give no order, and so none."""
    if reading.is_pandas(switching, "DataFrame"):
        return {"switching's rows": [*switching.index], "switching's columns": [*switching.columns]}
    return {} if _is_by_pairs(switching, None) else {"switching": labels.labels_of(switching)}


def read_switching(switching: Any, names: Names, size: int) -> Matrix:
    """The matrix whose entry [i][j] is the cost of switching from product i to product j."""
    if switching is None:
        if size > 1:
            raise ValueError(
                f"switching is needed for {size} products: "
                f"a {size} by {size} matrix, or a set-up cost for each"
            )
        switching = [0]
    rows = _rows(switching, names, size)
    is_row = [isinstance(row, Iterable) and not isinstance(row, str | bytes) for row in rows]
    if any(is_row) and not all(is_row):
        raise TypeError(
            "switching mixes rows with single entries, so it could be a matrix or a set-up cost "
            f"for each product: {product_name(names, is_row.index(False))} has no row"
        )
    if len(rows) != size:
        kind = "row" if any(is_row) else "set-up cost or a row"
        raise ValueError(
            f"switching must have a {kind} for each of {size} products, not {len(rows)}"
        )
    if any(is_row):
        return tuple(_row(row, source, names, size) for source, row in enumerate(rows))
    setups = [_cost(c, f"set-up cost of {product_name(names, j)}") for j, c in enumerate(rows)]
    return tuple(tuple(c * int(i != j) for j, c in enumerate(setups)) for i in range(size))


def _rows(switching: Any, names: Names, size: int) -> list[Any]:
    """What each product has, in their order: a row or a number."""
    if reading.is_pandas(switching, "DataFrame"):
        # Column by column, since pandas would convert the numbers of a row to one type.
        columns = [reading.entries(column, "switching") for _, column in switching.items()]
        targets = labels.read_names(switching.columns, "switching's header")
        labels.in_order(dict.fromkeys(targets), "switching's columns", names, size)
        rows = [dict(zip(targets, row, strict=True)) for row in zip(*columns, strict=True)]
        by_source = labels.by_name(switching.index, rows, "switching's index")
        return labels.in_order(by_source, "switching's rows", names, size)
    if _is_by_pairs(switching, names):
        pairs = labels.labels_of(switching) or []
        labels.read_names(pairs, "switching")  # refuses a repeated pair
        costs = labels.unlabelled(switching, "switching")
        switching = {name: {} for name in labels.names_or_indices(names, size)}
        for (source, target), cost in zip(pairs, costs, strict=True):
            switching.setdefault(labels.as_name(source), {})[target] = cost
    return labels.aligned(switching, "switching", names, size)


def _is_by_pairs(switching: Any, names: Names) -> bool:
    """Whether the labels are (from, to), and not products whose own labels have two parts."""
    keys = labels.labels_of(switching)
    return bool(keys) and all(
        isinstance(key, tuple) and len(key) == 2 and labels.as_name(key) not in (names or ())
        for key in keys or ()
    )


def _row(row: Any, source: int, names: Names, size: int) -> tuple[sp.Rational, ...]:
    own = names[source] if names else str(source)
    what = f"switching row {repr(own) if names else own}"
    values = labels.unlabelled(row, what)
    if (targets := labels.labels_of(row)) is not None:
        costs = labels.by_name(targets, values, what)
        if reading.is_blank(costs.get(own)):  # tables often leave the diagonal out
            costs[own] = 0
        values = labels.in_order(costs, what, names, size)
    if len(values) != size:
        raise ValueError(f"{what} has length {len(values)}, not {size}")
    switches = [
        f"switching from {product_name(names, source)} to {product_name(names, target)}"
        for target in range(size)
    ]
    read = tuple(map(_cost, values, switches))
    if read[source] != 0:
        raise ValueError(
            f"{switches[source]} is on the diagonal and must be 0, not {text(read[source])}"
        )
    return read


def _cost(value: Any, what: str) -> sp.Rational:
    return reading.non_negative(reading.rational(value, what), what)
