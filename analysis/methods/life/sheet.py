"""Life data from a sheet: a row for each life, or for each failure of a repairable system."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NoReturn

import numpy as np

from analysis.methods.life.weibull import Flags
from analysis.methods.study import Floats
from equipment.common.errors import InputError
from equipment.sheets.dates import iso, parse_dates
from equipment.sheets.numbers import likely_decimal, parse_numbers
from equipment.sheets.parsed import Parsed, says_nothing
from equipment.sheets.reading import read_table
from equipment.sheets.table import Cell, Problem, Table, name_key, quoted, text_of

_SPAN = "time|times|life|lives|lifetime|ttf|tbf|age|duration|runtime|usage"
_UNIT = "hours|hrs|days|weeks|months|years|cycles|miles|km|mileage|distance"
TIME = re.compile(rf"t|(operating|running|run|service|failure|survival)?({_SPAN}|{_UNIT})(tofailure)?(in)?({_UNIT}|h)?")
STATUS = re.compile(r"(failure|event|censoring)?(status|state)|event(type)?|fail|failed|failure|outcome|delta|fs|fors")
CENSORED = re.compile(r"(is|right)?(cens|censor|censored|censoring|suspended|suspension)")
COUNT = re.compile(r"count|counts|quantity|qty|frequency|freq|numberinstate|numberofunits")
SYSTEM = re.compile(r"id|(unit|system|asset|engine|machine)(id|no)?")
INSTALLED = re.compile(r"(date)?(install|installed|installation|fitted|start|inservice)(date|on|at)?")
REMOVED = re.compile(
    r"(date)?(removed|removal|replaced|end|(?<=date)failed|(failure|failed)(?=date|on|at))(date|on|at)?"
)
TOTAL = re.compile(r"(grand|sub)?totals?|sum|average|mean")

FAILED_WORDS = {"1", "f", "fail", "failed", "failure", "true", "yes", "y", "event", "report", "repair"}
SURVIVED_WORDS = {"0", "s", "c", "false", "no", "n", "end", "running", "survived", "working", "ok"} | {
    *("suspended", "suspension", "censored", "rightcensored", "inservice")
}
MOST_UNITS = 10_000_000
ROWS_SHOWN = 10


@dataclass
class LifeData:
    times: Floats
    failed: Flags
    rows: np.ndarray  # where each came from
    systems: np.ndarray | None  # a number for each, where times are ages of repairable systems and not lives
    warnings: list[str] = field(default_factory=list)


def read_lives(
    file_name: str,
    data: bytes,
    *,
    time: str | None = None,
    status: str | None = None,
    system: str | None = None,
    as_lives: bool = False,
    sheet: str | None = None,
    decimal: str | None = None,
) -> LifeData:
    """`time`, `status` and `system` name columns; those not named are found by their usual names."""
    named = {name_key(name) for name in (time, status, system) if name}

    def knows(name: str) -> bool:
        key = name_key(name)
        return key in named or any(p.fullmatch(key) for p in (TIME, STATUS, CENSORED, INSTALLED, REMOVED))

    table = read_table(file_name, data, knows=knows, sheet=sheet)
    try:
        return _Reader(table, decimal).read(time, status, system, as_lives)
    except InputError as error:
        raise InputError(f"{file_name}: {error}") from None


def rows_named(rows: list[int]) -> str:
    more = f" and {len(rows) - ROWS_SHOWN} more" if len(rows) > ROWS_SHOWN else ""
    return f"{'row' if len(rows) == 1 else 'rows'} {', '.join(map(str, rows[:ROWS_SHOWN]))}{more}"


class _Reader:
    def __init__(self, table: Table, decimal: str | None) -> None:
        self.table, self.decimal = table, decimal
        self.warnings = [*table.notes, *map(str, table.problems)]
        self.used: set[int] = set()
        if refused := [problem for problem in table.problems if problem.rejects]:
            raise InputError(str(refused[0]))
        for number, row in zip(table.row_numbers, table.rows, strict=True):
            if any(isinstance(cell, str) and TOTAL.fullmatch(name_key(cell)) for cell in row[:2]):
                raise InputError(f"row {number}: this is a total and no life. Remove it")
        if table.rival_sheets:
            self.warnings.append(f'Read the sheet "{table.sheet}". Choose another with --sheet.')

    def read(self, time: str | None, status: str | None, system: str | None, as_lives: bool) -> LifeData:
        status_column = self._column(status, STATUS, "--status")
        times = self._times(time)
        counts = self._counts()
        words = self._status_words(status_column)
        if blank := [number for number, value in zip(self.table.row_numbers, times, strict=True) if value is None]:
            self.warnings.append(f"Left out for want of a time: {rows_named(blank)}.")
        kept = [i for i, value in enumerate(times) if value is not None and not (words[i] == "start" and value == 0)]
        for index in kept:
            if words[index] not in FAILED_WORDS | SURVIVED_WORDS and status_column is not None:
                cell = quoted(self.table.rows[index][status_column])
                self._refuse(index, status_column, f"{cell} is no status. Write 1 for a failure and 0 for a suspension")
        if sum(counts[index] for index in kept) > MOST_UNITS:
            raise InputError(f"the counts add up to more than the limit of {MOST_UNITS:,} units")
        kept = np.repeat(np.array(kept, dtype=int), [counts[index] for index in kept]).tolist()
        if not any(times[index] for index in kept):
            raise InputError("there is no time above zero")
        lives = LifeData(
            times=np.array([times[index] for index in kept]),
            failed=np.array([words[index] in FAILED_WORDS for index in kept]),
            rows=np.array(self.table.row_numbers)[kept],
            systems=None,
            warnings=self.warnings,
        )
        if not as_lives:
            lives.systems = self._systems(system, kept, lives, has_ends="end" in words)
        return lives

    def _refuse(self, index: int, column: int, cause: str) -> NoReturn:
        raise InputError(str(Problem(self.table.row_numbers[index], self.table.header[column], cause)))

    def _column(self, name: str | None, usual: re.Pattern[str], flag: str = "") -> int | None:
        """The column with this name, or else the one with a usual name. Several are refused if a flag can choose."""
        header = self.table.header
        if name:
            found = [i for i, text in enumerate(header) if text == name]
            found = found or [i for i, text in enumerate(header) if name_key(text) == name_key(name)]
            if not found:
                raise InputError(f'there is no column "{name}". The columns are: {", ".join(header)}')
        else:
            found = []
            for line in (header, self.table.groups):
                free = ((i, name_key(text)) for i, text in enumerate(line) if i not in self.used)
                found = found or [i for i, key in free if usual.fullmatch(key)]
        if len(found) > 1 and flag:
            names = " and ".join(f'"{header[index]}"' for index in found)
            raise InputError(f"the columns {names} could each be meant. Name one with {flag}")
        self.used.update(found[:1])
        return found[0] if found else None

    def _checked(self, parsed: Parsed, column: int, advice: str) -> list:
        for index, cause in parsed.errors.items():
            self._refuse(index, column, cause)
        if parsed.undecided:
            self._refuse(parsed.undecided[0], column, f"{parsed.question}. {advice}")
        self.warnings += parsed.notes
        return parsed.values

    def _numbers(self, column: int) -> list[float | None]:
        parsed = parse_numbers(self.table.column(column), self.decimal, likely=likely_decimal(self.table))
        values = self._checked(parsed, column, "Give --decimal point or --decimal comma")
        for index, value in enumerate(values):
            if value is not None and not (value == 0 or 1e-100 < value < 1e100):
                self._refuse(index, column, f"{value:g} is {'negative' if value < 0 else 'out of range'}")
        return values

    def _times(self, name: str | None) -> list[float | None]:
        column = self._column(name, TIME, "--time")
        if column is None:
            first, last = self._column(None, INSTALLED), self._column(None, REMOVED)
            if first is not None and last is not None:
                return self._days_between(first, last)
            others = [index for index in range(len(self.table.header)) if index not in self.used]
            if len(others) != 1:
                raise InputError(
                    f"name the column of times with --time. The columns are: {', '.join(self.table.header)}"
                )
            column = others[0]
            self.used.add(column)
            self.warnings.append(f'The times were taken from "{self.table.header[column]}".')
        return self._numbers(column)

    def _days_between(self, first: int, last: int) -> list[float | None]:
        columns, from_1904 = (first, last), self.table.dates_from_1904
        order = parse_dates(self.table.column(first) + self.table.column(last), from_1904=from_1904).convention
        starts, ends = (
            self._checked(parse_dates(self.table.column(c), order, from_1904=from_1904), c, "Write dates as 2025-04-03")
            for c in columns
        )
        days: list[float | None] = []
        for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
            life = (end.replace(tzinfo=None) - start.replace(tzinfo=None)).total_seconds() if start and end else None
            if life is not None and life < 0:
                self._refuse(index, last, f"it ends on {iso(end)}, before its installation on {iso(start)}")
            if start and not end:  # leaving it out would drop the survivors, and make the parts look worse
                self._refuse(index, last, "there is no date. For a part still in service give today's, with status 0")
            if life == 0:
                row = self.table.row_numbers[index]
                self.warnings.append(f"In row {row} the life is zero: installed {iso(start)}, ended {iso(end)}.")
            days.append(None if life is None else life / 86400)
        self.warnings.append("Lives are in days, from the dates.")
        return days

    def _counts(self) -> list[int]:
        column = self._column(None, COUNT)
        if column is None:
            return [1] * len(self.table.rows)
        counts = self._numbers(column)
        for index, count in enumerate(counts):
            if count is None or not count.is_integer():
                self._refuse(index, column, "the count of units must be a whole number")
        self.warnings.append(f'Each row stands for as many units as "{self.table.header[column]}" says.')
        return [int(count or 0) for count in counts]

    def _status_words(self, column: int | None) -> list[str]:
        if column is not None:
            if CENSORED.fullmatch(name_key(self.table.header[column])):
                self.warnings.append(f'A 1 in "{self.table.header[column]}" was read as a failure, whatever its name.')
            return [_word(cell) for cell in self.table.column(column)]
        for index, name in enumerate(self.table.header):
            words = {_word(cell) for cell in self.table.column(index)} - {""}
            if index not in self.used and words and words <= FAILED_WORDS | SURVIVED_WORDS:
                raise InputError(
                    f'the column "{name}" may say which units failed. Name it with --status if 1 is a failure there, '
                    "or else recode or remove it"
                )
        self.warnings.append("There is no status column, so every row was taken as a failure.")
        return ["1"] * len(self.table.rows)

    def _systems(self, name: str | None, kept: list[int], lives: LifeData, has_ends: bool) -> np.ndarray | None:
        """Times are systems' ages where each system has one suspension, at its last time, and some failed before."""
        column = self._column(name, SYSTEM)
        if column is None and not has_ends:
            return None
        labels = ["" if column is None else text_of(self.table.rows[index][column]) for index in kept]
        members = defaultdict(list)
        for place, label in enumerate(labels):
            members[label].append(place)
        odd = [
            label
            for label, places in members.items()
            if lives.times[places][~lives.failed[places]].tolist() != [lives.times[places].max()]
        ]
        if odd and (name or has_ends):
            raise InputError(f'the system "{odd[0]}" needs one row with status 0, at the last time that it was watched')
        repeated = sum(len(places) > 1 for places in members.values())
        if odd or not repeated:
            return np.unique(labels, return_inverse=True)[1] if name else None
        if not (name or has_ends):
            if repeated < 5:  # so few could be lives that happen to look so
                self.warnings.append("The times were read as lives. If they are systems' ages, say so with --system.")
                return None
            self.warnings.append("The times were read as ages of repairable systems. If they are lives, add --lives.")
        return np.unique(labels, return_inverse=True)[1]


def _word(cell: Cell) -> str:
    if says_nothing(cell):
        return ""
    text = re.sub(r"^([01])[.,]0*$", r"\1", text_of(cell))
    return text if re.search(r"\d", text) else name_key(text)
