"""The background job that fits a plan to its hours."""

import json
from collections.abc import Hashable, Iterator, Sequence
from functools import cache, partial

import numpy as np
from django.db import transaction

from analysis.methods.decisions.budget import Candidate, Chooser, Worth, worth_on
from analysis.methods.decisions.loss import LossModel
from analysis.methods.decisions.response import response_of
from analysis.methods.study import Floats, Study
from analysis.models import Plan, PlanItem, Run
from analysis.plans.planning import covered, listing

CURVE_POINTS = 300


def choose(plan: Plan) -> None:
    plan.report(0.1, "Weighing the items")
    form = listing(plan)
    decided = {each.item_id: each for each in plan.items.exclude(decision=PlanItem.Decision.CHOSEN)}
    dropped = {pk for pk, each in decided.items() if each.decision == PlanItem.Decision.DROPPED}
    scored = form.items.exclude(run__in=form.unscored).order_by().values_list("pk", flat=True)
    offered = (set(scored) - covered(form) | decided.keys()) - dropped
    candidates: list[Candidate] = []
    worths: dict[Hashable, Worth] = {}
    for run in form.runs:
        on_run = _RunWorth(run, form.ranking)
        candidates += [candidate for candidate in on_run.candidates if candidate.key in offered]
        worths |= dict(on_run.worths())
    plan.report(0.4, "Choosing")
    chooser = Chooser(candidates, worths)
    picks = chooser.choose(plan.hours, [candidate for candidate in candidates if candidate.key in decided])
    curve = chooser.curve(2 * plan.hours)
    with transaction.atomic():
        plan.finish(curve=json.dumps(curve[:: len(curve) // CURVE_POINTS + 1]))
        plan.items.filter(decision=PlanItem.Decision.CHOSEN).delete()
        items = [decided.get(candidate.key) or PlanItem(plan=plan, item_id=candidate.key) for candidate, _ in picks]
        for position, (item, pick) in enumerate(zip(items, picks, strict=True), start=1):
            item.position, item.gain = position, pick.gain
        PlanItem.objects.bulk_update([item for item in items if item.pk], ["position", "gain"])
        PlanItem.objects.bulk_create([item for item in items if not item.pk])


class _RunWorth:
    """One run's items as candidates. An asset's tree is solved again only once something on it is picked."""

    def __init__(self, run: Run, score: str) -> None:
        self._run, self._shares_benefit = run, score == "loss" and "loss" in run.summary["scores"]
        rows = {name: row for row, name in enumerate(run.tree.causes)}
        self._scores: dict[int, Floats] = {}
        self._p: dict[int, Floats] = {}
        self.candidates: list[Candidate] = []
        for pk, asset, name, hours, p, value in run.items.values_list(
            "pk", "asset", "name", "hours", "probability", score
        ):
            if asset not in self._p:
                self._p[asset], self._scores[asset] = np.zeros((2, len(rows)))
            self._p[asset][rows[name]], self._scores[asset][rows[name]] = p or 0, value or 0
            self.candidates.append(Candidate(pk, asset, rows[name], hours))
        self._model = cache(self._build_model)

    def worths(self) -> Iterator[tuple[Hashable, Worth]]:
        return ((asset, partial(self._worth, asset)) for asset in self._p)

    def _worth(self, asset: int, done: frozenset[int]) -> Floats:
        if done and self._shares_benefit:
            model, assets = self._model()
            return worth_on(model.for_assets([assets.index(asset)]), self._p[asset])(done)
        return self._scores[asset] * ~np.isin(np.arange(len(self._p[asset])), list(done))

    def _build_model(self) -> tuple[LossModel, Sequence[int]]:
        snapshot = self._run.snapshot
        response = response_of(Study(self._run.tree, snapshot.settings.seed))
        return LossModel.of(response, snapshot, snapshot.assets), [asset.id for asset in snapshot.assets]
