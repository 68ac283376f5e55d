"""The ranked list from records that another program holds. They are checked as the rows of a sheet would be."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from analysis.methods.from_orders import RankedList, rank_orders
from equipment.common.errors import InputError
from equipment.sheets.entries import Conventions
from equipment.sheets.headers import tidy
from equipment.sheets.orders import Options, export_of
from equipment.sheets.table import Cell, Table
from equipment.trees.formats.in_memory import read_document

KEYS = ("asset", "date", "description", "code", "cost", "downtime", "order_type", "found_by_inspection")


def rank_records(
    records: Iterable[Mapping[str, Any]],
    model: Mapping[str, Any] | None,
    as_of: date | None,
    failures: Sequence[str] | None,
) -> RankedList:
    warnings: list[str] = []
    tree = None if model is None else read_document(model, warnings, None, None)
    table = _table(list(records))
    options = Options(
        conventions=Conventions(decimal=".", downtime_unit="hours", placeholders=[]),
        columns=[(key, key) for key in table.header],
        failures=[failures] if isinstance(failures, str) else failures,
    )
    export = export_of(table, options)
    for problem in export.problems:
        if problem.rejects:
            raise InputError(str(problem))
    if export.assumed_failures and "order_type" in table.header:
        warnings.append(export.assumed_failures.replace("--failures", "`failures`"))
    ranked = rank_orders(export.orders, tree, as_of.date() if isinstance(as_of, datetime) else as_of)
    ranked["warnings"][:0] = [*warnings, *map(str, [*export.problems, *export.warnings])]
    return ranked


def _table(records: list[Mapping[str, Any]]) -> Table:
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise InputError(f"row {number}: a record must be a dictionary")
        for key in record.keys() - KEYS:
            raise InputError(f'row {number}: "{key}" is no key of a record. They are {", ".join(KEYS)}')
    header = [key for key in KEYS if key == "date" or any(key in record for record in records)]
    rows = [[_cell(record.get(key)) for key in header] for record in records]
    return Table(header, rows, list(range(1, len(rows) + 1)), header_row=0, groups=[""] * len(header))


def _cell(value: Any) -> Cell:
    if value is None or value != value:  # NaN, as pandas writes an empty cell
        return ""
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, bool | date | timedelta):
        return value
    if isinstance(value, Real | Decimal) and not isinstance(value, Integral):
        return float(value)
    return tidy(str(value))
