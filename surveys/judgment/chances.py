"""A chance as people say it: "0.02", "2%", "1 in 50" or "once every 3 years", and the same read back."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.common.formatting import figure, span
from equipment.sheets.numbers import parse_numbers
from equipment.sheets.table import quoted

UNITS = {"years": "Once every … years", "odds": "1 in …", "percent": "A percentage", "probability": "A probability"}
DAYS = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}
EXAMPLES = '0.02, 2%, "1 in 50" or "once every 3 years"'

_BARE = re.compile(r"[\d., ]+")
_PERCENT = re.compile(r"(.+?) ?(?:[%％]|per ?cent)")
_ODDS = re.compile(r"(one|\d[\d.,]*?) ?(?:in|out of|/|:) ?(\d.*)")
_EVERY = re.compile(r"(?:once |(?:1|one) (?=in |every |per ))?(?:every |in |per |a )?(.*?) ?(day|week|month|year|yr)s?")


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
    """
    words = " ".join(text.lower().split())
    if words == "never":
        return 0.0
    if found := _PERCENT.fullmatch(words):
        chance = _number(found[1], text, min) / 100
    elif found := _EVERY.fullmatch(words):
        chance = _once_in(_number(found[1] or "1", text) * DAYS.get(found[2], DAYS["year"]), period, text)
    elif found := _ODDS.fullmatch(words):
        # Between "once every" and "years", 1/2 may mean six months, and before a per cent sign half a per cent.
        if unit == "years" or (unit == "percent" and "/" in words):
            raise InputError(
                f"{quoted(text)} can be read in two ways here. Write a plain number, such as 0.5, "
                f"or choose to answer by “{UNITS['odds']}”."
            )
        chance = _share(_number(found[1].replace("one", "1"), text), _number(found[2], text, max), text)
    elif unit == "years":
        chance = _once_in(_number(words, text) * DAYS["year"], period, text)
    elif unit == "odds":
        chance = _share(1, _number(words, text, max), text)
    elif unit in UNITS:
        chance = _number(words, text, min) / (100 if unit == "percent" else 1)
    else:
        raise InputError(f"Choose how you want to answer, so that it is clear what {quoted(text)} means.")
    if chance > 1:
        raise InputError(f"{quoted(text)} is more than certain. A chance is at most 1, which is 100% or 1 in 1.")
    return chance


def read_interval(low: str, high: str, unit: str, period: Period) -> tuple[float, float]:
    if not (low.strip() and high.strip()):
        raise InputError("Give both the lowest and the highest value. They may be the same.")
    least, most = read_chance(low, unit, period), read_chance(high, unit, period)
    if least > most * (1 + 1e-12):
        first, second = (quoted(_with_unit(text, unit)) for text in (low, high))
        raise InputError(f"These are the wrong way round: {first} is more often than {second}. Swap the two.")
    return min(least, most), most


def read_back(low: float, high: float, period: Period) -> str:
    odds, percent = span(_odds(low), _odds(high)), span(f"{figure(100 * low)}%", f"{figure(100 * high)}%")
    chance = f"In {period}, the chance is {odds} ({percent})."
    if high == 1:
        return chance
    rarest, oftenest = _how_often(low, period), _how_often(high, period)
    often = rarest if rarest == oftenest else f"between {rarest} and {oftenest}"
    return f"{chance} On one machine used {figure(period.hours_per_day)} hours a day, that is {often}."


def _with_unit(text: str, unit: str) -> str:
    """A bare number with the words that stand around it on the page."""
    around = {"years": "once every {} years", "odds": "1 in {}", "percent": "{}%"}.get(unit, "{}")
    return around.format(text.strip()) if _BARE.fullmatch(text) else text


def _number(words: str, text: str, choose: Callable[[float, float], float] | None = None) -> float:
    """`choose` settles a number such as 1,500, which reads two ways, where only one of them makes sense."""
    readings = [parse_numbers([words.strip()], mark).values[0] for mark in ".,"]
    if not (values := [value for value in readings if value is not None]):
        raise InputError(f"{quoted(text)} cannot be read. Write a number, such as {EXAMPLES}.")
    if min(values) < 0:
        raise InputError(f"{quoted(text)} is below zero, which a chance cannot be.")
    if choose is None and min(values) != max(values):
        raise InputError(f"{quoted(text)} could mean {min(values):g} or {max(values):g}. Write it as one of those.")
    return (choose or min)(values[0], values[-1])


def _share(times: float, out_of: float, text: str) -> float:
    if out_of == 0:
        raise InputError(f'{quoted(text)} is no chance, as nothing can be 1 in 0. Write "never" if you mean that.')
    return times / out_of


def _once_in(days: float, period: Period, text: str) -> float:
    if (hours := days * period.hours_per_day) == 0:
        raise InputError(f'{quoted(text)} leaves no time between failures. Write "never" if you mean that.')
    return -math.expm1(-period.hours / hours)


def _odds(chance: float) -> str:
    return f"1 in {figure(1 / chance)}" if chance else "none"


def _how_often(chance: float, period: Period) -> str:
    if chance == 0:
        return "never"
    days = period.hours / -math.log1p(-chance) / period.hours_per_day
    unit = "year" if days > 365 else "month" if days > 60 else "day"
    count = figure(days / DAYS[unit])
    return f"once a {unit}" if count == "1" else f"once every {count} {unit}s"
