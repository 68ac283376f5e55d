"""The costs and times that decisions go by, with a default wherever one is missing and a sentence that names it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from analysis.methods.evidence import Estimates
from analysis.methods.evidence.costs import PLANNED_SHARE, EventCosts, Mean, event_costs
from analysis.methods.evidence.defects import DEFAULT_CATCH, Defect, catch_of
from analysis.methods.evidence.history import UNTESTED_DAYS
from analysis.methods.evidence.warning_times import MEDIAN_DAYS, SUDDEN_SHARE
from analysis.methods.study import Floats
from equipment.common.formatting import figure, percent

STAND_IN_TOP_COST, STAND_IN_DOWN_COST = 1000.0, 100.0
DEFAULT_HOURS = 1.0


@dataclass(frozen=True)
class Terms:
    costs: list[EventCosts]  # by event
    catch: Floats  # by event, as are the next two
    task_hours: Floats
    task_cost: Floats
    top_cost: Floats  # C, by asset
    down_cost: Floats  # D, by asset
    stand_ins: dict[str, float]  # those of `top_cost` and `down_cost` that are round figures and nobody's

    @property
    def failure_cost(self) -> Floats:
        """(3, events), as are the next two."""
        return np.transpose([each.failure_cost.ends for each in self.costs])

    @property
    def planned_cost(self) -> Floats:
        return np.transpose([each.planned_cost.ends for each in self.costs])

    @property
    def repair_hours(self) -> Floats:
        return np.transpose([each.repair_hours.ends for each in self.costs])


def terms_of(estimates: Estimates) -> Terms:
    """For all of the snapshot's assets. A stand-in is used only where nothing else would give a fault a price."""
    snapshot = estimates.fleet.snapshot
    events, costs = [each.event for each in estimates.by_event], event_costs(estimates.fleet)
    top_cost = _filled([asset.top_cost for asset in snapshot.assets], snapshot.tree.top_cost)
    down_cost = _filled([asset.down_cost for asset in snapshot.assets], snapshot.tree.down_cost)
    stand_ins: dict[str, float] = {}
    if top_cost is None and down_cost is None and any(each.repair_hours.recorded for each in costs):
        stand_ins["down_cost"] = STAND_IN_DOWN_COST
    elif top_cost is None and not (down_cost and any(down_cost)):
        costs = _all_priced(costs)
        if not any(each.failure_cost.ends[2] for each in costs):
            stand_ins["top_cost"] = STAND_IN_TOP_COST
    hours = [DEFAULT_HOURS if event.task_hours is None else event.task_hours for event in events]
    labour = [each * snapshot.settings.labour_rate for each in hours]
    return Terms(
        costs=costs,
        catch=np.array([catch_of(each) for each in estimates.by_event]),
        task_hours=np.array(hours, dtype=float),
        task_cost=np.array(
            [own if e.task_cost is None else e.task_cost for e, own in zip(events, labour, strict=True)]
        ),
        top_cost=np.array(top_cost or [stand_ins.get("top_cost", 0.0)] * len(snapshot.assets), dtype=float),
        down_cost=np.array(down_cost or [stand_ins.get("down_cost", 0.0)] * len(snapshot.assets), dtype=float),
        stand_ins=stand_ins,
    )


def _filled(own: Sequence[float | None], of_the_model: float | None) -> list[float] | None:
    """An asset with no figure takes the model's, or else the median of the other assets'."""
    stated = [value for value in own if value is not None]
    if of_the_model is None and not stated:
        return None
    usual = median(stated) if of_the_model is None else of_the_model
    return [usual if value is None else value for value in own]


def _all_priced(costs: list[EventCosts]) -> list[EventCosts]:
    """Where repairs are all that costs anything, a fault with no price would look harmless: it takes the others'."""
    priced = [each.failure_cost.ends for each in costs if each.failure_cost.source != "default"]
    if not priced:
        return costs
    usual = Mean(np.array([np.min(priced), np.mean(priced, axis=0)[1], np.max(priced)]), "type", None, 0)
    planned = Mean(PLANNED_SHARE * usual.ends, "default", None, 0)

    def filled(own: EventCosts) -> EventCosts:
        if own.failure_cost.source != "default":
            return own
        return EventCosts(
            usual, planned if own.planned_cost.source == "default" else own.planned_cost, own.repair_hours
        )

    return [filled(each) for each in costs]


def defaults_used(estimates: Estimates, terms: Terms, defects: Sequence[Defect]) -> Iterator[str]:
    snapshot, events = estimates.fleet.snapshot, [each.event for each in estimates.by_event]

    def faults(which: Sequence[object]) -> str:
        count = sum(map(bool, which))
        if count == len(events):
            return "any fault"
        return f"{count:,} of the {len(events):,} faults" if count else ""

    yield from _breakdown_defaults(estimates, terms)
    if some := faults([d.warning and d.warning.source == "default" and not d.is_learned for d in defects]):
        yield (
            f"No warning time is known for {some}. There is taken to be a {percent(SUDDEN_SHARE)} chance that such a "
            f"fault is sudden, and otherwise that it can be found about {MEDIAN_DAYS:g} days before it fails."
        )
    if some := faults([each.failure_cost.source == "type" for each in terms.costs]):
        yield f"No cost of a repair is known for {some}, so the mean of this type's repairs is taken."
    if some := faults([each.failure_cost.source == "default" for each in terms.costs]):
        yield f"No cost of a repair is known for {some}, so only the breakdown counts."
    if some := faults([each.planned_cost.source == "default" and each.planned_cost.ends[1] for each in terms.costs]):
        yield f"No cost of mending in time is known for {some}, so {percent(PLANNED_SHARE)} of a repair's is taken."
    if some := faults([each.repair_hours.source == "type" for each in terms.costs]):
        yield f"No repair time is known for {some}, so the mean downtime of this type is taken."
    if some := faults([each.repair_hours.source == "default" and each.repair_hours.ends[1] for each in terms.costs]):
        yield f"No repair time is known for {some}, so {figure(snapshot.settings.mission_hours / 2)} hours are taken."
    if some := faults([event.catch is None and not event.hidden for event in events]):
        yield f"No chance that a look finds the defect is known for {some}, so {percent(DEFAULT_CATCH)} is taken."
    if some := faults([event.task_hours is None for event in events]):
        yield f"No time for the inspection is known for {some}, so {DEFAULT_HOURS:g} hour is taken."
    if some := faults([event.task_cost is None and not snapshot.settings.labour_rate for event in events]):
        yield f"No cost of the inspection is known for {some}, so it counts as free."
    if count := sum(int(each.history.since_test_is_guess.sum()) for each in estimates.by_event):
        yield (
            f"For {count:,} hidden parts neither a test nor a date in service is on record. They are taken to be "
            f"untested for half their test interval, or else for {UNTESTED_DAYS} days."
        )


def _breakdown_defaults(estimates: Estimates, terms: Terms) -> Iterator[str]:
    snapshot = estimates.fleet.snapshot
    for field, what in (("top_cost", "a breakdown"), ("down_cost", "an hour of breakdown")):
        lacking = [getattr(asset, field) is None for asset in snapshot.assets]
        if getattr(snapshot.tree, field) is not None or not any(lacking):
            continue
        which = "all assets" if all(lacking) else f"{sum(lacking):,} of {len(lacking):,} assets"
        taken = getattr(terms, field)[lacking.index(True)]
        yield f"The cost of {what} is missing for {which}, so {figure(taken)} is taken."
