"""Which sheets of a workbook make the model: gates on one and events on another, or a sheet for each branch."""

import re
from collections import defaultdict
from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.sheets.parsed import says_nothing
from equipment.sheets.reading import read_table, read_tables
from equipment.sheets.table import Table, text_of, words_of
from equipment.trees.formats.bearing import COMMON_CAUSE
from equipment.trees.formats.sheet_format import cells
from equipment.trees.formats.sheet_format.columns import FAILURE_KEYS, SHEETS
from equipment.trees.formats.sheet_format.headers import heading_of, known_headings, name_columns
from equipment.trees.units import unit_of
from equipment.trees.wording import some

MOST_SETTINGS = 60  # rows; a longer sheet holds data of its own


class Contents(NamedTuple):
    names: set[str]  # that have a row
    mentions: set[str]  # as an input or a parent
    gates: set[str]  # whose inputs it gives
    valued: set[str]  # whose probability, rate or life it gives


def model_tables(file_name: str, data: bytes, warnings: list[str]) -> list[Table]:
    """The sheet that looks most like a model, and those that complete it, in the book's order."""
    main = _with_units_row(read_table(file_name, data, knows=_is_known))
    if main.sheets == SHEETS or len(main.sheets) < 2:  # that our own guide is left unread goes without saying
        main.notes = [note for note in main.notes if main.sheets != SHEETS or f'"{main.sheet}"' not in note]
        return [main]
    tables = list(map(_with_units_row, read_tables(file_name, data, knows=_is_known)))
    contents = {table.sheet: found for table in tables if (found := _contents(table))}
    joined = _linked(main.sheet, contents) if main.sheet in contents else {main.sheet}
    left = [table.sheet for table in tables if table.sheet not in joined]
    others = [table for table in tables if table.sheet in left and table.sheet != SHEETS[1]]
    settings = [line for table in others for line in _settings(table, contents.get(main.sheet))]
    if len(joined) == 1:
        if rivals := [sheet for sheet in left if sheet in main.rival_sheets or sheet in contents]:
            warnings.append(f"The model was read from the sheet {main.sheet}, and not {some(rivals)}.")
        read = [main]
    else:
        read = [table for table in tables if table.sheet in joined]
        unread = f", and not {some(left)}" if left else ""
        warnings.append(f"The model was read from the sheets {some([table.sheet for table in read])}{unread}.")
    read[0].titles += settings
    return read


def _settings(table: Table, model: Contents | None) -> list[str]:
    """The lines of a sheet that is left out which may state a unit. A sheet of common causes cannot be left out."""
    lines = [
        *table.titles,
        " ".join(table.header),
        *(" ".join(map(text_of, row)) for row in table.rows[:MOST_SETTINGS]),
    ]
    named = {word for line in lines for word in re.split(r"[\s;,]+", line)}
    is_of_model = bool(model and named & (model.names | model.mentions))
    if is_of_model and any(COMMON_CAUSE.fits(" ".join(words_of(name)), True) for name in (table.sheet, *table.header)):
        raise InputError(
            f"the sheet {table.sheet} could change the answer, and cannot be used. {COMMON_CAUSE.advice}, and remove it"
        )
    return [line for line in lines if "unit" in line.lower()] if len(table.rows) <= MOST_SETTINGS else []


def _is_known(header: str) -> bool:
    return heading_of(header) is not None


def _with_units_row(table: Table) -> Table:
    """A first row that has no name, and holds only units such as FIT, is the header's second line."""
    first = ["" if says_nothing(cell) else text_of(cell) for cell in table.rows[0]] if table.rows else []
    if not any(first) or not all(unit_of(text) for text in first if text):
        return table
    if not any(first[index] for index in name_columns(table, known_headings(table))):
        table.groups = [text or group for text, group in zip(first, table.groups, strict=True)]
        table.rows[0] = [""] * len(first)
    return table


def _contents(table: Table) -> Contents | None:
    headings = known_headings(table)
    columns = name_columns(table, headings)
    if not columns or len(headings) < 2:
        return None
    found = Contents(set(map(text_of, table.column(columns[0]))) - {""}, set(), set(), set())
    for index, heading in headings.items():
        key = heading.slot.key
        for row in table.rows if key in ("inputs", "parents", "shape", *FAILURE_KEYS) else ():
            if says_nothing(row[index]):
                continue
            named = cells.names(row[index], found.names) if key in ("inputs", "parents") else []
            found.mentions.update(named, *(name.split() for name in named))
            given = found.gates if key in ("inputs", "parents") else found.valued
            given.update(named if key == "parents" else [text_of(row[columns[0]])])
    return found


def _linked(first: str, contents: dict[str, Contents]) -> set[str]:
    """The sheets that names lead to from the first, but for those that are another version of one of them."""
    sheets_with = defaultdict(list)
    for sheet, found in contents.items():
        for name in found.names | found.mentions:
            sheets_with[name].append(sheet)
    places = {sheet: place for place, sheet in enumerate(contents)}
    joined: set[str] = set()
    gates: set[str] = set()
    valued: set[str] = set()
    queue, seen = [first], {first}
    for sheet in queue:  # which grows as sheets are joined
        found = contents[sheet]
        only_repeats = found.valued and found.valued <= valued and not found.gates
        if only_repeats or not gates.isdisjoint(found.gates):
            continue
        joined.add(sheet)
        gates |= found.gates
        valued |= found.valued
        linked = {other for name in found.names | found.mentions for other in sheets_with.pop(name, ())} - seen
        queue += sorted(linked, key=places.__getitem__)
        seen |= linked
    return joined
