"""The inspection list: every basic event on every asset in service, in order."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from analysis.methods.decisions.lines import Line
from analysis.methods.decisions.loss import DEFAULT_HOURS, LossModel, usual_cost
from analysis.methods.decisions.response import response_of, share
from analysis.methods.decisions.stability import narrowing, rank_stability
from analysis.methods.evidence import Estimates
from analysis.methods.snapshot import AssetFacts, Snapshot
from analysis.methods.study import Floats, NotApplicableError, Result, Study
from equipment.common.formatting import figure

MOST_ITEMS = 1_000_000


class Ranking(NamedTuple):
    lines: list[Line]
    about: dict[str, Any]  # `ranked_by`, `bounds`, `defaults`, `default_cost`, `assets` and `learn_next`


def in_service(snapshot: Snapshot) -> list[int]:
    """The places of the assets that are not retired."""
    today = snapshot.as_of.date()
    return [place for place, asset in enumerate(snapshot.assets) if (asset.in_service_until or today) >= today]


def rank(snapshot: Snapshot, estimates: Estimates, study: Study, result: Result) -> Ranking:
    """Rank by loss avoided at the central estimates, or by AHP weight where most events have no evidence."""
    places = in_service(snapshot)
    assets = [snapshot.assets[place] for place in places]
    shape = (len(estimates.events), len(assets))
    if not 0 < shape[0] * shape[1] <= MOST_ITEMS:
        cause = "no asset is in service" if not assets else f"it would have none, or over {MOST_ITEMS:,} items"
        return _no_list(study, f"There is no inspection list, as {cause}.")
    scores = {key: np.broadcast_to(values[:, None], shape) for key, values in _judged(estimates.events, result).items()}
    about: dict[str, Any] = {"ranked_by": "ahp"}
    try:
        if not estimates.known.any():
            raise NotApplicableError("No event has a stated value, an expert's answer or a record.")
        model = LossModel.of(response_of(study), snapshot, assets)
        scored, about = _by_loss(model, estimates, places, assets, study)
        scores |= scored
        about["defaults"] = list(_defaults(snapshot, assets))
        if all(asset.top_cost is None for asset in snapshot.assets):
            about["default_cost"] = usual_cost(snapshot)
        if "ahp" in scores and estimates.known.mean() < 0.5:
            about["ranked_by"] = "ahp"
            study.warn("Most events have no evidence, so the list goes by the experts' weights and not by loss.")
    except NotApplicableError as reason:
        if "ahp" not in scores:
            return _no_list(study, f"There is no inspection list. {reason}")
    order = _order(scores[about["ranked_by"]])
    scores["failures"] = estimates.failures[:, places]
    return Ranking(list(_lines(snapshot, estimates, assets, scores, order)), about)


def _no_list(study: Study, why: str) -> Ranking:
    study.warn(why)
    return Ranking([], {"ranked_by": None})


def _order(scores: Floats) -> np.ndarray:
    """Flat places from first to last. Single precision makes equal scores tie, and a tie keeps the tree's order."""
    return np.argsort(-scores.ravel().astype(np.float32), kind="stable")


def _judged(events: Sequence[str], result: Result) -> dict[str, Floats]:
    """The scores that are the same on every asset."""
    scores: dict[str, Mapping[str, float | None]] = {}
    if "ahp" in result:
        scores["ahp"] = result["ahp"]["weights"]
    if "ts" in result:
        worst = max(result["ts"]["top"], key=float)
        scores["ts"] = {name: by_degree[worst] for name, by_degree in result["ts"]["importance"].items()}
    return {key: np.array([by_event.get(name) or 0.0 for name in events]) for key, by_event in scores.items()}


def _by_loss(
    model: LossModel, estimates: Estimates, places: list[int], assets: Sequence[AssetFacts], study: Study
) -> tuple[dict[str, Any], dict[str, Any]]:
    low, central, high = (
        values[:, places] for values in (estimates.exposed_low, estimates.exposed_central, estimates.exposed_high)
    )
    loss, losses = model.loss(central), model.loss_range(low, high)
    losses = losses._replace(low=np.minimum(losses.low, loss), high=np.maximum(losses.high, loss))
    criticality, criticalities = model.criticality(central), model.criticality_range(low, high)
    scores = {
        "probability_low": low,
        "probability": central,
        "probability_high": high,
        "loss_low": losses.low,
        "loss": loss,
        "loss_high": losses.high,
        "criticality_low": np.fmin(criticalities.low, criticality),
        "criticality": criticality,
        "criticality_high": np.fmax(criticalities.high, criticality),
        "loss_share": share(loss.clip(min=0), loss.clip(min=0).sum(axis=0)),
        **rank_stability(model, low, high, losses, _order(loss), study.seed)._asdict(),
    }
    top = model.response.top_range(estimates.low[:, places], estimates.high[:, places])
    if likely := [asset.tag for asset, upper in zip(assets, top.high, strict=True) if upper > 0.5]:
        study.warn(
            f"The top event may be more likely than not within one mission on {len(likely):,} of the assets, such as "
            f"{likely[0]}. The list then understates every loss: choose a shorter mission."
        )
    narrowed = zip(estimates.events, narrowing(model, low, central, high).tolist(), strict=True)
    return scores, {
        "ranked_by": "loss",
        "bounds": losses.bounds,
        "assets": [
            {"id": asset.id, "tag": asset.tag, "probability": [least, most], "missions": missions, "cost": cost}
            for asset, least, most, missions, cost in zip(assets, *top[:2], model.missions, model.cost, strict=True)
        ],
        "learn_next": [
            list(pair) for pair in sorted(narrowed, key=lambda pair: -round(pair[1], 9))[:10] if pair[1] > 0
        ],
    }


def _defaults(snapshot: Snapshot, assets: Sequence[AssetFacts]) -> Iterator[str]:
    events = [snapshot.tree.events[name] for name in snapshot.tree.causes]

    def some(count: int, total: int, things: str) -> str:
        return f"all {things}" if count == total else f"{count:,} of {total:,} {things}"

    if count := sum(asset.top_cost is None for asset in assets):
        cost = figure(usual_cost(snapshot))
        yield f"The cost of a breakdown is missing for {some(count, len(assets), 'assets')}, so {cost} is taken."
    if count := sum(event.task_hours is None for event in events):
        yield f"The hours are missing for {some(count, len(events), 'tasks')}, so {DEFAULT_HOURS:g} hour is taken."
    if count := sum(event.catch is None for event in events):
        yield (
            f"For {some(count, len(events), 'tasks')} an inspection is taken to catch every such fault, "
            "so the loss is the most that it could avoid."
        )


def _lines(
    snapshot: Snapshot, estimates: Estimates, assets: Sequence[AssetFacts], scores: Mapping[str, Any], order: np.ndarray
) -> Iterator[Line]:
    tree = snapshot.tree
    rows = zip(*(values.ravel()[order].tolist() for values in scores.values()), strict=True)
    for number, (place, row) in enumerate(zip(order.tolist(), rows, strict=True), start=1):
        index, asset = place // len(assets), assets[place % len(assets)]
        name = estimates.events[index]
        event = tree.events[name]
        hours = DEFAULT_HOURS if event.task_hours is None else float(event.task_hours)
        about = (name, tree.label(name), event.task, hours, event.hidden, estimates.source[index])
        yield Line(number, asset.id, asset.tag, asset.location, *about, **dict(zip(scores, row, strict=True)))
