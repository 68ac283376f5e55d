"""What each header of a model's sheet stands for, and in which unit."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.sheets.table import Table, name_key, text_of
from equipment.trees.fields import Kind
from equipment.trees.formats.sheet_format.columns import COLUMNS, NUMERIC, End, Slot
from equipment.trees.formats.sheet_format.strangers import refuse_if_it_matters
from equipment.trees.units import Measure, Unit, unit_of
from equipment.trees.wording import some

NAME, INPUTS, UNIT = Slot("name"), Slot("inputs"), Slot("unit")

_ENDS: dict[str, End] = {
    **dict.fromkeys(("low", "lower", "min", "minimum", "lowerbound"), "low"),
    **dict.fromkeys(("high", "upper", "max", "maximum", "upperbound"), "high"),
    **dict.fromkeys(("", "mode", "likely", "mostlikely"), ""),
}
SLOTS = {
    spelling: Slot(key, end)
    for key, column in COLUMNS.items()
    for name in (name_key(column.title), *column.synonyms.split())
    for word, end in (_ENDS if column.kind is Kind.QUANTITY else {"": _ENDS[""]}).items()
    for spelling in (name + word, word + name)
}
_ONE_INPUT = re.compile(r"(?:input|in|child|branch|cause|subevent)(?:no)?(\d{1,4})|(?:input|child|branch|cause)([a-h])")
_PER_HOUR = ("1h", "1hr", "1hour", "h1", "perh", "perhr", "perhour")
_SIGN = re.compile(r"[%‰/×^$€£¥⁻]")
_OTHER_UNIT = re.compile(r"\d|/|\b(per|fit|ppm|y|yrs?|years?|months?|weeks?|d|days?|min|minutes|s|km|cycles)\b", re.I)


class Heading(NamedTuple):
    slot: Slot
    unit: Unit | None = None
    about: str | float | None = None  # of a column of units: the key that they are the units of
    place: int = 0  # of a column that holds one of a gate's inputs


@lru_cache(maxsize=1000)
def heading_of(header: str) -> Heading | None:
    key = name_key(header)
    degree = re.fullmatch(r"degree[ _]*([0-9]+(?:[.,][0-9]+)?(?:e-[0-9]+)?)(.*)", header.strip().lower())
    if degree:
        end, unit = _ENDS.get(name_key(degree[2])), unit_of("".join(re.findall("[%‰]", header)))
        return None if end is None else Heading(Slot(float(degree[1].replace(",", ".")), end), unit)
    if one := _ONE_INPUT.fullmatch(key):
        return Heading(INPUTS, place=int(one[1]) if one[1] else ord(one[2]))
    about = SLOTS.get(re.sub("units?$|^unitof", "", key))
    if about and key not in SLOTS and about.column.kind in NUMERIC:
        return Heading(UNIT, about=about.key)
    # "MTTR (min)" is in minutes, and "MTTR min" is the low end of a range.
    if key in SLOTS and not _SIGN.search(header) and not _is_in_minutes(header, SLOTS[key]):
        return Heading(SLOTS[key])
    if len(header) <= 80 and (with_unit := next(_with_units(header), None)):
        return with_unit
    return Heading(SLOTS[key]) if key in SLOTS and not re.search("[%‰×^⁻]", header) else None


def _is_in_minutes(header: str, slot: Slot) -> bool:
    return slot.column.measure is Measure.HOURS and bool(re.search(r"[(\[]min[)\]]", header.lower()))


def _with_units(header: str) -> Iterator[Heading]:
    """Each way to read the header as a column's name and a unit: "MTBF (years) low", "λ/yr", "Annual rate", "FIT"."""
    header = header.replace("_", " ")
    splits = [(header.replace(found[0], " "), found[0]) for found in re.finditer(r"[(\[].*[)\]]", header)]
    for at in range(len(header) - 1, 0, -1):
        name, rest = header[:at], header[at:]
        stands_apart = not (name[-1].isalnum() and rest[0].isalnum())
        if not rest[0].isspace() and not re.search(r"[%‰/×^]", name) and (stands_apart or len(rest) > 2 or rest == "h"):
            splits += [(name, rest), (rest, name)] if stands_apart else [(name, rest)]
    for name, written in splits:
        slot = SLOTS.get(name_key(name))
        written = written.strip(" ,:")
        # A lone letter is as likely to be part of the name, as in λ D for the dangerous failures.
        is_letter = len(written.strip("()[]") if slot and slot.column.measure is Measure.RATE else written) == 1
        if slot and slot.column.kind in NUMERIC and not (is_letter and name_key(written) not in ("h", "")):
            unit = unit_of(written) or (Unit(Measure.RATE) if name_key(written) in _PER_HOUR else None)
            if unit:
                yield Heading(slot, unit)
    alone = unit_of(header)
    if alone and alone.measure is Measure.RATE and re.search(r"fail|\bfits?\b|fpmh", header, re.IGNORECASE):
        yield Heading(Slot("rate"), alone)


def find_headings(table: Table, warnings: list[str]) -> dict[int, Heading]:
    """What each column holds. One that is not understood, and could change the answer, is refused."""
    headings = known_headings(table)
    names = name_columns(table, headings)
    if not names:
        raise InputError(f"no column is headed Name. The columns are {some(table.header)}; start from the template")
    headings[names[0]] = Heading(NAME)
    labels = [index for index, heading in headings.items() if heading.slot.key == "label"]
    labels += names[1:]  # such as ID and Name: the other one describes the node
    headings = {index: heading for index, heading in headings.items() if index not in labels[1:]}
    headings |= dict.fromkeys(labels[:1], Heading(Slot("label")))
    unknown = []
    nodes = set(map(text_of, table.column(names[0])))
    for index, header in enumerate(table.header):
        cells = [] if index in headings else [cell for cell in table.column(index) if cell != ""]
        if cells and _holds_inputs(header, headings.get(index - 1)) and nodes.issuperset(map(text_of, cells)):
            headings[index] = Heading(INPUTS, place=10_000)
        elif cells:
            header = f"{header} {table.groups[index]}".strip()
            if index not in labels:
                refuse_if_it_matters(header, cells, SLOTS, _ENDS.get(name_key(header)))
            unknown.append(header)
    if unknown:
        warnings.append(f"These columns mean nothing in a model and were passed over: {some(unknown)}.")
    return _one_each(table, dict(sorted(headings.items())))


def known_headings(table: Table) -> dict[int, Heading]:
    headings = {}
    for index, (name, group) in enumerate(zip(table.header, table.groups, strict=True)):
        heading = heading_of(f"{name} ({group})") if group and unit_of(group) else None
        heading = heading or heading_of(f"{name} {group}".strip()) or heading_of(f"{group} {name}".strip())
        if not heading and not _OTHER_UNIT.search(group):
            heading = heading_of(name)  # under a heading that only groups the columns
        if heading:
            headings[index] = heading
    return headings


def name_columns(table: Table, headings: dict[int, Heading]) -> list[int]:
    """The columns that may hold the nodes' names, with the one that the links refer to first."""
    candidates = [index for index, heading in headings.items() if heading.slot == NAME]
    gates = [index for index in headings if name_key(table.header[index]) == "gate"]
    has_type = any(heading.slot.key in ("type", "logic") and index not in gates for index, heading in headings.items())
    if not candidates:
        return gates[:1] if has_type else []  # a sheet of gates alone
    links = [index for index, heading in headings.items() if heading.slot.key in ("inputs", "parents")]
    if len(candidates) == 1:
        return candidates
    referred = {word for index in links for cell in table.column(index) for word in _words(cell)}
    return sorted(candidates, key=lambda index: -sum(referred.issuperset(_words(c)) for c in table.column(index)))


def _words(cell: object) -> list[str]:
    return re.findall(r"\w+", str(cell).removesuffix(".0")) or [""]


def _holds_inputs(header: str, left: Heading | None) -> bool:
    """Inputs may run on under blank headers. An INHIBIT gate's condition and a transfer's target are inputs too."""
    runs_on = bool(left and left.slot == INPUTS and re.fullmatch("Column [A-Z]+", header))
    return runs_on or name_key(header).startswith(("condition", "transfer"))


def _one_each(table: Table, headings: dict[int, Heading]) -> dict[int, Heading]:
    """Only inputs may take several columns. Several plain columns of units each belong to the one on their left."""
    units = [index for index, heading in headings.items() if heading == Heading(UNIT)]
    for index in units if len(units) > 1 else ():
        left = headings.get(index - 1)
        if left and left.slot.column.kind in NUMERIC:
            headings[index] = Heading(UNIT, about=left.slot.key)
    first: dict[tuple[Slot, object], int] = {}
    for index, heading in headings.items():
        other = first.setdefault((heading.slot, heading.about), index)
        if other != index and heading.slot != INPUTS:
            raise InputError(f"the columns {table.header[other]} and {table.header[index]} hold the same thing")
    return headings
