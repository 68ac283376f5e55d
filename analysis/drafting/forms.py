"""What the engineer changes in a draft. The draft travels in the form, so nothing is stored before it is accepted."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms

from equipment.trees import Tree, check
from equipment.trees.drafting.faults import STANDBY, Fault, faults_of, merged, tree_of
from equipment.trees.formats.json_format import read_json, write_json

KEEP, DROP = "", "drop"
MOST_FAULTS = 100


def posted_draft(data: Any) -> Tree:
    """Raises InputError."""
    return check(read_json(data.get("draft", "")))


class DraftForm(forms.Form):
    """Four fields a fault. Faults refer to each other by their places, as a name can be any text."""

    def __init__(self, tree: Tree, data: Any = None, backups: Sequence[str] = ()) -> None:
        super().__init__(data)
        self.tree, self.faults = tree, faults_of(tree)[:MOST_FAULTS]
        places = {fault.name: str(place) for place, fault in enumerate(self.faults)} | {STANDBY: STANDBY}
        backups = backups or [fault.backup for fault in self.faults]
        for place, fault in enumerate(self.faults):
            others = [(str(other), "") for other in range(len(self.faults)) if other != place]
            self.fields |= {
                f"label-{place}": forms.CharField(max_length=500, initial=fault.event.label, required=False),
                f"system-{place}": forms.CharField(max_length=500, initial=fault.system, required=False),
                f"action-{place}": forms.ChoiceField(choices=[(DROP, ""), *others], required=False),
                f"backup-{place}": forms.ChoiceField(
                    choices=[(STANDBY, ""), *others], required=False, initial=places.get(backups[place])
                ),
            }

    @property
    def document(self) -> str:
        return write_json(self.tree)

    def rows(self) -> list[dict[str, Any]]:
        parts = ("label", "system", "action", "backup")
        return [
            {"place": str(place), "fault": fault, **{part: self[f"{part}-{place}"] for part in parts}}
            for place, fault in enumerate(self.faults)
        ]

    def clean(self) -> None:
        if self.errors:
            return
        labels = set()
        for place in range(len(self.faults)):
            action, label = self._value("action", place), self._value("label", place).casefold()
            if action not in (KEEP, DROP) and self._home(place) is None:
                self.add_error(f"action-{place}", "Merge it into an event that is kept.")
            elif action == KEEP and (not label or label in labels):
                self.add_error(f"label-{place}", "Another event has this label." if label else "Give it a label.")
            elif action == KEEP:
                labels.add(label)
        if not labels and not self.errors:
            raise forms.ValidationError("Keep at least one event.")

    def edited(self) -> list[Fault]:
        kept = {}
        for place, fault in enumerate(self.faults):
            if self._value("action", place) == KEEP:
                event = replace(fault.event, label=self._value("label", place))
                kept[place] = Fault(fault.name, event, self._value("system", place), self._backup(place))
        for place, fault in enumerate(self.faults):
            home = self._home(place)
            if home is not None and home != place:
                kept[home] = kept[home]._replace(event=merged(kept[home].event, fault.event))
        return list(kept.values())

    def updated(self) -> "DraftForm":
        """A fresh form on the edited draft. Backups stay answers until it is accepted."""
        faults = self.edited()
        tree = tree_of([fault._replace(backup="") for fault in faults], self.tree.name, self.tree.note)
        return DraftForm(tree, backups=[fault.backup for fault in faults])

    def _value(self, part: str, place: int) -> str:
        return self.cleaned_data.get(f"{part}-{place}", "")

    def _home(self, place: int) -> int | None:
        """The kept fault that this one ends up in. None where it is dropped, or the merges go round in a circle."""
        for _ in self.faults:
            action = self._value("action", place)
            if action in (KEEP, DROP):
                return place if action == KEEP else None
            place = int(action)
        return None

    def _backup(self, place: int) -> str:
        answer = self._value("backup", place)
        if answer in ("", STANDBY):
            return answer
        home = self._home(int(answer))
        return "" if home is None or home == place else self.faults[home].name
