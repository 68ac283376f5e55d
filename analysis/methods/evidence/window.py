"""When an asset was observed, how many hours it ran, and what looks wrong about either.

Moments are days, numbered as `date.toordinal` numbers them, with the time of day as the fraction.
"""

import math
from collections.abc import Iterator
from datetime import date, datetime

import numpy as np
from numpy.typing import ArrayLike

from analysis.methods.evidence.data_gaps import ENOUGH_DATES, FleetSpan, data_gaps_in, dates_of, longest_by_chance
from analysis.methods.snapshot import AssetFacts
from analysis.methods.study import Floats

FAR = 1e7  # days: beyond any date
LEAST_METERED_DAYS = 7  # fewer say little about the usual hours a day
RECENT_DAYS = 365  # before the last reading, which set the pace from there on
OUTLYING_DATES = 5  # so few records beyond a silence suggest that the true window ends at it


def day_of(moment: date) -> float:
    if isinstance(moment, datetime):
        return moment.toordinal() + (moment.hour * 3600 + moment.minute * 60 + moment.second) / 86400
    return float(moment.toordinal())


def date_of(day: float) -> str:
    return date.fromordinal(int(day)).isoformat()


def _pace(gains: Floats, spans: Floats, counted: Floats, otherwise: float) -> float:
    """Hours a day, over the days that are counted of each span between two readings."""
    if counted.sum() < LEAST_METERED_DAYS:
        return otherwise
    return min(float(gains @ (counted / spans) / counted.sum()), 24.0)


class Clock:
    """Hours of use against the calendar: along the meter, and at its recent pace from the last reading on."""

    def __init__(self, asset: AssetFacts, now: float) -> None:
        readings = sorted({day_of(at): hours for at, hours in asset.readings if day_of(at) <= now}.items())
        days, hours = np.array(readings or [(now, 0.0)]).T
        spans, gains = np.diff(days), np.diff(hours)
        # A reading may carry a date alone, so a day's grace. What is left is a new meter or a slip of the pen.
        sound = (gains >= 0) & (gains <= 24 * (spans + 1))
        self.pace = _pace(gains, spans, spans * sound, asset.hours_per_day)
        recent = np.diff(np.maximum(days, days[-1] - RECENT_DAYS))
        self.recent_pace = _pace(gains, spans, recent * sound, self.pace)
        self.unsound_days = days[1:][~sound]
        self._days = np.concatenate([[-FAR], days, [FAR]])
        self._paces = np.concatenate([[self.pace], np.where(sound, gains / spans, self.pace), [self.recent_pace]])
        self._read = days
        self._run = np.append(0, np.cumsum(self._paces[1:-1] * spans))

    def hours(self, days: ArrayLike) -> Floats:
        """Hours run by these moments, from an arbitrary zero."""
        beyond = np.subtract(days, np.clip(days, self._read[0], self._read[-1]))
        return (
            np.interp(np.asarray(days), self._read, self._run)
            + np.where(beyond > 0, self.recent_pace, self.pace) * beyond
        )

    def discounted_hours(self, start: float, end: float, half_life: float) -> float:
        """The hours run from `start` to `end`, each weighted by 2^(-its age at `end` / half_life)."""
        weights = np.exp2((np.clip(self._days, start, end) - end) / half_life)
        return float(self._paces @ np.diff(weights)) * half_life / math.log(2)


class ObservationWindow:
    """The stretch of an asset's life in which a failure would have been recorded.

    Stated dates are taken at their word. Without them the records set the ends, and its `data_gaps` are left out.
    """

    def __init__(self, asset: AssetFacts, record_days: Floats, now: float, fleet: FleetSpan) -> None:
        self.asset, self.clock, self._record_days = asset, Clock(asset, now), record_days
        starts = [day_of(day) for day in (asset.records_from, asset.in_service_from) if day]
        ends = [day_of(day) for day in (asset.records_until, asset.in_service_until) if day]
        first, last = (record_days.min(), record_days.max()) if len(record_days) else (now, -FAR)
        dates = dates_of(record_days)
        # From the first of a few failures to the last would leave out the quiet time on both sides.
        self.goes_by_fleet = 0 < len(dates) < ENOUGH_DATES and not (asset.in_service_from or (starts and ends))
        since, until = fleet.around(first, last) if len(dates) else (first, last)
        # However many there are, the quiet since the last one counts for as long as the fleet's records go on.
        since, last = since if self.goes_by_fleet else first, until
        self.opened_by_record = not starts and since >= math.floor(first)
        first = first if self.opened_by_record else since
        self.start = min(max(starts, default=first), now)
        self.end = max(self.start, min([now, *ends]) if ends else now if asset.in_service_from else last)
        self._closes = math.floor(self.end) + 1  # the last date counts whole
        self.from_new = asset.in_service_from is not None and self.start == day_of(asset.in_service_from)
        own = data_gaps_in(dates)
        shared = [each for each in fleet.data_gaps if not any(start <= each[0] < end for start, end in own)]
        stretches = [] if starts else sorted(own + shared)
        self.data_gaps = [
            (max(a, self.start), min(b, self.end)) for a, b in stretches if a < self.end and b > self.start
        ]
        self.hours = float(self.hours_at(self.end))

    def hours_at(self, days: ArrayLike) -> Floats:
        """Hours run under observation by these moments; negative before it began."""
        run = self.clock.hours
        unobserved = sum(run(np.clip(days, start, end)) - run(start) for start, end in self.data_gaps)
        return run(days) - run(self.start) - unobserved

    def days_before_end(self, days: ArrayLike) -> Floats:
        """Data gaps apart, so that a half-life does not wipe out all that came before one."""
        return np.subtract(self.end, days) - sum(end - np.clip(days, start, end) for start, end in self.data_gaps)

    def discounted_hours(self, half_life: float) -> float:
        edges = np.reshape([self.start, *np.ravel(self.data_gaps), self.end], (-1, 2))
        weights = np.exp2(-self.days_before_end(edges[:, 1]) / half_life)
        return float(weights @ [self.clock.discounted_hours(start, end, half_life) for start, end in edges])

    def counts(self, days: Floats) -> np.ndarray:
        """Which failures count. One that opens the observation window does not: it would be there whatever the rate."""
        after_start = days > self.start if self.opened_by_record else days >= self.start
        return after_start & (days < self._closes) & (self.hours > 0)

    def warnings(self) -> Iterator[tuple[str, str]]:
        """What looks wrong, as its kind and a sentence."""
        tag, days = self.asset.tag, self._record_days
        if len(self.clock.unsound_days):
            yield (
                "meter",
                f"{tag}: the meter reading of {date_of(self.clock.unsound_days[0])} runs backwards or faster than the "
                f"clock. Such stretches count at {self.clock.pace:.3g} hours a day.",
            )
        if self.asset.in_service_from and (early := days[days < day_of(self.asset.in_service_from)]).size:
            yield (
                "early",
                f"{tag}: {len(early)} of its records, the first on {date_of(early.min())}, are from before it entered "
                f"service on {self.asset.in_service_from.isoformat()}. Failures among them are not counted.",
            )
        if (late := days[days >= self._closes]).size:
            yield (
                "late",
                f"{tag}: {len(late)} of its records, the last on {date_of(late.max())}, are from after its window "
                f"ended on {date_of(self.end)}. Failures among them are not counted: check the asset's dates.",
            )
        for start, end in self.data_gaps:
            yield (
                "break",
                f"{tag}: there is no record from {date_of(start)} to {date_of(end)}, so that time is left out. If it "
                "did run without a failure, set “Records complete from” on the asset.",
            )
        yield from self._quiet_spells(dates_of(days[(days >= self.start) & (days < self._closes)]))

    def _quiet_spells(self, dates: Floats) -> Iterator[tuple[str, str]]:
        edges = np.concatenate([[self.start], dates, [self.end]])
        gaps = -np.diff(self.days_before_end(edges))
        quiet = np.flatnonzero(gaps > longest_by_chance(dates))
        if not len(quiet):
            return
        late, early = quiet[quiet >= len(dates) - OUTLYING_DATES], quiet[quiet <= OUTLYING_DATES]
        if len(late):
            at, advice = late[0], "If its records really end there, set “Records complete until” on the asset"
        elif len(early):
            at, advice = early[-1], "If its records really begin after that, set “Records complete from” on the asset"
        else:
            at, advice = gaps.argmax(), "If it stood idle, add meter readings; if records are missing, import them"
        if self.hours_at(edges[at + 1]) - self.hours_at(edges[at]) > 0.1 * self.clock.pace * gaps[at]:
            yield (
                "silence",
                f"{self.asset.tag}: the observation window looks wrong. There is no record in the {gaps[at]:.0f} days "
                f"from {date_of(edges[at])} to {date_of(edges[at + 1])}, which count as running without a failure. "
                f"{advice}.",
            )
