"""From a file of work orders to typed orders, with no database: what `preview` shows and `rank` ranks."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.sheets.code_books import labels_for, read_code_book
from equipment.sheets.entries import Conventions, Entries
from equipment.sheets.filters import PATTERN_HELP, column_named
from equipment.sheets.guessing import guess_columns
from equipment.sheets.kinds import FAILURE, FINDING, OTHER, likely_kind, says_found, settled
from equipment.sheets.layouts import RECORDS
from equipment.sheets.rows import read_entries
from equipment.sheets.stacking import read_sheets
from equipment.sheets.table import Problem, Table, quoted

ROLES = {each.name: each.name for each in RECORDS.fields} | {"downtime": "downtime_hours"}

_ADVICE = {
    "date_order": "Give --date-order day-first, month-first or year-first",
    "decimal": "Give --decimal point or --decimal comma",
}
_LISTED_TYPES = 8


class Order(NamedTuple):
    row: int  # as a spreadsheet numbers it, in its own sheet
    asset: str  # empty where the row has none, or only a placeholder
    at: datetime  # aware only where the cell gave a zone
    kind: str
    found_by_inspection: bool
    description: str
    code: str
    code_label: str
    cost: float | None
    downtime_hours: float | None
    order_number: str
    order_type: str


@dataclass(frozen=True)
class Options:
    """What a user can say about a file. Whatever is left out is guessed."""

    sheets: Sequence[str] = ()
    encoding: str | None = None
    conventions: Conventions = field(default_factory=Conventions)
    columns: Sequence[tuple[str, str]] = ()  # a role and a column's name. Two assets are joined into one tag.
    where: Sequence[tuple[str, str]] = ()  # a column's name and a pattern
    failures: Sequence[str] | None = None  # the order types that are failures
    code_book: tuple[str, bytes] | None = None  # a file's name and content


@dataclass
class Export:
    orders: list[Order]
    problems: list[Problem]  # with the questions that the site would ask, whose rows are left out
    warnings: list[Problem]
    assumed_failures: str | None  # the warning that is due where nobody said which orders are failures
    entries: Entries

    @property
    def has_assets(self) -> bool:
        return "asset" in self.entries.columns


def read_orders(file_name: str, data: bytes, options: Options | None = None) -> Export:
    """Raises InputError where the file holds no table with dates, or an option does not fit it."""
    options = options or Options()
    table = read_sheets(file_name, data, RECORDS.knows, options.sheets, encoding=options.encoding)
    try:
        return export_of(table, options)
    except InputError as error:
        raise InputError(f"{file_name}: {error}") from None


def code_labels(entries: Entries, book: tuple[str, bytes] | None) -> dict[str, str]:
    """What each code means, by the code book and else by the export's own column. Warns of codes that a book lacks."""
    codes = entries.values["code"]
    labels = {code: label for code, label in zip(codes, entries.values["code_label"], strict=True) if code and label}
    if book is None:
        return labels
    used = set(codes) - {""}
    listed = read_code_book(*book, used)
    labels = listed | labels | labels_for(used, listed)
    lacking = Counter(codes[index] for index in entries.usable() if codes[index] and codes[index] not in labels)
    if not used:
        entries.warnings.append(Problem(None, None, "no column is read as a code, so the code book is of no use"))
    elif lacking:
        names = _listed([code for code, _ in lacking.most_common()])
        entries.warnings.append(Problem(None, entries.column_of("code"), f"the code book lacks {names}"))
    return labels


def export_of(table: Table, options: Options) -> Export:
    columns = guess_columns(table, RECORDS, _given_columns(table, options.columns))
    entries = read_entries(table, RECORDS, columns, options.conventions, where=options.where)
    if entries.missing(RECORDS):
        names = ", ".join(map(quoted, table.header[:20]))
        raise InputError(f"no column holds dates. Name one with --column date=NAME. The columns are {names}")
    if entries.filtered and len(entries.filtered | entries.skipped) == len(table.rows):
        raise InputError(f"--where leaves no row. Its pattern must fit the whole cell: {PATTERN_HELP}")
    usable, values = entries.usable(), entries.values
    labels = code_labels(entries, options.code_book)
    kinds = _kinds([values["order_type"][index] for index in usable], options.failures, entries)
    found = {cell: says_found(cell) for cell in set(values["found_by_inspection"])}
    orders = [
        Order(
            table.row_numbers[index],
            values["asset"][index],
            values["date"][index],
            *settled(kinds[values["order_type"][index]], found[values["found_by_inspection"][index]]),
            values["description"][index],
            values["code"][index],
            labels.get(values["code"][index], ""),
            values["cost"][index],
            values["downtime_hours"][index],
            values["order_number"][index],
            values["order_type"][index],
        )
        for index in usable
    ]
    assumed = _assumed_failures(kinds) if options.failures is None else None
    return Export(orders, [*_questions(entries), *entries.problems], entries.warnings, assumed, entries)


def _given_columns(table: Table, roles: Sequence[tuple[str, str]]) -> dict[int, str]:
    given = {}
    for role, name in roles:
        if role not in ROLES:
            raise InputError(f"{quoted(role)} is no role of a column. The roles are {', '.join(sorted(ROLES))}")
        given[column_named(table, name)] = ROLES[role]
    assets = [column for column, role in given.items() if role == "asset"]
    return given | dict.fromkeys(assets[:-1], "tag_start")


def _kinds(order_types: list[str], failures: Sequence[str] | None, entries: Entries) -> dict[str, str]:
    likely = {name: likely_kind(name) for name in dict.fromkeys(order_types)}
    if failures is None:
        return {name: kind or FAILURE for name, kind in likely.items()}
    stated = {name.strip().casefold() for name in failures}
    unknown = sorted(stated - {name.casefold() for name in likely})
    if unknown and likely:
        present = _listed([name for name in likely if name]) or "none: name their column with --column order_type=NAME"
        message = f"no order has the type {_listed(unknown)}. The types are {present}"
        if len(unknown) == len(stated):
            raise InputError(message)
        entries.warnings.append(Problem(None, entries.column_of("order_type"), message))
    kinds = {}
    for name, kind in likely.items():
        if name.casefold() in stated:
            kinds[name] = FINDING if kind == FINDING else FAILURE
        else:
            kinds[name] = OTHER if kind in (None, FAILURE, FINDING) else str(kind)
    return kinds


def _assumed_failures(kinds: dict[str, str]) -> str:
    failures = [name for name, kind in kinds.items() if kind in (FAILURE, FINDING)]
    if not any(kinds):
        return "The file has no order types, so every order was taken as a failure."
    taken = f"Orders of the types {_listed(failures)} were" if failures else "No order was"
    return f"{taken} taken as failures. Give --failures to say which types are."


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _LISTED_TYPES:,} more" if len(names) > _LISTED_TYPES else ""
    return ", ".join(map(quoted, names[:_LISTED_TYPES])) + more


def _questions(entries: Entries) -> Iterator[Problem]:
    """What the page would ask, and what only a person can put right."""
    table = entries.table
    for name, question in entries.questions.items():
        yield replace(question, message=f"{question.message}. {_ADVICE[name]}", rejects=True)
    if table.rival_sheets:
        others = ", ".join(map(quoted, table.rival_sheets))
        message = f"only the sheet {quoted(table.sheet)} was read, and there are records in {others} too. Give --sheet"
        yield Problem(table.header_row, None, message)
    if not table.rows:
        yield Problem(table.header_row, None, "there are no rows below the header")
