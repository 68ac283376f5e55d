"""The respects in which two trees can differ. The fields of one group only make sense together."""

from typing import Any

from equipment.trees.identity import all_nodes, renamed
from equipment.trees.model import Event, Gate, Tree

FIELD_GROUPS: dict[type, dict[str, tuple[str, ...]]] = {
    Tree: {
        "top event": ("top",),
        "name": ("name",),
        "note": ("note",),
        "mission": ("mission_time", "mission_name"),
    },
    Gate: {"label": ("label",), "logic": ("type", "k", "probability", "inputs", "degrees", "rules", "comparisons")},
    Event: {
        "label": ("label",),
        "value": ("probability", "rate", "weibull", "degrees", "house"),
        "dormancy": ("dormancy",),
        "hidden fault": ("hidden",),
        "keywords": ("keywords",),
        "inspection task": ("task",),
        "hours of the task": ("task_hours",),
        "cost of the task": ("task_cost",),
        "share that an inspection catches": ("catch",),
    },
}


def field_group(holder: Tree | Gate | Event, title: str) -> dict[str, Any]:
    return {field: getattr(holder, field) for field in FIELD_GROUPS[type(holder)][title]}


def keyed(tree: Tree) -> tuple[Tree, dict[str, str]]:
    """The tree with every node named after its kind and id, which outlast renaming, and the name behind each key."""
    keys = {name: f"{type(node).__name__} {node.id}" for name, node in all_nodes(tree).items()}
    return renamed(tree, keys), {key: name for name, key in keys.items()}
