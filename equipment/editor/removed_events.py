"""Asking where the records and answers of a removed event go."""

from difflib import get_close_matches
from typing import Any

from django import forms

from equipment.models import BasicEvent, EquipmentType, Record
from equipment.trees import Tree
from equipment.trees.identity import names_by_id
from equipment.types.dependent_rows import Moves, orphaned_by

NOWHERE = "-"
MOST_OPTIONS = 60_000  # on one page; past it, each question offers only the likeliest events


class RemovedEventsForm(forms.Form):
    """A question for each event that `tree` leaves out and that has records or answers. None is answered for you."""

    def __init__(self, type: EquipmentType, tree: Tree, data: Any = None) -> None:
        super().__init__(data)
        self.tree, self.removed = tree, orphaned_by(type, tree)
        before = revision.tree if (revision := type.revision) else tree
        known = names_by_id(before)
        causes = sorted(tree.causes, key=lambda name: tree.label(name).casefold())
        fresh = {tree.label(name): name for name in causes if tree.events[name].id not in known}
        for event, summary in self.removed:
            alike = [fresh[label] for label in get_close_matches(event.label, list(fresh)[:500], cutoff=0.5)]
            likely = [name for name in dict.fromkeys([event.name, *alike]) if name in causes]
            others = [name for name in causes if name not in likely][: MOST_OPTIONS // len(self.removed)]
            choices: list[Any] = [("", "Choose…"), (NOWHERE, "Nowhere: keep them on file, but stop counting them")]
            choices += [("Likeliest", self._options(likely))] if likely else []
            self.fields[f"event_{event.pk}"] = forms.ChoiceField(
                label=f"“{event}” leaves the tree with {summary}. Where do they go?",
                choices=[*choices, ("To another event", self._options(others))],
            )

    def _options(self, names: list[str]) -> list[tuple[str, str]]:
        def text(name: str) -> str:
            return ", under ".join(map(self.tree.label, [name, *self.tree.parents[name][:1]]))

        return [(f"to {name}", text(name)) for name in names]

    @property
    def moves(self) -> Moves:
        answers = {event.key: self.cleaned_data[f"event_{event.pk}"] for event, _ in self.removed}
        return {key: self.tree.events[to.removeprefix("to ")].id for key, to in answers.items() if to != NOWHERE}


def returning_without_records(type: EquipmentType, tree: Tree) -> list[tuple[BasicEvent, int]]:
    """The removed events that `tree` brings back, each with the number of its records that went to other events."""
    keys = {tree.events[name].id for name in tree.causes}
    back = [event for event in BasicEvent.objects.filter(type=type, active=False) if event.key in keys]

    def gone(event: BasicEvent) -> int:
        once_its = Record.history.filter(event=event).values("id")
        return Record.objects.filter(pk__in=once_its, assigned_by_hand=True).exclude(event=event).count()

    return [(event, count) for event in back if (count := gone(event))]
