"""The columns of a model's sheet: one for each row of the table of fields, and those that only sheets have."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from equipment.sheets.table import name_key
from equipment.trees.fields import EVENT_FIELDS, GATE_FIELDS, TREE_FIELDS, Field, Kind
from equipment.trees.formats.json_format import degree_key
from equipment.trees.units import Measure

End = Literal["low", "", "high"]
Owner = Literal["node", "gate", "event", "model"]

SHEETS = ["Model", "Guide"]  # of a workbook that Weaklink writes
MODEL = "model_"  # before the key of a field of the whole tree
NUMERIC = (Kind.NUMBER, Kind.QUANTITY)
LISTS = (Kind.NODES, Kind.TEXTS, Kind.KEYWORDS, Kind.NUMBERS, Kind.COMPARISONS, Kind.RULES)
TYPES = "event, house, or a gate: and, or, atleast, not, xor, nand, nor, pand, por, seq, mutex, spare, fdep, pdep, ts"


class Column(NamedTuple):
    title: str
    of: Owner
    kind: Kind
    synonyms: str = ""
    guide: str = ""
    measure: Measure = Measure.NUMBER


def _event(title: str, measure: Measure, synonyms: str, guide: str = "", kind: Kind = Kind.QUANTITY) -> Column:
    return Column(title, "event", kind, synonyms, guide, measure)


def _of_fields(table: Mapping[str, Field], of: Owner, prefix: str = "") -> Iterator[tuple[str, Column]]:
    for key, field in table.items():
        if field.kind not in (Kind.GATE_TYPE, Kind.WEIBULL, Kind.DEGREES) and key != "top":
            synonyms = field.synonyms + (f" {name_key(key)}" if "_" in key else "")
            guide = f"{field.guide} Once, in any row.".strip() if of == "model" else field.guide
            owner = "node" if key in ("label", "probability", "id") else of
            yield prefix + key, Column(field.title, owner, field.kind, synonyms, guide, field.measure)


_NAMES = "id code node event eventid nodeid eventname nodename basicevent basiceventid gateid gatename nom"
_FROM_FIELDS = dict([*_of_fields(GATE_FIELDS, "gate"), *_of_fields(EVENT_FIELDS, "event")])

# By the model file's key, where it has one, and in the order in which they are written.
COLUMNS = {
    "name": Column("Name", "node", Kind.NAME, _NAMES, "Short and unique."),
    "label": _FROM_FIELDS["label"],
    "type": Column("Type", "node", Kind.TEXT, "kind nodetype eventtype typ tipo", f"{TYPES}."),
    "logic": Column("Gate type", "node", Kind.TEXT, "gate logic operator"),
    "inputs": _FROM_FIELDS["inputs"],
    "parents": Column(
        "Parent", "node", Kind.NODES, "parents parentid parentgate", "In place of Inputs: the gates above."
    ),
    **{key: _FROM_FIELDS[key] for key in ("k", "probability", "rate")},
    "mtbf": _event(
        "MTBF",
        Measure.HOURS,
        "mttf meantimebetweenfailures meantimetofailure",
        "The time between failures, for a rate.",
    ),
    "frequency": _event(
        "Frequency", Measure.RATE, "failurefrequency"
    ),  # these two need a unit, which says what they are
    "value": _event("Value", Measure.NUMBER, ""),
    "shape": _event("Weibull shape", Measure.NUMBER, "shape weibullbeta", "With a scale, in place of a probability."),
    "scale": _event(
        "Weibull scale", Measure.HOURS, "scale weibulleta characteristiclife", "In hours, or in the unit that it names."
    ),
    "location": _event("Weibull location", Measure.HOURS, "", "The time before which it cannot fail.", Kind.NUMBER),
    **_FROM_FIELDS,
    "repair_rate": _event("Repair rate", Measure.RATE, "mu μ", "Repairs an hour, in place of a repair time."),
    "test_every": _event(
        "Test interval",
        Measure.HOURS,
        "ti t1 pti prooftest prooftestinterval testperiod testevery prufintervall",
        "In place of Hidden and Inspect every: the time between the tests of a hidden fault.",
        Kind.NUMBER,
    ),
    "unit": Column(
        "Unit",
        "node",
        Kind.TEXT,
        "units uom um unitofmeasure einheit unite unidad",
        "Of the row's rate or MTBF: years, FIT, 1/yr.",
    ),
    "time_unit": Column("Time unit", "node", Kind.TEXT, "timeunits"),  # of all the row's times and rates
    "top": Column("Top", "node", Kind.FLAG, "istop", "yes, in the row of the top gate."),
    **dict(_of_fields(TREE_FIELDS, "model", MODEL)),
}
DEGREE = _event("Degree 0.5", Measure.SHARE, "", "The probability of that degree of failure. Any degree will do.")
FAILURE_KEYS = ("probability", "rate", "mtbf", "frequency", "value", "scale", "location")  # say how often it fails


class Slot(NamedTuple):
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
