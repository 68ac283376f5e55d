"""The modular method step by step, for the Modules tab of a static or dynamic tree."""

from string import ascii_uppercase
from typing import Any

from analysis.methods.modular.simplifying import MOST_INPUTS
from analysis.methods.modular.steps import Solved, steps_of
from analysis.models import Run
from analysis.report_tabs.decision_diagram import decision_drawing
from equipment.trees import Tree
from equipment.trees.drawing import Mark

DIAGRAMS_DRAWN = 8
MOST_PATHS = 24


def modular_steps(run: Run) -> dict[str, Any] | None:
    steps = steps_of(run.tree, {name: gate["probability"] for name, gate in run.result["gates"].items()})
    if steps is None:
        return None
    tree = steps.simplified.tree
    kinds = {
        name: "order matters" if name in steps.timed else "static"
        for name, visit in steps.visits.items()
        if visit.is_module
    }
    small = [module for module in steps.solved if len(module.paths) <= MOST_PATHS][:DIAGRAMS_DRAWN]
    return {
        "tree": tree,
        "changes": steps.simplified.steps,
        "most_inputs": MOST_INPUTS,
        "marks": {name: Mark(None, f"Module, {kind}") for name, kind in kinds.items()},
        "visits": [
            (tree.label(name), visit, f"Yes, {kinds[name]}" if name in kinds else "No")
            for name, visit in steps.visits.items()
        ],
        "walk": [tree.label(name) for name in steps.walk],
        "diagrams": [_shown(tree, module) for module in small],
        "undrawn": len(kinds) - len(steps.timed) - len(small),
    }


def _shown(tree: Tree, module: Solved) -> dict[str, Any]:
    letters = dict(zip(module.variables, ascii_uppercase, strict=False))

    def written(path: dict[str, bool]) -> str:
        return " ".join(letters[name] + "′" * (not happened) for name, happened in path.items()) or "Always"

    return {
        "label": tree.label(module.name),
        "drawn": decision_drawing(module.diagram, letters),
        "variables": [(letters[name], tree.label(name), pair) for name, pair in module.variables.items()],
        "paths": [(written(path), pair) for path, pair in module.paths],
        "total": module.total,
    }
