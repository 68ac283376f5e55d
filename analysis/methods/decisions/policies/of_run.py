"""A run's availability and best policies, from its own evidence and costs."""

import numpy as np

from analysis.methods.decisions.policies.assets import Assets, rough, spread, yearly, yearly_draws
from analysis.methods.decisions.policies.availability import over_time, summary
from analysis.methods.decisions.policies.machine import Machine
from analysis.methods.decisions.policies.policy import advise, report, rounded
from analysis.methods.decisions.policies.stated import limits_of, present_practice
from analysis.methods.results import Result
from analysis.methods.results.common import Bounds
from analysis.methods.results.policies import AssetsAvailability, Availability, Policy
from analysis.methods.study import Study


def availability_and_policy(assets: Assets, study: Study) -> Result:
    """Both are of a typical asset. A tree that is solved over one mission has neither."""
    if assets.model.knock_on.goes_by_mission:
        return {}
    typical, drawn = assets.typical(), assets.scenarios(typical=True)
    return {"availability": _availability(assets, typical, drawn), "policy": _policy(assets, typical, drawn, study)}


def _availability(assets: Assets, typical: Machine, drawn: Machine) -> Availability:
    tree, confidence = assets.snapshot.tree, assets.snapshot.settings.confidence
    present = present_practice(tree, 1)
    central, forecast = typical.forecast(present), rough(drawn, present)
    found = summary(assets.names, [forecast], over_time(typical, present, None, Bounds.ESTIMATE), (1 - confidence) / 2)
    found["unavailability"] = spread(central.unavailability[0], forecast.unavailability, confidence).clip(0, 1).tolist()
    found["breakdowns_an_hour"] = spread(central.breakdowns[0], forecast.breakdowns, confidence).tolist()
    found["cost_an_hour"] = spread(central.cost[0], forecast.cost, confidence).tolist()
    found["hours_a_year"] = float(assets.year.mean())
    found["assets"] = _each_asset(assets)
    return found


def _each_asset(assets: Assets) -> AssetsAvailability:
    present = assets.present
    central = yearly(assets.each.forecast(present), assets.year)
    draws = np.concatenate([yearly_draws(drawn, present, assets.year) for drawn in assets.scenarios_in_turn()])
    low, high = spread(central, draws, assets.snapshot.settings.confidence)
    high[0] = np.minimum(high[0], 1)
    down, breakdowns, cost = ([rounded(ends, 4) for ends in each] for each in np.stack([low, central, high], axis=-1))
    return {
        "ids": [asset.id for asset in assets.model.assets],
        "tags": [asset.tag for asset in assets.model.assets],
        "unavailability": down,
        "breakdowns_a_year": breakdowns,
        "cost_a_year": cost,
    }


def _policy(assets: Assets, typical: Machine, drawn: Machine, study: Study) -> Policy:
    tree, year = assets.snapshot.tree, float(assets.year.mean())
    present, labels = present_practice(tree, 1), [tree.label(name) for name in assets.names]
    advice = advise(typical, present, limits_of(tree, year), labels, year, assets.known)
    found = report(advice, assets.names)
    if "limit" in found and "why_not" in found["limit"]:
        study.warn(found["limit"]["why_not"])
    now, advised = (rough(drawn, practice).cost for practice in (present, advice.practice))
    saving = np.asarray(found["saving_an_hour"])
    found["saving_range"] = spread(saving, now - advised, assets.snapshot.settings.confidence).tolist()
    return found
