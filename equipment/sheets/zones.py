"""Moments that bring their own zone: by a name such as CEST or Europe/Berlin, or as a Unix time."""

import re
import time
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from equipment.sheets.table import Cell, quoted, text_of

# Hours from UTC.
_SHORT = {
    -10: "hst",
    -9: "akst",
    -8: "pst akdt",
    -7: "mst pdt",
    -6: "cst mdt",
    -5: "est cdt cot pet",
    -4: "edt ast clt",
    -3.5: "nst",
    -3: "adt brt art clst",
    -2.5: "ndt",
    0: "utc gmt ut wet",
    1: "cet mez bst west wat",
    2: "cest mesz eet sast cat",
    3: "eest msk eat trt",
    4: "gst",
    5: "pkt",
    5.5: "ist",
    7: "wib ict",
    8: "awst sgt hkt myt pht wita",
    9: "jst kst",
    9.5: "acst",
    10: "aest",
    10.5: "acdt",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
}
_OFFSETS = {name: hours for hours, names in _SHORT.items() for name in names.split()}
# Other countries use these too. They mean the plant's own zone where it does, and otherwise this.
_SHARED = {"cst": "North America", "ist": "India", "ast": "the Atlantic coast"}
_REGIONS = {
    **dict.fromkeys(("et", "eastern"), "America/New_York"),
    **dict.fromkeys(("ct", "central"), "America/Chicago"),
    **dict.fromkeys(("mt", "mountain"), "America/Denver"),
    **dict.fromkeys(("pt", "pacific"), "America/Los_Angeles"),
    **dict.fromkeys(("central european", "central europe", "w. europe"), "Europe/Berlin"),
    **dict.fromkeys(("eastern european", "e. europe"), "Europe/Athens"),
    **dict.fromkeys(("australian eastern", "aus eastern"), "Australia/Sydney"),
    "australian western": "Australia/Perth",
    "british": "Europe/London",
    "china": "Asia/Shanghai",
    "india": "Asia/Kolkata",
    "japan": "Asia/Tokyo",
    "greenwich mean": "UTC",
    "coordinated universal": "UTC",
}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_UNIX_YEARS = (20, datetime.now(UTC).year - 1965)  # from 1990 until five years on; others are more likely order numbers
_LONG = re.compile(r"(.+?)(?: (standard|daylight(?: savings?)?|summer))?(?: time)?")
_OFFSET_AND_NAME = re.compile(r"(.*:\d\d(?:[.,]\d+)? ?(?:z|(?:utc|gmt)? ?[-+]\d\d:?\d\d)) ?[(\[]?[a-z][\w ./+-]*[)\]]?")
_NAME_LAST = re.compile(
    r"(.*?:\d\d(?:[.,]\d+)?(?: ?[ap]\.?m\b\.?| uhr)?|[-./\d]{8,10}) ?[(\[]?([a-z][a-z_ ./-]+)[)\]]?"
)


def split_zone(text: str) -> tuple[str, str | None]:
    """A date in lower case without the name of a zone at its end, and that name. Beside an offset it adds nothing."""
    redundant = _OFFSET_AND_NAME.fullmatch(text)
    if redundant:
        return redundant[1], None
    named = _NAME_LAST.fullmatch(text)
    return (named[1], named[2]) if named and _zone_of(named[2]) else (text, None)


def in_zone(moment: datetime, name: str) -> datetime:
    """The moment with the offset that the named zone then had."""
    if _is_plants_own(name):
        for local in (moment.replace(fold=fold).astimezone() for fold in (0, 1)):
            if (local.tzname() or "").lower() == name:
                return moment.replace(tzinfo=local.tzinfo)
    zone = _zone_of(name)
    return moment.replace(tzinfo=timezone(moment.replace(tzinfo=zone).utcoffset() or timedelta()))


def unix_moment(number: float) -> datetime | None:
    """From seconds, or thousandths, millionths or billionths of one. The years allowed leave only one reading."""
    for seconds in (number / 1000**power for power in range(4)):
        if _UNIX_YEARS[0] <= seconds / 31_557_600 < _UNIX_YEARS[1]:
            return _EPOCH + timedelta(seconds=int(seconds))
    return None


def notes(known: dict[Cell, datetime]) -> list[str]:
    """What was assumed in reading these cells."""
    found = {}
    for cell, moment in known.items():
        text = text_of(cell).lower() if moment.tzinfo else ""
        name = text.rstrip(")]")[-3:]
        if name in _SHARED and split_zone(text)[1] == name and not _is_plants_own(name):
            found[name] = f"several zones are called {name.upper()}, and it was read as that of {_SHARED[name]}"
        elif re.fullmatch(r"[\d.,]+", text):
            found.setdefault("unix", f"numbers such as {quoted(cell)} were read as Unix times, which count in UTC")
    return list(found.values())


def _is_plants_own(name: str) -> bool:
    """Django gives the process the plant's zone, wherever the system lets it."""
    return name.upper() in time.tzname


def _zone_of(name: str) -> tzinfo | None:
    if name in _OFFSETS:
        return timezone(timedelta(hours=_OFFSETS[name]))
    if "/" in name:
        return ZoneInfo(_keys()[name]) if name in _keys() else None
    long = _LONG.fullmatch(name)
    # Windows calls a zone "Standard Time" all the year, so the region's own rules decide.
    return ZoneInfo(_REGIONS[long[1]]) if long and long[1] in _REGIONS else None


@cache
def _keys() -> dict[str, str]:
    return {key.lower(): key for key in available_timezones()}
