"""The options of the commands that read a file of work orders."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from equipment.common.disk import read_file
from equipment.sheets.dates import DATE_ORDERS
from equipment.sheets.entries import Conventions
from equipment.sheets.filters import PATTERN_HELP
from equipment.sheets.limits import MOST_BYTES
from equipment.sheets.numbers import DECIMAL_WORDS, DOWNTIME_UNITS
from equipment.sheets.orders import Export, Options, read_orders


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path)
    add("--sheet", action="append", help="a sheet to read; give it again, or give *, to read several as one")
    add("--date-order", choices=DATE_ORDERS, help="how to read a date such as 03/04/2025")
    add("--decimal", choices=list(DECIMAL_WORDS), help="how to read a number such as 1,234")
    add("--encoding", help="the code page of a text file that does not state it, such as cp1250")
    add(
        "--column",
        action="append",
        type=_pair,
        metavar="ROLE=NAME",
        help="the column that holds the asset, date, description, code, cost, downtime or order_type; "
        "two assets are joined into one tag",
    )
    add("--where", action="append", type=_pair, metavar="NAME=PATTERN", help=f"take only such rows: {PATTERN_HELP}")
    add("--downtime-unit", choices=DOWNTIME_UNITS, help="the unit of a downtime that is a bare number")
    add("--code-book", type=Path, metavar="FILE", help="a sheet that says what each failure code means")
    add("--placeholders", type=_names, metavar="TAG,...", help='the tags that stand for no asset, or "" for none')
    add("--failures", type=_names, metavar="TYPE,...", help="the order types that are failures")


def read_export(given: Mapping[str, Any]) -> Export:
    """Read the file with the parsed options."""
    file, book, sheets = given["file"], given["code_book"], given["sheet"] or []
    decimal = DECIMAL_WORDS.get(given["decimal"])
    options = Options(
        sheets=[sheets] if isinstance(sheets, str) else sheets,  # as `call_command` passes a keyword
        encoding=given["encoding"],
        conventions=Conventions(given["date_order"], decimal, given["downtime_unit"], given["placeholders"]),
        columns=given["column"] or [],
        where=given["where"] or [],
        failures=given["failures"],
        code_book=(str(book), read_file(book, MOST_BYTES)) if book else None,
    )
    return read_orders(str(file), read_file(file, MOST_BYTES), options)


def _pair(text: str) -> tuple[str, str]:
    left, sign, right = text.partition("=")
    if not sign or not left.strip():
        raise ArgumentTypeError(f"{text!r} needs two parts with = between them")
    return left.strip(), right.strip()


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]
