"""From a fleet's records to each event's incidents, lives and present ages."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analysis.methods.evidence.cycles import Cycles, Outcome, cycles_of
from analysis.methods.evidence.data_gaps import FleetSpan
from analysis.methods.evidence.rows import (
    ELSEWHERE,
    FAILURE,
    INSPECTION,
    KINDS,
    REPLACEMENT,
    ROW,
    UNASSIGNED,
    Indices,
    follows,
    merged,
)
from analysis.methods.evidence.window import ObservationWindow, date_of, day_of
from analysis.methods.life.weibull import Flags
from analysis.methods.results.evidence import Unassigned
from analysis.methods.snapshot import SUPPOSED, AssetFacts, Snapshot
from analysis.methods.study import Floats
from equipment.trees.wording import some

WARNINGS_OF_A_KIND = 5
UNTESTED_DAYS = 365  # taken for a hidden part of which no date is known


class Lives(NamedTuple):
    """The stretches between renewals of one part, in hours of use."""

    asset: Indices
    hours: Floats
    failed: Flags
    from_new: Flags  # False where the part was of unknown age when the observation window began

    def whole(self) -> tuple[Indices, Floats, Flags]:
        """The asset, hours and ending of the lives whose start is known. One of no length says nothing of wear."""
        kept = self.from_new & (self.hours > 0)
        return self.asset[kept], self.hours[kept], self.failed[kept]


@dataclass(frozen=True)
class EventHistory:
    orders: int  # failure records, before those of one incident are merged
    left_out: int  # incidents outside the observation window, or that opened it
    replacements: int
    incidents: np.ndarray  # of ROW: those that count, by asset and time
    lives: Lives
    age: Floats  # of the part in each asset now; no less than this where not `age_known`
    age_known: Flags
    since_test: Floats  # hours since the part was last inspected or renewed
    since_test_is_guess: Flags
    cycles: Cycles


class FleetHistory:
    """All the records up to the day of the run, timed in hours of use since each asset's observation began."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.now = snapshot, day_of(snapshot.as_of)
        self._next_second = snapshot.as_of + timedelta(seconds=1)  # `as_of` is cut to the second
        self._numbers: dict[str | None, int] = {name: number for number, name in enumerate(snapshot.tree.causes)}
        self._numbers[None] = UNASSIGNED
        by_asset = [self._read(index) for index in range(len(snapshot.assets))]
        days = [rows["day"][rows["id"] != SUPPOSED] for rows in by_asset]
        span = FleetSpan(days)
        self.windows = [
            ObservationWindow(asset, own, self.now, span) for asset, own in zip(snapshot.assets, days, strict=True)
        ]
        for rows, window in zip(by_asset, self.windows, strict=True):
            rows["hours"], rows["run"] = window.hours_at(rows["day"]), window.clock.hours(rows["day"])
            rows["days_ago"], rows["counts"] = window.days_before_end(rows["day"]), window.counts(rows["day"])
        rows = np.concatenate([np.empty(0, ROW), *by_asset], dtype=ROW)
        self.rows = rows.take(np.lexsort((rows["kind"], rows["day"], rows["asset"], rows["event"])))
        self._firsts = np.searchsorted(self.rows["event"], np.arange(len(snapshot.tree.causes) + 1))

        settings, windows = snapshot.settings, self.windows
        self.hours = np.array([window.hours for window in windows])
        self.pace = np.array([window.clock.recent_pace for window in windows])
        self.horizon_hours = self.pace * [self._days_in_service(asset) for asset in snapshot.assets]
        self._from_new = np.array([window.from_new or self._is_yet_to_come(window) for window in windows], dtype=bool)
        self._undated = np.array([not (a.in_service_from or a.records_from) for a in snapshot.assets], dtype=bool)
        present = np.array([window.hours_at(self._last_use(window)) for window in windows])
        # Parts go on being renewed after the records stop, so they do not age long beyond them.
        self._aged = np.minimum(present, self.hours + self.pace * settings.horizon_days)
        self._installed = np.array([w.hours_at(self._first_use(w)) for w in windows])
        in_use = [window.clock.hours([self._first_use(window), self._last_use(window)]) for window in windows]
        self._run_at_first, self._run_by_now = np.reshape(in_use, (-1, 2)).T
        self.exposure = self.hours
        if half_life := settings.half_life_days:
            self.exposure = np.array([window.discounted_hours(half_life) for window in windows])

        failures = self.rows["event"][self.rows["kind"] == FAILURE]
        self._failures, self._unassigned = len(failures), int((failures == UNASSIGNED).sum())

    def _read(self, index: int) -> np.ndarray:
        asset = self.snapshot.assets[index]
        records = [record for record in asset.records if record.at < self._next_second]
        rows = np.empty(len(records), ROW)
        rows["id"], rows["asset"] = [record.id for record in records], index
        rows["event"] = [self._numbers.get(record.event, ELSEWHERE) for record in records]
        rows["kind"] = [KINDS[record.kind] for record in records]
        rows["day"] = [day_of(record.at) for record in records]
        rows["degree"] = [record.degree or 1.0 for record in records]
        for column in ("cost", "downtime"):
            rows[column] = np.array([getattr(record, column) for record in records], dtype=float)
        rows["found"], rows["open"] = [record.found for record in records], [record.open for record in records]
        return rows

    def _is_yet_to_come(self, window: ObservationWindow) -> bool:
        return window.asset.in_service_from is not None and day_of(window.asset.in_service_from) > self.now

    def _days_in_service(self, asset: AssetFacts) -> float:
        """Within the horizon. The last date in service counts whole."""
        first = day_of(asset.in_service_from) - self.now if asset.in_service_from else 0
        last = day_of(asset.in_service_until) + 1 - self.now if asset.in_service_until else np.inf
        return max(min(last, self.snapshot.settings.horizon_days) - max(first, 0), 0)

    def _first_use(self, window: ObservationWindow) -> float:
        return min(day_of(window.asset.in_service_from), self.now) if window.asset.in_service_from else window.start

    def _last_use(self, window: ObservationWindow) -> float:
        return min(day_of(window.asset.in_service_until), self.now) if window.asset.in_service_until else self.now

    def _rows_of(self, name: str) -> np.ndarray:
        number = self._numbers[name]
        return self.rows[self._firsts[number] : self._firsts[number + 1]]

    def could_record(self, name: str, has_prior: bool) -> bool:
        """Whether failures of this event would be on record, so that time without one is evidence.

        A plant may simply not have imported its history. That is no reason to doubt a value that somebody gave.
        """
        if (self._rows_of(name)["kind"] == FAILURE).any():
            return True
        if self._failures:
            return 2 * self._unassigned <= self._failures and not (has_prior and self._records_start_late)
        is_vouched_for = any(asset.records_from for asset in self.snapshot.assets)
        return is_vouched_for or (len(self.rows) > 0 and not has_prior)

    @cached_property
    def _records_start_late(self) -> bool:
        """Whether most of the time in service lies before the first record, with no word that none is missing."""
        observed = [window for window in self.windows if window.hours]
        days = self.rows["day"][self.rows["id"] != SUPPOSED]
        if not observed or not len(days):
            return False
        earliest, end = min(observed, key=lambda window: window.start), max(window.end for window in observed)
        is_late = days.min() - earliest.start > max(365, (end - earliest.start) / 2)
        return bool(is_late and not earliest.asset.records_from)

    def of_event(self, name: str) -> EventHistory:
        rows, gap = self._rows_of(name), self.snapshot.settings.incident_gap_hours
        orders = rows[rows["kind"] == FAILURE]
        incidents = merged(orders, gap)
        # A replacement booked with a failure is its repair, and no life of its own.
        renewals = merged(rows.compress(rows["kind"] <= REPLACEMENT), gap)
        counted = incidents[incidents["counts"]]
        counted["hours"] = np.minimum(counted["hours"], self.hours[counted["asset"]])
        renewed = self._latest(renewals[~renewals["open"]], "hours")
        looks = np.concatenate([rows[rows["kind"] == INSPECTION], *self._demands_on(name)])
        cycles = cycles_of(renewals, looks, self.hours, self._from_new, self.pace)
        since_test, is_guess = self._since_test(name, cycles)
        return EventHistory(
            orders=len(orders),
            left_out=len(incidents) - len(counted),
            replacements=int((rows["kind"] == REPLACEMENT).sum()),
            incidents=counted,
            lives=self._lives(renewals),
            age=np.maximum(self._aged - np.maximum(renewed, self._installed), 0),
            age_known=np.isfinite(renewed) | self._from_new,
            since_test=since_test,
            since_test_is_guess=is_guess,
            cycles=cycles,
        )

    def _demands_on(self, name: str) -> list[np.ndarray]:
        """The breakdowns of the parts that a hidden standby covers. Each tried it."""
        event = self.snapshot.tree.events[name]
        duties = [self._rows_of(duty) for duty in event.tried_by if event.hidden and duty in self._numbers]
        return [rows[(rows["kind"] == FAILURE) & ~rows["found"]] for rows in duties]

    def _since_test(self, name: str, cycles: Cycles) -> tuple[Floats, Flags]:
        steps = cycles.rows[(cycles.outcome != Outcome.END) & ~cycles.rows["open"]]
        seen, event = self._latest(steps, "run"), self.snapshot.tree.events[name]
        hours = np.maximum(self._run_by_now - np.maximum(seen, self._run_at_first), 0)
        if not event.hidden:
            return hours, np.zeros(len(hours), dtype=bool)
        # With no date at all it would be new every day, and never be offered for a test.
        usual = event.inspect_every / 2 if event.inspect_every else UNTESTED_DAYS * self.pace
        is_guess = np.isinf(seen) & self._undated & (hours < usual)
        return np.where(is_guess, usual, hours), is_guess

    def roles(self, name: str) -> dict[int, str]:
        """What each failure record of an event counts as, by its id."""
        rows = self._rows_of(name)
        orders = rows[rows["kind"] == FAILURE]
        openings = np.array([window.start if window.opened_by_record else np.nan for window in self.windows])
        opens = orders["day"] == openings[orders["asset"]]
        is_merged = follows(orders, self.snapshot.settings.incident_gap_hours)
        roles = np.select([is_merged, orders["counts"], opens], ["merged", "incident", "opens"], "outside")
        return dict(zip(orders["id"].tolist(), roles.tolist(), strict=True))

    def _latest(self, rows: np.ndarray, column: str) -> Floats:
        latest = np.full(len(self.windows), -np.inf)
        np.maximum.at(latest, rows["asset"], rows[column])
        return latest

    def _lives(self, renewals: np.ndarray) -> Lives:
        inside = renewals[renewals["counts"]]
        # Each asset's last life is right-censored at the end of its observation window.
        asset = np.append(inside["asset"], np.arange(len(self.windows)))
        order = np.argsort(asset, kind="stable")
        asset = asset[order]
        ends = np.minimum(np.append(inside["hours"], self.hours)[order], self.hours[asset])
        failed = np.append(inside["kind"] == FAILURE, np.zeros(len(self.windows), bool))[order]
        first = np.diff(asset, prepend=-1) != 0
        new_at_start = self._from_new.copy()
        new_at_start[renewals["asset"][(renewals["hours"] == 0) & ~renewals["counts"]]] = True
        return Lives(asset, ends - np.where(first, 0, np.roll(ends, 1)), failed, ~first | new_at_start[asset])

    def weights(self, rows: np.ndarray) -> Floats:
        """Discounting runs back from the end of each asset's window, as it does in `exposure`."""
        half_life = self.snapshot.settings.half_life_days
        return np.exp2(np.clip(-rows["days_ago"] / half_life, -500, 0)) if half_life else np.ones(len(rows))

    def count(self, incidents: np.ndarray, discounted: bool = False) -> Floats:
        """Incidents by asset."""
        weights = self.weights(incidents) if discounted else None
        return np.bincount(incidents["asset"], weights, len(self.windows)).astype(float)

    def unassigned(self) -> Unassigned:
        share = self._unassigned / self._failures if self._failures else 0.0
        return {"count": self._unassigned, "failures": self._failures, "share": share}

    def warnings(self) -> list[str]:
        by_kind = defaultdict(list)
        for window in self.windows:
            for kind, text in window.warnings():
                by_kind[kind].append(text)
        texts = []
        for warnings in by_kind.values():
            texts += warnings[:WARNINGS_OF_A_KIND]
            if len(warnings) > WARNINGS_OF_A_KIND:
                texts[-1] += f" The like holds for {len(warnings) - WARNINGS_OF_A_KIND} more of the assets."
        return texts + self._fleet_warnings()

    def _fleet_warnings(self) -> list[str]:
        days = self.rows["day"][self.rows["id"] != SUPPOSED]
        if not len(days) or not self.hours.any():
            return []
        texts = []
        observed = [window for window in self.windows if window.hours]
        start, end, first, last = min(w.start for w in observed), max(w.end for w in observed), days.min(), days.max()
        if self._records_start_late:
            texts.append(
                f"Time in service is counted from {date_of(start)}, but the first record is of {date_of(first)}. "
                "If earlier ones are missing, the rates are too low: set “Records complete from” on each asset."
            )
        if end - last > max(365, (end - start) / 2):
            texts.append(
                f"Time in service is counted until {date_of(end)}, but the last record is of {date_of(last)}. "
                "If later ones are missing, the rates are too low: set “Records complete until” on each asset."
            )
        if guessed := sum(window.goes_by_fleet for window in self.windows):
            texts.append(
                f"With few records and no date in service, the time watched is a guess for {guessed:,} of the assets. "
                "It follows the span of the fleet's records, and a date on each asset would settle it."
            )
        stale = [w for w in observed if self.now - w.end > 365 and not w.asset.in_service_until]
        if ends := [f"{w.asset.tag} on {date_of(w.end)}" for w in sorted(stale, key=lambda window: window.end)]:
            texts.append(
                f"The records end long ago: for {some(ends)}. The figures describe each asset as it was then. "
                "If one is retired, set “In service until”, and it leaves the list."
            )
        return texts
