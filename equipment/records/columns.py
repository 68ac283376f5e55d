"""A record's columns, declared once. The form, the API, imports and the export all follow from this table."""

from typing import NamedTuple


class Column(NamedTuple):
    name: str  # the model's field
    heading: str  # in an export
    sheet_field: str = ""  # the field of `equipment.sheets.layouts.RECORDS` whose value an import copies into it
    is_derived: bool = False  # an import works it out from several things
    in_form: bool = True


COLUMNS = (
    Column("kind", "Kind", is_derived=True),
    Column("at", "Date", "date"),
    Column("event", "Basic event", is_derived=True),
    Column("degree", "Degree of failure"),
    Column("found_by_inspection", "Found by inspection", is_derived=True),
    Column("repaired", "Is repaired"),
    Column("downtime_hours", "Downtime in hours", "downtime_hours"),
    Column("cost", "Cost", "cost"),
    Column("order_number", "Order number", "order_number"),
    Column("order_type", "Order type", "order_type", in_form=False),
    Column("code", "Failure code", "code"),
    Column("description", "Description", "description"),
)

IN_THE_FORM = [column.name for column in COLUMNS if column.in_form]
# The API takes an event by its id or its name, so that one stands apart.
PLAIN_VALUES = tuple(column.name for column in COLUMNS if column.name != "event")
COPIED_FROM_SHEETS = {column.name: column.sheet_field for column in COLUMNS if column.sheet_field}
NOT_IMPORTED = [column for column in COLUMNS if not (column.sheet_field or column.is_derived)]
