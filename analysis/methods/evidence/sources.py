"""What each source says of one event, as cumulative hazards, with low, central and high along the first axis."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from analysis.methods.evidence.exposure import Exposure
from analysis.methods.evidence.history import EventHistory, FleetHistory
from analysis.methods.evidence.wear import AgeingLife, asset_factors, fitted_life, stated_life
from analysis.methods.life.fleet import fleet_rates
from analysis.methods.life.rates import Gamma, hazard_of
from analysis.methods.life.weibull import WeibullFit
from analysis.methods.study import Floats
from equipment.trees import Event, Quantity


@dataclass(frozen=True)
class Estimate:
    rate: Floats  # (3,): the mean rate an hour, on which sources are compared
    typical: Floats  # (3,): over a mission of a typical asset
    mission: Floats  # (3, assets): over the next mission
    exposed: Floats  # (3, assets): over a mean mission of the horizon; if hidden, from the last look to its end
    past: Floats  # (3, assets): since the last look
    by_age: bool = False

    def spanning(self, other: "Estimate") -> "Estimate":
        """This estimate, stretched to hold the other."""

        def span(own: Floats, theirs: Floats) -> Floats:
            return np.array([np.minimum(own[0], theirs[0]), own[1], np.maximum(own[2], theirs[2])])

        return self._combined(other, span)

    def averaged_with(self, other: "Estimate") -> "Estimate":
        return self._combined(other, lambda own, theirs: (own + theirs) / 2)

    def _combined(self, other: "Estimate", combine: Callable[[Floats, Floats], Floats]) -> "Estimate":
        return Estimate(
            combine(self.rate, other.rate),
            combine(self.typical, other.typical),
            combine(self.mission, other.mission),
            combine(self.exposed, other.exposed),
            combine(self.past, other.past),
            self.by_age or other.by_age,
        )


def ends_of(quantity: Quantity) -> Floats:
    return np.array([quantity.low, quantity.central, quantity.high], dtype=float)


class Sources:
    """Turns each kind of evidence on one event into an estimate about every asset."""

    def __init__(self, fleet: FleetHistory, history: EventHistory, hidden: bool, exposure: Exposure) -> None:
        self.fleet, self.history, self.hidden, self.exposure = fleet, history, hidden, exposure
        self.mission_hours = fleet.snapshot.settings.mission_hours
        self.confidence = fleet.snapshot.settings.confidence

    def constant(self, rate: Floats, by_asset: Floats | None = None) -> Estimate:
        rates = np.repeat(rate[:, None], len(self.fleet.hours), axis=1) if by_asset is None else by_asset
        exposed_hours = self.history.since_test + self.fleet.horizon_hours if self.hidden else self.mission_hours
        mission, past = rates * self.mission_hours, rates * self.history.since_test
        return Estimate(rate, rate * self.mission_hours, mission, rates * exposed_hours, past)

    def probability(self, quantity: Quantity) -> Estimate:
        return self.constant(hazard_of(ends_of(quantity)) / self.mission_hours)

    def stated(self, event: Event) -> Estimate | None:
        if event.weibull:
            return self._stated_life(stated_life(event.weibull))
        if event.rate:
            return self.constant(ends_of(event.rate))
        return self.probability(event.probability) if event.probability else None

    def _stated_life(self, life: AgeingLife) -> Estimate:
        when_new = life.ends(np.zeros(1), np.array([self.mission_hours]))[:, 0]
        rate, lives = when_new / self.mission_hours, self.history.lives.hours
        if lives.any():  # the mean rate that it predicts for the very lives on record
            rate = life.ends(np.zeros_like(lives), lives).sum(axis=1) / lives.sum()
        return Estimate(rate, when_new, *self._by_age(life), by_age=True)

    def _by_age(self, life: AgeingLife) -> tuple[Floats, Floats, Floats]:
        age, horizon = self.history.age, self.fleet.horizon_hours
        mission = life.ends(age, age + self.mission_hours)
        if self.hidden:  # a part that was seen to work is known to have lived until then
            age = np.maximum(age, self.history.since_test * self.history.since_test_is_guess)
            tested_at = np.maximum(age - self.history.since_test, 0)
            return mission, life.ends(tested_at, age + horizon), life.ends(tested_at, age)
        # A part that is new today may well be worn within the horizon, and a worn one will be renewed.
        hours = np.maximum(horizon, self.mission_hours)
        return mission, life.expected_failures(age, hours) * self.mission_hours / hours, np.zeros_like(mission)

    def records(self, incidents: np.ndarray, prior: Gamma | None = None) -> Estimate:
        hours, factor, information = self.exposure
        counts = self.fleet.count(incidents, discounted=True) * (hours > 0)
        rates = fleet_rates(counts * information, hours * factor * information, self.confidence, prior)
        return self.constant(rates.mean, rates.assets * factor)

    def worn(self, fit: WeibullFit, steady: Estimate) -> Estimate:
        """By the part's age on the assets where that is known, and `steady` on the others."""
        harshness = self.exposure.factor
        factors = asset_factors(fit, self.history, harshness, self.confidence)
        mission, exposed, _ = self._by_age(fitted_life(fit, harshness, factors))
        known = self.history.age_known
        mission, exposed = np.where(known, mission, steady.mission), np.where(known, exposed, steady.exposed)
        return replace(steady, mission=mission, exposed=exposed, by_age=True)
