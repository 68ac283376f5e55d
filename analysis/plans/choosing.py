"""The background job that fits a plan to its hours."""

import json
from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cache, cached_property, partial

import numpy as np
from django.db import transaction

from analysis.methods.decisions.budget import Candidate, Chooser, Worth, within
from analysis.methods.decisions.fleet import FleetModel
from analysis.methods.decisions.lines import Advice
from analysis.methods.decisions.overlap import Overlap
from analysis.methods.evidence import estimate_events, study_of
from analysis.methods.study import Floats
from analysis.models import Plan, PlanItem, Run
from analysis.plans.planning import covered, listing, safety_checks
from equipment.trees import GateType

CURVE_POINTS = 300


def choose(plan: Plan) -> None:
    plan.report(0.1, "Weighing the items")
    form = listing(plan)
    decided = {each.item_id: each for each in plan.items.exclude(decision=PlanItem.Decision.CHOSEN)}
    dropped = {pk for pk, each in decided.items() if each.decision == PlanItem.Decision.DROPPED}
    scored = form.items.exclude(run__in=form.unscored).exclude(advice__in=[Advice.SUDDEN, Advice.REPAIR])
    worthwhile = set(scored.filter(score__gt=0).order_by().values_list("pk", flat=True))  # type: ignore[misc]
    due = [pk for pk in safety_checks(form) if pk not in decided]
    offered = (worthwhile - covered(form) | decided.keys() | set(due)) - dropped
    candidates: list[Candidate] = []
    worths: dict[Hashable, Worth] = {}
    for run in form.runs:
        on_run = _RunWorth(run, form.ranking)
        candidates += [candidate for candidate in on_run.candidates if candidate.key in offered]
        worths |= dict(on_run.worths())
    plan.report(0.4, "Choosing")
    chooser = Chooser(candidates, worths)
    by_key = {candidate.key: candidate for candidate in candidates}
    by_hand = [candidate for candidate in candidates if candidate.key in decided]
    checks = [by_key[pk] for pk in due]
    picks = chooser.choose(plan.hours, within(plan.hours, by_hand, checks))
    curve = chooser.curve(2 * plan.hours, within(2 * plan.hours, by_hand, checks))
    with transaction.atomic():
        plan.finish(curve=json.dumps(curve[:: len(curve) // CURVE_POINTS + 1]))
        plan.items.filter(decision=PlanItem.Decision.CHOSEN).delete()
        items = [decided.get(candidate.key) or PlanItem(plan=plan, item_id=candidate.key) for candidate, _ in picks]
        for position, (item, pick) in enumerate(zip(items, picks, strict=True), start=1):
            item.position, item.gain = position, pick.gain
        PlanItem.objects.bulk_update([item for item in items if item.pk], ["position", "gain"])
        PlanItem.objects.bulk_create([item for item in items if not item.pk])


class _RunWorth:
    """One run's items as candidates. The run's model is built again only once an item of it is picked."""

    def __init__(self, run: Run, score: str) -> None:
        has_redundancy = any(gate.type is not GateType.OR for gate in run.tree.gates.values())
        has_savings = score == "loss" and "stake" in run.summary["scores"]
        self._run, self._shares_benefit = run, has_savings and has_redundancy
        rows = {name: row for row, name in enumerate(run.tree.causes)}
        self._scores: dict[int, Floats] = defaultdict(lambda: np.zeros(len(rows)))
        self.candidates: list[Candidate] = []
        for pk, asset, name, hours, value in run.items.values_list("pk", "asset", "name", "hours", score):
            self._scores[asset][rows[name]] = value or 0
            self.candidates.append(Candidate(pk, asset, rows[name], hours))
        self._overlap = cache(self._build_overlap)

    def worths(self) -> Iterator[tuple[Hashable, Worth]]:
        return ((asset, partial(self._worth, asset)) for asset in self._scores)

    def _worth(self, asset: int, done: frozenset[int]) -> Floats:
        if done and self._shares_benefit:
            return self._overlap(asset).savings(self._scores[asset], done)
        return self._scores[asset] * ~np.isin(np.arange(len(self._scores[asset])), list(done))

    def _build_overlap(self, asset: int) -> Overlap:
        return Overlap(self._model, [each.id for each in self._model.assets].index(asset))

    @cached_property
    def _model(self) -> FleetModel:
        estimates = estimate_events(self._run.snapshot)
        return FleetModel(self._run.snapshot, estimates, study_of(self._run.snapshot, estimates))
