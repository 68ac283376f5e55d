"""The table of fields: what each field of an event, a gate and the tree holds, and what people call it.

The checks, the model file, sheets, Open-PSA's attributes, Galileo's warnings, differences, merging, re-import,
renaming, the editor and its table of values all read this table. docs/recipes.md says how to add a field.
"""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from equipment.trees.model import Event, Gate, Tree
from equipment.trees.units import Measure

Holder = Tree | Gate | Event


class Kind(Enum):
    """The shape of a field's value. A path handles each kind once, and so every field of that kind."""

    TEXT = auto()
    NAME = auto()  # short text
    FLAG = auto()
    WHOLE = auto()
    NUMBER = auto()
    QUANTITY = auto()
    NUMBERS = auto()
    NODES = auto()  # names, which follow a rename
    TEXTS = auto()
    KEYWORDS = auto()
    GATE_TYPE = auto()
    WEIBULL = auto()
    DEGREES = auto()
    COMPARISONS = auto()
    RULES = auto()


@dataclass(frozen=True, eq=False)
class Field:
    kind: Kind
    title: str  # heads its column, in a sheet and in the table of values
    guide: str = ""  # says what to write, in the editor and in a workbook's guide
    measure: Measure = Measure.NUMBER  # decides its units, and that a share is at most 1
    positive: bool = False  # 0 is refused too; no number may be negative
    group: str = ""  # what a difference calls it; the fields of one group are compared and merged as one
    question: str = ""  # what the editor asks, where it has no control of its own for the field
    synonyms: str = ""  # other headers of its column, without spaces
    kept: bool = False  # an import that lacks it leaves it as it was, whatever the format
    descriptive: bool = False  # it changes no figure
    key: str = ""  # its attribute and its key in the model file; this and the default come from the dataclass
    default: Any = None

    def of(self, holder: Holder) -> Any:
        return getattr(holder, self.key)

    def is_set(self, holder: Holder) -> bool:
        return self.of(holder) != self.default


def _table(holder: type, **rows: Field) -> dict[str, Field]:
    """The rows in their order, with their keys and defaults. An attribute that has no row stops the program."""
    defaults = {each.name: each.default for each in dataclasses.fields(holder) if each.name not in ("gates", "events")}
    if odd := defaults.keys() ^ rows.keys():
        raise TypeError(f"{holder.__name__} and its table of fields disagree on {', '.join(sorted(odd))}")
    return {
        key: replace(row, key=key, default=defaults[key], group=row.group or row.title.lower())
        for key, row in rows.items()
    }


_HOURS, _MONEY, _SHARE = Measure.HOURS, Measure.MONEY, Measure.SHARE
_LABEL = Field(
    Kind.TEXT,
    "Label",
    "What people call it.",
    synonyms="description title text beschreibung bezeichnung libelle descripcion",
    kept=True,
    descriptive=True,
)
_ID = Field(
    Kind.NAME, "Weaklink id", "Keeps records attached through a rename. Leave it out of a copy.", descriptive=True
)

# fmt: off
TREE_FIELDS = _table(
    Tree,
    top=Field(Kind.NAME, "Top", group="top event"),
    name=Field(Kind.TEXT, "Model name", group="name", descriptive=True),
    note=Field(Kind.TEXT, "Model note", "Where the tree and its figures come from.", group="note", descriptive=True),
    top_cost=Field(
        Kind.NUMBER, "Breakdown cost", "Beyond its repair. A cost set on the type or on an asset overrules it.", _MONEY,
        question="What does one breakdown cost?", synonyms="topcost", kept=True,
    ),
    down_cost=Field(
        Kind.NUMBER, "Downtime cost", "Of an hour of breakdown. A cost set on the type or on an asset overrules it.",
        _MONEY, question="What does an hour of breakdown cost?", synonyms="downcost downtimecostperhour", kept=True,
    ),
    unavailability_limit=Field(
        Kind.NUMBER, "Unavailability limit", "The greatest share of the time for which it may be down, such as 0.001.",
        _SHARE, positive=True, question="Limit on unavailability (PFDavg)", synonyms="pfdavglimit", kept=True,
    ),
    breakdowns_limit=Field(
        Kind.NUMBER, "Breakdowns limit", "The most breakdowns a year that can be borne, such as 0.5.",
        positive=True, question="Limit on breakdowns a year", kept=True,
    ),
    mission_time=Field(
        Kind.NUMBER, "Mission time", "The shift, flight or demand that probabilities refer to.", _HOURS,
        group="mission", question="Hours in one mission", synonyms="missionhours", kept=True,
    ),
    mission_name=Field(
        Kind.NAME, "Mission name", "Such as flight or shift.",
        group="mission", question="What a mission is called", kept=True, descriptive=True,
    ),
)

GATE_FIELDS = _table(
    Gate,
    type=Field(Kind.GATE_TYPE, "Type", group="logic"),
    inputs=Field(
        Kind.NODES, "Inputs", "A gate's inputs by name, with ; between.",
        group="logic", synonyms="input children child causes branches inputids eingange entrees entradas",
    ),
    label=_LABEL,
    k=Field(Kind.WHOLE, "K", "How many inputs of an atleast gate must fail.", group="logic", synonyms="vote atleast"),
    probability=Field(Kind.NUMBER, "Probability", measure=_SHARE, group="logic"),
    comparisons=Field(Kind.COMPARISONS, "Comparisons", "A / B = 3 where A matters three times as much.", group="logic"),
    degrees=Field(Kind.NUMBERS, "Gate degrees", "A ts gate's own degrees, if they are not 0 0.5 1.", group="logic"),
    rules=Field(Kind.RULES, "Rules", "A line for each rule of a ts gate: 0 0.5 -> 0.3 0.4 0.3", group="logic"),
    id=_ID,
)

EVENT_FIELDS = _table(
    Event,
    label=_LABEL,
    probability=Field(
        Kind.QUANTITY, "Probability",
        "Of failing in one mission. Give one number, or low and high for an interval, or all three for a fuzzy number. "
        "Leave it empty where records or experts will give it.",
        _SHARE, group="value",
        synonyms="prob p q failureprobability probabilityoffailure pof pfail unavailability pfd pfdavg "
        "wahrscheinlichkeit ausfallwahrscheinlichkeit probabilite probabilidad",
    ),
    rate=Field(
        Kind.QUANTITY, "Rate", "Failures an hour, or in the unit that it names, in place of a probability.",
        Measure.RATE, group="value",
        synonyms="failurerate lambda λ ausfallrate tauxdedefaillance tasadefallo tasadefallos",
    ),
    weibull=Field(Kind.WEIBULL, "Weibull", group="value"),
    degrees=Field(Kind.DEGREES, "Degrees", measure=_SHARE, group="value"),
    house=Field(Kind.FLAG, "State", "Of a house event: true or false.", group="value", synonyms="house housestate"),
    during_mission=Field(
        Kind.FLAG, "During mission", "yes, where the probability is of failing at some time in the mission, and not "
        "from its start. It matters under a gate that goes by order.", group="failing during the mission",
    ),
    dormancy=Field(
        Kind.NUMBER, "Dormancy", "Its rate on standby, as a share: 0 is a cold spare and 1 a hot one.", _SHARE,
        question="Dormancy", synonyms="dormancyfactor dorm",
    ),
    hidden=Field(
        Kind.FLAG, "Hidden", "yes, where only a test or a demand shows the fault.",
        group="hidden fault", synonyms="latent unrevealed",
    ),
    warning_hours=Field(
        Kind.QUANTITY, "Warning time", "From the first sign to the failure, such as 2 to 6 weeks; 0 if it is sudden.",
        _HOURS, question="How long before it fails can you tell?", synonyms="pf pfinterval", kept=True,
    ),
    tried_by=Field(
        Kind.NODES, "Tried by", "For a standby pump, the duty pump's faults. Put a semicolon between them.",
        question="Whose failure calls on it?",
    ),
    safety=Field(
        Kind.FLAG, "Safety", "yes, where the fault can hurt people or the environment.",
        group="safety fault", question="It can hurt people or the environment", synonyms="safetycritical",
    ),
    repair_hours=Field(
        Kind.QUANTITY, "Repair time", "Waiting for parts included, such as 4 to 8 hours.", _HOURS,
        question="How long is it down for a repair?", kept=True,
        synonyms="mttr mdt mrt repair meantimetorepair timetorepair meanrepairtime meandowntime downtime reparaturzeit",
    ),
    failure_cost=Field(
        Kind.QUANTITY, "Failure cost", "Parts and labour, without the lost production.", _MONEY,
        question="What does a repair after failure cost?", kept=True,
        synonyms="repaircost costoffailure correctivecost",
    ),
    planned_cost=Field(
        Kind.QUANTITY, "Planned cost", "Of mending or replacing it before it fails.", _MONEY,
        question="What does a planned repair cost?", synonyms="preventivecost plannedrepaircost", kept=True,
    ),
    keywords=Field(
        Kind.KEYWORDS, "Keywords", "Rules that assign work orders, with semicolons between.",
        synonyms="keyword", kept=True, descriptive=True,
    ),
    codes=Field(
        Kind.TEXTS, "Failure codes", "Codes in a work order that mean this fault, with semicolons between.",
        question="Failure codes", kept=True, descriptive=True,
    ),
    task=Field(
        Kind.TEXT, "Task", "What to do to inspect it.", group="inspection task", question="Inspection task",
        synonyms="inspection inspectiontask", kept=True, descriptive=True,
    ),
    task_hours=Field(
        Kind.NUMBER, "Task hours", "How long the task takes.", _HOURS,
        group="hours of the task", question="Hours it takes", synonyms="tasktime", kept=True,
    ),
    task_cost=Field(
        Kind.NUMBER, "Task cost", "What the task costs.", _MONEY,
        group="cost of the task", question="Its cost", synonyms="inspectioncost testcost", kept=True,
    ),
    catch=Field(
        Kind.NUMBER, "Catch", "Of those that are there at one inspection, such as 0.9.", _SHARE,
        group="share that an inspection catches", question="Share of faults that it catches", kept=True,
    ),
    inspect_every=Field(
        Kind.NUMBER, "Inspect every", "Present practice, such as 3 months.", _HOURS, positive=True,
        group="inspection interval", question="How often is it inspected now?", kept=True,
        synonyms="inspectioninterval",
    ),
    inspect_first=Field(
        Kind.NUMBER, "Inspect first", "The time to the first inspection, which staggers redundant parts.", _HOURS,
        group="first inspection", question="When is its first inspection?", kept=True,
        synonyms="firsttest firstinspection timetofirsttest testoffset",
    ),
    replace_at=Field(
        Kind.NUMBER, "Replace at", "Present practice, such as 2 years.", _HOURS, positive=True,
        group="replacement age", question="At what age is it replaced now?", kept=True,
        synonyms="replacementage replacementinterval replaceevery",
    ),
    down_at_end=Field(
        Kind.FLAG, "Down at end", "yes, where its probability is that of being down as the mission ends, after its "
        "repairs and tests, as in Open-PSA's GLM and periodic-test.",
        group="value", question="Its probability is that of being down as the mission ends",
    ),
    law_terms=Field(Kind.NUMBERS, "Law terms", "The further arguments of such an Open-PSA law.", group="value"),
    id=_ID,
)
# fmt: on

FIELDS: Mapping[type, Mapping[str, Field]] = {Tree: TREE_FIELDS, Gate: GATE_FIELDS, Event: EVENT_FIELDS}
VALUE_KEYS = ("probability", "rate", "weibull", "degrees", "house")  # an event has at most one of these


def _groups(table: Mapping[str, Field]) -> dict[str, list[Field]]:
    groups: dict[str, list[Field]] = {}
    for field in table.values():
        if field.key != "id":
            groups.setdefault(field.group, []).append(field)
    return groups


GROUPS = {holder: _groups(table) for holder, table in FIELDS.items()}
NAMING = [field for field in EVENT_FIELDS.values() if field.kind is Kind.NODES]  # an event's fields that name others


def group_values(holder: Holder, group: str) -> dict[str, Any]:
    return {field.key: field.of(holder) for field in GROUPS[type(holder)][group]}


def stated(holder: Holder) -> list[Field]:
    """The fields that are not at their defaults."""
    return [field for key, field in FIELDS[type(holder)].items() if getattr(holder, key) != field.default]
