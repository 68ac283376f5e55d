"""The chance that there is something to find on each part today, and what the records teach about it.

Repeat failures teach how often a repair leaves the defect in place, for the whole type. Inspections then teach each
fault's warning time: a fault that looks keep finding warns for long, and one that fails between clean looks does not.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from analysis.methods.evidence.cycles import Cycles, Outcome, Start
from analysis.methods.evidence.estimates import Estimates
from analysis.methods.evidence.event import EventEstimate
from analysis.methods.evidence.rows import Indices
from analysis.methods.evidence.warning_times import WarningTimes, default_warning, said_warning
from analysis.methods.life.delay_time import chance_after, defect_rate
from analysis.methods.life.weibull import Flags
from analysis.methods.study import Floats

DEFAULT_CATCH = 0.9  # a test of a hidden fault is taken to be sure
LEAST_RATE = 1e-30
MOST_STEPS = 5000  # that repeat repairs are learned from


class Repeats(NamedTuple):
    """A repair leaves the defect in place with the chance `of_usual` x u + `beyond` x (1 - u).

    u is the share of its time for which the part is defective anyway. So (0, 0) is a perfect repair, and under (1, 0)
    a part fails as often just after a repair as at any other time.
    """

    of_usual: float
    beyond: float


# The prior is centred on repairs that change nothing, and leaves room on both sides.
REPEAT_PRIOR = {
    Repeats(0, 0): 0.25,
    Repeats(0.5, 0): 0.1,
    Repeats(1, 0): 0.35,
    **{Repeats(1, beyond): weight for beyond, weight in [(0.03, 0.12), (0.08, 0.08), (0.15, 0.05), (0.25, 0.03)]},
    **{Repeats(1, beyond): 0.01 for beyond in (0.4, 0.6)},
}


class Rates(NamedTuple):
    """The delay-time model of one event, shaped (warning times, assets)."""

    arrival: Floats
    ending: Floats
    left_in: Floats

    @property
    def fading(self) -> Floats:
        return self.arrival + self.ending * (1 - self.left_in)

    def at_start(self, starts: Indices, assets: Indices, is_hidden: bool = False) -> Floats:
        """The chance of a defect as each of these cycles begins."""
        usual = 0 if is_hidden else (self.arrival / self.fading)[:, assets]
        chances = [usual, self.left_in[:, assets], 1]
        return np.select([starts == Start.UNKNOWN, starts == Start.REPAIRED, starts == Start.OPEN], chances, 0.0)


@dataclass(frozen=True)
class Defect:
    """One event on every asset. A hidden fault has one warning time, which never ends."""

    weights: Floats  # by warning time
    warning: WarningTimes | None
    is_learned: bool
    rates: Rates
    chance: Floats  # (warning times, assets): that there is something to find today
    is_open: Flags  # by asset: the fault is known, and waits for its repair

    def of_assets(self, places: Indices) -> "Defect":
        """`places` rise, so as many as there are assets are all of them."""
        if len(places) == len(self.is_open):
            return self
        rates = Rates(*(each[:, places] for each in self.rates))
        return replace(self, rates=rates, chance=self.chance[:, places], is_open=self.is_open[places])


class Defects(NamedTuple):
    by_event: list[Defect]
    repeats: Repeats
    repeats_are_proved: bool  # that faults come back sooner than chance would have it


def catch_of(estimate: EventEstimate) -> float:
    event = estimate.event
    return event.catch if event.catch is not None else 1.0 if event.hidden else DEFAULT_CATCH


def breakdown_share(cycles: Cycles, source: str) -> float:
    """Of the incidents behind a rate, those that ran to failure. A stated rate is that of a part left alone."""
    failed, found = cycles.count(Outcome.FAILED), cycles.count(Outcome.FOUND)
    return 1.0 if source == "stated" else (failed + 1) / (failed + found + 1)


def warning_rates(times: WarningTimes, repeats: Repeats, rate: Floats, pace: Floats, share: float) -> Rates:
    """For a rate of incidents of which only the `share` used up their warning and had a repair that may not last."""
    hours = times.hours(rate, pace)
    usual = rate * hours
    left_in = (repeats.of_usual * usual + repeats.beyond * (1 - usual)) * (times.grid > 0)[:, None]
    return Rates(defect_rate(rate, hours * share, left_in * share), 1 / hours, left_in)


def learn_defects(estimates: Estimates) -> Defects:
    parts = {each.name: _Warns(each) for each in estimates.by_event if not each.event.hidden}
    repeats, are_proved = _learn_repeats([part for part in parts.values() if not part.estimate.wears])
    found = [parts[each.name].defect(repeats) if each.name in parts else _hidden(each) for each in estimates.by_event]
    return Defects(found, repeats, are_proved)


def _learn_repeats(parts: list["_Warns"]) -> tuple[Repeats, bool]:
    """The posterior mean, from the cycles that follow a repair. Each event's warning time is summed out."""
    chosen = [part.observed(part.cycles.start == Start.REPAIRED) for part in parts]
    if not any((part.cycles.start == Start.REPAIRED).any() for part in parts):
        return Repeats(0, 0), False
    stride = sum(part.cycles.length[own].sum() for part, own in zip(parts, chosen, strict=True)) // MOST_STEPS + 1
    log = np.log(list(REPEAT_PRIOR.values()))
    for part, own in zip(parts, chosen, strict=True):
        if len(own):
            by_level = part.log_likelihood(own[::stride], list(REPEAT_PRIOR))
            log += special.logsumexp(by_level, b=part.prior.weights, axis=1)
    weights, levels = special.softmax(log), np.array(list(REPEAT_PRIOR))
    return Repeats(*(weights @ levels).tolist()), bool(weights[levels[:, 1] > 0].sum() > 0.95)


class _Warns:
    """An event that shows itself, suddenly or after a warning."""

    def __init__(self, estimate: EventEstimate) -> None:
        self.estimate, self.cycles, self.catch = estimate, estimate.history.cycles, catch_of(estimate)
        self.prior = _prior(estimate)
        self.rate = np.maximum(estimate.rates()[1], LEAST_RATE)
        self.breakdown_share = breakdown_share(self.cycles, estimate.source)

    def rates(self, repeats: Repeats, rate: Floats) -> Rates:
        return warning_rates(self.prior, repeats, rate, self.estimate.fleet.pace, self.breakdown_share)

    def observed(self, wanted: Flags) -> Indices:
        """Those of the wanted cycles that lie within the observation window, and in which the part ran."""
        cycles = self.cycles
        last = cycles.first + cycles.length - 1
        inside = cycles.rows["counts"][last] | (cycles.ending == Outcome.END)
        ran = np.add.reduceat(cycles.wait, cycles.first) > 0
        return np.flatnonzero(wanted & inside & ran & (cycles.start != Start.OPEN))

    def log_likelihood(self, chosen: Indices, levels: list[Repeats]) -> Floats:
        """Of the chosen cycles together, (levels, warning times)."""
        assets, starts = self.cycles.asset[chosen], self.cycles.start[chosen]
        rate = np.maximum(self.estimate.mean_rate(), LEAST_RATE)
        models = [self.rates(level, rate) for level in levels]
        chance = np.array([model.at_start(starts, assets) for model in models])
        arrival = np.array([model.arrival[:, assets] for model in models])
        found = self.cycles.filtered(chosen, chance, arrival, models[0].ending[:, assets], self.catch)
        return found.log_likelihood.sum(axis=-1)

    def learned(self, repeats: Repeats) -> WarningTimes | None:
        passed, found = self.cycles.count(Outcome.PASSED), self.cycles.count(Outcome.FOUND)
        if len(self.prior.grid) == 1 or not (passed or found) or not self.catch:
            return None
        if 2 * passed < found:
            # The looks that passed were not written down, so all that is known is that the fault can be found.
            return self.prior.weighted(np.where(self.prior.grid > 0, 0, -np.inf))
        inspected = self.cycles.rows["asset"][np.isin(self.cycles.outcome, [Outcome.PASSED, Outcome.FOUND])]
        chosen = self.observed(np.isin(self.cycles.asset, inspected))
        return self.prior.weighted(self.log_likelihood(chosen, [repeats])[0])

    def defect(self, repeats: Repeats) -> Defect:
        learned = self.learned(repeats)
        warning = learned or self.prior
        ahead = self.rates(repeats, self.rate)
        # Where the part wears, defects have been arriving at the rate of its age, and not at the horizon's mean.
        by_age = np.maximum(self.estimate.rate_now(), LEAST_RATE) / self.rate
        chance, is_open = _today(self.estimate, ahead._replace(arrival=ahead.arrival * by_age))
        chance[warning.grid == 0] = 0
        return Defect(warning.weights, warning, learned is not None, ahead, chance, is_open)


def _prior(estimate: EventEstimate) -> WarningTimes:
    if estimate.event.warning_hours is not None:
        return said_warning(estimate.event.warning_hours, "stated")
    opinion = estimate.fleet.snapshot.answers.get(estimate.name, {}).get("warning_hours")
    return said_warning(opinion.widened, "experts") if opinion else default_warning()


def _hidden(estimate: EventEstimate) -> Defect:
    arrival = np.maximum(estimate.rate_now(), LEAST_RATE)[None]
    rates = Rates(arrival, np.zeros_like(arrival), np.zeros_like(arrival))
    return Defect(np.ones(1), None, False, rates, *_today(estimate, rates))


def _today(estimate: EventEstimate, rates: Rates) -> tuple[Floats, Flags]:
    """Through each asset's present cycle to the end of its observation, and from there to today unobserved."""
    cycles: Cycles = estimate.history.cycles
    present = cycles.present
    start = rates.at_start(cycles.start[present], cycles.asset[present], estimate.event.hidden)
    chance = cycles.filtered(present, start, rates.arrival, rates.ending, catch_of(estimate)).chance
    unobserved = np.maximum(estimate.history.since_test - cycles.wait[cycles.outcome == Outcome.END], 0)
    is_open = cycles.start[present] == Start.OPEN
    return np.where(is_open, 1, chance_after(chance, rates.arrival, rates.fading, unobserved)), is_open
