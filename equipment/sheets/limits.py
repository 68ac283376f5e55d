"""How large a sheet may be. Each limit is checked before the memory is spent."""

from equipment.common.errors import InputError

MOST_BYTES = 200_000_000
MOST_UNPACKED_BYTES = 600_000_000
MOST_ROWS = 1_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 30_000_000

_ROOM_FOR_TITLES = 100
_MOST_CELLS_IF_SCATTERED = 2_000_000
_SCATTERED = 50  # cells for each one that is filled


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"the file is larger than the limit of {MOST_BYTES // 1_000_000} MB. Split it by period")


def check_unpacked(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise InputError(
            f"the workbook unpacks to {size // 1_000_000:,} MB, and the limit is "
            f"{MOST_UNPACKED_BYTES // 1_000_000:,} MB. Save the sheet as CSV, or split it by period"
        )


def check_rows(count: int) -> None:
    if count > MOST_ROWS:
        raise InputError(f"the sheet is longer than the limit of {MOST_ROWS:,} rows. Split it by period")


def allows_shape(rows: int, columns: int) -> bool:
    return rows - _ROOM_FOR_TITLES <= MOST_ROWS and columns <= MOST_COLUMNS and rows * columns <= MOST_CELLS


def check_shape(rows: int, columns: int) -> None:
    check_rows(rows - _ROOM_FOR_TITLES)
    if columns > MOST_COLUMNS:
        raise InputError(f"the sheet is wider than the limit of {MOST_COLUMNS:,} columns")
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"the sheet spans {rows:,} rows and {columns:,} columns, and the limit is {MOST_CELLS:,} cells. "
            "Delete the columns that are not needed, and any stray cell far from the table"
        )


def check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(f"the sheets together pass the limit of {MOST_CELLS:,} cells. Save the one you need alone")


def check_density(cells: int, filled: int) -> None:
    """Every row of a table is as wide as its header, so cells in ever new columns would cost more than they hold."""
    if cells > max(_MOST_CELLS_IF_SCATTERED, _SCATTERED * filled):
        raise InputError(
            f"only {filled:,} of {cells:,} cells are filled, and at that size the limit is 1 in {_SCATTERED}. "
            "Delete the columns that are not needed"
        )
