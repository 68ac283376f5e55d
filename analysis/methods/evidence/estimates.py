"""The step of a run that gives every basic event an interval on every asset."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from analysis.methods.evidence.event import EventEstimate
from analysis.methods.evidence.exposure import bad_actor_factors
from analysis.methods.evidence.history import FleetHistory
from analysis.methods.evidence.report import pin_applies, report
from analysis.methods.results.evidence import Evidence
from analysis.methods.snapshot import Snapshot
from analysis.methods.study import Study
from equipment.common.errors import InputError
from equipment.common.formatting import percent
from equipment.trees import Tree
from equipment.trees.rules import degrees_under_rules

LEAST_CAUTIOUS_UPPER = 0.001
UPPER_WITH_NO_EVIDENCE = 0.1
NAMES_SHOWN = 8


class Estimates:
    """Arrays are shaped (events, assets), with the assets in the snapshot's order.

    `low`, `central` and `high` are the probability of the event, to any degree, in the asset's next mission. The
    `exposed_` arrays are the same, with two exceptions. For a part that ages they are the mean over the missions of
    the horizon. For a hidden event they are the probability of having failed between its last inspection or renewal
    and the end of the horizon.
    """

    def __init__(self, fleet: FleetHistory, estimates: Sequence[EventEstimate]) -> None:
        self.fleet, self.by_event = fleet, estimates
        shape = (len(estimates), len(fleet.hours))
        in_mission = np.reshape([estimate.in_mission() for estimate in estimates], (shape[0], 3, shape[1]))
        exposed = np.reshape([estimate.exposed() for estimate in estimates], in_mission.shape)
        self.events = [estimate.name for estimate in estimates]
        self.low, self.central, self.high = in_mission.transpose(1, 0, 2).copy()
        self.exposed_low, self.exposed_central, self.exposed_high = exposed.transpose(1, 0, 2).copy()
        self.known = np.array([estimate.known for estimate in estimates], dtype=bool)
        self.failures = np.reshape([fleet.count(each.history.incidents) for each in estimates], shape).astype(int)
        self.hours = np.reshape([fleet.hours * estimate.observed for estimate in estimates], shape)
        self.source = [estimate.source for estimate in estimates]
        self.unassigned = fleet.unassigned()

    @cached_property
    def fleet_tree(self) -> Tree:
        """The tree with the values of a typical asset: the fleet's mean, over parts of all ages."""
        return self.asset_tree(None)

    def asset_tree(self, asset: int | None) -> Tree:
        snapshot = self.fleet.snapshot
        events = {**snapshot.tree.events, **{estimate.name: estimate.valued(asset) for estimate in self.by_event}}
        return replace(snapshot.tree, events=events, mission_time=snapshot.settings.mission_hours)

    @cached_property
    def evidence(self) -> dict[str, Evidence]:
        """By event name."""
        return {estimate.name: report(estimate) for estimate in self.by_event}

    @cached_property
    def warnings(self) -> list[str]:
        return [*self._event_warnings(), *self.fleet.warnings()]

    def _event_warnings(self) -> Iterator[str]:
        count, failures, share = self.unassigned["count"], self.unassigned["failures"], self.unassigned["share"]
        if count:
            yield (
                f"{count:,} of {failures:,} failure records ({percent(share)}) {'is' if count == 1 else 'are'} "
                "assigned to no event, so the figures from records are too low."
            )
        if unknown := [each for each in self.by_event if not each.known]:
            why = next(degree.why for degree in unknown[0].combined.values() if degree.source == "none")
            yield f"{self._names(unknown)}: {why} State a value, ask experts, or assign records."
        if conflicting := [each for each in self.by_event if each.source == "conflict"]:
            yield f"{self._names(conflicting)}: The sources conflict, so the interval spans them all."
        untested = [each for each in self.by_event if each.event.hidden and each.observed and not each.is_tested]
        if untested:
            yield (
                f"{self._names(untested)}: No test that passed is on record, so the rate takes every failure to have "
                "been found. If these parts go untested for long, it is too low. Record the tests that pass."
            )
        if idle := [each for each in self.by_event if each.pin and not pin_applies(each)]:
            yield f"{self._names(idle)}: The pin has no effect, as its source says nothing about the event."

    def _names(self, estimates: Sequence[EventEstimate]) -> str:
        names = ", ".join(self.fleet.snapshot.tree.label(each.name) for each in estimates[:NAMES_SHOWN])
        return names + (f" and {len(estimates) - NAMES_SHOWN} more" if len(estimates) > NAMES_SHOWN else "")


def estimate_events(snapshot: Snapshot) -> Estimates:
    """Join the stated values, the experts' answers and the records up to `snapshot.as_of`."""
    if not snapshot.settings.mission_hours > 0:
        raise InputError("The mission must be longer than 0 hours.")
    if not 0 < snapshot.settings.confidence < 1:
        raise InputError("The confidence must be above 0 and below 1.")
    fleet, graded = FleetHistory(snapshot), degrees_under_rules(snapshot.tree, snapshot.tree.in_use)
    histories = {name: fleet.of_event(name) for name in snapshot.tree.causes}
    showing = [name for name in histories if not snapshot.tree.events[name].hidden]
    counts = {name: fleet.count(histories[name].incidents, discounted=True) for name in showing}
    factors, others = bad_actor_factors(counts, fleet.exposure)
    estimates = [
        EventEstimate(fleet, name, history, factors.get(name, others), graded.get(name, ()))
        for name, history in histories.items()
    ]
    # An event that nobody knows about may be as bad as the worst that somebody does.
    uppers = [float(each.chance(degree)[2]) for each in estimates for degree in each.combined]
    upper = max(max(uppers, default=UPPER_WITH_NO_EVIDENCE), LEAST_CAUTIOUS_UPPER)
    for estimate in estimates:
        if not estimate.known:
            estimate.assume(upper)
    return Estimates(fleet, estimates)


def study_of(snapshot: Snapshot, estimates: Estimates) -> Study:
    """The tree of a typical asset. With no evidence on any event it stays bare, as all its figures would be guesses."""
    if estimates.known.any():
        return Study(estimates.fleet_tree, snapshot.settings.seed, [*snapshot.notes, *estimates.warnings])
    bare = replace(snapshot.tree, mission_time=snapshot.settings.mission_hours)
    return Study(bare, snapshot.settings.seed, [*snapshot.notes])
