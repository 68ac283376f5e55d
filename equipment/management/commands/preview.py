"""`weaklink preview`: how a sheet of maintenance records would be read."""

from argparse import ArgumentParser
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from equipment.common.commands import Command as BaseCommand
from equipment.common.disk import read_file
from equipment.common.errors import InputError
from equipment.sheets.dates import DATE_ORDERS, iso
from equipment.sheets.entries import Conventions, Entries, missing_fields, read_entries
from equipment.sheets.layouts import RECORDS
from equipment.sheets.limits import MOST_BYTES
from equipment.sheets.numbers import DECIMAL_WORDS
from equipment.sheets.reading import read_table
from equipment.sheets.table import Problem, quoted

SHOWN = 20
ADVICE = {
    "date_order": "Give --date-order day-first, month-first or year-first",
    "decimal": "Give --decimal point or --decimal comma",
}


class Command(BaseCommand):
    help = "Shows how a sheet of maintenance records would be read. It needs no database and stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--json", action="store_true", help="print every record and problem as JSON")
        parser.add_argument("--sheet", help="the sheet to read, in a workbook that has several")
        parser.add_argument("--date-order", choices=DATE_ORDERS, help="how to read a date such as 03/04/2025")
        parser.add_argument("--decimal", choices=list(DECIMAL_WORDS), help="how to read a number such as 1,234")
        parser.add_argument("--encoding", help="the code page of a text file that does not state it, such as cp1250")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        data = read_file(file, MOST_BYTES)
        table = read_table(str(file), data, knows=RECORDS.knows, sheet=options["sheet"], encoding=options["encoding"])
        stated = Conventions(options["date_order"], DECIMAL_WORDS.get(options["decimal"]))
        entries = read_entries(table, RECORDS, stated=stated)
        if missing_fields(entries, RECORDS):
            names = ", ".join(map(quoted, table.header[:20]))
            raise InputError(f'{file}: no column holds dates. Name one "Date". The columns are {names}')
        problems = _questions(entries) + entries.problems
        if options["json"]:
            document = {
                "records": [_record(entries, index) for index in entries.usable()],
                "problems": [asdict(problem) for problem in problems],
                "warnings": [str(warning) for warning in entries.warnings],
            }
            self.print_json(document)
            if table.guessed_encoding:
                self.stderr.write(f"{file}: the encoding {table.guessed_encoding} is a guess. --encoding sets another.")
        else:
            self.stdout.write("\n".join(_report(entries, problems)))


def _questions(entries: Entries) -> list[Problem]:
    """What the page would ask, and what only a person can put right."""
    table = entries.table
    questions = [
        replace(question, message=f"{question.message}. {ADVICE[name]}", rejects=True)
        for name, question in entries.questions.items()
    ]
    if table.rival_sheets:
        others = ", ".join(map(quoted, table.rival_sheets))
        message = f"only the sheet {quoted(table.sheet)} was read, and there are records in {others} too. Give --sheet"
        questions.append(Problem(table.header_row, None, message))
    if not table.rows:
        questions.append(Problem(table.header_row, None, "there are no rows below the header"))
    return questions


def _record(entries: Entries, index: int) -> dict[str, Any]:
    values = entries.values
    return {
        "asset": values["asset"][index] or None,
        "date": iso(values["date"][index]),
        "description": values["description"][index] or None,
        "cost": values["cost"][index],
        "order_number": values["order_number"][index] or None,
        "order_type": values["order_type"][index] or None,
        "downtime_hours": values["downtime_hours"][index],
    }


def _report(entries: Entries, problems: list[Problem]) -> list[str]:
    table, usable = entries.table, entries.usable()
    lines = [f"{len(usable):,} of {len(table.rows):,} rows can be read as records."]
    if repeats := entries.repeats(usable):
        lines.append(f"{len(repeats):,} of them repeat an earlier row exactly.")
    labels = {field.name: field.label for field in RECORDS.fields}
    lines += ["", f"Columns of the sheet {table.sheet}" if len(table.sheets) > 1 else "Columns"]
    lines += _aligned(
        [[name, labels.get(use, "not used")] for name, use in zip(table.header, entries.columns, strict=True)]
    )
    rows = [["Row", "Date", "Asset", "Type", "Cost", "Description"]]
    for index in usable[:SHOWN]:
        record = _record(entries, index)
        cost = "" if record["cost"] is None else f"{record['cost']:,.2f}"
        texts = [record["date"], record["asset"], record["order_type"], cost, record["description"]]
        rows.append([str(table.row_numbers[index]), *(text or "" for text in texts)])
    if usable:
        lines += ["", "First records" if len(usable) > SHOWN else "Records", *_aligned(rows)]
    for title, remarks in (("Problems", problems), ("Warnings", entries.warnings)):
        if remarks:
            lines += ["", title, *(f"  {remark}" for remark in remarks[: 5 * SHOWN])]
            if len(remarks) > 5 * SHOWN:
                lines.append(f"  and {len(remarks) - 5 * SHOWN:,} more, which --json lists")
    return lines


def _aligned(rows: list[list[str]]) -> list[str]:
    rows = [[" ".join(cell.split())[:60] for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
