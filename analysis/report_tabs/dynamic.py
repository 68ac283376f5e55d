"""A run's tab on a tree's modules: how they are found, and in a dynamic tree how each was solved."""

from typing import Any

from django.http import HttpRequest

from analysis.methods.modular.steps import MOST_NODES
from analysis.methods.results.dynamic import Module
from analysis.models import Run
from analysis.report_tabs.modular import modular_steps
from analysis.report_tabs.section import Section
from analysis.report_tabs.state_diagram import state_diagram
from equipment.templatetags.weaklink import interval
from equipment.trees import Tree
from equipment.trees.drawing import Mark

METHODS = {"markov": "Markov chain", "simulation": "Simulation", "bdd": "Decision diagram"}
SIZED_IN = {"markov": "state", "simulation": "run", "bdd": "input"}
JOINED_BY = {"and": " AND ", "or": " OR ", "spare": ", backed up by "}
CHAINS_DRAWN = 12


def _context(request: HttpRequest, run: Run) -> dict[str, Any]:
    tree, gates = run.tree, run.result["gates"]
    modules = [_described(module, tree) for module in run.result.get("modules", [])]
    scale = max((module["probability"][1] for module in modules if module["probability"]), default=0)
    marks = {}
    for module in reversed(modules):
        for name in module["nodes"]:
            pair = gates[name]["probability"] if name in gates else None
            caption = f"{module['how']}, {module['size']}" + (f": {interval(pair)}" if pair else "")
            marks[name] = Mark(min(pair[1] / scale, 1) if pair and scale else None, caption)
    small = [module for module in modules if module.get("chain")][:CHAINS_DRAWN]
    return {
        "steps": modular_steps(run),
        "most_nodes": MOST_NODES,
        "modules": modules,
        "scale": scale,
        "marks": marks,
        "chains": [(module, state_diagram(module["chain"], tree)) for module in small],
    }


def _described(module: Module, tree: Tree) -> dict[str, Any]:
    size = {"markov": module.get("states"), "simulation": module.get("samples"), "bdd": module.get("inputs")}[
        module["method"]
    ]
    joined_by = JOINED_BY.get(module.get("joined_by") or "", "; ")
    return {
        **module,
        "title": joined_by.join(map(tree.label, module["nodes"])) or "Part of a gate",
        "how": METHODS[module["method"]],
        "size": f"{size or 0:,} {SIZED_IN[module['method']]}{'s' * (size != 1)}",
    }


SECTIONS = [Section("modules", "Modules", ("modules", "gates"), _context)]
