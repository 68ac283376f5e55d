"""What each source says of one event, as cumulative hazards, with low, central and high along the first axis."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from analysis.methods.evidence.history import EventHistory, FleetHistory
from analysis.methods.evidence.wear import asset_factors, fitted_hazard, stated_hazard
from analysis.methods.life.fleet import fleet_rates
from analysis.methods.life.rates import Gamma, hazard_of
from analysis.methods.life.weibull import WeibullFit
from analysis.methods.snapshot import Opinion
from analysis.methods.study import Floats
from equipment.trees import Event, Quantity, Weibull


@dataclass(frozen=True)
class Belief:
    rate: Floats  # (3,): the mean rate an hour, on which sources are compared
    typical: Floats  # (3,): over a mission of a typical asset
    mission: Floats  # (3, assets): over the next mission
    unseen: Floats  # (3, assets): from the last look to the end of the horizon
    by_age: bool = False

    def spanning(self, other: "Belief") -> "Belief":
        """This belief, stretched to hold the other."""

        def span(own: Floats, theirs: Floats) -> Floats:
            return np.array([np.minimum(own[0], theirs[0]), own[1], np.maximum(own[2], theirs[2])])

        return self._combined(other, span)

    def averaged_with(self, other: "Belief") -> "Belief":
        return self._combined(other, lambda own, theirs: (own + theirs) / 2)

    def _combined(self, other: "Belief", combine: Callable[[Floats, Floats], Floats]) -> "Belief":
        return Belief(
            combine(self.rate, other.rate),
            combine(self.typical, other.typical),
            combine(self.mission, other.mission),
            combine(self.unseen, other.unseen),
            self.by_age or other.by_age,
        )


def ends_of(quantity: Quantity) -> Floats:
    return np.array([quantity.low, quantity.central, quantity.high], dtype=float)


class Sources:
    """Turns each kind of evidence on one event into a belief about every asset."""

    def __init__(self, fleet: FleetHistory, history: EventHistory) -> None:
        self.fleet, self.history = fleet, history
        self.mission_hours = fleet.snapshot.settings.mission_hours
        self.confidence = fleet.snapshot.settings.confidence
        # A part that was seen to work is known to have lived until then.
        self._mission_ages = history.age, history.age + self.mission_hours
        self._unseen_ages = np.maximum(history.age - history.unseen, 0), history.age + fleet.horizon_hours

    def constant(self, rate: Floats, by_asset: Floats | None = None) -> Belief:
        rates = np.repeat(rate[:, None], len(self.fleet.hours), axis=1) if by_asset is None else by_asset
        unseen_hours = self.history.unseen + self.fleet.horizon_hours
        return Belief(rate, rate * self.mission_hours, rates * self.mission_hours, rates * unseen_hours)

    def probability(self, quantity: Quantity) -> Belief:
        return self.constant(hazard_of(ends_of(quantity)) / self.mission_hours)

    def stated(self, event: Event) -> Belief | None:
        if event.weibull:
            return self._stated_life(event.weibull)
        if event.rate:
            return self.constant(ends_of(event.rate))
        return self.probability(event.probability) if event.probability else None

    def _stated_life(self, life: Weibull) -> Belief:
        when_new = stated_hazard(life, np.zeros(1), np.array([self.mission_hours]))[:, 0]
        rate, lives = when_new / self.mission_hours, self.history.lives.hours
        if lives.any():  # the mean rate that it predicts for the very lives on record
            rate = stated_hazard(life, np.zeros_like(lives), lives).sum(axis=1) / lives.sum()
        mission, unseen = stated_hazard(life, *self._mission_ages), stated_hazard(life, *self._unseen_ages)
        return Belief(rate, when_new, mission, unseen, by_age=True)

    def widened(self, opinion: Opinion) -> Belief:
        """The pooled triangle, no narrower than the experts' own intervals: a sure expert must not drown the rest."""
        pooled, stated = opinion.pooled, opinion.stated
        return self.probability(Quantity(min(pooled.low, stated.low), max(pooled.high, stated.high), pooled.central))

    def records(self, incidents: np.ndarray, prior: Gamma | None = None) -> Belief:
        counts = self.fleet.count(incidents, discounted=True)
        return self.constant(*fleet_rates(counts, self.fleet.exposure, self.confidence, prior))

    def worn(self, fit: WeibullFit, steady: Belief) -> Belief:
        """By the part's age on the assets where that is known, and `steady` on the others."""
        factors, known = asset_factors(fit, self.history, self.confidence), self.history.age_known
        mission = np.where(known, fitted_hazard(fit, factors, *self._mission_ages), steady.mission)
        unseen = np.where(known, fitted_hazard(fit, factors, *self._unseen_ages), steady.unseen)
        return replace(steady, mission=mission, unseen=unseen, by_age=True)
