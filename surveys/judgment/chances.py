"""A chance as people say it: "0.02", "2%", "1 in 50" or "once every 3 years", and the same read back."""

import math
import re
from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.common.formatting import figure, span
from equipment.sheets.table import quoted
from equipment.trees.quantities import TYPED, NoNumberError
from equipment.trees.units import YEAR, Measure

UNITS = {"years": "Once every … years", "odds": "1 in …", "percent": "A percentage", "probability": "A probability"}
DAYS = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}
EXAMPLES = '0.02, 2%, "1 in 50" or "once every 3 years"'

_BARE = re.compile(r"[\d., ]+")
_ODDS = re.compile(r"\d ?(?:in|out of|/|:) ?\d")
_CALENDAR = re.compile(r"y(ea)?r|annu|month|quarter|/ ?[ay]\b")  # whose days are those of a year of 365.25
_OF_USE = re.compile(r"(?<![a-z])(h|hrs?|hours?|hourly|fits?|fpmh)\b")


class Period(NamedTuple):
    """What a probability refers to, and how that relates to the calendar."""

    hours: float
    hours_per_day: float
    name: str = ""

    def __str__(self) -> str:
        hours = f"{self.hours:,g} {'hour' if self.hours == 1 else 'hours'} of use"
        return f"one {self.name} ({hours})" if self.name else hours


def read_chance(text: str, unit: str, period: Period) -> float:
    """The probability over the period. A unit in the text itself wins over `unit`.

    "Once every N years" is a constant rate, so p = 1 - exp(-period / the hours of use in N years).
    A time in hours is in hours of use, and any longer one is calendar time.
    """
    words = " ".join(text.lower().split())
    if words == "never":
        return 0.0
    chance = _chance(words, text, unit, period)
    if chance > 1:
        raise InputError(f"{quoted(text)} is more than certain. A chance is at most 1, which is 100% or 1 in 1.")
    return chance


def read_interval(low: str, high: str, unit: str, period: Period) -> tuple[float, float]:
    """The ends may come in either order: "once every 2 to 5 years" names the more frequent first."""
    if not (low.strip() and high.strip()):
        raise InputError("Give both ends of the range. They may be the same.")
    ends = read_chance(low, unit, period), read_chance(high, unit, period)
    return min(ends), max(ends)


def read_back(low: float, high: float, period: Period) -> str:
    odds, percent = span(_odds(low), _odds(high)), span(f"{figure(100 * low)}%", f"{figure(100 * high)}%")
    chance = f"In {period}, the chance is {odds} ({percent})."
    if high == 1:
        return chance
    rarest, oftenest = _how_often(low, period), _how_often(high, period)
    often = rarest if rarest == oftenest else f"between {rarest} and {oftenest}"
    calendar = f"On one machine used {figure(period.hours_per_day)} hours a day, that is {often}."
    return f"{chance} {calendar}" if period.name else f"{calendar} {chance}"


def _chance(words: str, text: str, unit: str, period: Period) -> float:
    try:
        if _BARE.fullmatch(words) and unit == "odds":
            return _one_in(TYPED.whole(words), text)
        numbers, measure = TYPED.amount(words, {"percent": 100, "probability": 1}.get(unit, math.inf))
    except NoNumberError:
        raise InputError(f"{quoted(text)} cannot be read. Write a number, such as {EXAMPLES}.") from None
    except InputError as error:
        raise InputError(f"{str(error).rstrip('.')}.") from None
    if len(numbers) > 1 or measure is Measure.MONEY:
        raise InputError(f"{quoted(text)} cannot be read. Write one number, such as {EXAMPLES}.")
    number = numbers[0]
    if number < 0:
        raise InputError(f"{quoted(text)} is below zero, which a chance cannot be.")
    # Between "once every" and "years", 1/2 may mean six months, and before a per cent sign half a per cent.
    if measure is Measure.SHARE and _ODDS.search(words) and (unit == "years" or (unit == "percent" and "/" in words)):
        raise InputError(
            f"{quoted(text)} can be read in two ways here. Write a plain number, such as 0.5, "
            f"or choose to answer by “{UNITS['odds']}”."
        )
    if measure is Measure.SHARE:
        return number
    if measure is not None:
        hours = number if measure is Measure.HOURS else 1 / number if number else math.inf
        days = hours / 24 * (DAYS["year"] * 24 / YEAR if _CALENDAR.search(words) else 1)
        return _once_in(hours if _OF_USE.search(words) else days * period.hours_per_day, period, text)
    if unit == "years":
        return _once_in(number * DAYS["year"] * period.hours_per_day, period, text)
    if unit not in UNITS:
        raise InputError(f"Choose how you want to answer, so that it is clear what {quoted(text)} means.")
    return _one_in(number, text) if unit == "odds" else number / (100 if unit == "percent" else 1)


def _one_in(out_of: float, text: str) -> float:
    if out_of == 0:
        raise InputError(f'{quoted(text)} is no chance, as nothing can be 1 in 0. Write "never" if you mean that.')
    return 1 / out_of


def _once_in(hours_of_use: float, period: Period, text: str) -> float:
    if hours_of_use == 0:
        raise InputError(f'{quoted(text)} leaves no time between failures. Write "never" if you mean that.')
    return -math.expm1(-period.hours / hours_of_use)


def _odds(chance: float) -> str:
    return f"1 in {figure(1 / chance)}" if chance else "none"


def _how_often(chance: float, period: Period) -> str:
    if chance == 0:
        return "never"
    days = period.hours / -math.log1p(-chance) / period.hours_per_day
    unit = "year" if days > 365 else "month" if days > 60 else "day"
    count = figure(days / DAYS[unit])
    return f"once a {unit}" if count == "1" else f"once every {count} {unit}s"
