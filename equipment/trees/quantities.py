"""The one parser for a quantity as a person types it, in the editor, in a sheet or in a survey.

It reads a number or a range, with or without a unit: "0.02", "1% to 3%", "1 in 50", "2 to 6 weeks", "150 FIT",
"once every 2 years". What reads in two ways is refused with both readings, and never guessed.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.sheets.numbers import parse_numbers
from equipment.sheets.table import Cell, quoted
from equipment.trees.model import Quantity
from equipment.trees.units import SPANS, Measure, Unit, plain, unit_of

LONGEST = 200

_PLAIN = re.compile(r"\d{1,15}|\d(?:\.\d{1,20})?e[-+]?\d\d?|0\.\d{1,30}|\d{1,15}\.(?:\d\d?|\d{4,20})")
_RANGE_MARK = re.compile(r" (?:to|-|or) |\.\.+|;|(?<![e^])–|, |(?<=[\d%])(?<![x*]10)(?<![x*] 10)-(?=[\d.$€£])")
_HEDGE = re.compile(r"^(?:about|around|roughly|approx\.?|from|between|~) ?")
_NUMBER = re.compile(r"[-+−]?(?:\d|[.,]\d)(?:\d|[.,]\d|[.,](?= |$)|[ '’]\d{3}(?!\d))*(?:e[-+−–]?\d+)?")
_POWER = re.compile(r" ?[x×*·] ?10\^?([-+−]?\d\d?)(?!\d)")
_ODDS = re.compile(r"([\d.,]+) ?(?:in|out of|/|:) ?(\d[\d., ']*(?:e\d\d?)?)( thousand| million)?")
_CLOCK = re.compile(r"\d+:\d\d(?::\d\d)?")
_EVERY = re.compile(r"^(?:(?:once|one|1) (?:in every|in|every|each)|every|each) ")
_SO_OFTEN = re.compile(r"(\S+)(?: times)? (?:per|in|every) (\d.*[^\W\d])|(\d+) ?/ ?(\d.*[^\W\d])")
_COUNTS = {"half a": 0.5, "half an": 0.5, "a": 1, "an": 1, "once": 1, "twice": 2}
_COUNTS |= {word: count for count, word in enumerate(("one", "two", "three", "four", "five", "six"), 1)}
_COUNT = re.compile(rf"(?:{'|'.join(sorted(_COUNTS, key=len, reverse=True))})\b")


class NoNumberError(InputError):
    """The text is no quantity at all, as against one that reads in two ways."""


class Amount(NamedTuple):
    """In hours, failures an hour or a share of 1, if the text had a unit, and otherwise as written."""

    numbers: list[float]  # one, two ends, or two ends with the likeliest between
    measure: Measure | None  # None where the text had no unit

    @property
    def quantity(self) -> Quantity:
        return Quantity(self.numbers[0], self.numbers[-1], self.numbers[1] if len(self.numbers) == 3 else None)


@dataclass(frozen=True)
class Reader:
    """`decimal` is the mark that a file as a whole points to. Typed text has none."""

    decimal: str | None = None
    typed: bool = True

    def number(self, cell: Cell, most: float = math.inf) -> float:
        """A bare number. One such as 1.500 is asked about, unless only one of its readings is within `most`."""
        if isinstance(cell, str) and _PLAIN.fullmatch(cell):
            return float(cell)
        cell = cell.strip() if isinstance(cell, str) else cell
        readings = {mark: parse_numbers([cell], mark).values[0] for mark in ".,"}
        possible = sorted({value for value in readings.values() if value is not None})
        if not possible:
            raise NoNumberError(f"{quoted(cell)} is not a number")
        if len(possible) == 1:
            return possible[0]
        if self.decimal:
            return readings[self.decimal] or 0.0
        small, large = sorted(possible, key=abs)
        if abs(large) > most:
            return small
        if self.typed and str(cell).endswith(",000"):  # nobody types 4 as 4,000
            return large
        unsettled = "" if self.typed else ", and nothing in the file settles which"
        advice = f"Write it as {write_number(small)} or as {large:g}"
        raise InputError(f"{quoted(cell)} could mean {small:g} or {large:g}{unsettled}. {advice}")

    def amount(self, cell: Cell, most: float = math.inf) -> Amount:
        """A number or a range, in whatever unit it names. A unit at the end of a range is that of all its numbers."""
        if not isinstance(cell, str) or _PLAIN.fullmatch(cell) or len(cell) > LONGEST:
            return Amount([self.number(cell, most)], None)
        parts = _parts(cell)
        if any(_ODDS.fullmatch(_counted(part)) for part in parts):
            return Amount(sorted(self._odds(_counted(part)) for part in parts), Measure.SHARE)
        if _EVERY.match(parts[0]):
            return self._every(parts, cell)
        if len(parts) == 1 and (rate := self._so_often(_counted(parts[0]))):
            return rate
        return self._measured(parts, cell, most)

    def quantity(self, cell: Cell, measure: Measure = Measure.NUMBER, most: float = math.inf) -> Quantity:
        """As `amount`, for text that must be of this measure. With no unit, a time is in hours."""
        if measure is Measure.HOURS and (not isinstance(cell, str | float | int) or _CLOCK.fullmatch(str(cell))):
            return Quantity.point(self._duration(cell))
        if measure is Measure.HOURS and isinstance(cell, str):
            cell = as_span(cell)
        amount = self.amount(cell, 1 if measure is Measure.SHARE else most)
        if amount.measure not in (None, measure):
            raise InputError(f"{quoted(cell)} is {amount.measure.value}, and {measure.value} is wanted here")
        return amount.quantity

    def one(self, cell: Cell, measure: Measure = Measure.NUMBER, most: float = math.inf) -> float:
        quantity = self.quantity(cell, measure, most)
        if not quantity.is_point:
            raise InputError(f"{quoted(cell)} is a range, and one number is wanted here")
        return quantity.low

    def _duration(self, cell: Cell) -> float:
        """A time as a clock or a spreadsheet has it: 1:30, or 1 h 30 min."""
        hours = parse_numbers([cell], units={"h": 1.0}).values[0]
        if hours is None:
            raise NoNumberError(f"{quoted(cell)} is not a number")
        return hours

    def _measured(self, parts: Sequence[str], cell: str, most: float) -> Amount:
        split = [self._split(part) for part in parts]
        units = [unit for _, unit in split]
        last = units[-1]
        measures = {unit.measure for unit in units if unit}
        # 0.01 to 3% may begin at 1% or at 0.01%.
        unsure = None in units and (last is None or last.measure is Measure.SHARE) and measures != {Measure.MONEY}
        if len(measures) > 1 or (measures and unsure):
            raise NoNumberError(f"{quoted(cell)} is not a number, or a range such as 0.01 to 0.03 or 1% to 3%")
        numbers = []
        for written, own in split:
            unit = own or last or Unit(None)
            limit = 1 / unit.factor if unit.measure is Measure.SHARE else math.inf if unit.measure else most
            numbers.append(scaled(self.number(written, limit), unit.factor))
        return Amount(numbers, measures.pop() if measures else None)

    def _split(self, part: str) -> tuple[Cell, Unit | None]:
        """A number as written, and its unit."""
        alone = unit_of(part) if part.isalpha() and len(part) > 2 and not part.endswith("s") else None
        if alone and alone.measure is Measure.HOURS:
            return "1", alone  # "yearly", or what is left of "every year"
        part = re.sub(r"^10\^", "1e", _counted(part))
        found = _NUMBER.match(part)
        if not found or not part[found.end() :]:
            return part, None  # or a currency's sign stands before it
        written, rest = re.sub("[–−]", "-", found[0]), part[found.end() :]
        if power := _POWER.match(rest):
            written, rest = f"{written}e{power[1]}", rest[power.end() :]
        if not rest.strip():
            return written, None
        if unit := unit_of(rest.strip()):
            return written, unit
        if rest.strip() == "m":
            raise InputError(f"{quoted(part)} could be minutes or months. Write the word")
        if rest.strip() == "/d":
            raise InputError(f"{quoted(part)} could be per day or per demand. Write the word")
        if re.search(r"\d", rest) or rest.strip(".,-") == "":
            return (self._duration(part), Unit(Measure.HOURS)) if re.search("[hd]", rest) else (part, None)
        raise NoNumberError(f"{quoted(part)} is not a number with a unit that Weaklink knows, such as days, FIT or %")

    def _odds(self, part: str) -> float:
        """Odds are out of a whole number, so the mark in 1 in 10.000 sets off its thousands."""
        odds = _ODDS.fullmatch(part)
        out_of = self.whole(odds[2]) * {" thousand": 1e3, " million": 1e6}.get(odds[3], 1) if odds else 0
        if not odds or out_of == 0:
            raise InputError(f"{quoted(part)} is not odds such as 1 in 50")
        return self.number(odds[1]) / out_of

    def whole(self, text: str) -> float:
        """A count, in which a mark before three digits can only set off thousands."""
        return Reader("," if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text.strip()) else ".").number(text)

    def _so_often(self, part: str) -> Amount | None:
        """A count in a time: "2 in 5 years", "1/10000 h"."""
        found = _SO_OFTEN.fullmatch(part)
        if not found or unit_of(part.removeprefix(count := found[1] or found[3])):
            return None
        time = self._measured([found[2] or found[4]], part, math.inf)
        is_time = time.measure is Measure.HOURS and time.numbers[0] > 0
        return Amount([self.number(count) / time.numbers[0]], Measure.RATE) if is_time else None

    def _every(self, parts: Sequence[str], cell: str) -> Amount:
        times = self._measured([_EVERY.sub("", part) for part in parts], cell, math.inf)
        if times.measure is not Measure.HOURS:
            raise InputError(f"{quoted(cell)} is not odds such as 1 in 50, or a time such as once every 2 years")
        if min(times.numbers) <= 0:
            raise InputError(f"{quoted(cell)} leaves no time between failures")
        return Amount(sorted(1 / hours for hours in times.numbers), Measure.RATE)


TYPED = Reader()


def as_span(text: str) -> str:
    """How often something is done, as the time between: "every 3 months", "6-monthly", "twice a year"."""
    text = re.sub(r"^(?:once )?(?:every|each) |^once (?:an?|per) ", "", text.strip().lower())
    return re.sub(r"^twice (?:an?|per) ", "0.5 ", re.sub(r"(?<=\d)-(?=[a-z]+ly$)", " ", text))


def scaled(number: float, factor: float) -> float:
    """7% is 0.07, and not 0.07000000000000001."""
    return number if factor == 1 else float(f"{number * factor:.15g}")


def _parts(cell: str) -> list[str]:
    text = plain(cell)
    if text.startswith("between"):
        text = text.replace(" and ", " to ")
    text = _HEDGE.sub("", text).replace(" in a thousand", " in 1 thousand").replace(" in a million", " in 1 million")
    inside = text.removeprefix("[").removesuffix("]")
    parts = [part.strip() for part in _RANGE_MARK.split(inside)]
    if len(parts) == 1 and text.startswith("["):
        parts = inside.split(",")
        if len(parts) > 2 and "." not in inside:
            raise InputError(f"{quoted(cell)} reads two ways; put a semicolon between its numbers")
    if len(parts) > 3 or not all(parts):
        raise NoNumberError(f"{quoted(cell)} is not a number, or a range such as 0.01 to 0.03 or 1% to 3%")
    return parts


def _counted(part: str) -> str:
    """With a digit for the word that it begins with: "two weeks", "twice a year"."""
    word = _COUNT.match(part)
    return f"{_COUNTS[word[0]]}{part[word.end() :]}" if word else part


def write_number(number: float | None) -> str:
    """Text that reads back exactly, and so never with three decimals, which could be thousands."""
    if number is None:
        return ""
    text = re.sub(r"e\+?(-?)0*", r"e\1", repr(float(number)).removesuffix(".0"))
    return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def write_quantity(quantity: Quantity | None, measure: Measure = Measure.NUMBER) -> str:
    """Text that reads back exactly. A time is in the longest unit that makes it whole: "2 to 6 weeks"."""
    if quantity is None:
        return ""
    if quantity.mode is None:
        numbers, between = list(dict.fromkeys((quantity.low, quantity.high))), " to "
    else:
        numbers, between = [quantity.low, quantity.mode, quantity.high], "; "
    if measure is not Measure.HOURS or not any(numbers):
        return between.join(map(write_number, numbers))
    whole = (word for word, hours in SPANS.items() if all(each < 1e9 and each % hours == 0 for each in numbers))
    word = next(whole, "hour")
    counts = [each / SPANS[word] for each in numbers]
    return f"{between.join(map(write_number, counts))} {word}{'' if counts == [1] else 's'}"
