"""From the rows of a sheet to lives."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from analysis.methods.life.data import LifeData, repeated
from analysis.methods.life.sheet import ages, names
from analysis.methods.life.sheet.columns import Columns, rows_named
from analysis.methods.life.sheet.leftovers import refuse_if_they_matter
from analysis.methods.life.sheet.roles import Roles, find_roles
from analysis.methods.life.sheet.statuses import FAILURES, HINT, Status, read_statuses, refuse_rival
from analysis.methods.life.sheet.systems import as_systems
from equipment.common.errors import InputError
from equipment.sheets.reading import read_table
from equipment.sheets.table import Table, name_key, quoted, text_of


class Life(NamedTuple):
    time: float
    failed: bool
    entry: float
    last_good: float
    row: int  # its index in the table
    units: float


def read_lives(
    file_name: str,
    data: bytes,
    *,
    time: str | None = None,
    status: str | None = None,
    entry: str | None = None,
    last_good: str | None = None,
    count: str | None = None,
    system: str | None = None,
    failed: Sequence[str] = (),
    ignore: Sequence[str] = (),
    as_lives: bool = False,
    sheet: str | None = None,
    decimal: str | None = None,
) -> LifeData:
    """The first six options name columns, and those not named are found by their usual names.

    `failed` gives the statuses that mean a failure, and `ignore` the columns to pass over.
    """
    told = {"time": time, "status": status, "entry": entry, "last_good": last_good, "count": count, "system": system}
    keys = {name_key(name) for name in told.values() if name}

    def knows(name: str) -> bool:
        return name_key(name) in keys or any(pattern.fullmatch(name_key(name)) for pattern in names.HEADERS)

    table = read_table(file_name, data, knows=knows, sheet=sheet)
    try:
        _refuse_unfit_rows(table)
        columns = Columns(table, decimal, ignore)
        if table.rival_sheets:
            columns.warnings.append(f'Read the sheet "{table.sheet}". Choose another with --sheet.')
        roles = Roles(**{role: columns.named(name, f"--{role.replace('_', '-')}") for role, name in told.items()})
        find_roles(columns, roles, failed)
        return _Reader(columns, roles, failed).read(as_lives)
    except InputError as error:
        raise InputError(f"{file_name}: {error}") from None


def _refuse_unfit_rows(table: Table) -> None:
    for problem in table.problems:
        if problem.rejects:
            raise InputError(str(problem))
    for number, row in zip(table.row_numbers, table.rows, strict=True):
        if any(isinstance(cell, str) and names.TOTAL.fullmatch(name_key(cell)) for cell in row[:2]):
            raise InputError(f"row {number}: this is a total and no life. Remove it")


class _Reader:
    def __init__(self, columns: Columns, roles: Roles, failed: Sequence[str]) -> None:
        self.columns, self.roles, self.size = columns, roles, len(columns.table.rows)
        wanted = [column for column in (roles.time, roles.entry, roles.last_good) if column is not None]
        self.time_column = wanted[0]
        self.unit: str | None = "days"
        if roles.installed is None:
            read, self.unit = ages.from_numbers(columns, wanted, open_ends=roles.last_good is not None)
        else:
            read = ages.from_dates(columns, roles.installed, wanted)
        self.ages: dict[int | None, ages.Ages] = {None: [None] * self.size}
        self.ages.update(zip(wanted, read, strict=True))
        self.statuses = [] if roles.status is None else read_statuses(columns, roles.status, failed)

    def read(self, as_lives: bool) -> LifeData:
        lives = list(self._lives())
        kept = repeated([life.units for life in lives])
        if not any(life.time > life.entry and life.units for life in lives):
            raise InputError("there is no time above zero")
        times, failed, entry, last_good, rows, _ = (np.array(values)[kept] for values in zip(*lives, strict=True))
        self._say_what_was_assumed(lives)
        numbers = np.array(self.columns.table.row_numbers)[rows]
        data = LifeData(times, failed, entry, last_good, numbers, unit=self.unit, warnings=self.columns.warnings)
        if not as_lives:
            data = self._as_systems(data, rows) or data
        if self.statuses:
            refuse_rival(self.columns, self.statuses)
        refuse_if_they_matter(self.columns, self.roles, self.ages[self.time_column])
        data.unused_columns = self.columns.unused()
        return data

    def _lives(self) -> Iterator[Life]:
        columns, roles = self.columns, self.roles
        counts = [1.0] * self.size if roles.count is None else columns.counts(roles.count)
        tallies = [
            (status, columns.counts(column, blank=0))
            for status, column in ((Status.FAILED, roles.failures), (Status.SUSPENDED, roles.suspensions))
            if column is not None
        ]
        blank = []
        for row in range(self.size):
            time, last_good = self.ages[roles.time][row], self.ages[roles.last_good][row]
            if time is None and last_good is None:
                blank.append(columns.table.row_numbers[row])
            elif tallies:
                yield from self._tallied(row, [(status, numbers[row] * counts[row]) for status, numbers in tallies])
            elif not (self.statuses and self.statuses[row] is Status.START and time == 0):
                yield self._life(row, self._status(row), counts[row])
        if blank:
            columns.warnings.append(f"Left out for want of a time: {rows_named(blank)}.")

    def _tallied(self, row: int, tallies: list[tuple[Status, float]]) -> Iterator[Life]:
        """A row with no end counts the survivors, under whichever heading."""
        is_open = self.ages[self.roles.time][row] is None
        return (self._life(row, Status.SUSPENDED if is_open else status, units) for status, units in tallies if units)

    def _status(self, row: int) -> Status:
        roles = self.roles
        if roles.status is None:
            return Status.SUSPENDED if self.ages[roles.time][row] is None else Status.FAILED
        status, cell = self.statuses[row], quoted(self.columns.table.rows[row][roles.status])
        if status is None:
            self.columns.refuse(row, roles.status, f"{cell} is no status that is known. {HINT}")
        if status is Status.START:
            self.columns.refuse(row, roles.status, "a system's observation must start at age 0")
        if status is Status.FAILED_BETWEEN and roles.last_good is None:
            self.columns.refuse(row, roles.status, f"{cell} needs the start of its interval. Name it with --last-good")
        return status

    def _life(self, row: int, status: Status, units: float) -> Life:
        failed, entry = status in FAILURES, self.ages[self.roles.entry][row] or 0.0
        time, last_good = self._interval(row, status)
        if self.roles.entry is not None and (entry > time or (failed and entry == time > 0)):
            cause = f"it enters at {entry:g} and ends at {time:g}. Both must be ages, counted from new"
            self.columns.refuse(row, self.roles.entry, cause)
        return Life(time, failed, entry, max(last_good, entry) if failed else time, row, units)

    def _interval(self, row: int, status: Status) -> tuple[float, float]:
        """The row's time, and the last age at which the part was known to work."""
        columns, column = self.columns, self.roles.last_good
        time, last_good = self.ages[self.roles.time][row], self.ages[column][row]
        if time is None:
            if status in FAILURES:
                columns.refuse(row, self.time_column, "the part failed, but the age at which that was found is missing")
            return last_good or 0.0, last_good or 0.0
        if status is Status.FAILED_BEFORE:
            return time, 0.0
        if column is None:
            return time, time
        if last_good is None:
            if status is Status.FAILED and self.statuses:
                cause = "write 0 if the part was never found working, or its age at failure if that is known exactly"
                columns.refuse(row, column, cause)
            return time, 0.0
        if last_good > time:
            columns.refuse(row, column, f"it was working at {last_good:g}, after its end at {time:g}")
        # Some packages mark a row as censored when it is an interval, and others when the part survived it.
        if self.statuses and status not in FAILURES and last_good < time and names.LOWER.fullmatch(columns.key(column)):
            cause = "the row is marked as censored, but has an end. Leave that empty for a survivor, or mark a failure"
            columns.refuse(row, self.time_column, cause)
        return time, last_good

    def _say_what_was_assumed(self, lives: list[Life]) -> None:
        columns, roles, warn = self.columns, self.roles, self.columns.warnings.append
        for column in (roles.count, roles.failures, roles.suspensions):
            if column is not None:
                warn(f"Each row stands for as many units as {columns.name(column)} says.")
        if roles.entry is not None:
            warn(f"Each life counts from its age in {columns.name(roles.entry)}, as it had to survive until then.")
        if roles.last_good is not None:
            between = f"{columns.name(roles.last_good)} and {columns.name(self.time_column)}"
            warn(f"Each failure is taken to lie between {between}.")
        elif "inspect" in columns.key(self.time_column):
            warn("Each failure is taken to lie at its inspection. If it lay before, name the last with --last-good.")
        if roles.status is None and all(life.failed for life in lives):
            warn("There is no status column, so every row was taken as a failure.")

    def _as_systems(self, data: LifeData, rows: np.ndarray) -> LifeData | None:
        columns, column = self.columns, self.roles.system
        told = column is not None or Status.END in self.statuses
        if column is None:
            column = columns.usual(names.SYSTEM)
        if column is None and not told:
            return None
        if names.BETWEEN.search(columns.key(self.time_column)) and self.roles.system is not None:
            raise InputError(
                f"{columns.name(self.time_column)} holds times between failures, and --system needs each system's "
                "age at each failure. Add them up, or leave out --system"
            )
        labels = ["" if column is None else text_of(columns.table.rows[row][column]) for row in rows.tolist()]
        systems = as_systems(data, labels, told)
        if systems is None:
            columns.used.discard(column)
        return systems
