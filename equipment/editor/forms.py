"""The fields of a gate, an event and the whole tree. Each form changes only what the person changed."""

from dataclasses import replace
from typing import Any

from django import forms

from equipment.common.errors import InputError
from equipment.common.widgets import lines
from equipment.trees import DEFAULT_DEGREES, Event, GateType, Tree, edits
from equipment.trees.identity import all_nodes, renamed
from equipment.trees.keywords import rule_problem
from equipment.trees.terms import GATE_TERMS
from equipment.trees.typed_values import EXAMPLES, kind_of, read_number, read_value, write_number, write_value

KINDS = {
    "probability": "Probability in a mission",
    "rate": "Failures an hour",
    "weibull": "Weibull life in hours",
    "degrees": "Degrees of failure",
    "house": "Switch (house event)",
}


class Line(forms.CharField):
    """One line of text."""

    def __init__(self, label: str, help_text: str = "", required: bool = False, **kwargs: Any) -> None:
        super().__init__(label=label, help_text=help_text, required=required, **kwargs)

    def has_changed(self, initial: Any, data: Any) -> bool:
        return "".join(str(initial or "").splitlines()).strip() != "".join(str(data or "").splitlines()).strip()


class Number(Line):
    def clean(self, value: Any) -> float | None:
        text = super().clean(value)
        try:
            return read_number(text) if text else None
        except InputError as error:
            raise forms.ValidationError(f"{error}.") from None


class Keywords(forms.CharField):
    widget = lines(2)
    between = "\n"

    def _rules(self, text: Any) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, str(text or "").split(self.between))))

    def clean(self, value: Any) -> tuple[str, ...]:
        return self._rules(super().clean(value))

    def has_changed(self, initial: Any, data: Any) -> bool:
        return self._rules(initial) != self._rules(data)


class TreePartForm(forms.Form):
    use_required_attribute = False

    def __init__(self, tree: Tree, name: str, data: Any = None, **kwargs: Any) -> None:
        self.name = name
        super().__init__(data, **{"initial": self.texts(tree, name), **kwargs})

    def texts(self, tree: Tree, name: str) -> dict[str, Any]:
        """What the fields hold for the tree as it stands."""
        raise NotImplementedError

    def apply(self, tree: Tree) -> Tree:
        raise NotImplementedError

    def changes(self, *besides: str) -> dict[str, Any]:
        return {field: self.cleaned_data[field] for field in self.changed_data if field not in besides}


class TreeForm(TreePartForm):
    mission_time = Number("Hours in one mission", "The shift, flight or demand that probabilities refer to.")
    mission_name = Line("What a mission is called", "Such as flight or shift.", max_length=60)
    title = Line("Name of the tree", max_length=200)
    note = forms.CharField(label="Where it comes from", required=False, widget=lines(2), max_length=20_000)

    def texts(self, tree: Tree, name: str) -> dict[str, Any]:
        mission = {"mission_time": write_number(tree.mission_time), "mission_name": tree.mission_name}
        return {**mission, "title": tree.name, "note": tree.note}

    def apply(self, tree: Tree) -> Tree:
        return replace(tree, **{"name" if field == "title" else field: new for field, new in self.changes().items()})


class NameForm(TreePartForm):
    short_name = Line("Short name", "What files call it.", required=True, max_length=255)

    def __init__(self, tree: Tree, name: str, data: Any = None) -> None:
        super().__init__(tree, name, data)
        self.tree = tree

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
    probability = Number("Probability that it spreads")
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
            degrees = tuple(read_number(part.rstrip(",;")) for part in self.cleaned_data["degrees"].split())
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
    label = Line("Label", required=True, max_length=2000)
    kind = forms.ChoiceField(label="Kind of value", choices=list(KINDS.items()))
    value = Line("Value")
    dormancy = Number("Dormancy", "Its rate on standby, as a share: 0 is a cold spare and 1 a hot one.")
    hidden = forms.BooleanField(label="Hidden: only an inspection finds it", required=False)
    keywords = Keywords(
        label="Keywords", required=False, help_text="Words in a work order that mean this fault. A rule to a line."
    )
    task = Line("Inspection task", max_length=2000)
    task_hours = Number("Hours it takes")
    task_cost = Number("Its cost")
    catch = Number("Share of faults that it catches", "From 0 to 1.")

    def texts(self, tree: Tree, name: str) -> dict[str, Any]:
        event = tree.events[name]
        numbers = {
            field: write_number(getattr(event, field)) for field in ("dormancy", "task_hours", "task_cost", "catch")
        }
        return {
            "label": tree.label(name),
            "kind": kind_of(event),
            "value": write_value(event),
            "hidden": event.hidden,
            "keywords": self.base_fields["keywords"].between.join(event.keywords),  # type: ignore[attr-defined]
            "task": event.task,
            **numbers,
        }

    def clean_dormancy(self) -> float:
        return 1.0 if self.cleaned_data["dormancy"] is None else self.cleaned_data["dormancy"]

    def clean_keywords(self) -> tuple[str, ...]:
        for rule in self.cleaned_data["keywords"] if "keywords" in self.changed_data else ():
            if problem := rule_problem(rule):
                raise forms.ValidationError(f"“{rule}”: {problem}.")
        return self.cleaned_data["keywords"]

    def clean(self) -> dict[str, Any]:
        self.values: dict[str, Any] = {}
        if {"kind", "value"} <= self.cleaned_data.keys() and {"kind", "value"} & set(self.changed_data):
            try:
                self.values = read_value(self.cleaned_data["value"], self.cleaned_data["kind"])
            except InputError as error:
                self.add_error("value", str(error))
        return self.cleaned_data

    def changed(self, event: Event) -> Event:
        return replace(event, **self.changes("kind", "value"), **self.values)

    def apply(self, tree: Tree) -> Tree:
        return edits.with_node(tree, self.name, self.changed(tree.events[self.name]))

    @property
    def examples(self) -> dict[str, str]:
        return EXAMPLES


def node_forms(tree: Tree, name: str, data: Any = None) -> dict[str, TreePartForm]:
    """The forms of the side panel, in the order in which they are applied. The top has the whole tree's fields too."""
    found: dict[str, TreePartForm] = {}
    found["gate" if name in tree.gates else "event"] = (GateForm if name in tree.gates else EventForm)(tree, name, data)
    if name == tree.top:
        found["tree"] = TreeForm(tree, name, data)
    return found | {"name": NameForm(tree, name, data)}
