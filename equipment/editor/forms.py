"""The fields of a gate, an event and the whole tree. Each form changes only what the person changed."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django import forms

from equipment.common.errors import InputError
from equipment.common.widgets import lines
from equipment.editor.controls import Keywords, Line, Number, control_of, text_of
from equipment.trees import DEFAULT_DEGREES, Event, GateType, Tree, edits
from equipment.trees.detection import Detection, calling_faults, detection_of, with_detection
from equipment.trees.dynamic_wiring import in_ordered_parts
from equipment.trees.fields import EVENT_FIELDS, NAMING, TREE_FIELDS, Field
from equipment.trees.identity import all_nodes, renamed
from equipment.trees.keywords import rule_problem
from equipment.trees.quantities import TYPED, write_number
from equipment.trees.terms import GATE_TERMS
from equipment.trees.typed_values import EXAMPLES, kind_of, read_value, write_value
from equipment.trees.units import Measure

KINDS = {
    "probability": "Probability in a mission",
    "rate": "Failures an hour",
    "weibull": "Weibull life in hours",
    "degrees": "Degrees of failure",
    "house": "Switch (house event)",
}
DETECTIONS = {
    Detection.UNKNOWN: "Not known",
    Detection.SUDDEN: "Suddenly",
    Detection.WARNING: "With warning",
    Detection.HIDDEN: "Only when tested",
}
READINGS = {"": "Failed from the start", "during": "Fails during the mission"}
# The fields that node_fields.html puts in a place of their own.
PLACED = (
    *("dormancy", "down_at_end", "warning_hours", "tried_by", "safety", "codes"),
    *("task", "task_hours", "task_cost", "catch", "inspect_every", "inspect_first", "replace_at"),
)


def _asked(table: Mapping[str, Field]) -> list[Field]:
    return [field for field in table.values() if field.question]


class TreePartForm(forms.Form):
    use_required_attribute = False
    asked: list[Field] = []  # the rows of the table of fields that get a control by their kind

    def __init__(self, tree: Tree, name: str, data: Any = None, **kwargs: Any) -> None:
        self.tree, self.name = tree, name
        super().__init__(data, initial=kwargs.pop("initial", None) or self.texts(tree, name), **kwargs)
        self.fields |= {field.key: control_of(field) for field in self.asked}

    def texts(self, tree: Tree, name: str) -> dict[str, Any]:
        """What the fields hold for the tree as it stands."""
        raise NotImplementedError

    def apply(self, tree: Tree) -> Tree:
        raise NotImplementedError

    def changes(self, *besides: str) -> dict[str, Any]:
        return {field: self.cleaned_data[field] for field in self.changed_data if field not in besides}


class TreeForm(TreePartForm):
    asked = _asked(TREE_FIELDS)
    title = Line("Name of the tree", max_length=200)
    note = forms.CharField(label="Where it comes from", required=False, widget=lines(2), max_length=20_000)

    def __init__(self, tree: Tree, name: str, data: Any = None) -> None:
        super().__init__(tree, name, data)
        self.order_fields(["mission_time", "mission_name", "title", "note"])

    def texts(self, tree: Tree, name: str) -> dict[str, Any]:
        return {"title": tree.name, "note": tree.note} | {field.key: text_of(field, tree) for field in self.asked}

    def apply(self, tree: Tree) -> Tree:
        return replace(tree, **{"name" if field == "title" else field: new for field, new in self.changes().items()})


class NameForm(TreePartForm):
    short_name = Line("Short name", "What files call it.", required=True, max_length=255)

    def texts(self, tree: Tree, name: str) -> dict[str, Any]:
        return {"short_name": name}

    def clean_short_name(self) -> str:
        new = self.cleaned_data["short_name"] if self.has_changed() else self.name
        if new != self.name and new in all_nodes(self.tree):
            raise forms.ValidationError(f"“{self.tree.label(new)}” has this short name already.")
        return new

    def apply(self, tree: Tree) -> Tree:
        return renamed(tree, {self.name: self.cleaned_data["short_name"]})


class GateForm(TreePartForm):
    label = Line("Label", required=True, max_length=2000)
    type = forms.ChoiceField(
        label="Gate", choices=[(type.value, f"{term.title}: {term.meaning}") for type, term in GATE_TERMS.items()]
    )
    k = forms.IntegerField(label="How many must fail (k)", required=False, min_value=0, max_value=1_000_000)
    probability = Number("Probability that it spreads", measure=Measure.SHARE)
    degrees = Line("Its degrees of failure", "From 0 up, with spaces between.", max_length=200)

    def texts(self, tree: Tree, name: str) -> dict[str, Any]:
        gate = tree.gates[name]
        return {
            "label": tree.label(name),
            "type": gate.type.value,
            "k": 2 if gate.k is None else gate.k,
            "probability": write_number(gate.probability),
            "degrees": " ".join(map(write_number, gate.degrees)),
        }

    def clean_degrees(self) -> tuple[float, ...]:
        try:
            degrees = tuple(TYPED.number(part.rstrip(",;"), 1) for part in self.cleaned_data["degrees"].split())
        except InputError as error:
            raise forms.ValidationError(f"{error}.") from None
        if len(degrees) < 2 or degrees[0] != 0 or degrees[-1] > 1 or list(degrees) != sorted(set(degrees)):
            raise forms.ValidationError("Give at least two, rising from 0 to at most 1, such as 0 0.5 1.")
        return degrees

    def clean(self) -> dict[str, Any]:
        for field, owner in ("k", "atleast"), ("probability", "pdep"), ("degrees", "ts"):
            if self.cleaned_data.get("type") != owner:  # the field is out of sight, and must not stand in the way
                self.errors.pop(field, None)
                self.cleaned_data[field] = DEFAULT_DEGREES if field == "degrees" else None
        return self.cleaned_data

    def apply(self, tree: Tree) -> Tree:
        logic = {field: self.cleaned_data[field] for field in ("k", "probability", "degrees")}
        changes: dict[str, Any] = self.changes() | logic | {"type": GateType(self.cleaned_data["type"])}
        return edits.with_node(tree, self.name, replace(tree.gates[self.name], **changes))


class EventForm(TreePartForm):
    asked = _asked(EVENT_FIELDS)
    label = Line("Label", required=True, max_length=2000)
    kind = forms.ChoiceField(label="Kind of value", choices=list(KINDS.items()))
    value = Line("Value")
    reading = forms.ChoiceField(
        label="What does this probability mean?",
        choices=list(READINGS.items()),
        required=False,
        help_text="The order of failures matters here. A spare that fails on demand has failed from the start.",
    )
    detection = forms.ChoiceField(
        label="How does this fault come to light?", choices=list(DETECTIONS.items()), required=False
    )
    keywords = Keywords(
        label="Keywords", required=False, help_text="Words in a work order that mean this fault. A rule to a line."
    )

    def texts(self, tree: Tree, name: str) -> dict[str, Any]:
        event = tree.events[name]
        texts = {field.key: text_of(field, event) for field in self.asked}
        texts |= {field.key: "; ".join(_called(tree, field.of(event))) for field in NAMING}
        return texts | {
            "label": tree.label(name),
            "kind": kind_of(event),
            "value": write_value(event),
            "reading": "during" if event.during_mission else "",
            "detection": detection_of(event).value,
            "warning_hours": "" if detection_of(event) is Detection.SUDDEN else texts["warning_hours"],
            "keywords": self.base_fields["keywords"].between.join(event.keywords),  # type: ignore[attr-defined]
        }

    def clean_keywords(self) -> tuple[str, ...]:
        for rule in self.cleaned_data["keywords"] if "keywords" in self.changed_data else ():
            if problem := rule_problem(rule):
                raise forms.ValidationError(f"“{rule}”: {problem}.")
        return self.cleaned_data["keywords"]

    def clean(self) -> dict[str, Any]:
        self.values: dict[str, Any] = {}
        typed = set(self.changed_data) & self.cleaned_data.keys()
        if {"kind", "value"} <= self.cleaned_data.keys() and {"kind", "value"} & typed:
            try:
                self.values = read_value(self.cleaned_data["value"], self.cleaned_data["kind"])
            except InputError as error:
                self.add_error("value", str(error))
        if "reading" in typed:
            self.values["during_mission"] = bool(self.cleaned_data["reading"])
        for field in NAMING:
            if field.key in typed:
                self._find_events(field.key)
        self._settle_detection()
        return self.cleaned_data

    def _find_events(self, key: str) -> None:
        try:
            self.cleaned_data[key] = _meant(self.tree, self.cleaned_data[key])
        except InputError as error:
            self.add_error(key, str(error))

    def _settle_detection(self) -> None:
        answer = Detection(self.cleaned_data.get("detection") or Detection.UNKNOWN)
        self.new_detection = answer if "detection" in self.changed_data else None
        for key, owner in ("warning_hours", Detection.WARNING), ("tried_by", Detection.HIDDEN):
            if answer is not owner:
                self.misplaced(key, owner)
        if self.new_detection is Detection.WARNING and self.cleaned_data.get("warning_hours", True) is None:
            self.add_error("warning_hours", "Say roughly how long. A wide range will do, such as 2 days to 2 months.")

    def misplaced(self, key: str, owner: Detection) -> None:
        """The field belongs to another answer. It is out of sight, and must neither count nor stand in the way."""
        self.errors.pop(key, None)
        self.cleaned_data.pop(key, None)

    def changes(self, *besides: str) -> dict[str, Any]:
        return super().changes(*besides, *(self.fields.keys() - self.cleaned_data.keys()))

    def changed(self, event: Event) -> Event:
        event = replace(event, **self.changes("kind", "value", "reading", "detection"), **self.values)
        if self.new_detection is Detection.WARNING:
            event = replace(event, warning_hours=self.cleaned_data["warning_hours"])
        return with_detection(event, self.new_detection) if self.new_detection else event

    def apply(self, tree: Tree) -> Tree:
        return edits.with_node(tree, self.name, self.changed(tree.events[self.name]))

    @property
    def examples(self) -> dict[str, str]:
        return EXAMPLES

    @property
    def asks_reading(self) -> bool:
        return self.tree.events[self.name].during_mission or self.name in in_ordered_parts(self.tree)

    @property
    def suggested(self) -> str:
        """What to offer for the faults that call on this one."""
        return "; ".join(_called(self.tree, calling_faults(self.tree, self.name)))

    @property
    def others(self) -> list[forms.BoundField]:
        """The fields for which the panel has no place of its own, and which it lists under its costs."""
        return [self[field.key] for field in self.asked if field.key not in PLACED]


def _called(tree: Tree, names: tuple[str, ...]) -> list[str]:
    """Each event by its label, or by its short name where the label would not lead back to it."""
    uses = Counter(tree.label(name).casefold() for name in tree.events) if names else Counter()
    labels = ((name, tree.label(name)) for name in names)
    return [label if uses[label.casefold()] == 1 and ";" not in label else name for name, label in labels]


def _meant(tree: Tree, text: str) -> tuple[str, ...]:
    names = []
    for part in filter(None, map(str.strip, text.split(";"))):
        found = [name for name in tree.events if tree.label(name).strip().casefold() == part.casefold()]
        if len(found) != 1 and part not in tree.events:
            advice = "Give its short name" if found else "Give labels or short names, with ; between"
            raise InputError(f"{len(found) or 'No'} faults of this tree are called “{part}”. {advice}.")
        names.append(found[0] if len(found) == 1 else part)
    return tuple(dict.fromkeys(names))


def node_forms(tree: Tree, name: str, data: Any = None) -> dict[str, TreePartForm]:
    """The forms of the side panel, in the order in which they are applied. The top has the whole tree's fields too."""
    found: dict[str, TreePartForm] = {}
    found["gate" if name in tree.gates else "event"] = (GateForm if name in tree.gates else EventForm)(tree, name, data)
    if name == tree.top:
        found["tree"] = TreeForm(tree, name, data)
    return found | {"name": NameForm(tree, name, data)}
