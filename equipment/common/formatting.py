"""The one way in which numbers are written for people."""

import math

UNDEFINED = "undefined"
LARGE_CHANCE = 0.2  # past it, "1 in 1.3" is harder to read than "75 in 100"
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
