"""Reading a column of numbers, however its country writes them."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import time, timedelta

from equipment.sheets.parsed import Parsed, says_nothing
from equipment.sheets.table import Cell, Table, quoted

DECIMAL_MARKS = {".": "A point, as in 1,234.5", ",": "A comma, as in 1.234,5"}
DECIMAL_WORDS = {"point": ".", "comma": ","}
HOURS = {
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours", "std"], 1.0),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 1 / 60),
    **dict.fromkeys(["s", "sec", "secs", "seconds"], 1 / 3600),
    **dict.fromkeys(["d", "day", "days"], 24.0),
}
DOWNTIME_UNITS = ("minutes", "hours", "days")  # those that a user can state

_CURRENCY = re.compile(
    r"(?:[A-Z]{1,2}\$|[$€£¥₹₩₽₺₪₫฿₴₦₱円元]|(?<![a-z])(?:USD|EUR|GBP|AUD|CAD|NZD|CHF|JPY|CNY|RMB|INR|ZAR|BRL|MXN|SEK|NOK"
    r"|DKK|PLN|CZK|HUF|RON|TRY|RUB|KRW|SGD|HKD|AED|SAR|IDR|MYR|THB|CLP|COP|PEN|ARS|kr|zł|Kč|Ft|Rs|Rp|RM|Fr|TL|руб|euros?"
    r"|R(?= ?\d))(?![a-z])\.?)",
    re.IGNORECASE,
)
_CODES = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "US$": "USD", "$": "USD"}
_PLAIN = re.compile(r"-?[0-9]{1,15}(\.([0-9]{1,2}|[0-9]{4,20}))?")
_WRITTEN = {
    decimal: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<mark>[{group} '])(?:[0-9]{{3}}(?P=mark))*[0-9]{{3}}"
        rf"|[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}})"  # India groups as 12,34,567
        rf"(?:[{decimal}](?P<fraction>[0-9]*))?(?P<exponent>[eE][-+]?[0-9]{{1,3}})?"
    )
    for decimal, group in ((".", ","), (",", r"\."))
}
_SPELT_DURATION = re.compile(
    r"(?:([0-9]+) ?d(?:ays?)?,? ?)?(?:([0-9]+) ?h(?:ours?|rs?)?,? ?)?(?:([0-9]+) ?m(?:in(?:ute)?s?)?)?", re.IGNORECASE
)
_LOOK_ALIKES = str.maketrans("−–’٫", "--'.")

Readings = dict[str, float]  # decimal mark: the number that the cell is under it


def parse_numbers(
    cells: Sequence[Cell],
    decimal: str | None = None,
    *,
    likely: str | None = None,
    units: Mapping[str, float] | None = None,
) -> Parsed[float]:
    """Read a column with thousands marks, currency signs, and a minus before, behind or as brackets.

    1,234 reads two ways. It is settled by `decimal`, else by the other cells, else by `likely` (see `likely_decimal`),
    and otherwise left undecided. `units` gives the factor for each unit that may follow a number, in lower case.
    """
    readings = {cell: _readings(cell, units or {}) for cell in dict.fromkeys(cells) if not says_nothing(cell)}
    shown = {mark for found in readings.values() if len(found) == 1 for mark in found}
    convention = decimal or (next(iter(shown)) if len(shown) == 1 else None)
    mark = convention or (None if shown else likely)

    known: dict[Cell, float] = {}
    for cell, found in readings.items():
        if mark in found:
            known[cell] = found[mark]
        elif len(set(found.values())) == 1:
            known[cell] = next(iter(found.values()))
    parsed = Parsed([None if type(cell) is bool else known.get(cell) for cell in cells], convention=convention)
    for index, value in enumerate(parsed.values):
        if value is None and cells[index] in readings:
            if readings[cells[index]] and type(cells[index]) is not bool:
                parsed.undecided.append(index)
            else:
                parsed.errors[index] = f"{quoted(cells[index])} is not a number"
    if parsed.undecided:
        cell = cells[parsed.undecided[0]]
        parsed.question = (
            f"{quoted(cell)} is {readings[cell]['.']:g} with a decimal point and {readings[cell][',']:g} "
            "with a decimal comma, and nothing in the file settles which"
        )
    return parsed


def likely_decimal(table: Table) -> str | None:
    """The decimal mark that the file as a whole points to, for a column that does not show its own."""
    texts = {cell for row in table.rows[:1000] for cell in row if isinstance(cell, str) and len(cell) < 30}
    shown = {mark for text in texts if len(found := _readings(text, {})) == 1 for mark in found}
    customary = {",": ".", " ": ".", ";": ","}.get(table.separator or "")
    if customary == "." or (customary and shown):  # a semicolon alone proves nothing, but it can speak against a point
        shown.add(customary)
    return shown.pop() if len(shown) == 1 else None


def currencies(cells: Sequence[Cell]) -> set[str]:
    texts = (cell for cell in set(cells) if isinstance(cell, str) and not _PLAIN.fullmatch(cell))
    signs = {sign[0].upper().rstrip(".") for text in texts if (sign := _CURRENCY.search(text))}
    return set({_CODES.get(sign, sign): sign for sign in sorted(signs)}.values())


def looks_like_number(text: str) -> bool:
    return bool(_readings(text, {}))


def _readings(cell: Cell, units: Mapping[str, float]) -> Readings:
    if isinstance(cell, str):
        if plain := _PLAIN.fullmatch(cell):
            return {".": float(cell)} if plain[1] else dict.fromkeys(".,", float(cell))
        return _text_readings(cell, units) if len(cell) < 60 else {}
    if isinstance(cell, time) and "h" in units:
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta) and "h" in units:
        return dict.fromkeys(".,", cell.total_seconds() / 3600 * units["h"])
    return dict.fromkeys(".,", float(cell)) if isinstance(cell, int | float) and math.isfinite(cell) else {}


def _text_readings(cell: str, units: Mapping[str, float]) -> Readings:
    if re.search("[⁰¹²³⁴-⁹]", cell):
        return {}  # normalising would turn 10³ into 103
    text = unicodedata.normalize("NFKC", cell).translate(_LOOK_ALIKES).strip()
    if "h" in units and (clock := re.fullmatch(r"([0-9]+):([0-5][0-9])(?::([0-5][0-9]))?", text)):
        return dict.fromkeys(".,", (int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600) * units["h"])
    if "h" in units and (spelt := _SPELT_DURATION.fullmatch(text)) and sum(map(bool, spelt.groups())) > 1:
        days, hours, minutes = (int(part or 0) for part in spelt.groups())
        return dict.fromkeys(".,", (24 * days + hours + minutes / 60) * units["h"])
    factor = 1.0
    if (unit := re.search(r"[^\d\s.,]+(?=\.?$)", text)) and unit[0].lower() in units:
        text, factor = text[: unit.start()], units[unit[0].lower()]
    text, signs = _CURRENCY.subn("", text, count=1)
    text = re.sub(r"(?<=\d)[.,]--?$", "", text.strip())  # 120,- is a round sum and not a negative one
    if signs and text == "-":
        return dict.fromkeys(".,", 0.0)  # zero, in a spreadsheet's accounting format
    if negative := re.fullmatch(r"\((.*)\)|-(.*)|(.*)-", text):
        text, factor = negative[1] or negative[2] or negative[3] or "", -factor
    else:
        text = text.removeprefix("+")
    readings = {}
    for decimal, pattern in _WRITTEN.items():
        if (parts := pattern.fullmatch(text.strip())) and (parts["whole"] or parts["fraction"]):
            whole = re.sub(r"\D", "", parts["whole"])
            value = float(f"0{whole}.{parts['fraction'] or 0}{parts['exponent'] or ''}") * factor + 0.0
            if math.isfinite(value) and not (parts["mark"] and parts["exponent"]):
                readings[decimal] = value
    return readings
