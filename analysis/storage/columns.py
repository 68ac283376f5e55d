"""A table as compressed columns, from which every value comes back exactly.

A column is a line of JSON and then arrays of 64-bit integers: for each row the number of its value (0 for none), and
the distinct values. Each array is written a byte at a time, all the lowest bytes first, since the high ones are alike.
"""

import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

Columns = Mapping[str, Sequence[Any]]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

DIGITS = 10
POWERS = np.array([float(f"1e{exponent}") for exponent in range(309)])  # as every machine parses them alike


def columns_of(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> dict[str, list[Any]]:
    return {name: list(map(itemgetter(place), rows)) for place, name in enumerate(names)}


def pack_columns(columns: Columns) -> list[bytes]:
    return [zlib.compress(_pack(name, values)) for name, values in columns.items()]


def unpack_columns(chunks: Iterable[bytes]) -> dict[str, list[Any]]:
    return dict(_unpack(zlib.decompress(chunk)) for chunk in chunks)


def shortened(values: Sequence[float | None]) -> list[float | None]:
    """To ten significant digits. The other six are noise, which no compression can shrink."""
    figures = np.array(values, dtype=float)
    short = _from_decimal(*_to_decimal(figures))
    kept = np.where(np.isclose(short, figures, rtol=1e-9, atol=0), short, figures)
    if not np.isnan(figures).any():
        return kept.tolist()
    return [None if value is None else figure for value, figure in zip(values, kept.tolist(), strict=True)]


def _pack(name: str, values: Sequence[Any]) -> bytes:
    distinct, numbers = _numbered(values)
    head: dict[str, Any] = {"name": name, "rows": len(values)}
    arrays = [numbers]
    kinds = set(map(type, distinct))
    if kinds == {int}:
        head["kind"] = "integers"
        arrays.append(np.array(distinct, dtype=np.int64))
    elif kinds == {float}:
        figures = np.array(distinct)
        digits, places = _to_decimal(figures)
        # What each figure lacks, in steps of its last bit: nothing where it was shortened.
        rest = figures.view(np.int64) - _from_decimal(digits, places).view(np.int64)
        is_short = np.count_nonzero(rest) <= len(rest) / 4
        head["kind"] = "decimals" if is_short else "doubles"
        arrays += [digits, places, rest] if is_short else [figures.view(np.int64)]
    else:
        head |= {"kind": "listed", "values": distinct}
    planes = (array.astype("<i8").view(np.uint8).reshape(-1, 8).T.tobytes() for array in arrays)
    return b"".join([json.dumps(head).encode(), b"\n", *planes])


def _numbered(values: Sequence[Any]) -> tuple[list[Any], Integers]:
    """The distinct values in the order that they first come in, and each value's number among them."""
    if set(map(type, values)) == {float}:  # most of a list, and quicker by sorting
        figures = np.array(values)
        _, firsts, places = np.unique(figures, return_index=True, return_inverse=True)
        is_first = np.zeros(len(figures), dtype=bool)
        is_first[firsts] = True
        return figures[is_first].tolist(), is_first.cumsum(dtype=np.int64)[firsts][places]
    distinct = [value for value in dict.fromkeys(values) if value is not None]
    numbers = {value: number for number, value in enumerate([None, *distinct])}
    return distinct, np.array(list(map(numbers.__getitem__, values)), dtype=np.int64)


def _unpack(data: bytes) -> tuple[str, list[Any]]:
    line, _, body = data.partition(b"\n")
    head = json.loads(line)
    numbers, body = _integers(body[: 8 * head["rows"]]), body[8 * head["rows"] :]
    if head["kind"] == "integers":
        distinct = _integers(body).tolist()
    elif head["kind"] == "doubles":
        distinct = _integers(body).view(np.float64).tolist()
    elif head["kind"] == "decimals":
        size = len(body) // 3
        digits, places, rest = (_integers(body[start : start + size]) for start in range(0, len(body), size))
        distinct = (_from_decimal(digits, places).view(np.int64) + rest).view(np.float64).tolist()
    else:
        distinct = head["values"]
    values = [None, *distinct]
    return head["name"], [values[number] for number in numbers.tolist()]


def _integers(planes: bytes) -> Integers:
    return np.frombuffer(planes, np.uint8).reshape(8, -1).T.copy().view("<i8").ravel().astype(np.int64)


def _to_decimal(figures: Floats) -> tuple[Integers, Integers]:
    """Digits and decimal places. What is not finite, or has more digits before its point, becomes 0."""
    sizes = np.abs(figures)
    fits = (sizes > 0) & (sizes < POWERS[DIGITS])
    exponents = np.floor(np.log10(np.where(fits, sizes, POWERS[DIGITS - 1])))
    places = np.clip(DIGITS - 1 - exponents, 0, len(POWERS) - 1).astype(np.int64)
    return np.rint(np.where(fits, figures, 0) * POWERS[places]).astype(np.int64), places


def _from_decimal(digits: Integers, places: Integers) -> Floats:
    return digits / POWERS[places]
