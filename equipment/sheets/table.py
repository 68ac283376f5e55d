"""What reading a sheet gives."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

# An empty cell is "". Text files give only text; workbooks give what each cell holds.
Cell = str | float | bool | date | time | timedelta


@dataclass(frozen=True)
class Problem:
    """Something wrong or doubtful. Rows count as a spreadsheet shows them; None stands for the whole file."""

    row: int | None
    column: str | None
    message: str
    rejects: bool = False  # the row cannot be used
    sheet: str | None = None  # only where several were read together

    def __str__(self) -> str:
        parts = {"sheet": self.sheet, "row": self.row, "column": self.column}
        place = [f"{name} {value}" for name, value in parts.items() if value is not None]
        return f"{', '.join(place)}: {self.message}" if place else self.message


@dataclass
class Grid:
    """A sheet as its file holds it, before the header is known. The first row is row 1, unless rows are numbered."""

    name: str
    rows: list[list[Cell]]
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right; from 0
    separator: str | None = None  # only text files have one
    dates_from_1904: bool = False
    hidden: bool = False
    guessed_encoding: str | None = None
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)  # where the empty rows were left out
    columns: list[int] = field(default_factory=list)  # each one's own index, where the empty ones were left out

    @property
    def numbers(self) -> Sequence[int]:
        return self.row_numbers or range(1, len(self.rows) + 1)


@dataclass
class Table:
    """A header and the rows below it, each as wide as the header. Text is trimmed and empty rows are gone."""

    header: list[str]  # may repeat; a blank one reads "Column C"
    rows: list[list[Cell]]
    row_numbers: list[int]
    header_row: int = 1  # 0 where the file has no header
    groups: list[str] = field(default_factory=list)  # for each column, the other line of a two-row header
    titles: list[str] = field(default_factory=list)  # the text of each row above the header
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)  # all in the file that hold anything
    rival_sheets: list[str] = field(default_factory=list)  # those that would have done as well as this one
    row_sheets: list[str] = field(default_factory=list)  # each row's sheet, where several were read together
    copied: set[tuple[int, int]] = field(default_factory=set)  # row index and column, filled from a merge above
    separator: str | None = None
    dates_from_1904: bool = False
    guessed_encoding: str | None = None
    problems: list[Problem] = field(default_factory=list)  # rows whose cells may stand in the wrong columns
    notes: list[str] = field(default_factory=list)  # what was skipped or assumed, for the user to know

    def column(self, index: int) -> list[Cell]:
        return [row[index] for row in self.rows]

    def place(self, index: int) -> tuple[str | None, int]:
        """A row's sheet, where several were read together, and its number there."""
        return self.row_sheets[index] if self.row_sheets else None, self.row_numbers[index]

    def problem(self, index: int, column: str | None, message: str, rejects: bool = False) -> Problem:
        sheet, number = self.place(index)
        return Problem(number, column, message, rejects, sheet)

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that there is, whatever its case, spacing and punctuation."""
        keys = [name_key(name) for name in self.header]
        return next((keys.index(key) for key in map(name_key, names) if key in keys), None)


def name_key(name: str) -> str:
    """A column's name with only its letters and digits, so that `Notif. Date` and `notif_date` are one."""
    plain = unicodedata.normalize("NFKD", name.casefold().replace("#", "no").replace("№", "no"))
    return re.sub(r"[\W_]+", "", plain)


def words_of(name: str) -> list[str]:
    """A name's words in lower case and without accents, however they are joined: `DutyCycle`, `duty_cycle`."""
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", name[:200])
    return re.findall(r"[^\W_]+|%", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", apart.casefold())))


def text_of(cell: Cell) -> str:
    """A cell as its user would type it: the tag 1001 is not 1001.0."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e18:
        return str(int(cell))
    if isinstance(cell, datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell)


def quoted(cell: Cell) -> str:
    """A cell, short enough for a message."""
    text = " ".join(text_of(cell).split())
    return f'"{text}"' if len(text) <= 40 else f'"{text[:39]}…"'


def column_letters(index: int) -> str:
    letters = ""
    index += 1
    while index:
        index, place = divmod(index - 1, 26)
        letters = chr(ord("A") + place) + letters
    return letters
