"""One event's history on every asset, as cycles: from a renewal, through the inspections that passed, to the next."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from analysis.methods.evidence.rows import FAILURE, INSPECTION, OTHER, ROW, Indices
from analysis.methods.life.delay_time import after_clean_look, without_failure
from analysis.methods.life.weibull import Flags
from analysis.methods.study import Floats


class Outcome(IntEnum):
    PASSED = 0
    WORKED = 1  # a standby that was called on, which leaves no doubt
    FOUND = 2
    FAILED = 3
    REPLACED = 4
    END = 5  # of observation


class Start(IntEnum):
    UNKNOWN = 0
    NEW = 1  # from entry into service, a planned replacement or the mending of a finding
    REPAIRED = 2  # after a failure, which may have left the defect in place
    OPEN = 3  # a fault that is known and not repaired


class Filtered(NamedTuple):
    """The last axis runs over the cycles that were asked for."""

    chance: Floats  # of a defect, just before the cycle ends
    log_likelihood: Floats


@dataclass(frozen=True)
class Cycles:
    rows: np.ndarray  # of ROW, by asset and time: a step each. Every asset's last is the end of its observation.
    outcome: Indices  # by step
    wait: Floats  # by step: the hours of use since the step before
    first: Indices  # by cycle: its first step
    length: Indices  # by cycle
    start: Indices  # by cycle

    @property
    def asset(self) -> Indices:
        return self.rows["asset"][self.first]

    @property
    def ending(self) -> Indices:
        return self.outcome[self.first + self.length - 1]

    @property
    def present(self) -> Indices:
        """The cycle that each asset is in now."""
        return np.flatnonzero(self.ending == Outcome.END)

    def count(self, *outcomes: Outcome) -> int:
        return int(np.isin(self.outcome, outcomes).sum())

    def filtered(self, chosen: Indices, chance: Floats, arrival: Floats, ending: Floats, catch: float) -> Filtered:
        """Carry the chance of a defect through the chosen cycles, and weigh how likely their records are.

        The last axis of the arguments runs over those cycles. A failure has the likelihood `ending` x d, a finding
        `catch` x d, and a look that passes 1 - `catch` x d.
        """
        chance, arrival, ending = np.broadcast_arrays(chance, arrival, ending)
        chance, log_likelihood = chance.copy(), np.zeros(chance.shape)
        first, length = self.first[chosen], self.length[chosen]
        for place in range(length.max(initial=0)):
            going = np.flatnonzero(length > place)
            outcome, wait = self.outcome[first[going] + place], self.wait[first[going] + place]
            now, survived = without_failure(chance[..., going], arrival[..., going], ending[..., going], wait)
            sureness = np.select([outcome == Outcome.PASSED, outcome == Outcome.WORKED], [catch, 1.0], 0.0)
            chance[..., going], passed = after_clean_look(now, sureness)
            log_likelihood[..., going] += survived + np.log(passed)
        last = self.ending[chosen]
        shown = np.where(last == Outcome.FOUND, catch * chance, np.where(last == Outcome.FAILED, ending * chance, 1))
        return Filtered(chance, log_likelihood + np.log(np.maximum(shown, 1e-300)))


def cycles_of(renewals: np.ndarray, looks: np.ndarray, hours: Floats, from_new: Flags, pace: Floats) -> Cycles:
    """`looks` holds inspections, and the failures of other parts that called on this one. The rest go by asset."""
    ends = np.zeros(len(hours), ROW)
    ends["asset"], ends["kind"], ends["day"], ends["hours"] = np.arange(len(hours)), OTHER, np.inf, hours
    looks = _one_a_day(looks, renewals)
    renewed = np.where(renewals["found"], Outcome.FOUND, Outcome.FAILED)
    outcome = np.concatenate(
        [
            np.where(renewals["kind"] == FAILURE, renewed, Outcome.REPLACED),
            np.where(looks["kind"] == INSPECTION, Outcome.PASSED, Outcome.WORKED),
            np.full(len(ends), Outcome.END),
        ]
    )
    rows = np.concatenate([renewals, looks, ends])
    order = np.lexsort((rows["day"], rows["asset"]))
    rows, outcome = rows.take(order), outcome[order]

    before, came_to = np.roll(rows, 1), np.roll(outcome, 1)
    opens_asset = came_to == Outcome.END
    in_repair = np.nan_to_num(before["downtime"]) * pace[rows["asset"]] / 24 * (came_to == Outcome.FAILED)
    wait = np.maximum(rows["hours"] - np.where(opens_asset, 0, before["hours"] + in_repair), 0)
    start = np.select(
        [opens_asset & ~from_new[rows["asset"]], before["open"] & ~opens_asset, came_to == Outcome.FAILED],
        [Start.UNKNOWN, Start.OPEN, Start.REPAIRED],
        Start.NEW,
    )
    first = np.flatnonzero(came_to >= Outcome.FOUND)
    return Cycles(rows, outcome, wait, first, np.diff(first, append=len(rows)), start[first])


def _one_a_day(looks: np.ndarray, renewals: np.ndarray) -> np.ndarray:
    """Each date's last look, unless the part was then renewed: that look is what led to the work, and did not pass."""
    rows = np.concatenate([looks, renewals])
    order = np.lexsort((rows["day"], rows["asset"]))
    rows = rows.take(order)
    is_last = (np.diff(np.floor(rows["day"]), append=-1) != 0) | (np.diff(rows["asset"], append=-1) != 0)
    return rows.compress(is_last & (order < len(looks)))
