"""Which column plays which part. Those that the user named come first, and the rest go by their usual names."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.methods.life.sheet import names
from analysis.methods.life.sheet.ages import is_open
from analysis.methods.life.sheet.columns import Columns
from analysis.methods.life.sheet.statuses import refuse_doubtful, status_column
from equipment.common.errors import InputError
from equipment.sheets.table import text_of


@dataclass
class Roles:
    time: int | None = None
    status: int | None = None
    entry: int | None = None
    last_good: int | None = None
    count: int | None = None
    system: int | None = None
    installed: int | None = None  # where the other columns of ages hold dates
    failures: int | None = None  # in a table that counts the failures and the suspensions of each row
    suspensions: int | None = None


def find_roles(columns: Columns, roles: Roles, failed: Sequence[str]) -> None:
    """Fills in the roles that are still open."""
    if roles.status is None and not failed:
        _find_tallies(columns, roles)
    if roles.count is None and roles.failures is None:
        roles.count = columns.usual(names.COUNT, "--count", columns.of_numbers())
    is_guessed = roles.time is None
    if is_guessed:
        _find_time(columns, roles)
    _find_earlier_ages(columns, roles)
    if roles.status is None and roles.failures is None:
        roles.status = status_column(columns, failed)
    if roles.time is None:
        roles.time = _only_one_left(columns)
    if is_guessed and roles.entry is not None and names.SINCE_ENTRY.search(columns.key(roles.time)):
        raise InputError(
            f"{columns.name(roles.time)} may count from {columns.name(roles.entry)}, and not from new. "
            "If so, add the two in a column Age. If not, name it with --time"
        )
    if roles.status is None and roles.failures is None:
        refuse_doubtful(columns)


def _find_tallies(columns: Columns, roles: Roles) -> None:
    numeric = columns.of_numbers()
    if any(
        names.STATUS.fullmatch(columns.key(column)) and columns.key(column) != "failed" for column in columns.free()
    ):
        return
    roles.failures = columns.usual(names.FAILURES, among=numeric)
    if roles.failures is None and any(names.SUSPENSIONS.fullmatch(columns.key(column)) for column in numeric):
        roles.failures = columns.usual(names.SAYS_FAILED, among=numeric)
    if roles.failures is None:
        return
    roles.suspensions = columns.usual(names.SUSPENSIONS, among=numeric)
    earlier = (names.LAST_GOOD, names.LOWER, names.START)
    has_intervals = any(pattern.fullmatch(columns.key(column)) for column in numeric for pattern in earlier)
    if (
        roles.suspensions is None
        and not has_intervals
        and set(map(text_of, columns.filled(roles.failures))) == {"0", "1"}
    ):
        roles.status, roles.failures = roles.failures, None
        columns.warnings.append(f"A row with 0 in {columns.name(roles.status)} was read as a part that survived.")


def _find_time(columns: Columns, roles: Roles) -> None:
    roles.time = columns.usual(names.TIME, "--time")
    for pattern in (names.AGE_AT_END, names.END):
        if roles.time is None:
            roles.time = columns.usual(pattern, "--time", columns.of_numbers())
    keys = [columns.key(column) for column in columns.free()]
    if roles.time is None and any(map(names.INSTALLED.fullmatch, keys)) and any(map(names.REMOVED.fullmatch, keys)):
        roles.installed, roles.time = columns.usual(names.INSTALLED), columns.usual(names.REMOVED)


def _find_earlier_ages(columns: Columns, roles: Roles) -> None:
    """They are dates where the times are, and numbers where the times are."""
    among = columns.of_numbers() if roles.installed is None else columns.free()
    if roles.entry is None:
        roles.entry = columns.usual(names.ENTRY, "--entry", among)
    for pattern in (names.LAST_GOOD, names.LOWER):
        if roles.last_good is None:
            roles.last_good = columns.usual(pattern, "--last-good", among)
    if roles.time is None or roles.installed is not None or None not in (roles.entry, roles.last_good):
        return
    start = columns.usual(names.START, among=among)
    if start is None:
        return
    is_interval = roles.failures is not None or any(map(is_open, columns.table.column(roles.time)))
    is_age = "age" in columns.key(start) or columns.key(roles.time).startswith("stop")
    if is_interval and roles.last_good is None:
        roles.last_good = start
    elif is_age and roles.entry is None:
        roles.entry = start
    else:
        raise InputError(
            f"the column {columns.name(start)} may change the fit. Name it with --entry if observation began at that "
            "age, or with --last-good if the part was last found working then, or pass it over with --ignore"
        )


def _only_one_left(columns: Columns) -> int:
    free = columns.free()
    if len(free) != 1:
        raise InputError(f"name the column of times with --time. The columns are: {', '.join(columns.table.header)}")
    columns.used.add(free[0])
    columns.warnings.append(f"The times were taken from {columns.name(free[0])}.")
    return free[0]
