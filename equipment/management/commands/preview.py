"""`weaklink preview`: how a sheet of maintenance records would be read."""

from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

from equipment.common.commands import Command as BaseCommand
from equipment.sheets.dates import iso
from equipment.sheets.layouts import RECORDS
from equipment.sheets.options import add_options, read_export
from equipment.sheets.orders import Export, Order

SHOWN = 20


class Command(BaseCommand):
    help = "Shows how a sheet of maintenance records would be read. It needs no database and stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_options(parser)
        parser.add_argument("--json", action="store_true", help="print every record and problem as JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        export = read_export(options)
        if not options["json"]:
            self.stdout.write("\n".join(_report(export)))
            return
        document = {
            "records": [_record(order) for order in export.orders],
            "problems": [asdict(problem) for problem in export.problems],
            "warnings": [str(warning) for warning in export.warnings],
        }
        self.print_json(document)
        guess = export.entries.table.guessed_encoding
        if guess:
            self.stderr.write(f"{options['file']}: the encoding {guess} is a guess. --encoding sets another.")


def _record(order: Order) -> dict[str, str | float | None]:
    return {
        "asset": order.asset or None,
        "date": iso(order.at),
        "description": order.description or None,
        "cost": order.cost,
        "order_number": order.order_number or None,
        "order_type": order.order_type or None,
        "downtime_hours": order.downtime_hours,
        "code": order.code or None,
        "code_label": order.code_label or None,
    }


def _report(export: Export) -> list[str]:
    entries, table, orders = export.entries, export.entries.table, export.orders
    lines = [f"{len(orders):,} of {len(table.rows):,} rows can be read as records."]
    if entries.filtered:
        lines.append(f"--where leaves out {len(entries.filtered):,}.")
    repeats = entries.repeats(entries.usable())
    if repeats:
        lines.append(f"{len(repeats):,} of the records repeat an earlier row exactly.")
    labels = {field.name: field.label for field in RECORDS.fields}
    one_of_several = len(table.sheets) > 1 and not table.row_sheets
    lines += ["", f"Columns of the sheet {table.sheet}" if one_of_several else "Columns"]
    lines += _aligned(
        [[name, labels.get(use, "not used")] for name, use in zip(table.header, entries.columns, strict=True)]
    )
    if orders:
        rows = [["Row", "Date", "Asset", "Type", "Cost", "Hours down", "Code", "Description"]]
        lines += ["", "First records" if len(orders) > SHOWN else "Records"]
        lines += _aligned(rows + [_cells(order) for order in orders[:SHOWN]])
    for title, remarks in (("Problems", export.problems), ("Warnings", export.warnings)):
        if remarks:
            lines += ["", title, *(f"  {remark}" for remark in remarks[: 5 * SHOWN])]
            if len(remarks) > 5 * SHOWN:
                lines.append(f"  and {len(remarks) - 5 * SHOWN:,} more, which --json lists")
    return lines


def _cells(order: Order) -> list[str]:
    numbers = ["" if number is None else f"{number:,.2f}" for number in (order.cost, order.downtime_hours)]
    text = order.description or order.code_label
    return [str(order.row), iso(order.at), order.asset, order.order_type, *numbers, order.code, text]


def _aligned(rows: list[list[str]]) -> list[str]:
    rows = [[" ".join(cell.split())[:60] for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
