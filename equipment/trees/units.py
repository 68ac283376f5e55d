"""The units in which people state a time, a rate, a chance or a sum, and what each is in Weaklink's own."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from equipment.sheets.numbers import currencies


class Measure(Enum):
    """What a number measures. The value is what a message calls it."""

    NUMBER = "a plain number"
    SHARE = "a probability"
    HOURS = "a time"
    RATE = "a rate"  # an hour
    MONEY = "a sum of money"


class Unit(NamedTuple):
    measure: Measure | None  # None for a bare multiplier, such as 10^-6
    factor: float = 1.0  # to hours, to failures an hour, or to a share of 1


YEAR = 8760.0
SPANS = {"year": YEAR, "month": YEAR / 12, "week": 168.0, "day": 24.0, "hour": 1.0}
_TIMES = {
    spelling: hours
    for spellings, hours in (
        ("s sec secs second seconds sekunden secondes segundos", 1 / 3600),
        ("min mins minute minutes minuten minutos", 1 / 60),
        ("h hr hrs hour hours hourly std stunde stunden heure heures hora horas", 1.0),
        ("d day days daily tag tage tagen jour jours día días dia dias", SPANS["day"]),
        ("w wk wks week weeks weekly woche wochen semaine semaines semana semanas", SPANS["week"]),
        ("fortnight fortnights", 2 * SPANS["week"]),
        ("mo mos mth mths month months monthly monat monate monaten mois mes meses", SPANS["month"]),
        ("quarter quarters quarterly", YEAR / 4),
        ("a y yr yrs year years yearly annum annual annually", YEAR),
        ("jahr jahre jahren an ans année années año años ano anos", YEAR),
        ("kh khr khrs", 1e3),
        ("mh mhr mhrs", 1e6),
    )
    for spelling in spellings.split()
}
_NAMED = {
    **dict.fromkeys(("fit", "fits"), Unit(Measure.RATE, 1e-9)),
    **dict.fromkeys(("fpmh", "pmh"), Unit(Measure.RATE, 1e-6)),
    **dict.fromkeys(("fpy", "pa", "p.a"), Unit(Measure.RATE, 1 / YEAR)),
    **dict.fromkeys(("%", "pct", "percent", "per cent", "percentage"), Unit(Measure.SHARE, 0.01)),
    **dict.fromkeys(("‰", "per mille"), Unit(Measure.SHARE, 1e-3)),
    "ppm": Unit(Measure.SHARE, 1e-6),
    **dict.fromkeys(("probability", "prob", "pfd", "demand", "on demand", "fraction"), Unit(Measure.SHARE)),
}
_WORDS = {"thousand": 1e3, "k": 1e3, "million": 1e6, "mio": 1e6, "billion": 1e9}
_MULTIPLIER = re.compile(
    r"(?:[x*] ?)?(?:10 ?(?:\^|\*\*) ?(?P<power>[-+]?\d\d?)|10 ?(?P<below>-\d\d?)"
    r"|(?:1(?:\.0)?)?e(?P<exponent>[-+]?\d\d?)"
    r"|(?P<round>1(?:[,. ]?000){1,3}|100|10(?= [^\W\d]))"
    r"|(?:(?:1|one|a) )?(?P<word>thousand|million|mio|billion|k\b)[s.]?)(?!\d) ?"
)
_IDLE_WORDS = re.compile(
    r"\b(?:fail(?:ure)?s?|faults?|events?|times|f|operating|running|calendar|flight|reactor|of use)\b"
    r"|^in\b(?! ?\d| an? )"
)
_PER = re.compile(r"/|\b(?:per|pro|par|por|an?|each|every|in)\b(?= )")
_RAISED = re.compile("[⁻⁰¹²³⁴-⁹]+")
_SIGNS = str.maketrans("−–×·", "--xx", "()[]")


def plain(text: str) -> str:
    """In lower case, with one kind of space, and with raised digits after a ^."""
    text = _RAISED.sub(lambda digits: f"^{digits[0]}", text)
    return " ".join(unicodedata.normalize("NFKC", text).lower().split())


@lru_cache(maxsize=2000)
def unit_of(text: str) -> Unit | None:
    """The unit that the whole text names: "years", "FIT", "per 10^6 h", "1/yr", "%", "k€". None if it names none."""
    if len(text) > 60:
        return None
    words = " ".join(_IDLE_WORDS.sub(" ", plain(text).translate(_SIGNS)).split()).rstrip(".")
    if words in _NAMED or words == "/d":  # which in risk studies is per demand, and elsewhere per day
        return _NAMED.get(words)
    if words.endswith("-1") and (time := _time(words.removesuffix("-1").removesuffix("^").strip())):
        return Unit(Measure.RATE, 1 / time)
    if words.endswith("-1") and words[-3:-2] != "e":  # 10^-6 h^-1
        factor, rest = _multiplied(words)
        time = _time(rest.removesuffix("-1").removesuffix("^").strip())
        return Unit(Measure.RATE, factor / time) if time else None
    if time := _time(words):
        return Unit(Measure.HOURS, time)
    if per := _PER.search(words):
        return _ratio(words[: per.start()].strip(), words[per.end() :].strip())
    factor, rest = _multiplied(words)
    if not rest:
        return Unit(None, factor) if factor != 1 else None
    if _time(rest):  # 10^-6 h could as well be a rate that lost its stroke
        return None
    return Unit(Measure.MONEY, factor) if _is_currency(rest) else None


def _ratio(above: str, below: str) -> Unit | None:
    factor, rest = (0.01, "") if above == "%" else _multiplied(above)
    if rest not in ("", "1"):
        return None
    if time := _time(below):
        return Unit(Measure.RATE, factor / time)
    count, rest = _multiplied(below)
    return Unit(Measure.SHARE, factor / count) if rest in ("demand", "demands", "mission") else None


def _time(words: str) -> float | None:
    """The hours in "week", or in "million hours"."""
    count, rest = _multiplied(words)
    return count * _TIMES[rest] if rest in _TIMES and count >= 1 else None


def _multiplied(words: str) -> tuple[float, str]:
    """The multiplier that the words begin with, or 1, and the rest."""
    found = _MULTIPLIER.match(words)
    if not found:
        return 1.0, words
    rest = words[found.end() :]
    if found["word"]:
        return _WORDS[found["word"]], rest
    if found["round"]:
        return float(re.sub(r"\D", "", found["round"])), rest
    return float(f"1e{found['power'] or found['below'] or found['exponent']}"), rest


def _is_currency(words: str) -> bool:
    return words.upper() in currencies([words]) and words != "r"
