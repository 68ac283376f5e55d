"""A type's assets as one machine with a case for each, from the evidence and the costs of a run."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from analysis.methods.decisions.fleet import FleetModel
from analysis.methods.decisions.policies.installed import Installed
from analysis.methods.decisions.policies.machine import Forecast, Limits, Machine, Practice
from analysis.methods.decisions.policies.parts import FAINTEST, Part, WarningTimes, Wear
from analysis.methods.decisions.policies.stated import limits_of, present_practice
from analysis.methods.decisions.response import share
from analysis.methods.evidence import Estimates
from analysis.methods.evidence.event import EventEstimate
from analysis.methods.study import Floats

DAYS_A_YEAR = 365.0
UNSEEN_YEARS = 10  # for how long a hidden fault is taken to last that nothing tests
UNLIKELY = 1e-4  # a warning time with a smaller chance is left out
COLUMNS = 16_000  # assets times scenarios
COLUMNS_AT_ONCE = 2000
FEWEST_SCENARIOS, MOST_SCENARIOS = 16, 200
View = Callable[[Floats], Floats]  # from an array whose last axis is the assets, to one whose last axis is the cases


class _Life(NamedTuple):
    wear: Wear
    rates: Floats  # (3, assets): 1 / the mean life


class Assets:
    """The assets in service. A fault with no evidence counts only where it backs up another, at its cautious guess."""

    def __init__(self, model: FleetModel, estimates: Estimates) -> None:
        self.model, self.estimates, self.snapshot = model, estimates, estimates.fleet.snapshot
        self.names, self.known = estimates.events, estimates.known
        self.day = np.maximum(model.pace, 1e-3)  # hours of use in one
        self.year = self.day * DAYS_A_YEAR
        self.is_enough = model.mission.response.birnbaum(np.full((len(self.names), 1), 1e-9))[:, 0] > 0.5
        self._lives = [_life(each) for each in estimates.by_event]
        self._rates = np.array([self._rate(row) for row in range(len(self.names))])
        self._rates[self.is_enough & ~self.known] = FAINTEST
        costs = [model.terms.failure_cost * self.known, model.terms.planned_cost * self.known]
        self._terms = np.array([model.terms.repair_hours, *costs])
        self.each = self._machine(lambda values: values, self._rates[:, 1], self._terms[:, 1, :, None])

    @property
    def limits(self) -> Limits:
        return limits_of(self.snapshot.tree, self.year)

    @property
    def present(self) -> Practice:
        return present_practice(self.snapshot.tree, len(self.day))

    def typical(self) -> Machine:
        """One asset with the fleet's mean rates, costs and use."""
        return self._machine(_mean, _mean(self._rates[:, 1]), self._terms[:, 1, :, None])

    def scenarios(self, typical: bool = False) -> Machine:
        """Seeded draws of the rates, times and costs. Cases run through the assets, and then again for the next draw.

        All assets share each draw, as they share their evidence, so that the fleet's total is no surer than it is.
        """
        return self._drawn_at(self._levels(1 if typical else len(self.day)), typical)

    def scenarios_in_turn(self) -> Iterator[Machine]:
        """The same draws, a few at a time, so that a large fleet's take little memory."""
        levels, step = self._levels(len(self.day)), max(COLUMNS_AT_ONCE // len(self.day), 1)
        for start in range(0, levels.shape[-1], step):
            yield self._drawn_at(levels[..., start : start + step], typical=False)

    def _levels(self, assets: int) -> Floats:
        """The quantiles of a Latin hypercube, shaped (4, events, draws)."""
        most, events = COLUMNS if self.each.response.is_quick else 0, len(self.names)
        count = int(np.clip(most * min(100 / events, 1) // assets, FEWEST_SCENARIOS, MOST_SCENARIOS))
        random = np.random.default_rng(self.snapshot.settings.seed)
        return (random.permuted(np.tile(np.arange(count), (4, events, 1)), axis=-1) + 0.5) / count

    def _drawn_at(self, levels: Floats, typical: bool) -> Machine:
        rates = _mean(self._rates) if typical else self._rates
        assets, count = rates.shape[-1], levels.shape[-1]
        reach = special.ndtri(levels) / special.ndtri((1 + self.snapshot.settings.confidence) / 2)
        rate = _drawn(rates.transpose(1, 0, 2)[:, :, None], reach[0, :, :, None]).reshape(len(rates), -1)
        terms = _drawn(self._terms.transpose(1, 0, 2)[..., None], reach[[1, 2, 2]])

        def view(values: Floats) -> Floats:
            return np.tile(_mean(values) if typical else values, count)

        return self._machine(view, rate, np.repeat(terms, assets, axis=-1), levels[3], typical)

    def _machine(
        self, view: View, rates: Floats, terms: Floats, warning_levels: Floats | None = None, typical: bool = False
    ) -> Installed:
        model, parts = self.model, []
        repair_hours, failure_cost, planned_cost = np.broadcast_to(terms, (3, *rates.shape))
        for row, (estimate, life) in enumerate(zip(self.estimates.by_event, self._lives, strict=True)):
            duties = list(model.knock_on.duties.get(row, ()))
            # A standby with no repair time of its own is taken to need as long as the part that it covers.
            lacks_repair = duties and not repair_hours[row].any()
            warning = self._warning(row)
            if warning and warning_levels is None:
                warning = WarningTimes(*map(view, warning))
            elif warning and warning_levels is not None:
                warning = _one_each(WarningTimes(*map(_mean, warning)) if typical else warning, warning_levels[row])
            part = Part(
                rate=rates[row],
                repair_hours=repair_hours[duties].mean(axis=0) if lacks_repair else repair_hours[row],
                failure_cost=failure_cost[row],
                planned_cost=planned_cost[row],
                warning=warning,
                wear=life.wear if life else None,
                hidden=estimate.event.hidden,
                safety=estimate.event.safety,
                catch=float(model.terms.catch[row]),
                task_cost=float(model.terms.task_cost[row]),
                task_hours=float(model.terms.task_hours[row]),
                tried_by=tuple(duties),
                found_within=UNSEEN_YEARS * view(self.year),
            )
            parts.append(part)
        knock_on = model.knock_on
        knock_on = replace(
            knock_on,
            mission=replace(knock_on.mission, missions=view(knock_on.mission.missions)),
            top_cost=view(knock_on.top_cost),
            down_cost=view(knock_on.down_cost),
            has_down_cost=view(knock_on.has_down_cost.astype(np.float64)) > 0,
            horizon_hours=view(knock_on.mission.missions) * knock_on.mission_hours,
        )
        response = knock_on.mission.response
        return Installed(parts, response, knock_on.top_cost, knock_on.down_cost, 1 << 13, knock_on=knock_on)

    def _rate(self, row: int) -> Floats:
        """Low, central and high, by asset: the failures an hour over parts of all ages, if nobody inspected."""
        rate, defect = self.model.rate[:, row], self.model.defects[row]
        # A recorded rate counts findings too, which come sooner than the failures that they stood in for.
        uninspected = share(defect.weights @ self._failing(row), rate[1]) if defect.warning else 1.0
        life = self._lives[row]
        if life:
            rate = life.rates[:, self.model.places]
        return np.maximum(rate * np.where(uninspected, uninspected, 1), FAINTEST)

    def _failing(self, row: int) -> Floats:
        rates = self.model.defects[row].rates
        return rates.ending * rates.arrival / rates.fading

    def _warning(self, row: int) -> WarningTimes | None:
        defect = self.model.defects[row]
        if defect.warning is None or not defect.warning.grid.any():
            return None
        likely = defect.weights >= UNLIKELY
        chances = defect.weights[likely, None] * self._failing(row)[likely]
        return WarningTimes(chances / chances.sum(axis=0), 1 / defect.rates.ending[likely], defect.rates.fading[likely])


def yearly(forecast: Forecast, year: Floats) -> Floats:
    """The unavailability, the breakdowns a year and the cost a year, shaped (3, cases)."""
    return np.array([forecast.unavailability, forecast.breakdowns * year, forecast.cost * year])


def rough(drawn: Machine, practice: Practice) -> Forecast:
    """Of the scenarios, under a practice by asset."""
    repeated = Practice(*(np.tile(values, drawn.cases // values.shape[1]) for values in practice))
    return drawn.rough_forecast(drawn.long_runs(repeated))


def yearly_draws(drawn: Machine, practice: Practice, year: Floats) -> Floats:
    """Shaped (draws, 3, assets)."""
    return yearly(rough(drawn, practice), np.resize(year, drawn.cases)).reshape(3, -1, len(year)).transpose(1, 0, 2)


def spread(central: Floats, drawn: Floats, confidence: float) -> Floats:
    """The interval of a figure, (2, ...), from its draws along the first axis.

    Draws are solved roughly, so they give the interval's width, and the central figure gives its place.
    """
    ends = np.quantile(drawn, [(1 - confidence) / 2, (1 + confidence) / 2], axis=0)
    mean = drawn.mean(axis=0)
    ends = np.where(mean * central > 0, ends * share(central, mean), ends)
    return np.array([np.minimum(ends[0], central), np.maximum(ends[1], central)])


def _mean(values: Floats) -> Floats:
    return values.mean(axis=-1, keepdims=True)


def _drawn(ends: Floats, reach: Floats) -> Floats:
    """Where low, central and high are at a `reach` of -1, 0 and 1. Below the low end it only nears 0."""
    low, central, high = ends
    below = central * np.maximum(share(low, central), 1e-3) ** np.maximum(-reach, 0)
    return np.where(reach < 0, below, central + reach * (high - central))


def _one_each(warning: WarningTimes, levels: Floats) -> WarningTimes:
    """One warning time for each draw, at these quantiles."""
    places = np.cumsum(warning.chances.mean(axis=1))[:-1].searchsorted(levels)
    return WarningTimes(np.ones((1, 1)), warning.hours[places].reshape(1, -1), warning.fading[places].reshape(1, -1))


def _life(estimate: EventEstimate) -> _Life | None:
    """Only where wear is stated, or the records prove it."""
    stated, fit = estimate.event.weibull, estimate.wear.fit if estimate.wear else None
    is_recorded = estimate.observed and estimate.source in ("records", "conflict")
    if estimate.wears and fit and is_recorded:
        # The fit gives the mean life, which planned replacements hide from a count. The count tells the assets apart.
        counted = estimate.recorded_rates()
        mean_life = fit.scale * special.gamma(1 + 1 / fit.shape)
        return _Life(Wear(np.array([fit.shape])), counted / counted[1].mean() / mean_life)
    if not (estimate.wears and stated):
        return None
    wear = Wear(np.array([stated.shape.central]), stated.location)
    if is_recorded:
        return _Life(wear, estimate.recorded_rates())
    scales = np.array([stated.scale.high, stated.scale.central, stated.scale.low])[:, None]
    rates = 1 / (stated.location + scales * special.gamma(1 + 1 / wear.shape))
    return _Life(wear, np.repeat(rates, len(estimate.fleet.hours), axis=1))
