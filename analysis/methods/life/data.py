"""One set of life data, from a sheet or from arrays."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from analysis.methods.life.weibull import Flags
from analysis.methods.study import Floats
from equipment.common.errors import InputError

MOST_UNITS = 10_000_000
LONGEST = 1e100


@dataclass
class LifeData:
    """A place in each array for each unit. All ages count from new, in one unit of time."""

    times: Floats  # the age at failure, at which it was found failed, or at which it was last seen working
    failed: Flags
    entry: Floats  # the age at which observation began
    last_good: Floats  # less than the time where a failure is known only to lie between the two
    rows: np.ndarray | None = None  # of the sheet that each came from
    systems: np.ndarray | None = None  # a number for each, where times are ages of repairable systems and not lives
    unit: str | None = None
    unused_columns: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def repeated(counts: ArrayLike) -> np.ndarray:
    """Each place, as many times as its count says."""
    if np.sum(counts, dtype=float) > MOST_UNITS:
        raise InputError(f"the counts add up to more than the limit of {MOST_UNITS:,} units")
    return np.repeat(np.arange(np.size(counts)), np.asarray(counts, dtype=int))


def from_arrays(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    last_good: ArrayLike | None = None,
    counts: ArrayLike | None = None,
) -> LifeData:
    """Raises InputError, naming the array and the place."""
    ages = _numbers("times", times)
    size = len(ages)
    flags = np.ones(size) if failed is None else _numbers("failed", failed, size)
    entered = np.zeros(size) if entry is None else _numbers("entry", entry, size)
    good = ages if last_good is None else _numbers("last_good", last_good, size)
    units = np.ones(size) if counts is None else _numbers("counts", counts, size)
    _refuse("failed", ~np.isin(flags, (0, 1)), "must be true or false")
    _refuse("counts", units % 1 != 0, "must be a whole number")
    _refuse("entry", (entered > ages) | ((entered == ages) & (flags * ages > 0)), "must be less than the time")
    _refuse("last_good", good > ages, "must not be more than the time")
    good = np.where(flags, np.maximum(good, entered), ages)
    kept = repeated(units)
    return LifeData(ages[kept], flags[kept] == 1, entered[kept], good[kept])


def _numbers(name: str, given: ArrayLike, size: int | None = None) -> Floats:
    try:
        values = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a list of numbers") from None
    if values.ndim != 1:
        raise InputError(f"{name} must be a list of numbers")
    if size is not None and len(values) != size:
        raise InputError(f"{name} has {len(values)} values, and times has {size}")
    usable = (values == 0) | ((values > 1 / LONGEST) & (values < LONGEST))
    _refuse(name, ~usable, "must be a finite number, and 0 or more")
    return values


def _refuse(name: str, wrong: Flags, rule: str) -> None:
    if wrong.any():
        raise InputError(f"{name}[{wrong.argmax()}] {rule}")
