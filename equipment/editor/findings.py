"""What the editor has to say about a draft: problems, which keep it from being published, and hints, which do not."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from equipment.trees import Tree, find_problems
from equipment.trees.drawing import Mark, stated_marks
from equipment.trees.dynamic_wiring import in_ordered_parts
from equipment.trees.fields import FIELDS
from equipment.trees.identity import all_nodes, renamed

_TITLES = {key: f"“{field.title}”" for table in FIELDS.values() for key, field in table.items()}


class Finding(NamedTuple):
    name: str  # empty where it is about the whole tree
    label: str
    message: str


def problems_of(tree: Tree) -> list[Finding]:
    """The checks name nodes by their short names, so they are run on a copy in which those are the labels."""
    labels = {name: tree.label(name) for name in all_nodes(tree)}
    uses = Counter(labels.values())
    shown = {name: f"“{label}”" if uses[label] == 1 else f"“{label}” ({name})" for name, label in labels.items()}
    names = {text: name for name, text in shown.items()}
    found = [(names.get(node, ""), message) for node, message in find_problems(renamed(tree, shown))]
    return [Finding(name, labels.get(name, "The tree"), _in_words(message)) for name, message in found]


def _in_words(message: str) -> str:
    """The checks name a field by its key in the model file."""
    return re.sub(r"(?<=[Tt]he |its )[a-z]+_[a-z]+", lambda key: _TITLES.get(key[0], key[0]), message)


def is_blank(tree: Tree) -> bool:
    """Only the top is there. The editor then says how to start, and finds no fault with it."""
    return not tree.events and len(tree.gates) == 1


def loose_nodes(tree: Tree) -> list[str]:
    """The highest of the nodes that have no bearing on the top."""
    in_use = set(tree.in_use)
    return [name for name in all_nodes(tree) if name not in in_use and not tree.parents[name]]


def hints_on(tree: Tree, name: str) -> list[str]:
    hints = []
    if name not in tree.in_use:
        hints.append("It is not under the top event, so analyses leave it out. Move it under a gate, or delete it.")
    if len(parents := tree.parents[name]) > 1:
        hints.append(f"It stands under {len(parents)} gates. A change here shows at each of them.")
    event = tree.events.get(name)
    if event and event.probability and not event.during_mission and name in in_ordered_parts(tree):
        hints.append(
            "Its probability is taken as that of having failed from the start. Check below that you mean this."
        )
    label = tree.label(name).casefold()
    if any(other != name and tree.label(other).casefold() == label for other in all_nodes(tree)):
        hints.append("Another node has this label, and is taken to be a separate fault. If they are one, use Reuse.")
    return hints


def draft_marks(tree: Tree, problems: list[Finding]) -> dict[str, Mark]:
    marks = {name: Mark(caption="no value yet") for name in tree.events} | stated_marks(tree)
    marks |= {name: Mark(caption="not under the top") for name in loose_nodes(tree)}
    messages = defaultdict(list)
    for problem in problems:
        messages[problem.name or tree.top].append(problem.message)
    return marks | {name: Mark(None, "; ".join(found), alert=True) for name, found in messages.items()}
