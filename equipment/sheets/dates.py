"""Reading a column of dates. A column has one order of day and month, and it is never guessed."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone

from equipment.sheets import zones
from equipment.sheets.parsed import Parsed, says_nothing
from equipment.sheets.table import Cell, quoted, text_of

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day-first", "month-first", "year-first"
DATE_ORDERS = (DAY_FIRST, MONTH_FIRST, YEAR_FIRST)

# English, German, French, Spanish, Portuguese, Italian and Dutch, without accents.
_MONTH_NAMES = (
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
}
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|uhr|h)?"
    r" ?(?P<zone>z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_NO_DATE = re.compile(r"0+([-./]0+){2}( 0+(:0+)+)?|0+")
# What databases write where a date is not known, or never comes.
_PLACEHOLDER = re.compile(
    r"((1900|1970|0001)-01-01|1899-12-3[01]|9999-?12-?31|0?1[-./]0?1[-./](1900|1970|0001)|(31.12|12.31).9999)"
    r"([ T](00:00|0:00|23:59|12:00(?=(:00)? AM))\b.*)?"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?)?", re.ASCII)
_SERIALS = (10_000, 80_000)  # 1927 to 2119; a smaller number is more likely a year or a count
_WRAPPED_UNIX = re.compile(r"\\?/date\((\d+)(?:[-+]\d{4})?\)\\?/")  # as SAP's and Microsoft's web services write it
_YEAR_LAST = re.compile(r"(.*[a-z] +\d\d?) (\d\d?:\d\d.*) (\d{4})")  # Fri Mar 15 10:00:00 CET 2024

Readings = dict[str, datetime]  # order: the moment that the cell is under it


def parse_dates(
    cells: Sequence[Cell], order: str | None = None, *, likely: str | None = None, from_1904: bool = False
) -> Parsed[datetime]:
    """Read a column of dates, which are aware only where the cell gives its zone.

    03/04/2025 reads two ways. It is settled by `order`, else by the other cells, else by `likely` (the order that
    another column of the file shows), and otherwise left undecided.
    """
    readings = {cell: _readings(cell, from_1904) for cell in dict.fromkeys(cells) if not _is_empty(cell)}
    # Two-digit years seldom lead, except between dashes. Asking would hold up nearly every such file for nothing.
    seldom = [found for cell, found in readings.items() if "-" not in str(cell) and _may_lead_with_year(found)]
    if _looks_year_first(seldom):
        seldom = []
    for found in seldom if YEAR_FIRST not in (order, likely) else ():
        del found[YEAR_FIRST]
    telling = [found for found in readings.values() if found and not _is_plain(found)]
    fitting = [name for name in DATE_ORDERS if telling and all(name in found for found in telling)]
    convention = order or (fitting[0] if len(fitting) == 1 else None)
    chosen = convention or (likely if likely in fitting else None)

    known: dict[Cell, datetime] = {}
    faults: dict[Cell, str] = {}
    for cell, found in readings.items():
        possible = {moment for name, moment in found.items() if name in fitting} or set(found.values())
        if chosen in found:
            known[cell] = found[chosen]
        elif not found or (chosen and not _is_plain(found)):
            faults[cell] = f"{quoted(cell)} is not a date" + (f" when read {chosen}" if found else "")
        elif len(possible) == 1:
            known[cell] = possible.pop()
    parsed = Parsed([known.get(cell) for cell in cells], convention=convention)
    for index, value in enumerate(parsed.values):
        if value is None and cells[index] in faults:
            parsed.errors[index] = faults[cells[index]]
        elif value is None and cells[index] in readings:
            parsed.undecided.append(index)
    if parsed.undecided:
        cell = cells[parsed.undecided[0]]
        ways = " and ".join(f"{day.day} {day:%B %Y} read {name}" for name, day in readings[cell].items())
        reason = "nothing in the file settles which" if fitting else "the column has dates of both kinds"
        parsed.question = f"{quoted(cell)} is {ways}, and {reason}"
    if seldom and len(seldom) == len(telling) and not order and chosen in (DAY_FIRST, MONTH_FIRST):
        parsed.notes.append(f"the years have two digits, and the dates were read {chosen}, with the year last")
    if telling and not (fitting or chosen or parsed.undecided):
        parsed.notes.append("the column has both day-first and month-first dates. Each was read the one way it can be")
    if placeholders := [cell for cell in dict.fromkeys(cells) if _is_placeholder(cell)]:
        parsed.notes.append(f"{quoted(placeholders[0])} stands for no date, and was read as empty")
    parsed.notes += zones.notes(known)
    if _half_converted(readings):
        parsed.notes.append(
            "some dates are text and the others all fall on the 1st to the 12th, so a spreadsheet may have swapped "
            "their day and month. If so, import the original export"
        )
    return parsed


def parse_times(cells: Sequence[Cell]) -> Parsed[timedelta]:
    """Read a column of clock times, as the time since midnight. SAP writes the end of a day as 24:00:00."""
    known = {cell: _time_of_day(cell) for cell in dict.fromkeys(cells) if not says_nothing(cell)}
    parsed = Parsed([known.get(cell) for cell in cells])
    for index, cell in enumerate(cells):
        if parsed.values[index] is None and cell in known:
            parsed.errors[index] = f"{quoted(cell)} is not a time of day"
    return parsed


def looks_like_date(cell: Cell) -> bool:
    """Whether a cell is a date on its face, as a serial number is not."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    return not re.fullmatch(r"\d*[.,]?\d*", cell) and bool(_readings(cell, from_1904=False))


def iso(moment: datetime) -> str:
    """ISO 8601, as a plain date where there is no time of day."""
    return moment.isoformat().removesuffix("T00:00:00")


def _is_empty(cell: Cell) -> bool:
    is_zeros = cell in (0, time()) or (isinstance(cell, str) and bool(_NO_DATE.fullmatch(cell)))
    return is_zeros or says_nothing(cell) or _is_placeholder(cell)


def _is_placeholder(cell: Cell) -> bool:
    return bool(_PLACEHOLDER.fullmatch(text_of(cell)))


def _is_plain(found: Readings) -> bool:
    """Whether the cell reads the same in every order, and so says nothing of the column's."""
    return len(found) == len(DATE_ORDERS) and len(set(found.values())) == 1


def _may_lead_with_year(found: Readings) -> bool:
    return YEAR_FIRST in found and len(set(found.values())) > 1


def _looks_year_first(readings: list[Readings]) -> bool:
    """Years repeat more than days do, so 24/03/15 beside 24/04/01 is a reason to ask."""
    leading = {found[YEAR_FIRST].year for found in readings}
    trailing = {moment.year for found in readings for name, moment in found.items() if name != YEAR_FIRST}
    return len(leading) < len(trailing)


def _half_converted(readings: dict[Cell, Readings]) -> bool:
    """The mark of day-first text opened in a month-first spreadsheet, or the reverse."""
    typed = [cell for cell in readings if isinstance(cell, date)]
    texts = [found for cell, found in readings.items() if isinstance(cell, str) and found]
    swappable = all(day.day <= 12 for day in typed) and any(day.day != day.month for day in typed)
    return bool(texts) and swappable and all(len(found) == 1 for found in texts)


def _readings(cell: Cell, from_1904: bool) -> Readings:
    try:
        if isinstance(cell, str) and not _ISO.fullmatch(cell):
            found = _text_readings(cell, from_1904) if len(cell) < 100 else {}
        else:
            moment = _typed_moment(cell, from_1904)
            found = dict.fromkeys(DATE_ORDERS, moment) if moment else {}
    except (ValueError, OverflowError):
        return {}
    return {name: moment for name, moment in found.items() if 1900 < moment.year < 2200}


def _typed_moment(cell: Cell, from_1904: bool) -> datetime | None:
    if isinstance(cell, str):
        return _iso_moment(cell)
    if isinstance(cell, datetime):
        return (cell + timedelta(milliseconds=500)).replace(microsecond=0)
    if isinstance(cell, date):
        return datetime(cell.year, cell.month, cell.day)
    if not isinstance(cell, int | float):
        return None
    if _SERIALS[0] <= cell < _SERIALS[1]:
        epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        return epoch + timedelta(seconds=round(cell * 86_400))
    if cell == int(cell) and len(digits := str(int(cell))) in (8, 14):
        return datetime.strptime(digits.ljust(14, "0"), "%Y%m%d%H%M%S")
    return zones.unix_moment(cell)


def _iso_moment(text: str) -> datetime:
    if text[11:].startswith("24:00") and not text[17:].strip("0"):
        return datetime.fromisoformat(text[:10]) + timedelta(hours=24, seconds=-1)
    return datetime.fromisoformat(text)


def _text_readings(cell: str, from_1904: bool) -> Readings:
    text = "".join(sign for sign in unicodedata.normalize("NFKD", cell.lower()) if not unicodedata.combining(sign))
    if re.fullmatch(r"\d+([.,]\d+)?", text):
        return _readings(float(text.replace(",", ".")), from_1904)
    wrapped = _WRAPPED_UNIX.fullmatch(text)
    if wrapped:
        return _readings(float(wrapped[1]), from_1904)
    year_last = _YEAR_LAST.fullmatch(text)
    text, zone_name = zones.split_zone(year_last.expand(r"\1 \3 \2") if year_last else text)
    text = re.sub(r"(?<=\d\d)[ -](\d\d)\.(\d\d)\.(\d\d)(?=\.\d{3}| [ap]m|$)", r" \1:\2:\3", text)  # Oracle and Db2
    since_midnight, zone = timedelta(), None
    if clock := _CLOCK.search(text):
        text, since_midnight, zone = text[: clock.start()], _clock_time(clock), _zone(clock)
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er|t)\b|\b(of|de|del|at|um)\b", " ", _WEEKDAY.sub("", text))
    text = re.sub(unicodedata.normalize("NFKD", "[年月日]|년|월|일"), "-", text)
    if re.search(r"[^a-z\d\s,./'-]", text):
        return {}
    readings = {}
    for name, (year, month, day) in _calendar_days(text).items():
        try:
            readings[name] = datetime(_full_year(year), int(month), int(day), tzinfo=zone) + since_midnight
        except ValueError:
            continue
    return {name: zones.in_zone(moment, zone_name) for name, moment in readings.items()} if zone_name else readings


def _calendar_days(text: str) -> dict[str, tuple[str, str, str]]:
    """The year, month and day that the text could mean in each order."""
    parts = re.findall(r"\d+|[a-z]+", text)
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if first in _MONTHS:
        return dict.fromkeys(DATE_ORDERS, (third, str(_MONTHS[first]), second))
    if second in _MONTHS:
        year, day = (first, third) if len(first) == 4 else (third, first)
        return dict.fromkeys(DATE_ORDERS, (year, str(_MONTHS[second]), day))
    if len(first) == 4:
        return dict.fromkeys(DATE_ORDERS, (first, second, third))
    days = {DAY_FIRST: (third, second, first), MONTH_FIRST: (third, first, second)}
    if len(first) == len(second) == len(third) == 2:
        days[YEAR_FIRST] = (first, second, third)
    return days


def _full_year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError("a year has two digits or four")
    return int(digits) if len(digits) == 4 else int(digits) + (1900 if int(digits) > 68 else 2000)


def _clock_time(clock: re.Match[str]) -> timedelta:
    hour, minute, second = int(clock["hour"]), int(clock["minute"]), int(clock["second"] or 0)
    if (hour, minute, second) == (24, 0, 0):
        return timedelta(hours=24, seconds=-1)  # so that the order stays on its own day
    if hour > 23 or minute > 59 or second > 59 or (clock["half"] == "a" and hour > 12):
        raise ValueError("no such time")
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _zone(clock: re.Match[str]) -> timezone | None:
    if not clock["sign"]:
        return UTC if clock["zone"] else None
    offset = timedelta(hours=int(clock["zone_hours"]), minutes=int(clock["zone_minutes"] or 0))
    return timezone(offset if clock["sign"] == "+" else -offset)


def _time_of_day(cell: Cell) -> timedelta | None:
    if isinstance(cell, time | datetime):
        return timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta):
        cell = cell / timedelta(days=1)
    if isinstance(cell, float):
        return timedelta(seconds=min(round(cell * 86_400), 86_399)) if 0 <= cell <= 1 else None
    clock = _CLOCK.fullmatch(re.sub(r"^(\d\d)(\d\d)(\d\d)$", r"\1:\2:\3", str(cell).lower()))
    try:
        return _clock_time(clock) if clock else None
    except ValueError:
        return None
