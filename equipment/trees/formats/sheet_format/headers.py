"""What each header of a model's sheet stands for, and in which unit."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.sheets.table import Cell, Table, name_key, text_of, words_of
from equipment.trees.fields import Kind
from equipment.trees.formats.sheet_format.cells import names as names_in
from equipment.trees.formats.sheet_format.columns import COLUMNS, FAILURE_KEYS, NUMERIC, End, Slot
from equipment.trees.formats.sheet_format.strangers import Place, refuse_if_it_matters, refuse_with
from equipment.trees.units import Measure, Unit, unit_of
from equipment.trees.wording import some

NAME, INPUTS, PARENTS, UNIT = Slot("name"), Slot("inputs"), Slot("parents"), Slot("unit")
CONDITION = 10_001  # the place, among a gate's inputs, of a column that holds its condition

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
_MORE_INPUTS = re.compile(r"\b(inputs?|child(ren)?|transfer\w*|left|right|events|gates|(event|gate|eingang) ?\d+)\b")
# What a node belongs to, or leads to, often has a gate of the same name.
_GROUPING = re.compile(
    r"\b((sub)?system|(sub)?tree|module|group|area|page|sheet|branch|component|asset|equipment|top"
    r"|location|function|effect|consequence)\b"
)
_RESULT = re.compile(r"\b(results?|calc|calculated|computed|gate)\b.*(prob|result|value|unavail)")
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
    if re.fullmatch(r"parent\d{1,2}", key):
        return Heading(PARENTS)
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
    return slot.column.measure is Measure.HOURS and bool(re.search(r"[(\[]min\.?[)\]]", header.lower()))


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
    if alone and alone.measure is Measure.RATE and re.search(r"fail|events|\bfits?\b|fpmh", header, re.IGNORECASE):
        yield Heading(Slot("rate"), alone)


def find_headings(table: Table, nodes: set[str], has_values: bool, warnings: list[str]) -> dict[int, Heading]:
    """What each column holds. One that is not understood, and could change the answer, is refused.

    `nodes` and `has_values` are of the whole model, which may stand on several sheets.
    """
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
    for index, header in enumerate(table.header):
        cells = [] if index in headings else [cell for cell in table.column(index) if cell != ""]
        left = headings.get(index - 1)
        links = index not in labels and _are_nodes(cells, nodes)
        if links and (place := _place_among_inputs(header, left)):
            headings[index] = Heading(INPUTS, place=place)
        elif cells:
            header = f"{header} {table.groups[index]}".strip()
            if links and _adds_links(table, index, headings, nodes):
                refuse_with(header, "Put the nodes that it names under Inputs or Parent, with one name for each event")
            if index not in labels and not _holds_results(table, index, headings):
                after_a_number = bool(left and left.slot.column.kind in NUMERIC)
                refuse_if_it_matters(
                    header, cells, SLOTS, Place(_ENDS.get(name_key(header)), after_a_number, not has_values)
                )
            unknown.append(header)
    if unknown:
        warnings.append(f"These columns mean nothing in a model and were passed over: {some(unknown)}.")
    return _one_each(table, dict(sorted(headings.items())))


def gives_values(headings: Mapping[int, Heading]) -> bool:
    return any(each.slot.key in FAILURE_KEYS or isinstance(each.slot.key, float) for each in headings.values())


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
        tags = [index for index, name in enumerate(table.header) if name_key(name) in ("tag", "item", "ref", "nombre")]
        if has_type and gates:
            return gates[:1]  # a sheet of gates alone
        return tags[:1] if gives_values(headings) else []
    links = [index for index, heading in headings.items() if heading.slot.key in ("inputs", "parents")]
    if len(candidates) == 1:
        return candidates
    referred = {word for index in links for cell in table.column(index) for word in _words(cell)}
    return sorted(candidates, key=lambda index: -sum(referred.issuperset(_words(c)) for c in table.column(index)))


def _words(cell: object) -> list[str]:
    return re.findall(r"\w+", str(cell).removesuffix(".0")) or [""]


def _are_nodes(cells: list[Cell], nodes: set[str]) -> bool:
    listed = [name for cell in set(cells) for name in names_in(cell, nodes)]
    return bool(listed) and nodes.issuperset(listed)


def _place_among_inputs(header: str, left: Heading | None) -> int | None:
    """Inputs may run on under blank headers. An INHIBIT gate's condition and a transfer's target are inputs too."""
    if name_key(header).startswith(("condition", "inhibit")):
        return CONDITION
    runs_on = bool(left and left.slot == INPUTS and re.fullmatch("Column [A-Z]+", header))
    return CONDITION - 1 if runs_on or _MORE_INPUTS.search(" ".join(words_of(header))) else None


def _adds_links(table: Table, index: int, headings: Mapping[int, Heading], nodes: set[str]) -> bool:
    """Whether a column of nodes names one that its row does not. Small numbers are nodes' names only by chance."""
    linking = [at for at, heading in headings.items() if heading.slot in (NAME, INPUTS, PARENTS)]
    return not _GROUPING.search(" ".join(words_of(table.header[index]))) and any(
        {name for name in names_in(row[index], nodes) if not name.isdigit()}.difference(
            *(names_in(row[at], nodes) for at in linking)
        )
        for row in table.rows
    )


def _holds_results(table: Table, index: int, headings: Mapping[int, Heading]) -> bool:
    """Whether the sheet worked a column out: it is called so, and stands only beside gates and stated values."""
    if not _RESULT.search(" ".join(words_of(table.header[index]))):
        return False
    columns = {slot: [at for at, each in headings.items() if each.slot == slot] for slot in (NAME, PARENTS)}
    parents = {text_of(row[at]) for at in columns[PARENTS] for row in table.rows}
    stating = [at for at, each in headings.items() if each.slot.key in ("inputs", *FAILURE_KEYS)]
    rows = (row for row in table.rows if row[index] != "")
    return all(text_of(row[columns[NAME][0]]) in parents or any(row[at] != "" for at in stating) for row in rows)


def _one_each(table: Table, headings: dict[int, Heading]) -> dict[int, Heading]:
    """Only links may take several columns. Several plain columns of units each belong to the one on their left."""
    units = [index for index, heading in headings.items() if heading == Heading(UNIT)]
    for index in units if len(units) > 1 else ():
        left = headings.get(index - 1)
        if left and left.slot.column.kind in NUMERIC:
            headings[index] = Heading(UNIT, about=left.slot.key)
    first: dict[tuple[Slot, object], int] = {}
    for index, heading in headings.items():
        other = first.setdefault((heading.slot, heading.about), index)
        if other != index and heading.slot not in (INPUTS, PARENTS):
            raise InputError(f"the columns {table.header[other]} and {table.header[index]} hold the same thing")
    return headings
