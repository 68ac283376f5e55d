"""What each of the editor's commands does to a tree."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from equipment.common.errors import InputError
from equipment.editor.forms import node_forms
from equipment.trees import Tree, edits
from equipment.trees.identity import all_nodes
from equipment.trees.outline import add_outline
from equipment.trees.rules import refit


class FieldError(InputError):
    def __init__(self, errors: dict[str, str], summary: str) -> None:
        super().__init__(summary)
        self.errors = errors


@dataclass
class Command:
    """A command on the node `name`, at its place under `parent`."""

    tree: Tree
    name: str
    parent: str | None
    text: str = ""  # an outline, or the name of another node
    values: dict[str, str] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return f"“{self.tree.label(self.name)}”"

    @property
    def other(self) -> str:
        return _present(self.tree, self.text)


class Outcome(NamedTuple):
    tree: Tree
    description: str  # follows the word "Undo"
    name: str  # the node to choose afterwards, and its gate
    parent: str | None
    added: str | None = None  # a new cause of that node, to bring into sight
    note: str = ""  # how the command was understood, where it could be taken in two ways


def perform(tree: Tree, sent: dict[str, Any]) -> Outcome:
    action, name = str(sent.get("action")), _present(tree, str(sent.get("node")))
    if action not in ACTIONS:
        raise InputError("The editor has no such command. Load the page again.")
    parents = tree.parents[name]
    parent = sent.get("parent") if parents else None
    if parents and parent not in parents:  # as at the head of a branch that is shown on its own
        if len(parents) > 1 and action in ("delete", "move", "earlier", "later", "above"):
            raise InputError("It stands in several places. Go back to the top and choose the one that you mean.")
        parent = parents[0]
    values = {key: str(value) for key, value in given.items()} if isinstance(given := sent.get("values"), dict) else {}
    outcome = ACTIONS[action](Command(tree, name, parent, str(sent.get("text", "")), values))
    return outcome._replace(tree=refit(tree, outcome.tree)) if action != "above" else outcome


def _present(tree: Tree, name: str) -> str:
    if name not in tree.gates and name not in tree.events:
        raise InputError("That gate or event is no longer in the draft.")
    return name


def _save(command: Command) -> Outcome:
    tree, forms = command.tree, node_forms(command.tree, command.name, command.values)
    if wrong := [field for form in forms.values() for field in form if field.errors]:
        summary = f"Not saved for {command.label}. {wrong[0].label}: {wrong[0].errors[0]}"
        raise FieldError({field.name: " ".join(map(str, field.errors)) for field in wrong}, summary)
    for form in forms.values():
        tree = form.apply(tree)
    return Outcome(tree, f"the change to {command.label}", forms["name"].cleaned_data["short_name"], command.parent)


def _add(command: Command) -> Outcome:
    notes: list[str] = []
    tree, added = add_outline(command.tree, command.name, command.text, notes)
    what = f"“{tree.label(added[0])}”" if len(added) == 1 else f"{len(added)} causes"
    return Outcome(tree, f"adding {what}", command.name, command.parent, added[-1], "\n".join(notes[:10]))


def _reuse(command: Command) -> Outcome:
    tree = edits.link(command.tree, command.name, command.other)
    return Outcome(tree, f"reusing “{tree.label(command.other)}”", command.other, command.name)


def _move(command: Command) -> Outcome:
    tree = edits.move(command.tree, command.name, command.parent, command.other)
    return Outcome(tree, f"moving {command.label}", command.name, command.other)


def _shift(command: Command, by: int) -> Outcome:
    tree = edits.shift(command.tree, command.parent, command.name, by)
    return Outcome(tree, f"moving {command.label}", command.name, command.parent)


def _above(command: Command) -> Outcome:
    """The new gate passes its one input on, so a table above it fits as it is."""
    new = edits.free_name("gate", all_nodes(command.tree))
    tree = edits.gate_above(command.tree, command.parent, command.name, new, "New gate")
    return Outcome(tree, f"the gate above {command.label}", new, command.parent, command.name)


def _to_event(command: Command) -> Outcome:
    tree = edits.as_event(command.tree, command.name)
    return Outcome(tree, f"making {command.label} an event", command.name, command.parent)


def _delete(command: Command) -> Outcome:
    tree = edits.delete(command.tree, command.parent, command.name)
    return Outcome(tree, f"deleting {command.label}", command.parent or tree.top, None)


ACTIONS: dict[str, Callable[[Command], Outcome]] = {
    "save": _save,
    "add": _add,
    "reuse": _reuse,
    "move": _move,
    "earlier": lambda command: _shift(command, -1),
    "later": lambda command: _shift(command, 1),
    "above": _above,
    "event": _to_event,
    "delete": _delete,
}
