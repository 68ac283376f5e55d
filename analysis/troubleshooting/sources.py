"""The tree and the probabilities that troubleshooting and diagnosis go by."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from analysis.methods.events import event_central
from analysis.methods.fuzzy.troubleshooting import Troubleshooter
from analysis.methods.study import NotApplicableError
from analysis.models import Run
from equipment.models import Asset, Revision
from equipment.trees import Tree, TreeKind
from equipment.trees.formats.json_format import read_json, write_json
from surveys.judgment.hierarchy import weigh_tree
from surveys.results.findings import findings

WITH_NO_VALUES = 0.01  # small, so that one fault at a time is the likely story


class Grounds(NamedTuple):
    troubleshooter: Troubleshooter
    p: dict[str, float]  # each cause's probability of failing to any degree
    run: Run | None  # where any of them come from one
    is_own: bool  # that run knew this asset
    guessed: list[str]  # the causes that have no evidence
    by_weight: bool = False  # AHP weights stand in for all the probabilities


def newest_run(revision: Revision) -> Run | None:
    """The type's newest finished run, if it had any probabilities."""
    run = Run.objects.light().finished().filter(type=revision.type_id).order_by("-sequence").first()
    return run if run and "loss" in run.summary["scores"] else None


def typical_tree(revision: Revision, run: Run | None) -> Tree:
    """The revision's tree, with the run's values for a typical asset if the run was of that revision."""
    if run and run.revision_id == revision.pk:
        return run.tree
    return replace(revision.tree, mission_time=revision.mission_hours)


def grounds_for(asset: Asset, revision: Revision) -> Grounds:
    """Raises NotApplicableError if the tree cannot be solved within a request."""
    run = newest_run(revision)
    items = list(run.items.filter(asset=asset).values_list("event__key", "probability", "source")) if run else []
    own = {key: chance for key, chance, _ in items}
    assumed = {key for key, _, source in items if source == "none"}
    # Reading a run's whole result is slow, and adds nothing to an asset's own figures but the shares of the degrees.
    tree = typical_tree(revision, None if own and revision.tree.kind is not TreeKind.FUZZY else run)
    troubleshooter = _compiled(write_json(tree))
    if isinstance(troubleshooter, str):
        raise NotApplicableError(troubleshooter)
    p = {}
    for name in tree.causes:
        event = tree.events[name]
        if (chance := own.get(event.id)) is not None:
            p[name] = chance
        elif event.degrees:
            p[name] = min(sum(value.central for value in event.degrees.values()), 1)
        elif event.has_value:
            p[name] = event_central(event, tree.mission_time)
    guessed = [name for name in tree.causes if name not in p or tree.events[name].id in assumed]
    used = run if run and (own or run.revision_id == revision.pk) else None
    # As on the inspection list, the experts' weights decide where most parts have no evidence.
    is_thin = 2 * len(guessed) > len(tree.causes) or (used and used.summary["ranked_by"] == "ahp")
    if is_thin and (hierarchy := weigh_tree(findings(revision).tree)).judged:
        p = {name: WITH_NO_VALUES * hierarchy.weights[name] for name in tree.causes}
        return Grounds(troubleshooter, p, None, False, [], by_weight=True)
    # The list's guess at a hidden part grows with the time since its test, and would put it before all else.
    likeliest = max((p[name] for name in p if name not in guessed), default=0) or WITH_NO_VALUES
    p |= {name: min(p.get(name, likeliest), likeliest) for name in guessed}
    return Grounds(troubleshooter, p, used, bool(own), guessed)


@lru_cache(maxsize=8)
def _compiled(document: str) -> Troubleshooter | str:
    try:
        return Troubleshooter(read_json(document))
    except NotApplicableError as reason:
        return str(reason)
