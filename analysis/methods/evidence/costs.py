"""What a failure costs, what a planned repair costs and how long a repair takes, from the orders of each event.

They are means, since cost is a sum. An event with n incidents that total T gets (T + k m) / (n + k), where m is the
type's mean. The weight k is the credibility constant of Buhlmann (1967): large where single orders scatter widely, and
small where events differ more than the orders of one event do.
"""

from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from analysis.methods.evidence.history import FleetHistory
from analysis.methods.evidence.rows import FAILURE, REPLACEMENT, merged
from analysis.methods.evidence.sources import ends_of
from analysis.methods.snapshot import Opinion
from analysis.methods.study import Floats
from equipment.trees import Quantity

PLANNED_SHARE = 0.3  # of the cost of a failure
MOST_WEIGHT = 3.0  # orders
Origin = Literal["stated", "experts", "records", "type", "default"]


class Mean(NamedTuple):
    ends: Floats  # low, central and high
    source: Origin
    recorded: float | None  # the plain mean of the event's own incidents
    incidents: int


class EventCosts(NamedTuple):
    failure_cost: Mean
    planned_cost: Mean
    repair_hours: Mean


class Usual(NamedTuple):
    """What all of a type's incidents say of one column."""

    mean: float  # 0 where none has a value
    scatter: float  # the squared coefficient of variation within an event
    weight: float


def usual(values: Floats, events: np.ndarray) -> Usual:
    given = ~np.isnan(values)
    values, (_, groups) = values[given], np.unique(events[given], return_inverse=True)
    if not values.sum() > 0:
        return Usual(0.0, 1.0, MOST_WEIGHT)
    counts = np.bincount(groups)
    means = np.bincount(groups, values) / counts
    priced = means[groups] > 0
    # Each estimate starts from two degrees of freedom at 1, so that a handful of orders cannot make it certain.
    squares = ((values[priced] / means[groups][priced] - 1) ** 2).sum()
    scatter = (squares + 2) / (priced.sum() - (means > 0).sum() + 2)
    between = (np.maximum((means / values.mean() - 1) ** 2 - scatter / counts, 0).sum() + 2) / (len(means) + 1)
    return Usual(float(values.mean()), float(scatter), float(min(scatter * (1 + 1 / between), MOST_WEIGHT)))


def event_costs(fleet: FleetHistory) -> list[EventCosts]:
    """For each of the tree's causes. A stated value overrules the records, and the experts stand in for the type."""
    snapshot = fleet.snapshot
    work = merged(fleet.rows[fleet.rows["kind"] <= REPLACEMENT], snapshot.settings.incident_gap_hours)
    hidden = [number for number, name in enumerate(snapshot.tree.causes) if snapshot.tree.events[name].hidden]
    # A hidden part that a test finds has failed all the same.
    is_failure = (work["kind"] == FAILURE) & (~work["found"] | np.isin(work["event"], hidden))
    failures, planned = work[is_failure], work[~is_failure]
    cost, downtime = (usual(failures[column], failures["event"]) for column in ("cost", "downtime"))
    reach = float(special.ndtri((1 + snapshot.settings.confidence) / 2))
    found = []
    for number, name in enumerate(snapshot.tree.causes):
        event, asked = snapshot.tree.events[name], snapshot.answers.get(name, {})
        own, mended = failures[failures["event"] == number], planned[planned["event"] == number]
        failure = _mean(event.failure_cost, asked.get("failure_cost"), own["cost"], cost, np.zeros(3), reach)
        prices = _comparable(mended, failure.ends[1])
        like_failures = cost._replace(mean=0.0, weight=cost.weight * bool(failure.ends[1]))
        share = PLANNED_SHARE * failure.ends
        plan = _mean(event.planned_cost, asked.get("planned_cost"), prices, like_failures, share, reach)
        otherwise = np.full(3, 0 if event.hidden else snapshot.settings.mission_hours / 2)
        repair = _mean(event.repair_hours, asked.get("repair_hours"), own["downtime"], downtime, otherwise, reach)
        found.append(EventCosts(failure, plan, repair))
    return found


def _comparable(mended: np.ndarray, failure_cost: float) -> Floats:
    """Replacements that cost more than a failure does are overhauls, and say nothing of mending one defect."""
    mended = mended[~np.isnan(mended["cost"])]
    replaced = mended["cost"][~mended["found"]]
    are_overhauls = len(replaced) > 0 and replaced.mean() > failure_cost
    return mended["cost"][mended["found"] | (not are_overhauls)]


def _mean(
    stated: Quantity | None, opinion: Opinion | None, own: Floats, type: Usual, default: Floats, reach: float
) -> Mean:
    own = own[~np.isnan(own)]
    recorded = float(own.mean()) if len(own) else None
    if stated is not None:
        return Mean(ends_of(stated), "stated", recorded, len(own))
    if not own.any() and not type.mean:  # a column of zeros was never filled in
        own = own[:0]
    if opinion and not len(own):
        return Mean(ends_of(opinion.widened), "experts", recorded, 0)
    if not len(own) and not type.mean:
        return Mean(default, "default", recorded, 0)
    centre, weight = (opinion.pooled.central, MOST_WEIGHT) if opinion else (type.mean or default[1], type.weight)
    mean = max(own.sum() + weight * centre, 0) / (len(own) + weight)
    spread = reach * np.sqrt(np.log1p(type.scatter / (len(own) + weight)))
    return Mean(mean * np.exp([-spread, 0, spread]), "records" if len(own) else "type", recorded, len(own))
