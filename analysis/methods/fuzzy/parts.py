"""Dynamic branches of a tree with degrees. Each is solved on its own, and then stands in as an event."""

from dataclasses import replace
from pkgutil import resolve_name
from typing import Any, NamedTuple

from analysis.methods.study import NotApplicableError, Study
from equipment.trees import Event, GateType, Tree, TreeKind
from equipment.trees.model import DYNAMIC_GATES


class Split(NamedTuple):
    tree: Tree  # with an event that has no value in place of each part
    parts: dict[str, Study]


def split(study: Study) -> Split:
    tree = study.tree
    if not _dynamic_gate(tree):
        return Split(tree, {})
    graded: dict[str, None] = {}
    for name in tree.bottom_up():
        own = tree.gates[name].type is GateType.TS if name in tree.gates else tree.events[name].degrees is not None
        if own or any(child in graded for child in tree.inputs(name)):
            graded[name] = None
    roots = dict.fromkeys(child for name in graded for child in tree.inputs(name) if child not in graded)
    branches = {root: replace(tree, top=root) for root in roots}
    parts = {root: branch for root, branch in branches.items() if branch.kind is TreeKind.DYNAMIC}
    owners: dict[str, str] = {}
    for root, branch in branches.items():
        for name in branch.in_use:
            if (owner := owners.setdefault(name, root)) != root and (root in parts or owner in parts):
                raise NotApplicableError(
                    f"{tree.label(name)} bears on both {tree.label(owner)} and {tree.label(root)}, and on a dynamic "
                    "gate. Below a gate with degrees of failure, a dynamic branch must share nothing with the others."
                )
    kept = {*graded, *owners}.difference(*(branch.in_use for branch in parts.values()))
    gates = {name: gate for name, gate in tree.gates.items() if name in kept}
    events = {**tree.events, **{root: Event(tree.label(root)) for root in parts}}
    studies = {root: Study(branch, study.seed, study.warnings) for root, branch in parts.items()}
    return Split(replace(tree, gates=gates, events=events), studies)


def _dynamic_gate(tree: Tree) -> str | None:
    return next((name for name in tree.in_use if name in tree.gates and tree.gates[name].type in DYNAMIC_GATES), None)


def require_no_dynamic_gate(tree: Tree) -> None:
    if name := _dynamic_gate(tree):
        raise NotApplicableError(
            f"The tree has a dynamic gate ({tree.label(name)}), so the order of the failures matters, "
            "and this method takes no account of that."
        )


def dynamic(name: str) -> Any:
    """A function of the dynamic solver, which is loaded only for the trees that need it."""
    return resolve_name(f"analysis.methods.dynamic:{name}")
