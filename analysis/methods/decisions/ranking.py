"""The inspection list: every basic event on every asset in service, in order."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from analysis.methods.decisions.advice import advise, advise_without_figures, cautions, event_terms
from analysis.methods.decisions.fleet import FleetModel, in_service
from analysis.methods.decisions.lines import Advice, Line
from analysis.methods.decisions.prices import down_and_failing
from analysis.methods.decisions.response import share
from analysis.methods.decisions.stability import spread, value_of_information
from analysis.methods.decisions.terms import DEFAULT_HOURS, defaults_used
from analysis.methods.evidence import Estimates
from analysis.methods.evidence.rows import Indices
from analysis.methods.results.common import Bounds
from analysis.methods.results.inspection import Inspection, ListedAsset
from analysis.methods.snapshot import Snapshot
from analysis.methods.study import Floats, NotApplicableError, Result, Study

MOST_ITEMS = 1_000_000
Columns = dict[str, Any]  # fields of `Line`, each shaped (events, assets)


class Ranking(NamedTuple):
    lines: list[Line]
    about: Inspection
    model: FleetModel | None = None  # where the list has figures


class Ordered(NamedTuple):
    columns: Columns
    order: Indices  # flat places from first to last
    ranked_by: Literal["loss", "ahp"]
    model: FleetModel | None


def rank(snapshot: Snapshot, estimates: Estimates, study: Study, result: Result) -> Ranking:
    """The list with its intervals, and what is to be said about it."""
    try:
        columns, order, ranked_by, model = put_in_order(snapshot, estimates, study, result)
    except NotApplicableError as reason:
        study.warn(f"There is no inspection list. {reason}")
        return Ranking([], {"ranked_by": None})
    about: Inspection = {"ranked_by": ranked_by}
    if model:
        columns |= _criticality(model, estimates) | _intervals(model, estimates, columns)
        about |= _about(model, estimates, study)
        if ranked_by == "ahp":
            study.warn("Most events have no evidence, so the list goes by the experts' weights and not by saving.")
    return Ranking(list(_lines(snapshot, estimates, columns, order)), about, model)


def put_in_order(snapshot: Snapshot, estimates: Estimates, study: Study, result: Result) -> Ordered:
    """By what one inspection today saves, or by AHP weight where most events have no evidence."""
    places = in_service(snapshot)
    shape = (len(estimates.events), len(places))
    if not places:
        raise NotApplicableError("No asset is in service.")
    if not 0 < shape[0] * shape[1] <= MOST_ITEMS:
        raise NotApplicableError(f"It would have no item, or over {MOST_ITEMS:,}.")
    columns = {key: np.broadcast_to(values[:, None], shape) for key, values in _judged(estimates, result).items()}
    columns["failures"] = estimates.failures[:, places]
    try:
        if not estimates.known.any():
            raise NotApplicableError("No event has a stated value, an expert's answer or a record.")
        model = FleetModel(snapshot, estimates, study)
        columns |= _scores(model, estimates)
    except NotApplicableError:
        if "ahp" not in columns:
            raise
        return Ordered(columns, _order(columns["ahp"]), "ahp", None)
    if "ahp" in columns and estimates.known.mean() < 0.5:
        return Ordered(columns, _order(columns["ahp"]), "ahp", model)
    return Ordered(columns, _by_saving(columns, estimates), "loss", model)


def _by_saving(columns: Columns, estimates: Estimates) -> Indices:
    is_known = np.broadcast_to(estimates.known[:, None], columns["loss"].shape)
    return _order(columns["loss"], columns["stake"], is_known)


def _order(*scores: Floats) -> Indices:
    """Flat places from first to last. Single precision makes equal scores tie, and a tie keeps the tree's order."""
    return np.lexsort([-each.ravel().astype(np.float32) for each in reversed(scores)])


def _judged(estimates: Estimates, result: Result) -> dict[str, Floats]:
    """The scores that are the same on every asset."""
    by_name: dict[str, Mapping[str, Any]] = {}
    if "ahp" in result:
        by_name["ahp"] = result["ahp"]["weights"]
    if "ts" in result:
        worst = max(result["ts"]["top"], key=float)
        by_name["ts"] = {name: by_degree[worst] for name, by_degree in result["ts"]["importance"].items()}
    return {key: np.array([own.get(name) or 0.0 for name in estimates.events]) for key, own in by_name.items()}


def _scores(model: FleetModel, estimates: Estimates) -> Columns:
    """What the list ranks by. A guess at an event with no evidence counts for nothing, and shows in its interval."""
    worth, advice, known = model.central, advise(model, estimates), estimates.known[:, None]
    case, stake = model.case(), worth.stake * known
    failing = np.where(model.hidden[:, None], case.rate, down_and_failing(case.rate, case.repair_hours)[1])
    return {
        "loss": worth.saving.clip(min=0) * known * (advice != Advice.SUDDEN),
        "stake": stake,
        "loss_share": share(stake, stake.sum(axis=0)),
        "advice": advice,
        "expected_failures": failing * model.horizon_hours,
        "defect_chance": worth.chance,
        "finding_saves": worth.finding_saves,
    }


def _intervals(model: FleetModel, estimates: Estimates, columns: Columns) -> Columns:
    """Each is stretched to hold its mean, which a skewed spread can leave outside."""
    can_help, settings = columns["advice"] != Advice.SUDDEN, estimates.fleet.snapshot.settings
    order = _by_saving(columns, estimates)
    found = spread(model, can_help & estimates.known[:, None], order, settings.confidence, settings.seed)
    stake_high = np.maximum(found.stake_high, columns["stake"])
    return found._replace(
        loss_low=np.minimum(found.loss_low, columns["loss"]),
        loss_high=np.clip(found.loss_high * can_help, columns["loss"], stake_high),
        stake_low=np.minimum(found.stake_low, columns["stake"]),
        stake_high=stake_high,
    )._asdict()


def _criticality(model: FleetModel, estimates: Estimates) -> Columns:
    ends = (estimates.exposed_low, estimates.exposed_central, estimates.exposed_high)
    low, central, high = (values[:, model.places] for values in ends)
    criticality, found = model.mission.criticality(central), model.mission.criticality_range(low, high)
    return {
        "probability_low": low,
        "probability": central,
        "probability_high": high,
        "criticality_low": np.fmin(found.low, criticality),
        "criticality": criticality,
        "criticality_high": np.fmax(found.high, criticality),
    }


def _about(model: FleetModel, estimates: Estimates, study: Study) -> Inspection:
    terms, repeats = model.terms, model.learned.repeats
    for caution in cautions(model, estimates):
        study.warn(caution)
    defaults = list(defaults_used(estimates, terms, model.defects))
    if model.knock_on.goes_by_mission:
        defaults.append("This kind of tree is solved over one mission, so repair times do not enter its redundancy.")
    doubt = zip(estimates.events, value_of_information(model, model.central).tolist(), strict=True)
    about: Inspection = {
        "bounds": Bounds.ESTIMATE,
        "defaults": defaults,
        "stand_ins": terms.stand_ins,
        "asks_for_costs": bool(terms.stand_ins) or not (terms.top_cost.any() or terms.down_cost.any()),
        "assets": _assets(model, estimates, study),
        "learn_next": [list(pair) for pair in sorted(doubt, key=lambda pair: -round(pair[1], 9))[:10] if pair[1] > 0],
        "events": event_terms(model, estimates),
        "repeat_repairs": {"of_usual": repeats[0], "beyond": repeats[1], "proved": model.learned.repeats_are_proved},
    }
    if "top_cost" in terms.stand_ins:
        about["default_cost"] = terms.stand_ins["top_cost"]
    return about


def _assets(model: FleetModel, estimates: Estimates, study: Study) -> list[ListedAsset]:
    top = model.mission.response.top_range(estimates.low[:, model.places], estimates.high[:, model.places])
    if likely := [asset.tag for asset, upper in zip(model.assets, top.high, strict=True) if upper > 0.5]:
        what = "every figure" if model.knock_on.goes_by_mission else "criticality"
        study.warn(
            f"The top event may be more likely than not within one mission on {len(likely):,} of the assets, such as "
            f"{likely[0]}. The list then understates {what}: choose a shorter mission."
        )
    return [
        {
            "id": asset.id,
            "tag": asset.tag,
            "probability": [top.low[place], top.high[place]],
            "missions": model.mission.missions[place],
            "cost": model.knock_on.top_cost[place],
            "down_cost": model.knock_on.down_cost[place],
            "hours": model.horizon_hours[place],
        }
        for place, asset in enumerate(model.assets)
    ]


def _lines(snapshot: Snapshot, estimates: Estimates, columns: Columns, order: Indices) -> Iterator[Line]:
    tree, assets = snapshot.tree, [snapshot.assets[place] for place in in_service(snapshot)]
    events = [tree.events[name] for name in estimates.events]
    by_event: dict[str, Sequence[Any]] = {
        "name": estimates.events,
        "label": [tree.label(name) for name in estimates.events],
        "task": [event.task for event in events],
        "hours": [DEFAULT_HOURS if event.task_hours is None else float(event.task_hours) for event in events],
        "hidden": [event.hidden for event in events],
        "safety": [event.safety for event in events],
        "source": estimates.source,
        "advice": [advise_without_figures(event) for event in events],
    }
    by_asset = {"asset_id": "id", "tag": "tag", "location": "location"}
    rows, places = np.divmod(order, len(assets))
    fields: dict[str, Sequence[Any]] = {
        **{name: [default] * len(order) for name, default in Line._field_defaults.items()},
        **{name: np.array(values, dtype=object)[rows].tolist() for name, values in by_event.items()},
        **{
            name: np.array([getattr(a, own) for a in assets], dtype=object)[places].tolist()
            for name, own in by_asset.items()
        },
        **{name: values.ravel()[order].tolist() for name, values in columns.items()},
        "rank": range(1, len(order) + 1),
    }
    return map(Line, *(fields[name] for name in Line._fields))
