"""What a type's assets can expect now and under a schedule, worked out on each whole asset."""

from typing import NamedTuple

import numpy as np

from analysis.methods.decisions.policies.assets import Assets, spread, yearly, yearly_draws
from analysis.methods.decisions.policies.machine import Practice
from analysis.methods.decisions.policies.menu import FREE, Fleet
from analysis.methods.decisions.policies.parts import NEVER, LongRun, long_run
from analysis.methods.study import Floats


class Outlook(NamedTuple):
    """Each figure is low, central and high."""

    now: Floats  # (3 figures, 3 ends): the assets' unavailabilities added up, breakdowns a year, cost a year
    scheduled: Floats
    saving: Floats  # a year


class PresentTasks(NamedTuple):
    """By part and asset."""

    hours: Floats  # of work a week
    saving: Floats  # a week, against dropping that task alone


def fleet_of(assets: Assets) -> Fleet:
    """With the tree's own practice, and nothing decided by a person."""
    shape = (len(assets.names), len(assets.day))
    return Fleet(
        machine=assets.each,
        week=7 * assets.day,
        labels=[assets.snapshot.tree.label(name) for name in assets.names],
        tags=[asset.tag for asset in assets.model.assets],
        known=assets.known,
        limits=assets.limits,
        stated=assets.present,
        present=assets.present,
        ruled=np.full(shape, FREE),
        ruled_age=np.full(shape, NEVER),
    )


def outlook(assets: Assets, present: Practice, scheduled: Practice) -> Outlook:
    drawn, confidence = assets.scenarios(), assets.snapshot.settings.confidence
    central = [yearly(assets.each.forecast(each), assets.year).sum(axis=-1) for each in (present, scheduled)]
    draws = [yearly_draws(drawn, each, assets.year).sum(axis=-1) for each in (present, scheduled)]
    central.append(central[0][2] - central[1][2])
    draws.append(draws[0][:, 2] - draws[1][:, 2])
    ends = [spread(middle, drawn_figures, confidence) for middle, drawn_figures in zip(central, draws, strict=True)]
    return Outlook(*(np.array([low, middle, high]).T for (low, high), middle in zip(ends, central, strict=True)))


def present_tasks(fleet: Fleet) -> PresentTasks:
    machine, present = fleet.machine, fleet.present
    runs = machine.long_runs(present)
    prices, saving = machine.prices(present, runs), np.zeros(present.every.shape)
    for place, part in enumerate(machine.parts):
        nothing = long_run(part, np.array([NEVER]), np.array([NEVER]), machine.demand(place, runs))
        now = LongRun(*(figures[place] for figures in runs))
        saving[place] = prices.cost(place, part, nothing) - prices.cost(place, part, now)
    tasks = runs.looking + np.minimum(runs.fixing, 1 / present.replace_at)
    return PresentTasks(tasks * machine.by_part("task_hours") * fleet.week, saving * fleet.week)
