"""Records as a table, under headings that an import knows."""

from collections.abc import Iterable
from datetime import datetime

from django.http import Http404, HttpResponse
from django.utils import timezone

from equipment.common.pages import download
from equipment.models import BasicEvent, Record
from equipment.records.columns import COLUMNS
from equipment.sheets.guessing import AS_IMPORTED
from equipment.sheets.writing import Sheet, write_csv, write_workbook

MOST_ROWS_IN_A_WORKBOOK = 20_000  # beyond this, writing one keeps the user waiting


def download_records(records: Iterable[Record], name: str, extension: str) -> HttpResponse:
    """Too many for a workbook come as CSV."""
    if extension not in ("csv", "xlsx"):
        raise Http404
    header, rows = table_of(records)
    if extension == "csv" or len(rows) > MOST_ROWS_IN_A_WORKBOOK:
        return download(write_csv(header, rows), name, "csv")
    return download(write_workbook([Sheet("Records", header, rows)]), name, "xlsx")


def table_of(records: Iterable[Record]) -> tuple[list[str], list[list[object]]]:
    """The header and the rows. The columns that the records' own exports had come last."""
    header = ["Equipment type", "Asset", *(column.heading for column in COLUMNS)]
    rows, rests = [], []
    for record in records:
        cells = [_cell(getattr(record, column.name)) for column in COLUMNS]
        rows.append([record.asset.type.name, record.asset.tag, *cells])
        rests.append(record.other_columns or {})
    others = list(dict.fromkeys(name for rest in rests for name in rest))
    for row, rest in zip(rows, rests, strict=True):
        row += map(rest.get, others)
    # Marked, or an import would read a part of a cost beside the whole, or a downtime in its first unit.
    return [*header, *(AS_IMPORTED + name for name in others)], rows


def _cell(value: object) -> object:
    if isinstance(value, datetime):
        return timezone.localtime(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value) if isinstance(value, BasicEvent) else value
