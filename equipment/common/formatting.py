"""The one way in which numbers are written for people."""

import math
import unicodedata

UNDEFINED = "undefined"
LARGE_CHANCE = 0.2  # past it, "1 in 1.3" is harder to read than "75 in 100"
ONCE_A_YEAR = 0.8  # below it, the years between events are easier to read than the events in a year
LONGEST_YEARS = 10_000
DAYS_A_YEAR = 365.25
Number = float | str | None  # a stored result writes infinity as "inf" and an undefined value as None


def figure(value: Number, digits: int = 3) -> str:
    """Three significant digits: 0.0109, 12.3, 4,570 and 1.2e-7. Just under 1 is never rounded up to it."""
    if value is None or value == "" or math.isnan(number := float(value)):
        return UNDEFINED
    if math.isinf(number):
        return "∞" if number > 0 else "-∞"
    rounded = float(f"{number:.{digits}g}")
    if rounded == 1 and number < 1 and digits < 9:
        return figure(number, digits + 1)
    if rounded == 0 or 1e-4 <= abs(rounded) < 1e12:
        return f"{rounded:,.0f}" if abs(rounded) >= 10**digits else f"{rounded:.{digits}g}"
    mantissa, exponent = f"{rounded:.{digits - 1}e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def percent(share: Number) -> str:
    """A share as a whole percentage, with more digits where that would read as none or all."""
    if share is None or share == "":
        return UNDEFINED
    value = 100 * float(share)
    if 99 < value < 100:
        return f"{min(math.floor(value * 10) / 10, 99.9):g}%"
    return f"{figure(value, 2)}%" if 0 < abs(value) < 10 else f"{value:.0f}%"


def nines(availability: Number) -> str:
    """A percentage with two digits of what it lacks of 100: 97.3%, 99.52% or 99.9981%."""
    if availability is None or availability == "":
        return UNDEFINED
    lacking = 100 * (1 - float(availability))
    decimals = 0 if lacking <= 0 else min(max(1 - math.floor(math.log10(lacking)), 0), 6)
    return f"{100 - lacking:.{decimals}f}%" if not 0 < lacking < 1e-6 else "over 99.999999%"


def odds(probability: Number) -> str:
    """1 in 92, or 75 in 100 where the chance is large."""
    if probability is None or probability == "":
        return UNDEFINED
    chance = float(probability)
    if chance <= 0 or chance > LARGE_CHANCE:
        return f"{_in_hundred(chance)} in 100"
    return f"1 in {figure(1 / chance, 2)}"


def odds_span(low: float, high: float) -> str:
    """Both ends in one form: 1 in 92 to 1 in 28, or 8.9 to 32 in 100."""
    if low == 0 < high:
        return f"up to {odds(high)}"
    if high > LARGE_CHANCE:
        return f"{span(_in_hundred(low), _in_hundred(high))} in 100"
    return span(odds(low), odds(high))


def _in_hundred(chance: float) -> str:
    return percent(chance).removesuffix("%")


def span(low: str, high: str) -> str:
    """An interval from its written ends."""
    return low if low == high else f"{low} to {high}"


def plural(word: str) -> str:
    return word + ("es" if word.endswith(("s", "ch", "sh", "x")) else "s")


def amount(value: Number, currency: str = "", exact: bool = False) -> str:
    """Money: $4,570, 4,570 kr or €7.50. An estimate keeps three digits, and an `exact` sum keeps all."""
    if value is None or value == "" or not math.isfinite(float(value)):
        return figure(value)
    size = abs(float(value))
    if exact or 0.1 <= size < 10:
        digits = f"{size:,.2f}".removesuffix(".00")
    elif size < 0.1:
        digits = figure(size, 2)
    else:
        digits = f"{float(f'{size:.3g}'):,.0f}"
    sign = "-" if float(value) < 0 and digits != "0" else ""
    if currency and unicodedata.category(currency[-1]) == "Sc":
        return f"{sign}{currency}{digits}"
    return f"{sign}{digits}\N{NO-BREAK SPACE}{currency}" if currency else f"{sign}{digits}"


def yearly(rate: Number) -> str:
    """A number of events a year in plain words: "about 2 a year" or "about once in 7 years"."""
    if rate is None or rate == "" or not math.isfinite(float(rate)):
        return UNDEFINED
    words = _how_often(float(rate))
    return f"about {words}" if float(rate) * LONGEST_YEARS >= 1 else words


def yearly_span(low: float, high: float) -> str:
    """Both ends of a yearly rate: "2 to 5 a year", "once in 3 to 7 years" or "once in 3 years to 2 a year"."""
    rare, often = _how_often(low), _how_often(high)
    if rare == often or not math.isfinite(high):
        return yearly(high)
    if low * LONGEST_YEARS < 1:
        return f"up to {often}"
    if low >= ONCE_A_YEAR:
        return f"{_rounded(low)} to {_rounded(high)} a year"
    if high < ONCE_A_YEAR:
        return f"once in {_rounded(1 / high)} to {_rounded(1 / low)} years"
    return f"{rare} to {often}"


def _how_often(rate: float) -> str:
    if rate <= 0:
        return "never"
    if rate * LONGEST_YEARS < 1:
        return f"less than once in {LONGEST_YEARS:,} years"
    if rate < ONCE_A_YEAR:
        return f"once in {_rounded(1 / rate)} years"
    return "once a year" if _rounded(rate) == "1" else f"{_rounded(rate)} a year"


def _rounded(number: float) -> str:
    """As a person would say it: in halves up to 3, whole up to 10, and then with two digits."""
    if number < 3:
        return f"{math.floor(2 * number + 0.5) / 2:g}"
    return f"{number:.0f}" if number < 10 else figure(number, 2)
