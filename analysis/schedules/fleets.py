"""From a run, the schedule in force and people's rulings, to what the mathematics takes."""

from dataclasses import replace

import numpy as np

from analysis.methods.decisions.fleet import FleetModel
from analysis.methods.decisions.policies.assets import Assets
from analysis.methods.decisions.policies.machine import Practice
from analysis.methods.decisions.policies.menu import LADDER, NOTHING
from analysis.methods.decisions.policies.outlook import fleet_of
from analysis.methods.decisions.policies.parts import NEVER
from analysis.methods.evidence import estimate_events
from analysis.methods.pipeline import study_of
from analysis.models import Ruling, Run, Schedule, ScheduledTask
from analysis.models.schedules import Action
from analysis.schedules.weeks import number_of, this_monday
from equipment.models import BasicEvent


class TypeInSchedule:
    """One equipment type. Arrays are shaped (events, assets)."""

    def __init__(self, schedule: Schedule, run: Run) -> None:
        snapshot = run.snapshot
        estimates = estimate_events(snapshot)
        self.run, self.tree = run, snapshot.tree
        self.assets = Assets(FleetModel(snapshot, estimates, study_of(snapshot, estimates)), estimates)
        by_key = dict(BasicEvent.objects.filter(type=run.type_id).values_list("key", "pk"))
        self.event_ids = [by_key[self.tree.events[name].id] for name in self.assets.names]
        self.asset_ids = [asset.id for asset in self.assets.model.assets]
        self._rows = {pk: row for row, pk in enumerate(self.event_ids)}
        self._columns = {pk: column for column, pk in enumerate(self.asset_ids)}
        self.fleet = fleet_of(self.assets)
        self.phase = np.full(self.fleet.ruled.shape, -1)  # of the inspections in force, in weeks from this one
        self.rulings: dict[tuple[int, int], Ruling] = {}
        self.gone: list[ScheduledTask] = []  # in force, for faults that have left the tree
        self._take_rulings(schedule)
        in_force = Schedule.objects.in_force().filter(runs__type=run.type_id).first()
        if in_force:
            self._take_present(in_force)

    def _take_rulings(self, schedule: Schedule) -> None:
        fleet = self.fleet
        rulings = schedule.rulings.filter(event__in=self.event_ids)
        for ruling in sorted(rulings, key=lambda ruling: ruling.asset_id is not None):
            row = self._rows[ruling.event_id]
            columns = self._columns.values() if ruling.asset_id is None else [self._columns.get(ruling.asset_id)]
            for column in (column for column in columns if column is not None):
                self.rulings[row, column] = ruling
                if ruling.action == Action.INSPECT:
                    fleet.ruled[row, column] = 1 + LADDER.index(ruling.weeks)
                else:
                    fleet.ruled[row, column] = fleet.by_age if ruling.action == Action.REPLACE else NOTHING
                    fleet.ruled_age[row, column] = (ruling.weeks or NEVER) * fleet.week[column]

    def _take_present(self, in_force: Schedule) -> None:
        week, shape = self.fleet.week, self.phase.shape
        present, now = Practice(np.full(shape, NEVER), np.zeros(shape), np.full(shape, NEVER)), number_of(this_monday())
        tasks = in_force.tasks.filter(event__type=self.run.type_id).order_by()
        for event, asset, action, weeks, phase in tasks.values_list("event", "asset", "action", "weeks", "phase"):
            if event in self._rows and asset in self._columns:
                at = self._rows[event], self._columns[asset]
                (present.every if action == Action.INSPECT else present.replace_at)[at] = weeks * week[at[1]]
                if action == Action.INSPECT:
                    self.phase[at] = (phase - now) % weeks
        present.first[...] = np.maximum(self.phase, 0) * week
        self.gone = list(tasks.exclude(event__in=self.event_ids).select_related("event"))
        self.fleet = replace(self.fleet, present=present, is_revision=True)
