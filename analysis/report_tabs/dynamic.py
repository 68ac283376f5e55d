"""A run's tab on a dynamic tree: its mean time to failure, and how each of its modules was solved."""

from typing import Any

from django.http import HttpRequest

from analysis.models import Run
from analysis.report_tabs.section import Section
from analysis.report_tabs.state_diagram import state_diagram
from equipment.templatetags.weaklink import interval
from equipment.trees import Tree
from equipment.trees.drawing import Mark

METHODS = {"markov": "Markov chain", "simulation": "Simulation", "bdd": "Decision diagram"}
SIZES = {"markov": ("states", "state"), "simulation": ("samples", "run"), "bdd": ("inputs", "input")}
JOINED_BY = {"and": " AND ", "or": " OR ", "spare": ", backed up by "}
CHAINS_DRAWN = 12


def _context(request: HttpRequest, run: Run) -> dict[str, Any]:
    tree, gates = run.tree, run.result["gates"]
    modules = [_described(module, tree) for module in run.result["modules"]]
    scale = max((module["probability"][1] for module in modules if module["probability"]), default=0)
    marks = {}
    for module in reversed(modules):
        for name in module["nodes"]:
            pair = gates.get(name, {}).get("probability")
            caption = f"{module['how']}, {module['size']}" + (f": {interval(pair)}" if pair else "")
            marks[name] = Mark(min(pair[1] / scale, 1) if pair and scale else None, caption)
    small = [module for module in modules if module.get("chain")][:CHAINS_DRAWN]
    return {
        "modules": modules,
        "scale": scale,
        "marks": marks,
        "chains": [(module, state_diagram(module["chain"], tree)) for module in small],
    }


def _described(module: dict[str, Any], tree: Tree) -> dict[str, Any]:
    key, thing = SIZES[module["method"]]
    joined_by = JOINED_BY.get(module.get("joined_by", ""), "; ")
    return {
        **module,
        "title": joined_by.join(map(tree.label, module["nodes"])) or "Part of a gate",
        "how": METHODS[module["method"]],
        "size": f"{module[key] or 0:,} {thing}{'s' * (module[key] != 1)}",
    }


SECTIONS = [Section("modules", "Modules", ("modules",), _context)]
