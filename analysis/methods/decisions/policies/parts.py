"""One repairable part under one practice, in the long run.

A *case* is a scenario or an asset. A part's figures are arrays by case, and a practice may add an axis before that
one, to try several intervals or ages at once. Times are hours of use, and an infinite one means never.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import special

from analysis.methods.decisions.policies.proof_tests import ProofTest
from analysis.methods.decisions.prices import down_and_failing
from analysis.methods.life.delay_time import defect_rate
from analysis.methods.study import Floats

NEVER = np.inf
SUDDEN = 1e-6  # hours of warning, which stand for none
FAINTEST = 1e-30  # a rate that can be divided by


class WarningTimes(NamedTuple):
    """The warning times that a fault may have, in arrays shaped (times, cases)."""

    chances: Floats  # adding up to 1
    hours: Floats
    fading: Floats  # s, the sum of the rates at which a defect comes and goes

    @classmethod
    def known(cls, hours: Floats, rate: Floats) -> "WarningTimes":
        """One time for each case, of a part that fails at `rate` when nobody inspects it."""
        hours = np.clip(hours, SUDDEN, (1 - 1e-9) / np.maximum(rate, FAINTEST))
        return cls(np.ones((1, 1)), hours[None], (defect_rate(rate, hours) + 1 / hours)[None])


class Wear(NamedTuple):
    """The Weibull life of a part. Its scale follows from the part's rate."""

    shape: Floats
    location: float = 0.0


@dataclass(frozen=True)
class Part:
    rate: Floats  # 1 / the mean time to failure, when nobody inspects or replaces it
    repair_hours: Floats
    failure_cost: Floats
    planned_cost: Floats
    warning: WarningTimes | None = None
    wear: Wear | None = None
    hidden: bool = False
    safety: bool = False
    catch: float = 1.0
    task_cost: float = 0.0
    task_hours: float = 1.0
    tried_by: tuple[int, ...] = ()  # the places of the parts whose failure calls on this one
    found_within: Floats | float = NEVER  # how long a hidden fault can last that nothing tests or tries
    on_demand: Floats = field(default_factory=lambda: np.zeros(1))  # a fixed chance of being down

    @property
    def can_be_inspected(self) -> bool:
        return (self.hidden or self.warning is not None) and self.catch > 0 and bool(self.rate.any())

    @property
    def wears(self) -> bool:
        return self.wear is not None and bool((self.wear.shape > 1).any())


class LongRun(NamedTuple):
    """Means over time."""

    down: Floats  # q
    failing: Floats  # w, the failures an hour
    fixing: Floats  # the planned repairs and replacements an hour
    looking: Floats  # the inspections an hour

    def upkeep(self, part: Part) -> Floats:
        """What the planned work costs an hour."""
        return part.planned_cost * self.fixing + part.task_cost * self.looking


def long_run(part: Part, every: Floats, replace_at: Floats, demand: Floats | float = 0.0) -> LongRun:
    """The part when it is inspected `every` so often and replaced at an age. `demand` is how often it is tried."""
    rate, replacing = replaced_by_age(part, replace_at)
    if part.hidden:
        down = proof_test(part, every, replace_at, demand).mean_down()
        return LongRun(down, rate * (1 - down), replacing, 1 / every)
    finding = np.zeros(1)
    if part.warning is not None and np.isfinite(every).any():
        missed, found = inspected(part.warning, part.catch, every)
        rate, finding = rate * missed, rate * found
    down, failing = down_and_failing(rate, part.repair_hours)
    return LongRun(down + part.on_demand, failing, (finding + replacing) * (1 - down), 1 / every)


def safe_interval(part: Part, stated: Floats, year: Floats, has_limit: bool) -> Floats:
    """The longest interval for a safety fault: the stated one, or else half its warning time and at most a year.

    Where a limit says how safe the asset must be, the limit decides, and this only rules out "never".
    """
    usual = year * 2 if has_limit else year
    if part.warning is not None and not has_limit:
        chances = part.warning.chances * (part.warning.hours > SUDDEN)
        middle = np.exp((chances * np.log(part.warning.hours)).sum(axis=0) / np.maximum(chances.sum(axis=0), FAINTEST))
        usual = np.minimum(usual, middle / 2)
    return np.where(np.isfinite(stated), stated, usual)


def safe_age(part: Part, stated: Floats | float) -> Floats:
    """The greatest age for a safety part that wears: the stated one, or else that by which a tenth have failed."""
    shape, location = part.wear or Wear(np.ones(1))
    scale = (1 / np.maximum(part.rate, FAINTEST) - location) / special.gamma(1 + 1 / shape)
    return np.where(np.isfinite(stated), stated, location + scale * (-np.log(0.9)) ** (1 / shape))


def replaced_by_age(part: Part, age: Floats) -> tuple[Floats, Floats]:
    """The failures and the replacements for each hour of running, where the part is replaced at `age` or at failure.

    With survival R, one life lasts the integral of R up to that age, and ends in failure with the chance 1 - R(age)
    (Barlow and Hunter, "Optimum preventive maintenance policies", 1960).
    """
    if not np.isfinite(age).any():
        return part.rate, np.zeros(1)
    shape, location = part.wear or Wear(np.ones(1))
    beyond = np.maximum(1 / np.maximum(part.rate, FAINTEST) - location, FAINTEST)
    with np.errstate(over="ignore"):
        hazard = (np.maximum(age - location, 0) * special.gamma(1 + 1 / shape) / beyond) ** shape
    lived = np.where(hazard < 1e-12, age, location + beyond * special.gammainc(1 / shape, hazard))
    return np.where(np.isfinite(age), -np.expm1(-hazard) / lived, part.rate), np.exp(-hazard) / lived


def inspected(warning: WarningTimes, catch: float, every: Floats) -> tuple[Floats, Floats]:
    """The failures and the findings, for each failure that there would be with no inspection (Christer's delay time).

    Let d be the chance of a defect, in units of what it is with no inspection. With E = exp(-s T), a look meets
    d = (1 - E) / (1 - (1 - catch) E). Failures go with the mean of d(t), and each lasts one warning time as a defect.
    """
    looked, fading = np.isfinite(every), warning.fading
    interval = np.where(looked, every, 1.0)[..., None, :]
    grown = -np.expm1(-fading * interval)
    before = grown / (catch + (1 - catch) * grown)
    findings = catch * before / interval
    missed = (warning.chances * (1 - findings / fading)).sum(axis=-2)
    return np.where(looked, missed, 1), (warning.chances * warning.hours * findings).sum(axis=-2) * looked


def proof_test(part: Part, every: Floats, replace_at: Floats, demand: Floats | float) -> ProofTest:
    """A hidden part's round of tests. A replacement is a sure one, and stands in for tests that are rarer."""
    tested = np.isfinite(every) & (part.catch > 0) & (every <= replace_at)
    otherwise = np.minimum(replace_at, NEVER if part.tried_by else part.found_within)
    return ProofTest(
        rate=replaced_by_age(part, replace_at)[0],
        repair_hours=part.repair_hours * (not part.tried_by),
        demand=np.asarray(demand),
        catch=np.where(tested, _catch_with_replacement(part.catch, every, replace_at), 1.0),
        every=np.where(tested, every, otherwise),
    )


def _catch_with_replacement(catch: float, every: Floats, replace_at: Floats) -> Floats | float:
    """The catch at which a fault waits as long as it does where every nth test is a replacement, and cannot miss.

    A fault is missed m / c times on average, with m = 1 - c. The replacement cuts that by (1 - m^n) / (n c) of itself.
    """
    both = np.isfinite(every) & np.isfinite(replace_at)
    if not 0 < catch < 1 or not both.any():
        return catch
    tests = np.maximum(np.where(both, replace_at, NEVER) / np.where(both, every, 1), 1)
    missed = (1 - catch) / catch * (1 - (1 - (1 - catch) ** tests) / (tests * catch))
    return 1 / (1 + missed)
