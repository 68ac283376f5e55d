"""What to do about each item, and what a run has to say about the inputs behind that."""

from collections.abc import Iterator

import numpy as np

from analysis.methods.decisions.fleet import FleetModel
from analysis.methods.decisions.lines import Advice
from analysis.methods.evidence import Estimates
from analysis.methods.evidence.costs import Mean
from analysis.methods.evidence.cycles import Outcome, Start
from analysis.methods.evidence.defects import Defect
from analysis.methods.evidence.event import EventEstimate
from analysis.methods.life.weibull import Flags
from analysis.methods.results.inspection import EventTerms, Price, WarningTime
from equipment.common.formatting import figure
from equipment.trees import Event
from equipment.trees.wording import some

SURELY, SHORT_DAYS = 0.9, 2.0  # findings show a fault to be sudden where it so surely warns for no longer
NEARLY_DUE = 0.9  # of an interval


def advise(model: FleetModel, estimates: Estimates) -> np.ndarray:
    """(events, assets). The first that applies stands."""
    events = estimates.by_event
    is_sudden = [
        _is_sudden(defect) or not catch for defect, catch in zip(model.defects, model.terms.catch, strict=True)
    ]
    applies = {
        Advice.REPAIR: model.is_open,
        Advice.SUDDEN: np.array(is_sudden)[:, None],
        Advice.SAFETY: np.array([_is_due(each)[model.places] & each.event.safety for each in events]),
        Advice.FIND_OUT: ~estimates.known[:, None],
        Advice.INSPECT: model.central.saving > 0,
    }
    return np.select(list(applies.values()), [each.value for each in applies], Advice.NOT_WORTH.value)


def advise_without_figures(event: Event) -> str:
    """For a list that goes by the experts' comparisons alone."""
    if not event.hidden and event.warning_hours and not event.warning_hours.high:
        return Advice.SUDDEN.value
    return (Advice.SAFETY if event.safety else Advice.FIND_OUT).value


def _is_sudden(defect: Defect) -> bool:
    if defect.warning is None:
        return False
    if defect.warning.source == "default":
        return bool(defect.weights[defect.warning.grid <= SHORT_DAYS].sum() >= SURELY)
    return not defect.warning.grid.any()


def _is_due(estimate: EventEstimate) -> Flags:
    """By asset: the stated interval has all but passed, or with none a horizon has, or nobody has ever looked."""
    fleet, cycles = estimate.fleet, estimate.history.cycles
    interval = estimate.event.inspect_every or fleet.pace * fleet.snapshot.settings.horizon_days
    never = (cycles.start[cycles.present] == Start.UNKNOWN) & (cycles.length[cycles.present] == 1)
    return (never | (estimate.history.since_test >= NEARLY_DUE * interval)) & (fleet.horizon_hours > 0)


def event_terms(model: FleetModel, estimates: Estimates) -> dict[str, EventTerms]:
    terms = model.terms
    return {
        estimate.name: {
            "warning": _warning_time(model, model.defects[row], estimate),
            "failure_cost": _price(terms.costs[row].failure_cost),
            "planned_cost": _price(terms.costs[row].planned_cost),
            "repair_hours": _price(terms.costs[row].repair_hours),
            "catch": float(terms.catch[row]),
            "task_cost": float(terms.task_cost[row]),
        }
        for row, estimate in enumerate(estimates.by_event)
    }


def _price(mean: Mean) -> Price:
    return {"in_use": mean.ends.tolist(), "source": mean.source, "recorded": mean.recorded, "incidents": mean.incidents}


def _warning_time(model: FleetModel, defect: Defect, estimate: EventEstimate) -> WarningTime | None:
    if defect.warning is None:
        return None
    warns, cycles = defect.warning.grid > 0, estimate.history.cycles
    ends = [0.0, 0.0, 0.0]
    if defect.weights[warns].any():
        days = np.median(1 / defect.rates.ending / np.maximum(model.pace, 1e-9), axis=1)[warns]
        weights = defect.weights[warns] / defect.weights[warns].sum()
        ends = np.quantile(days, [0.05, 0.5, 0.95], weights=weights, method="inverted_cdf").tolist()
    return {
        "source": defect.warning.source,
        "learned": defect.is_learned,
        "sudden": float(defect.weights[~warns].sum()),
        "days": ends,
        "passed": cycles.count(Outcome.PASSED),
        "found": cycles.count(Outcome.FOUND),
        "failed": cycles.count(Outcome.FAILED),
        "grid": defect.warning.grid.tolist(),
        "weights": defect.weights.tolist(),
    }


def cautions(model: FleetModel, estimates: Estimates) -> Iterator[str]:
    label, events = estimates.fleet.snapshot.tree.label, estimates.by_event
    said = [(row, each) for row, each in enumerate(events) if each.event.warning_hours and not each.event.hidden]
    hours = {row: each.event.warning_hours.central for row, each in said if each.event.warning_hours}
    if names := [label(each.name) for row, each in said if not hours[row] and each.history.cycles.count(Outcome.FOUND)]:
        yield f"{some(names)}: Inspections have found this fault, though it is stated to give no warning."
    if names := [label(each.name) for row, each in said if hours[row] * np.median(model.rate[1, row]) >= 1]:
        yield f"{some(names)}: It fails more often than its stated warning time allows, so that time is shortened."
    latent = model.mission.alone | model.mission.jointly
    if latent.any() and model.knock_on.has_down_cost.any() and not model.knock_on.goes_by_mission:
        names = [label(events[row].name) for row in np.flatnonzero(latent).tolist()]
        yield (
            f"{some(names)}: Hidden faults alone cause a breakdown here, so each hour that they go unseen is priced as "
            f"an hour of breakdown ({figure(model.knock_on.down_cost.max())}). If such a part matters only when it is "
            "called on, put it under an AND gate with what calls on it."
        )
