"""The estimate of one basic event: a combined estimate for each of its degrees of failure, and its value in a tree."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from analysis.methods.evidence.combining import CombinedEstimate, combine
from analysis.methods.evidence.cycles import Outcome
from analysis.methods.evidence.exposure import Exposure, tested_time
from analysis.methods.evidence.history import EventHistory, FleetHistory
from analysis.methods.evidence.sources import Estimate, Sources, ends_of
from analysis.methods.evidence.wear import UNDATED, find_wear
from analysis.methods.life.rates import probability_of
from analysis.methods.study import Floats
from equipment.trees import Event, Quantity, TreeKind

FAILED = 1.0


class EventEstimate:
    """An event with no degrees has one combined estimate, on degree 1, and every failure counts toward it."""

    def __init__(
        self, fleet: FleetHistory, name: str, history: EventHistory, factor: Floats, rule_degrees: Collection[float]
    ) -> None:
        snapshot = fleet.snapshot
        self.name, self.event, self.pin = name, snapshot.tree.events[name], snapshot.pins.get(name)
        self.fleet, self.history = fleet, history
        self.opinions = snapshot.opinions.get(name, {})
        self.graded = self.event.degrees is not None or bool(rule_degrees)
        has_prior = self.event.has_value or bool(self.opinions)
        # Only a test that passed vouches for a hidden part. Failures alone may be all that a plant writes down.
        self.is_tested = self.event.hidden and history.cycles.count(Outcome.PASSED, Outcome.WORKED) > 0
        exposure = tested_time(fleet, history.cycles) if self.is_tested else Exposure(fleet.exposure, factor)
        self._sources = Sources(fleet, history, self.event.hidden, exposure)
        if self.event.hidden:
            self.observed = bool(exposure.hours.any()) and (self.is_tested or self._fails_more_than_said())
            self.wear = UNDATED if self.observed else None
        else:
            self.observed = bool(exposure.hours.any()) and fleet.could_record(name, has_prior)
            self.wear = find_wear(fleet, history, factor) if self.observed and not self.graded else None

        self.degrees = [FAILED]
        if self.graded:
            self.degrees = sorted({*(rule_degrees or self.opinions), *(self.event.degrees or ())} or {FAILED})
        distances = np.abs(self.history.incidents["degree"][:, None] - self.degrees[::-1])
        nearest = np.array(self.degrees[::-1])[distances.argmin(axis=1)]  # a tie goes to the worse degree
        self.incidents = {degree: self.history.incidents[nearest == degree] for degree in self.degrees}
        self.combined = {degree: each for degree in self.degrees if (each := self._weigh(degree))}
        self.known = len(self.combined) == len(self.degrees)

    def _fails_more_than_said(self) -> bool:
        """A hidden part's failures over all its time give the least that its rate can be, which can only raise it."""
        chances = [*(each.pooled for each in self.opinions.values()), *(self.event.degrees or {}).values()]
        said = [self._sources.stated(self.event), *map(self._sources.probability, chances)]
        rate = max((each.rate[1] for each in said if each), default=0)
        return bool(self.fleet.count(self.history.incidents, discounted=True).sum() > rate * self.fleet.exposure.sum())

    def _weigh(self, degree: float) -> CombinedEstimate | None:
        incidents, opinion = self.incidents[degree] if self.observed else None, self.opinions.get(degree)
        stated = self._stated(degree)
        pinned = self.pin is not None and self.pin.source == "stated"
        if stated is None and self.event.has_value and (pinned or not (opinion or len(self.incidents[degree]))):
            # A value that leaves a degree out puts it at zero, until someone says or sees otherwise.
            stated, incidents = self._sources.probability(Quantity.point(0)), None
        return combine(self._sources, stated, opinion, incidents, self.wear.fit if self.wear else None, self.pin)

    def _stated(self, degree: float) -> Estimate | None:
        if self.event.degrees is None:
            return self._sources.stated(self.event) if degree == self.degrees[-1] else None
        return self._sources.probability(self.event.degrees[degree]) if degree in self.event.degrees else None

    def assume(self, upper: float) -> None:
        """Give the degrees with no evidence a probability from 0 to `upper`."""
        why = f"There is no evidence, so it is taken to lie between 0 and a cautious {upper:.2g} a mission."
        unknown = CombinedEstimate("none", self._sources.probability(Quantity(0, upper)), why, {})
        self.combined = {degree: self.combined.get(degree, unknown) for degree in self.degrees}

    @property
    def source(self) -> str:
        found = {each.source for each in self.combined.values()}
        if len(found) == 1:
            return found.pop()
        return next((source for source in ("none", "conflict") if source in found), "joined")

    def _exact(self, degree: float) -> Quantity | None:
        """The probability as it was given, where it is used untouched, so that no rounding creeps in."""
        source = self.combined[degree].source
        if source == "experts":
            return self.opinions[degree].pooled
        if source == "stated" and self.event.degrees is not None:
            return self.event.degrees.get(degree)
        return self.event.probability if source == "stated" and degree == self.degrees[-1] else None

    def chance(self, degree: float, asset: int | slice | None = None) -> Floats:
        """Low, central and high probability in a mission, for the chosen assets or a typical one."""
        chance = probability_of(self._hazard(degree, asset))
        if exact := self._exact(degree):
            chance.T[...] = ends_of(exact)
        return chance

    def _hazard(self, degree: float, asset: int | slice | None) -> Floats:
        estimate = self.combined[degree].estimate
        return estimate.typical if asset is None else estimate.mission[:, asset]

    def in_mission(self) -> Floats:
        """(3, assets): the probability of failing to any degree."""
        return np.minimum(np.sum([self.chance(degree, slice(None)) for degree in self.degrees], axis=0), 1)

    def exposed(self) -> Floats:
        """(3, assets): the probability that the inspection list goes by."""
        if self.event.hidden or self.wears:
            return probability_of(np.sum([each.estimate.exposed for each in self.combined.values()], axis=0))
        return self.in_mission()

    def rates(self) -> Floats:
        """(3, assets): failures an hour over the horizon, if nobody inspects."""
        estimates = [each.estimate for each in self.combined.values()]
        if not self.event.hidden:
            return sum(each.exposed for each in estimates) / np.array(self._sources.mission_hours)
        ahead = np.maximum(np.sum([each.exposed - each.past for each in estimates], axis=0), 0)
        return np.sort(ahead, axis=0) / np.maximum(self.fleet.horizon_hours, 1e-9)

    def mean_rate(self) -> Floats:
        """By asset, the central rate over parts of all ages."""
        if not self.wears:
            return self.rate_now()
        return self._sources.exposure.factor * sum(each.estimate.rate[1] for each in self.combined.values())

    def recorded_rates(self) -> Floats:
        """(3, assets): the failures an hour that the records show, whatever the part's age."""
        return self._sources.records(self.history.incidents).mission / self._sources.mission_hours

    def rate_now(self) -> Floats:
        """By asset, the central rate at the part's present age. For a hidden part, the mean since its last test."""
        estimates = [each.estimate for each in self.combined.values()]
        now = np.sum([each.mission[1] for each in estimates], axis=0) / self._sources.mission_hours
        if not self.event.hidden:
            return now
        past, hours = np.sum([each.past[1] for each in estimates], axis=0), self.history.since_test
        return np.divide(past, hours, out=now, where=hours > 0)

    @property
    def wears(self) -> bool:
        return any(each.estimate.by_age for each in self.combined.values())

    def valued(self, asset: int | None) -> Event:
        """The event with its estimate as its value, for one asset or a typical one."""
        aged = asset is not None and self.event.weibull is not None and self.history.age[asset] > 0
        if self.source == "stated" and not aged and (self.event.degrees is not None or not self.graded):
            return self.event
        blank = replace(self.event, probability=None, rate=None, weibull=None, degrees=None)
        if self.graded:
            values = {degree: self._exact(degree) or _triangle(self.chance(degree, asset)) for degree in self.degrees}
            # Degrees are estimated one by one, but exclude each other.
            if (total := sum(value.central for value in values.values())) > 1:
                values = {degree: _triangle(ends_of(value) / [total, total, 1]) for degree, value in values.items()}
            return replace(blank, degrees=values)
        if (exact := self._exact(FAILED)) and self.fleet.snapshot.tree.kind is not TreeKind.DYNAMIC:
            return replace(blank, probability=exact)
        return replace(blank, rate=_triangle(self._hazard(FAILED, asset) / self._sources.mission_hours))


def _triangle(ends: Floats) -> Quantity:
    low, central, high = ends.tolist()
    return Quantity(low, high, central) if low < high else Quantity.point(low)
