"""Gathering a sheet's filled cells, so that a stray one far from the table costs no more than any other."""

from collections import defaultdict

from equipment.sheets import limits
from equipment.sheets.table import Cell, Grid

_SMALL = 100_000  # cells. In a grid this small the empty columns stay, and so all keep their places


class Cells:
    """Rows and columns count from 0."""

    def __init__(self) -> None:
        self._rows: dict[int, dict[int, Cell]] = defaultdict(dict)
        self._height = self._width = 0
        self.merges: list[tuple[int, int, int, int]] = []

    def put(self, row: int, column: int, value: Cell) -> None:
        if value == "":
            return
        if row >= self._height or column >= self._width:
            self._height, self._width = max(self._height, row + 1), max(self._width, column + 1)
            limits.check_shape(self._height, self._width)
        self._rows[row][column] = value

    def repeat(self, row: int, times: int) -> None:
        """The row stands for this many in all."""
        if row in self._rows and times > 1:
            self._height = max(self._height, row + times)
            limits.check_shape(self._height, self._width)
            self._rows.update(dict.fromkeys(range(row + 1, row + times), self._rows[row]))

    def grid(self, name: str) -> Grid:
        """Without the empty rows, and in a large sheet without the empty columns."""
        numbers, columns = sorted(self._rows), list(range(self._width))
        if len(numbers) * len(columns) > _SMALL:
            columns = sorted({column for row in self._rows.values() for column in row})
        limits.check_density(len(numbers) * len(columns), sum(map(len, self._rows.values())))
        rows = [[cells.get(column, "") for column in columns] for cells in map(self._rows.pop, numbers)]
        place = {column: index for index, column in enumerate(columns)}
        merges = [
            (top, place[left], bottom, place.get(right, place[left]))
            for top, left, bottom, right in self.merges
            if left in place
        ]
        return Grid(name, rows, merges, row_numbers=[row + 1 for row in numbers], columns=columns)
