"""Columns that no role took. One that would change the fit is refused, by its name or by what it holds."""

import re
from collections.abc import Sequence
from typing import NoReturn

from analysis.methods.life.sheet import names
from analysis.methods.life.sheet.ages import Ages
from analysis.methods.life.sheet.columns import Columns
from analysis.methods.life.sheet.roles import Roles
from equipment.common.errors import InputError
from equipment.sheets.dates import looks_like_date
from equipment.sheets.numbers import parse_numbers
from equipment.sheets.table import words_of

# Whole words of a header.
_OF_AN_AGE = re.compile(
    r"\b(ages?|hours|hrs|time\d?|t[0l]|t?start\w*|t?stop|meter|tsn|cycles|days|years|km|miles|run|since|install\w*|fitted"
    r"|last|ok|good|inspect\w*|observ\w*|found|upper|end|\w*alter|\w*stunden|heures|edad|horas)\b"
)
_OF_A_MOMENT = re.compile(
    r"\b(t[0l]|t?start\w*|at|on|when|before|already|existing|baseline|first|last|since|install\w*|fitted|initial"
    r"|eintritt\w*|beginn?|debut|inicial)\b"
)
_OF_AN_END = re.compile(r"\b(time2|t?stop|found|upper|end)\b")
_OF_OTHER_WORK = re.compile(
    r"\b(repair\w*|down\w*|labou?r|man|cost|price|wait\w*|delay|lead|rated|design|warranty|temp\w*)\b"
)
_OF_A_TALLY = re.compile(
    "no|nr|num|nombre|total|amount|weight|wt|items|population|(group|batch|sample|lot)size|howmany|repeats|tally"
    "|removed|replaced"
)


def refuse_if_they_matter(columns: Columns, roles: Roles, times: Ages) -> None:
    """`times` are the rows' ages at their end."""
    for column in columns.of_numbers():
        key, words = columns.key(column), _words(columns, column)
        for pattern, flag in names.TELLING.items():
            if pattern.search(key):
                _refuse(columns, column, flag)
        values = _numbers(columns, column)
        if _OF_A_TALLY.fullmatch(key) and _could_be_counts(values, is_tally=roles.failures is not None):
            _refuse(columns, column, "--count")
        if _OF_AN_AGE.search(words) and not _OF_OTHER_WORK.search(words) and roles.installed is None:
            _refuse_if_ages(columns, column, list(zip(values, times, strict=True)))
    for column in columns.free() if roles.installed is not None else ():
        is_earlier = re.search(r"\b(start\w*|since|from|observ\w*|last|inspect\w*)\b", _words(columns, column))
        if is_earlier and any(map(looks_like_date, columns.filled(column)[:100])):
            _refuse(columns, column, "--entry or --last-good")


def _refuse_if_ages(columns: Columns, column: int, pairs: Sequence[tuple[float | None, float | None]]) -> None:
    """The same lives in another unit, such as Days beside Hours, name no moment and stand in the same rows."""
    words = _words(columns, column)
    both = [(value, time) for value, time in pairs if value is not None and time is not None]
    if any(value and time is None for value, time in pairs):
        raise InputError(
            f"the column {columns.name(column)} has ages in rows that have no time. Give each part's age in one "
            "column and its status in another, or name it with --last-good, or pass it over with --ignore"
        )
    if _OF_A_MOMENT.search(words) and any(0 < a < b for a, b in both) and all(a <= b for a, b in both):
        _refuse(columns, column, "--entry or --last-good")
    if _OF_AN_END.search(words) and any(a > b for a, b in both) and all(a >= b for a, b in both):
        raise InputError(
            f"the column {columns.name(column)} may change the fit. If it ends an interval, name it with --time and "
            "its start with --last-good. If it ends an observation, give that age a row with status 0. "
            "Or pass it over with --ignore"
        )


def _could_be_counts(values: Ages, is_tally: bool) -> bool:
    """Rows that stand for groups are mostly of one part or none. Numbers that only label the rows are not."""
    counts = [value for value in values if value is not None]
    are_whole = all(count % 1 == 0 for count in counts) and max(counts, default=0) > 1
    return are_whole and (is_tally or 3 * sum(count <= 1 for count in counts) > max(len(counts), 3))


def _numbers(columns: Columns, column: int) -> Ages:
    """Only their size matters, so a doubtful mark is taken for a point."""
    return parse_numbers(columns.table.column(column), likely=".").values


def _words(columns: Columns, column: int) -> str:
    return " ".join(words_of(columns.table.header[column]))


def _refuse(columns: Columns, column: int, flag: str) -> NoReturn:
    raise InputError(
        f"the column {columns.name(column)} may change the fit. Name it with {flag}, or pass it over with --ignore"
    )
