"""The columns of a model's sheet, and how each is recognised."""

import difflib
import re
from typing import Literal, NamedTuple

from equipment.common.errors import InputError
from equipment.sheets.numbers import looks_like_number
from equipment.sheets.table import Cell, Table, name_key, text_of
from equipment.trees.formats.json_format import degree_key
from equipment.trees.wording import some

Kind = Literal["text", "flag", "number", "quantity", "list"]
End = Literal["low", "", "high"]

SHEETS = ["Model", "Guide"]  # of a workbook that Weaklink writes


class Column(NamedTuple):
    title: str
    of: Literal["node", "gate", "event", "model"]
    kind: Kind
    synonyms: str
    guide: str


# By the model file's key, where it has one.
COLUMNS = {
    "name": Column("Name", "node", "text", "id code node event eventid nodeid eventname nodename", "Short and unique."),
    "label": Column("Label", "node", "text", "description title text", "What people call it."),
    "type": Column(
        "Type",
        "node",
        "text",
        "kind nodetype eventtype",
        "event, house, or a gate: and, or, atleast, not, xor, nand, nor, pand, por, seq, mutex, spare, fdep, pdep, ts.",
    ),
    "logic": Column("Gate type", "gate", "text", "gate logic operator", ""),
    "inputs": Column("Inputs", "gate", "list", "input children causes", "A gate's inputs by name, with ; between."),
    "parents": Column("Parent", "node", "list", "parents parentid parentgate", "In place of Inputs: the gates above."),
    "k": Column("K", "gate", "number", "vote atleast", "How many inputs of an atleast gate must fail."),
    "probability": Column(
        "Probability",
        "node",
        "quantity",
        "prob p q failureprobability unavailability",
        "Of failing in one mission. Give one number, or low and high for an interval, or all three for a fuzzy number. "
        "Leave it empty where records or experts will give it.",
    ),
    "rate": Column("Rate", "event", "quantity", "failurerate lambda λ", "Failures an hour, in place of a probability."),
    "mtbf": Column("MTBF", "event", "quantity", "mttf", "Hours between failures, in place of a rate."),
    "shape": Column("Weibull shape", "event", "quantity", "shape", "With a scale, in place of a probability."),
    "scale": Column("Weibull scale", "event", "quantity", "scale", "In hours."),
    "location": Column("Weibull location", "event", "number", "", "Hours before which the part cannot fail."),
    "house": Column("State", "event", "flag", "house housestate", "Of a house event: true or false."),
    "dormancy": Column("Dormancy", "event", "number", "dormancyfactor", "A waiting spare's share of its rate."),
    "hidden": Column("Hidden", "event", "flag", "", "yes, where only an inspection finds the fault."),
    "keywords": Column("Keywords", "event", "list", "keyword", "Rules that assign work orders, with ; between."),
    "task": Column("Task", "event", "text", "inspection inspectiontask", "What to do to inspect it."),
    "task_hours": Column("Task hours", "event", "number", "tasktime", "How long the task takes."),
    "task_cost": Column("Task cost", "event", "number", "", "What the task costs."),
    "catch": Column("Catch", "event", "number", "", "The share of such faults that the task finds."),
    "comparisons": Column("Comparisons", "gate", "list", "", "A / B = 3 where input A matters three times as much."),
    "degrees": Column("Gate degrees", "gate", "list", "", "A ts gate's own degrees, if they are not 0 0.5 1."),
    "rules": Column("Rules", "gate", "list", "", "A line for each rule of a ts gate: 0 0.5 -> 0.3 0.4 0.3"),
    "id": Column("Weaklink id", "node", "text", "", "Keeps records attached through a rename. Leave it out of a copy."),
    "top": Column("Top", "node", "flag", "istop", "yes, in the row of the top gate."),
    "model_name": Column("Model name", "model", "text", "", "Once, in any row."),
    "mission_time": Column("Mission time", "model", "number", "missionhours", "In hours. Once, in any row."),
    "mission_name": Column("Mission name", "model", "text", "", "Such as shift or flight. Once, in any row."),
    "note": Column("Model note", "model", "text", "", "Where the tree and its figures come from. Once, in any row."),
}
DEGREE = Column("Degree 0.5", "event", "quantity", "", "The probability of that degree of failure. Any degree will do.")

_IN_HOURS = ("h", "hr", "hrs", "hours", "inhours")
_UNITS = {
    "rate": ("1h", "1hr", "1hour", "h", "h1", "hr", "perh", "perhr", "perhour"),
    **dict.fromkeys(("mtbf", "scale", "location", "task_hours", "mission_time"), _IN_HOURS),
}
_OTHER_UNIT = re.compile(r"\d|/|\b(per|fit|ppm|y|yrs?|years?|months?|weeks?|d|days?|min|minutes|s|km|cycles)\b", re.I)
_ENDS: dict[str, End] = {
    **dict.fromkeys(("low", "lower", "min", "minimum", "lowerbound"), "low"),
    **dict.fromkeys(("high", "upper", "max", "maximum", "upperbound"), "high"),
    **dict.fromkeys(("", "mode", "likely", "mostlikely"), ""),
}


class Field(NamedTuple):
    """What a column holds. A degree's key is the degree itself."""

    key: str | float
    end: End = ""

    @property
    def column(self) -> Column:
        return COLUMNS[self.key] if isinstance(self.key, str) else DEGREE

    @property
    def title(self) -> str:
        name = self.column.title if isinstance(self.key, str) else f"Degree {degree_key(self.key)}"
        return f"{name} {self.end}".strip()


_FIELDS = {
    spelling + unit: Field(key, end)
    for key, column in COLUMNS.items()
    for name in (name_key(column.title), *column.synonyms.split())
    for word, end in (_ENDS if column.kind == "quantity" else {"": _ENDS[""]}).items()
    for spelling in (name + word, word + name)
    for unit in ("", *_UNITS.get(key, ()))
}


def field_of(header: str) -> Field | None:
    if degree := re.fullmatch(r"degree[ _]*([0-9]+(?:[.,][0-9]+)?(?:e-[0-9]+)?)(.*)", header.strip().lower()):
        end = _ENDS.get(name_key(degree[2]))
        return None if end is None else Field(float(degree[1].replace(",", ".")), end)
    return None if "‰" in header else _FIELDS.get(name_key(header))


def find_fields(table: Table, warnings: list[str]) -> dict[Field, int]:
    """Which column holds what. A column that may hold a value, and is not understood, is refused."""
    found: dict[Field, list[int]] = {}
    unknown = []
    for index, (name, group) in enumerate(zip(table.header, table.groups, strict=True)):
        header = f"{name} {group}".strip()
        field = field_of(header) or field_of(f"{group} {name}")
        if not field and not _OTHER_UNIT.search(group):
            field = field_of(name)  # under a heading that only groups the columns
        if field:
            found.setdefault(field, []).append(index)
        elif any(row[index] != "" for row in table.rows):
            _refuse_near_miss(header, table.column(index))
            unknown.append(header)
    if Field("name") not in found:
        raise InputError(f"no column is headed Name. The columns are {some(table.header)}; start from the template")
    names = found[Field("name")] = _most_referred_first(table, found)
    if len(names) > 1:  # such as ID and Name: the other one describes the node
        found[Field("label")] = [*found.get(Field("label"), []), *names[1:]]
    for field, (first, *others) in found.items():
        if others and field.key not in ("name", "label"):
            raise InputError(f"the columns {table.header[first]} and {table.header[others[0]]} hold the same thing")
        unknown += [table.header[index] for index in others if field.key == "label"]
    if unknown:
        warnings.append(f"These columns mean nothing in a model and were passed over: {some(unknown)}.")
    return {field: indexes[0] for field, indexes in found.items()}


def _refuse_near_miss(header: str, cells: list[Cell]) -> None:
    key = name_key(header)
    holds_numbers = any(looks_like_number(text_of(cell).rstrip("%")) for cell in cells)
    words = map(field_of, re.findall(r"[^\W_]{3,}", header)[:20] if holds_numbers else ())
    about_a_value = next((field for field in words if field and field.column.kind == "quantity"), None)
    if holds_numbers and _ENDS.get(key):
        about_a_value = Field("probability", _ENDS[key])
    titles = {name_key(field.title): field for field in _FIELDS.values()}
    close = difflib.get_close_matches(key[:60], titles, n=1, cutoff=0.85)
    if meant := titles[close[0]] if close else about_a_value:
        hint = ", with times in hours" if meant.key in _UNITS else ""
        raise InputError(
            f'the column "{header}" is not understood. If "{meant.title}" is meant, head it so{hint}; if not, remove it'
        )


def _most_referred_first(table: Table, found: dict[Field, list[int]]) -> list[int]:
    links = [*found.get(Field("inputs"), []), *found.get(Field("parents"), [])]
    if len(candidates := found[Field("name")]) == 1:
        return candidates
    referred = {word for index in links for cell in table.column(index) for word in _words(cell)}
    return sorted(candidates, key=lambda index: -sum(referred.issuperset(_words(c)) for c in table.column(index)))


def _words(cell: object) -> list[str]:
    return re.findall(r"\w+", str(cell).removesuffix(".0")) or [""]
