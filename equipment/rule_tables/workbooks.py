"""A rule table out to a workbook, and back in from any sheet."""

from collections import Counter
from collections.abc import Sequence

from equipment.common.errors import InputError
from equipment.rule_tables.cells import read_outcomes, read_share
from equipment.rule_tables.tables import RuleTable, is_asked
from equipment.sheets.reading import read_table
from equipment.sheets.table import Cell, Table, name_key, quoted, text_of
from equipment.sheets.writing import Sheet, write_workbook
from equipment.trees import Tree
from equipment.trees.rules import Degrees, degree_words, generated_rows, row_name, with_rows
from equipment.trees.wording import some

PROBLEMS_SHOWN = 10
LONGEST_LABEL = 60
GUIDE = [
    "Each If column holds an input's degree of failure: 0 is working and 1 is failed.",
    "Each Then column holds the probability that the gate is at that degree. They sum to 1 in every row.",
    "Every row must stay, in any order. Empty its Then cells to have it generated from the rows marked Given.",
    "The Source column is for your eyes only, and is not read back.",
]


def _headers(table: RuleTable) -> list[str]:
    labels = [" ".join(label.split())[:LONGEST_LABEL] for label in table.inputs]
    if len(set(map(name_key, labels))) < len(labels):
        labels = [f"{number}: {label}" for number, label in enumerate(labels, 1)]
    return [*(f"If {label}" for label in labels), *(f"Then {outcome}" for outcome in table.outcomes)]


def write_rules(table: RuleTable) -> bytes:
    rows = ([*given, *then, table.source(given)] for given, then in table.rows.items())
    guide = Sheet("Guide", [f"The rules of {table.label}"], ([line] for line in GUIDE))
    return write_workbook([Sheet("Rules", [*_headers(table), "Source"], rows), guide])


def read_rules(table: RuleTable, file_name: str, data: bytes) -> Tree:
    """The tree with the sheet as the gate's whole table. Raises InputError, naming every row that is wrong."""
    headers = _headers(table)
    keys = [name_key(header) for header in headers]
    sheet = read_table(file_name, data, knows=lambda text: name_key(text) in keys)
    rows: dict[Degrees, tuple[float, ...] | None] = {}
    problems = _column_problems(sheet, headers) or [str(problem) for problem in sheet.problems if problem.rejects]
    if not problems:
        places = [list(map(name_key, sheet.header)).index(key) for key in keys]
        numbers: dict[Degrees, int] = {}
        for number, row in zip(sheet.row_numbers, sheet.rows, strict=True):
            cells = [row[place] for place in places]
            if all(cell == "" for cell in cells):
                continue
            name = f"Row {number}"
            try:
                given = _given(table, cells[: len(table.inputs)])
                name += f", for {row_name(given)},"
                if numbers.setdefault(given, number) != number:
                    raise InputError(f"repeats row {numbers[given]}")
                rows[given] = read_outcomes(cells[len(given) :])
                if rows[given] is None and is_asked(given):
                    raise InputError("needs its probabilities, as the other rows are generated from it")
            except InputError as error:
                problems.append(f"{name} {error}.")
        problems += [f"The row for {row_name(given)} is missing." for given in table.rows if given not in numbers]
    if problems:
        more = [f"And {len(problems) - PROBLEMS_SHOWN:,} more."] * (len(problems) > PROBLEMS_SHOWN)
        raise InputError("\n".join([f"Nothing was taken from {file_name}.", *problems[:PROBLEMS_SHOWN], *more]))
    stated = {given: then for given, then in rows.items() if then}
    return with_rows(table.tree, table.name, generated_rows(table.tree, table.name, stated) | stated)


def _column_problems(sheet: Table, headers: Sequence[str]) -> list[str]:
    counts = Counter(map(name_key, sheet.header))
    if lacking := [f'"{header}"' for header in headers if not counts[name_key(header)]]:
        return [f"It has no column {some(lacking)}. Start from this gate's own workbook."]
    return [f'It has the column "{header}" twice.' for header in headers if counts[name_key(header)] > 1]


def _given(table: RuleTable, cells: Sequence[Cell]) -> Degrees:
    given = []
    for label, axis, cell in zip(table.inputs, table.axes, cells, strict=True):
        number, words = read_share(cell), name_key(text_of(cell))
        named = [each for each in axis if words == name_key(degree_words(each))]
        if not (found := named if number is None else [each for each in axis if abs(each - number) < 1e-9]):
            raise InputError(f"gives {label} the degree {quoted(cell)}, which is none of {row_name(axis)}")
        given.append(found[0])
    return tuple(given)
