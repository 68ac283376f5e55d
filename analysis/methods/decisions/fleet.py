"""What each fault has at stake on each asset, and what one inspection today takes off that.

Over a horizon of H hours, a fault that shows has H w K at stake, and a hidden one b times the hours for which it is
expected to stay failed (see `prices`). A look finds only what is already there, with the chance c d, so it saves

    c d (P (1 - exp(-s H)) / s - F) - k

P is the price of an hour of defect: K / warning time, or b. s is the rate at which a change in d fades by itself. F is
the cost of mending a finding, which is 0 for a hidden fault, whose repair is due anyway. k is the cost of the task.
The saving is averaged over the warning times that the evidence leaves open. At those for which the bracket is negative
the defect would not fail soon enough to be worth mending yet, and counts as 0.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from analysis.methods.decisions.criticality import MissionModel
from analysis.methods.decisions.knock_on import KnockOn, State
from analysis.methods.decisions.prices import down_and_failing
from analysis.methods.decisions.response import response_of, share
from analysis.methods.decisions.terms import terms_of
from analysis.methods.evidence import Estimates
from analysis.methods.evidence.defects import LEAST_RATE, learn_defects
from analysis.methods.evidence.rows import Indices
from analysis.methods.life.delay_time import fading_hours, mean_chance
from analysis.methods.life.rates import hazard_of, probability_of
from analysis.methods.snapshot import Snapshot
from analysis.methods.study import Floats, Study
from equipment.trees import TreeKind
from equipment.trees.model import NEGATING_GATES


class Case(NamedTuple):
    """One value of every input, shaped (events, columns). Each column is one asset, which may repeat."""

    assets: Indices
    rate: Floats
    repair_hours: Floats
    failure_cost: Floats
    planned_cost: Floats
    warning: Indices | None = None  # the place of each warning time in its grid; None takes the mean over them


class Worth(NamedTuple):
    """Shaped (events, columns)."""

    stake: Floats
    saving: Floats  # below 0 where the task costs more than it brings
    chance: Floats  # that there is something to find
    finding_saves: Floats


def in_service(snapshot: Snapshot) -> list[int]:
    """The places of the assets that are in service at some time within the horizon."""
    today, days = snapshot.as_of.date(), snapshot.settings.horizon_days
    return [
        place
        for place, asset in enumerate(snapshot.assets)
        if (asset.in_service_until or today) >= today and ((asset.in_service_from or today) - today).days < days
    ]


class FleetModel:
    """Arrays are shaped (events, assets), over the assets in service, with low, central and high before that."""

    def __init__(self, snapshot: Snapshot, estimates: Estimates, study: Study) -> None:
        self.places = places = np.array(in_service(snapshot), dtype=np.intp)
        self.assets = [snapshot.assets[place] for place in places]
        self.horizon_hours, self.pace = estimates.fleet.horizon_hours[places], estimates.fleet.pace[places]
        self.rate = np.stack([each.rates()[:, places] for each in estimates.by_event], axis=1)
        self.hidden = np.array([each.event.hidden for each in estimates.by_event], dtype=bool)
        self.terms = terms = terms_of(estimates)
        self.learned = learn_defects(estimates)
        self.defects = [defect.of_assets(places) for defect in self.learned.by_event]

        tree, mission_hours = study.tree, snapshot.settings.mission_hours
        rows = {each.name: row for row, each in enumerate(estimates.by_event) if not each.event.hidden}
        duties = {
            row: [rows[duty] for duty in each.event.tried_by if duty in rows]
            for row, each in enumerate(estimates.by_event)
            if each.event.hidden
        }
        is_negated = any(tree.gates[name].type in NEGATING_GATES for name in tree.in_use if name in tree.gates)
        self.mission = MissionModel.of(response_of(study), self.hidden, self.horizon_hours / mission_hours)
        self.knock_on = KnockOn(
            self.mission,
            self.hidden,
            {standby: own for standby, own in duties.items() if own},
            goes_by_mission=tree.kind is not TreeKind.STATIC or is_negated,
            mission_hours=mission_hours,
            top_cost=terms.top_cost[places],
            down_cost=terms.down_cost[places],
            has_down_cost=(terms.down_cost[places] > 0) & ("down_cost" not in terms.stand_ins),
            horizon_hours=self.horizon_hours,
        )

    def case(self, end: int = 1) -> Case:
        """Every asset with all its inputs low (0), central (1) or high (2)."""
        terms, shape = self.terms, self.rate.shape[1:]
        costs = (terms.repair_hours, terms.failure_cost, terms.planned_cost)
        repair, failure, planned = (np.broadcast_to(each[end, :, None], shape) for each in costs)
        return Case(np.arange(shape[1]), self.rate[end], repair, failure, planned)

    @cached_property
    def central(self) -> Worth:
        return self.worth(self.case())

    def worth(self, case: Case, knock_on: Floats | None = None) -> Worth:
        """`knock_on` spares solving the tree, where it is known."""
        hours, state = self.horizon_hours[case.assets], self.state(case)
        knock_on = self.knock_on(state) if knock_on is None else knock_on
        failing = down_and_failing(case.rate, case.repair_hours)[1]
        stake, gross, chance = np.zeros((3, *case.rate.shape))
        for row, defect in enumerate(self.defects):
            weights, there = self._chances(row, case)
            if self.hidden[row]:
                demands = self.demands(row, case)
                # A standby that is failed cannot fail again, which takes a little off its price.
                price = np.maximum(knock_on[row] - (demands > 0) * case.rate[row] * case.failure_cost[row], 0)
                stake[row] = price * state.unseen[row] * hours
                threat, mending = price * fading_hours(case.rate[row] + demands, hours), 0
            else:
                price = case.failure_cost[row] + knock_on[row]
                stake[row] = price * failing[row] * hours
                threat, mending = price * self._at(self._failures_ahead[row], row, case), case.planned_cost[row]
            # A defect that is likelier than usual, or known, has more at stake than the long-run rate shows.
            stake[row] = np.maximum(stake[row], weights @ (there * threat))
            chance[row], gross[row] = weights @ there, weights @ (there * np.maximum(threat - mending, 0))
            gross[row] *= np.where(defect.is_open[case.assets], 1, self.terms.catch[row])
        catch = np.where(self.is_open[:, case.assets], 1, self.terms.catch[:, None])
        task_cost = self.terms.task_cost[:, None] * ~self.is_open[:, case.assets]
        return Worth(stake, gross - task_cost, chance.clip(max=1), share(gross, catch * chance))

    def state(self, case: Case) -> State:
        """Over the horizon, if nothing is done."""
        unseen = np.zeros(case.rate.shape)
        for row in np.flatnonzero(self.hidden).tolist():
            fading = case.rate[row] + self.demands(row, case)
            unseen[row] = mean_chance(
                self._chances(row, case)[1][0], case.rate[row], fading, self.horizon_hours[case.assets]
            )
        return State(case.assets, case.rate, case.repair_hours, unseen)

    def demands(self, row: int, case: Case) -> Floats:
        """How often in an hour a hidden part is called on."""
        duties = self.knock_on.duties.get(row, [])
        return down_and_failing(case.rate[duties], case.repair_hours[duties])[1].sum(axis=0)

    @cached_property
    def is_open(self) -> np.ndarray:
        return np.array([defect.is_open for defect in self.defects])

    @cached_property
    def _failures_ahead(self) -> list[Floats]:
        """By event, (warning times, assets): the failures in the horizon that a defect which is there now leads to."""
        return [each.rates.ending * fading_hours(each.rates.fading, self.horizon_hours) for each in self.defects]

    def _chances(self, row: int, case: Case) -> tuple[Floats, Floats]:
        """The weights of the warning times, and for each the chance of a defect today, which rises with the rate."""
        defect = self.defects[row]
        faster = np.maximum(case.rate[row], LEAST_RATE) / np.maximum(self.rate[1, row, case.assets], LEAST_RATE)
        chance = probability_of(hazard_of(self._at(defect.chance, row, case)) * faster)
        weights = defect.weights if case.warning is None else np.ones(1)
        return weights, np.where(defect.is_open[case.assets], 1, chance)

    @staticmethod
    def _at(values: Floats, row: int, case: Case) -> Floats:
        return values[:, case.assets] if case.warning is None else values[case.warning[row], case.assets][None]
