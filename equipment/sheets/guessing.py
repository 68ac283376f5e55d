"""Guessing which column holds which field, from its name first and its cells second."""

import re
from collections.abc import Mapping
from itertools import islice

from equipment.sheets.dates import looks_like_date, parse_times
from equipment.sheets.fields import Field, Layout
from equipment.sheets.layouts import RECORDS
from equipment.sheets.numbers import HOURS, looks_like_number, parse_numbers
from equipment.sheets.profiles import guess_from_values
from equipment.sheets.table import Cell, Table, name_key, text_of

AS_IMPORTED = "As imported: "  # in Weaklink's own export, before the name of a column that a field was read from

_SET_ASIDE = "-"
_DURATION = re.compile(r"(duration|dauer|durée|duración)\b", re.IGNORECASE)
_ENDS = ("end", "endtime", "enddate", "enddatetime", "ended", "to", "until", "ende")
_SAMPLE = 50
_REPEATS = 10  # rows that show a text to belong to the column before it


def guess_columns(table: Table, layout: Layout, given: Mapping[int, str] | None = None) -> list[str]:
    """For each column the name of its field, or "" where it has none. The `given` ones stay as they are."""
    given = given or {}
    copies = {index: _SET_ASIDE for index, name in enumerate(table.header) if name.startswith(AS_IMPORTED)}
    columns = [given.get(index, copies.get(index, "")) for index in range(len(table.header))]
    samples = [_sample(table, index) for index in range(len(columns))]
    for finder in (_by_name, _by_words, _by_cells):
        for field in layout.fields:
            if field.name not in columns:
                free = [index for index, taken in enumerate(columns) if not taken]
                for index in finder(table, field, {index: samples[index] for index in free}):
                    columns[index] = field.name
    if layout is RECORDS and not {"order_number", "cost"} & set(columns):
        _read_as_a_log_of_stops(table, columns, samples)
    _add_companions(table, layout, columns, samples)
    _drop_captions(table, columns)
    if layout is RECORDS:
        guess_from_values(table, columns)
    stated = {*given.values(), _SET_ASIDE} | ({"tag_start"} if "asset" in given.values() else set())
    return [given.get(index, "" if name in stated else name) for index, name in enumerate(columns)]


def best_first(table: Table, field: Field, indexes: list[int]) -> list[int]:
    last = (len(field.names), 0)
    return sorted(indexes, key=lambda index: field.rank(table.header[index], table.groups[index]) or last)


def _sample(table: Table, index: int) -> list[Cell]:
    return list(islice((row[index] for row in table.rows if row[index] != ""), _SAMPLE))


def _by_name(table: Table, field: Field, free: dict[int, list[Cell]]) -> list[int]:
    ranks = {index: rank for index in free if (rank := field.rank(table.header[index], table.groups[index]))}
    if field.name == "order_number":  # a mere count of rows starts again in next month's file
        ranks = {index: rank for index, rank in ranks.items() if not _counts_rows(free[index])}
        fullest = max((len(free[index]) for index in ranks), default=0)  # not every SAP notification has an order
        ranks = {index: rank for index, rank in ranks.items() if len(free[index]) == fullest}
    if field.name == "code":  # a bare "Code" may as well number the orders
        ranks = {i: rank for i, rank in ranks.items() if name_key(table.header[i]) != "code" or _repeats(free[i])}
    if field.holds == "date":
        dated = {index: rank for index, rank in ranks.items() if not _are_times(free[index])}
        ranks = dated or (ranks if field.name == "downtime_end" else {})
    ranks = {index: rank for index, rank in ranks.items() if free[index]} or ranks
    if not ranks:
        return []
    best = min(ranks, key=ranks.__getitem__)
    tier = ranks[best][0]
    parts_of_a_cost = field.name == "cost" and tier == 1
    return [index for index in ranks if ranks[index][0] == tier] if field.several or parts_of_a_cost else [best]


def _by_words(table: Table, field: Field, free: dict[int, list[Cell]]) -> list[int]:
    for index, sample in free.items():
        words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", table.header[index][:100]).strip().lower()
        if field.words and re.search(field.words, words) and _suits(field, sample):
            return [index]
    return []


def _by_cells(table: Table, field: Field, free: dict[int, list[Cell]]) -> list[int]:
    if field.name == "date":
        dated = [index for index, sample in free.items() if _most(list(map(looks_like_date, sample)))]
        # The most varied, as the date of the export is the same in every row.
        return sorted(dated, key=lambda index: -len(set(free[index])))[:1]
    if field.name == "description":
        return [index for index, sample in free.items() if _most([_is_sentence(cell) for cell in sample])][:1]
    return []


def _suits(field: Field, sample: list[Cell]) -> bool:
    if field.holds == "hours":
        return _most([value is not None for value in parse_numbers(sample, likely=".", units=HOURS).values])
    if field.name == "downtime_end":
        return _most(list(map(looks_like_date, sample)))
    if field.holds in ("date", "money"):
        return _most([looks_like_date(cell) or not isinstance(cell, str) or looks_like_number(cell) for cell in sample])
    return not (field.name == "asset" and _are_units(sample))


def _read_as_a_log_of_stops(table: Table, columns: list[str], samples: list[list[Cell]]) -> None:
    """With neither order numbers nor costs, a duration or an end is that of the stop and not of the work."""
    for index, (name, sample) in enumerate(zip(table.header, samples, strict=True)):
        if not columns[index] and "downtime_hours" not in columns and _DURATION.match(name):
            columns[index] = "downtime_hours"
        has_clocks = _most([":" in text_of(cell) and looks_like_date(cell) for cell in sample])
        is_end = name_key(name) in _ENDS and (has_clocks or _are_times(sample))
        if is_end and "downtime_end" not in columns and (not columns[index] or columns.count("date") > 1):
            columns[index] = "downtime_end"


def _add_companions(table: Table, layout: Layout, columns: list[str], samples: list[list[Cell]]) -> None:
    """Columns that only complete another: a date's time, a duration's unit, and SAP's place for a missing equipment."""
    fields = {field.name: field for field in layout.fields}
    for index in range(1, len(columns)):
        if columns[index]:
            continue
        after_a_date = columns[index - 1] in ("date", "downtime_end") and not _are_times(samples[index - 1])
        if "time" in fields and after_a_date and _is_time_column(table.header[index], samples[index]):
            columns[index] = "time"
        elif "unit" in fields and columns[index - 1] in ("downtime_hours", "hours") and "unit" not in columns:
            is_unit = _are_units(samples[index]) or table.header[index].casefold() == "unit"
            columns[index] = "unit" if is_unit else ""
    if "date" in fields and "asset" in columns:
        for index, name in enumerate(table.header):
            if not columns[index] and (fields["asset"].rank(name) or (0,))[0] == 2:
                columns[index] = "asset"


def _drop_captions(table: Table, columns: list[str]) -> None:
    """SAP calls the name of an equipment Description too. In an order's text, its words would mislead the keywords."""
    texts = [index for index, taken in enumerate(columns) if taken == "description"]
    names = [table.header[index] for index in texts]
    captions = [
        index for index in texts if index and names.count(table.header[index]) > 1 and _is_caption(table, index)
    ]
    if len(captions) < len(texts):
        for index in captions:
            columns[index] = ""


def _is_caption(table: Table, index: int) -> bool:
    """Whether each code in the column before always comes with the same text."""
    pairs = [(row[index - 1], row[index]) for row in table.rows[:5000] if row[index - 1] != "" and row[index] != ""]
    codes = {code for code, _ in pairs}
    return len(set(pairs)) == len(codes) <= len(pairs) - _REPEATS


def _is_time_column(name: str, sample: list[Cell]) -> bool:
    """A duration looks like a time of day too, so the name has a say."""
    named = re.search(r"(?<![a-z])time|\(t\)|zeit|hora\b|heure\b|malfunction|^(start|from)$", name, re.IGNORECASE)
    excluded = re.search("down|spent|taken|repair|total|labou?r|dur|work", name, re.IGNORECASE)
    excluded = None if re.search(r"\b(start|end)\b", name, re.IGNORECASE) else excluded
    return bool(named) and not excluded and bool(sample) and _most([t is not None for t in parse_times(sample).values])


def _are_times(sample: list[Cell]) -> bool:
    return _most([bool(re.fullmatch(r"\d\d?:\d\d(:\d\d)?", text_of(cell))) for cell in sample])


def _are_units(sample: list[Cell]) -> bool:
    units = [text_of(cell).lower() for cell in sample]
    return bool(units) and all(unit in HOURS for unit in units)


def _counts_rows(sample: list[Cell]) -> bool:
    return bool(sample) and all(text_of(cell) == str(number) for number, cell in enumerate(sample, 1))


def _repeats(sample: list[Cell]) -> bool:
    return len(sample) < _REPEATS or len(set(sample)) < len(sample)


def _is_sentence(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell.split()) > 2 and not looks_like_date(cell)


def _most(answers: list[bool]) -> bool:
    return sum(answers) * 2 > len(answers)
