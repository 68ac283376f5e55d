"""Which rows are failures, from a column of codes or words."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NoReturn

from analysis.methods.life.sheet import names
from analysis.methods.life.sheet.columns import Columns
from equipment.common.errors import InputError
from equipment.sheets.parsed import says_nothing
from equipment.sheets.table import Cell, name_key, quoted, text_of
from equipment.trees.wording import some


class Status(Enum):
    FAILED = auto()
    FAILED_BEFORE = auto()  # at some time up to this one: left-censored
    FAILED_BETWEEN = auto()
    SUSPENDED = auto()
    START = auto()  # of a repairable system's observation
    END = auto()


FAILURES = {Status.FAILED, Status.FAILED_BEFORE, Status.FAILED_BETWEEN}
_MARKS = {"start": Status.START, "end": Status.END}
_WORDS = {
    Status.FAILED: "f fail fails failed failure event report repair broken broke breakdown fault faulty defective dead "
    "unplanned unscheduled corrective exact uncensored notcensored nok "
    "ausfall ausgefallen defekt panne defaillance defaillant fallo falla averia",
    Status.FAILED_BEFORE: "left leftcensored",
    Status.FAILED_BETWEEN: "interval intervalcensored",
    Status.SUSPENDED: "s c susp suspend suspended suspension cens censor censored right rightcensored running working "
    "ok good alive survived survivor surviving operating operational inservice stillinservice stillrunning "
    "stillworking planned scheduled preventive preventative pm unfailed notfailed nofailure didnotfail runout "
    "pass passed intact intakt zensiert inbetrieb censure enmarche enservice censurado suspendido",
}
WORDS = {word: status for status, words in _WORDS.items() for word in words.split()} | _MARKS
YES = {"yes", "y", "true", "ja", "oui", "si", "wahr", "vrai"}
NO = {"no", "n", "false", "nein", "non", "falsch", "faux"}
KNOWN = {*WORDS, *YES, *NO, "0", "1"}
_OF_A_STATUS = re.compile("reason|status|censor|suspen|surviv|disposition|zustand|^(etat|estado|grund|flag|removal)$")
_OF_A_FAILURE = re.compile("fail|cause|mode$|fault|defect")
_OF_A_SURVIVOR = re.compile(
    r"\b(no[nt]?[ -]?(yet )?fail|no fault|still (run|work|in )|suspended|censored|survived|planned|scheduled|preventi)"
    r"|(^|for )overhaul",
    re.IGNORECASE,
)
HINT = "Name the values that mean failed with --failed"


def status_column(columns: Columns, failed: Sequence[str]) -> int | None:
    """The column with a usual name, or else the one whose values show that it is one. A doubtful one is refused."""
    column = columns.usual(names.STATUS, "--status")
    if column is not None:
        return column
    words = {column: {_word(cell) for cell in columns.filled(column)} for column in columns.free()}
    if failed:
        told = {_word(part) for value in failed for part in (value, *value.split(","))}
        holding = [column for column, own in words.items() if own & told]
        for pattern in (names.CENSORED, names.SAYS_SURVIVED, re.compile(".*")):
            column = columns.usual(pattern, "--status", holding) if column is None else column
        if column is None:
            raise InputError(f'no column holds the value "{failed[0]}" that --failed names')
        return column
    plain = [column for column, own in words.items() if _speaks_for_itself(columns.key(column), own)]
    column = columns.usual(re.compile(".*"), "--status", plain)
    if column is not None:
        columns.warnings.append(f"Which units failed was read from {columns.name(column)}.")
    return column


def refuse_doubtful(columns: Columns) -> None:
    """Before every row is taken as a failure, no free column may hint otherwise."""
    for column in columns.free():
        cells, key = columns.filled(column), columns.key(column)
        words = {_word(cell) for cell in cells}
        suspensions = any(len(word) > 1 and WORDS.get(word) is Status.SUSPENDED for word in words)
        some_failed = len(words) == 2 and any(WORDS.get(word) is Status.FAILED for word in words)
        # A failure's mode or date is left empty for a part that has not failed.
        has_gaps = _OF_A_FAILURE.search(key) and any(map(says_nothing, columns.table.column(column)))
        in_prose = any(_OF_A_SURVIVOR.search(text_of(cell)[:200]) for cell in cells)
        hints = words <= KNOWN, suspensions, some_failed, has_gaps, in_prose, _OF_A_STATUS.search(key)
        if words and any(hints):
            _ask(columns, column)


def refuse_rival(columns: Columns, statuses: Sequence[Status | None]) -> None:
    """A free column that is named for survival must not split the rows that were taken as failures."""
    for column in columns.free():
        if names.CENSORED.fullmatch(columns.key(column)) or names.SAYS_SURVIVED.fullmatch(columns.key(column)):
            cells = zip(columns.table.column(column), statuses, strict=True)
            words = {_word(cell) for cell, status in cells if status in FAILURES}
            if len(words) > 1 and words <= {"", "x", *KNOWN}:
                _ask(columns, column)


def _ask(columns: Columns, column: int) -> NoReturn:
    raise InputError(
        f"the column {columns.name(column)} may say which units failed. Name it with --status, and the values "
        "that mean failed with --failed, or pass it over with --ignore"
    )


def _speaks_for_itself(key: str, words: set[str]) -> bool:
    is_plain = bool(names.SAYS_FAILED.fullmatch(key) or names.SAYS_SURVIVED.fullmatch(key))
    if words and words <= YES | NO:
        return is_plain or bool(names.CENSORED.fullmatch(key))
    if words and words <= {"0", "1"}:
        return is_plain
    return words <= WORDS.keys() and (words == {"f", "s"} or any(len(word) > 1 for word in words))


def read_statuses(columns: Columns, column: int, failed: Sequence[str]) -> list[Status | None]:
    """None for a cell that is no status."""
    cells = columns.table.column(column)
    words = [_word(cell) for cell in cells]
    if failed:
        return _as_told(columns, column, words, failed)
    yes, no = Status.FAILED, Status.SUSPENDED
    if names.SAYS_SURVIVED.fullmatch(columns.key(column)):
        yes, no = no, yes
    meanings = WORDS | {"1": yes, "0": no}
    if names.CENSORED.fullmatch(columns.key(column)):
        yes, no = no, yes
        if "1" in words:  # packages disagree on which way such a column runs
            columns.warnings.append(
                f"A 1 in {columns.name(column)} was read as a failure, whatever its name. If 0 is, add --failed 0."
            )
    meanings |= dict.fromkeys(YES, yes) | dict.fromkeys(NO, no)
    return [meanings.get(word) for word in words]


def _as_told(columns: Columns, column: int, words: list[str], failed: Sequence[str]) -> list[Status | None]:
    # One value may hold a comma itself.
    told = [part for value in failed for part in ([value] if _word(value) in words else value.split(","))]
    shown = dict(zip(words, map(quoted, columns.table.column(column)), strict=True))
    for value in told:
        if _word(value) not in shown:
            raise InputError(f'no row has "{value}" in {columns.name(column)}, which holds {some([*shown.values()])}')
    meanings = dict.fromkeys(shown, Status.SUSPENDED) | _MARKS | dict.fromkeys(map(_word, told), Status.FAILED)
    others = [text if word else "an empty cell" for word, text in shown.items() if meanings[word] is Status.SUSPENDED]
    if others:
        columns.warnings.append(f"In {columns.name(column)} these were read as suspensions: {some(others)}.")
    return [meanings[word] for word in words]


def _word(cell: Cell) -> str:
    if says_nothing(cell):
        return ""
    text = re.sub(r"^(\d+)[.,]0*$", r"\1", text_of(cell).strip())
    return text.casefold() if re.search(r"\d", text) else name_key(text) or text
