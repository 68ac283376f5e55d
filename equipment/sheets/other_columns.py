"""The cells of an export that no field of a record holds as they were written."""

from collections import Counter
from collections.abc import Iterable, Iterator

from equipment.sheets.entries import Entries
from equipment.sheets.table import text_of

ADDED_COLUMNS = ("Source row", "Why rejected")  # what a file of rejected rows has beyond the original's columns

_HELD_WHOLE = ("date", "time", "asset", "description", "code", "order_type", "order_number", "cost")


def other_columns(entries: Entries, indexes: Iterable[int]) -> Iterator[dict[str, str] | None]:
    """For each row its filled cells by their columns' names, or None. So nothing need be imported again.

    A column that shares its field with another is among them, and so is a cost that could not be read.
    """
    names, roles, costs = _distinct(entries.table.header), entries.columns, entries.values["cost"]
    kept = [
        column
        for column, role in enumerate(roles)
        if (role not in _HELD_WHOLE or roles.count(role) > 1) and names[column] not in ADDED_COLUMNS
    ]
    with_cost = sorted({*kept, *entries.indexes_of("cost")})
    for index in indexes:
        row, columns = entries.table.rows[index], with_cost if costs[index] is None else kept
        yield {names[column]: text_of(row[column]) for column in columns if row[column] != ""} or None


def _distinct(header: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    names = []
    for name in header:
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names
