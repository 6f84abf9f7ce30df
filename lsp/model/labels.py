"""Data that come with labels, as in dicts and pandas objects, put in the order of the products."""

import numbers
from collections import Counter
from collections.abc import Iterable, KeysView, Mapping, Sequence
from typing import Any

from . import reading

#: What the products are called, or None if they are only numbered.
Names = tuple[str, ...] | None

_SHOWN_LABELS = 8


def as_name(label: Any) -> str:
    """A label as text. Labels are compared in this form, as a CSV file may turn 7 into "7"."""
    if isinstance(label, tuple):
        return ", ".join(map(as_name, label))
    if isinstance(label, float) and label.is_integer():
        label = int(label)
    return str(label)


def product_name(names: Names, product: int) -> str:
    """A product in an error message. A name is quoted, so that it is not taken for an index."""
    return f"product {names[product]!r}" if names else f"product {product}"


def quoted(names: Sequence[str]) -> str:
    """Some names in an error message."""
    rest = len(names) - _SHOWN_LABELS
    return ", ".join(map(repr, names[:_SHOWN_LABELS])) + f" and {rest} more" * (rest > 0)


def index_of(product: Any, names: Names) -> int:
    """The index of a product. An integer is an index already, whatever the names are."""
    if not names or isinstance(product, numbers.Number):
        return reading.whole(product, "product")
    if as_name(product) not in names:
        raise ValueError(f"there is no product {as_name(product)!r}: they are {quoted(names)}")
    return names.index(as_name(product))


def labels_of(values: Any) -> list[Any] | None:
    """The keys of a dict or the index of a pandas object. Plain data have none."""
    if reading.is_pandas(values, "Series") or reading.is_pandas(values, "DataFrame"):
        return list(values.index)
    return list(values) if isinstance(values, Mapping) else None


def read_names(labels: Iterable[Any], what: str) -> tuple[str, ...]:
    """Labels as names, of which none is blank or repeated."""
    names = []
    for position, label in enumerate(reading.entries(labels, what)):
        names.append(as_name(label))
        if reading.is_blank(label) or not names[-1].strip():
            raise ValueError(f"{what} has a blank label, {label!r}, at position {position}")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"{what} has repeated labels: {quoted(repeated)}")
    return tuple(names)


def given_names(names: Any) -> tuple[str, ...]:
    """The argument `names`. The keys of a dict will do, since they have an order."""
    if read := read_names(list(names) if isinstance(names, KeysView) else names, "names"):
        return read
    raise ValueError("names is empty: give one for each product, or leave it out")


def names_from(labels: Sequence[Any], what: str) -> Names:
    """The names that labels give. The integers 0, 1, 2 and so on, in that order, give none."""
    names = read_names(labels, what)
    is_numbered = names == _indices(len(names)) and not any(isinstance(x, str) for x in labels)
    return None if is_numbered else names


def names_beside_a_list(plain: str, others: Mapping[str, Sequence[Any] | None]) -> Names:
    """The names when the leading data have no labels. Others' labels must leave no doubt."""
    labelled = {what: labels for what, labels in others.items() if labels is not None}
    if not labelled:
        return None
    first = next(iter(labelled))
    orders = {what: read_names(labels, what) for what, labels in labelled.items()}
    for what, order in {**orders, "their indices": _indices(len(orders[first]))}.items():
        if order != orders[first] and set(order) == set(orders[first]):
            raise ValueError(
                f"{plain} has no labels, so the products could be in the order of {first} "
                f"({quoted(orders[first])}) or of {what} ({quoted(order)}): "
                "pass names=[...] to say which"
            )
    return names_from(labelled[first], first)


def aligned(values: Any, what: str, names: Names, size: int | None = None) -> list[Any]:
    """The entries in the order of the products: by label if there are labels, else as they come."""
    entries = unlabelled(values, what)
    if (labels := labels_of(values)) is None:
        return entries
    return in_order(by_name(labels, entries, what), what, names, size or len(entries))


def unlabelled(values: Any, what: str) -> list[Any]:
    """The entries of plain or labelled data, as they come."""
    return reading.entries(values.values() if isinstance(values, Mapping) else values, what)


def by_name(labels: Iterable[Any], entries: Iterable[Any], what: str) -> dict[str, Any]:
    """Each entry under the name that its label gives."""
    return dict(zip(read_names(labels, what), entries, strict=True))


def in_order(entries: Mapping[str, Any], what: str, names: Names, size: int) -> list[Any]:
    """The entry of each product. Any other label is refused."""
    wanted = names_or_indices(names, size)
    faults = {
        "missing": [name for name in wanted if name not in entries],
        "extra": [name for name in entries if name not in wanted],
    }
    if found := [f"{kind} {quoted(labels)}" for kind, labels in faults.items() if labels]:
        if _indices(size) in (tuple(faults["missing"]), tuple(faults["extra"])):
            found[-1] += (
                ". If the numbers only count a table's rows, label it with set_index, "
                "or drop its labels with to_numpy"
            )
        raise ValueError(f"the labels of {what} do not match the products: {'; '.join(found)}")
    return [entries[name] for name in wanted]


def names_or_indices(names: Names, size: int) -> tuple[str, ...]:
    """The labels under which the products are looked up."""
    return names or _indices(size)


def _indices(size: int) -> tuple[str, ...]:
    return tuple(map(str, range(size)))
