"""The figures that go with a drawing: a draft's top interval as it is edited, and a run's details on one node."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache

from analysis.methods.analyze import analyze
from analysis.methods.static.cut_sets import containing, cut_sets
from analysis.methods.study import NotApplicableError, Study
from analysis.models import Run
from analysis.report_tabs.drawing import criticalities, probabilities, ts_importances
from equipment.common.access import ENGINEERS, PLANNERS, Request, allow
from equipment.common.errors import InputError
from equipment.common.formatting import plural
from equipment.models import BasicEvent, EquipmentType
from equipment.trees import Tree, TreeKind, find_problems
from equipment.trees.terms import gate_text
from equipment.trees.wording import some
from equipment.types.drafts import open_draft

# The most gates and events that are solved while a page waits. Anything larger is work for a run.
MOST_NODES = {TreeKind.STATIC: 200, TreeKind.FUZZY: 40, TreeKind.DYNAMIC: 20}
CUT_SETS_SHOWN = 5


@allow(ENGINEERS)
@never_cache
def draft_top(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    tree = open_draft(type, request.user).tree
    tree = replace(tree, mission_time=tree.mission_time or type.mission_hours)
    mission = tree.mission_name or "mission"
    context = {"tree": tree, "mission": mission, "missions": plural(mission), **_top(tree)}
    return render(request, "analysis/drawings/draft_top.html", context)


def _top(tree: Tree) -> dict[str, Any]:
    """The top's range from the stated values, or why there is none."""
    if find_problems(tree):
        return {"why_not": "Mend the marked problems first."}
    if not _is_small(tree):
        return {"why_not": "The tree is too large to solve as you type. Publish it and analyse."}
    if lacking := [tree.label(name) for name in tree.causes if not tree.events[name].has_value]:
        return {"why_not": f"It needs a value for {some(lacking)}."}
    try:
        result = analyze(tree, ["ts" if tree.kind is TreeKind.FUZZY else "probability"])
    except InputError as error:
        return {"why_not": str(error)}
    if result["skipped"]:
        return {"why_not": " ".join(result["skipped"].values())}
    if "top" in result:
        return {"range": result["top"]["probability"], "bounds": result["top"]["bounds"]}
    worst = max(result["ts"]["top"], key=float)
    return {"range": result["ts"]["top"][worst], "bounds": result["ts"].get("bounds"), "degree": worst}


def _is_small(tree: Tree) -> bool:
    return len(tree.in_use) <= MOST_NODES[tree.kind]


@allow(PLANNERS)
def run_node(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.light().finished(), pk=pk)
    tree, name = run.tree, request.GET.get("node", "")
    if name not in tree.parents:
        raise Http404
    gate, evidence = tree.gates.get(name), run.result.get("evidence", {}).get(name)
    chances = probabilities(run)
    context = {
        "run": run,
        "label": tree.label(name),
        "logic": gate and gate_text(gate),
        "in_use": name in tree.in_use,
        "range": chances.get(name),
        "bounds": gate and run.result.get("gates", {}).get(name, run.result.get("ts", {})).get("bounds"),
        "most": max((high for _, high in chances.values()), default=0),
        "missions": plural(run.summary["mission"]),
        "criticality": criticalities(run).get(name),
        "ts": ts_importances(run).get(name),
        "evidence": evidence,
        "event": evidence and BasicEvent.objects.filter(type=run.type_id, key=tree.events[name].id).first(),
        **_cut_sets(run, name),
    }
    return render(request, "analysis/drawings/run_node.html", context)


def _cut_sets(run: Run, name: str) -> dict[str, Any]:
    """A gate's own cut sets, or the top's that hold an event. Where that is too much work, those the run listed."""
    tree, stored = run.tree, run.result.get("cut_sets")
    if tree.kind is not TreeKind.STATIC or name not in tree.in_use:
        return {}
    below = set(tree.bottom_up([name]))
    listed = stored["most_likely"] if stored else []
    scope, count = "listed", None
    sets = [each for each in listed if below.intersection(each["events"])]
    branch = replace(tree, top=name) if name in tree.gates else tree
    with suppress(NotApplicableError, InputError):
        if name == tree.top and stored:
            scope, count, sets = "own", stored["count"], listed
        elif name in tree.gates and _is_small(branch):
            own = cut_sets(Study(branch))["cut_sets"]
            scope, count, sets = "own", own["count"], own["most_likely"]
        elif name in tree.causes and _is_small(tree):
            scope, sets = "holding", containing(Study(tree), name, CUT_SETS_SHOWN)
    return {
        "cut_sets": [([*map(tree.label, each["events"])], each["probability"]) for each in sets[:CUT_SETS_SHOWN]],
        "scope": scope,
        "count": count,
        "listed": len(listed),
        "single_point": bool(stored and name in stored["single_points"]),
    }
