"""Records that can be read and stored, but that a person should look at. Each function gives their indexes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from itertools import pairwise

_NOT_DONE = re.compile(r"\b(not|no longer) (required|needed)\b|\b(raised|created) in error\b", re.IGNORECASE)
_FEWEST_DAYS = 10
_SHORTEST_SILENCE = 180


def credits(costs: Sequence[float | None]) -> list[int]:
    return [index for index, cost in enumerate(costs) if cost is not None and cost < 0]


def work_not_done(descriptions: Sequence[str]) -> list[int]:
    return [index for index, text in enumerate(descriptions) if _NOT_DONE.search(text)]


def outlying_dates(tags: Sequence[str], moments: Sequence[datetime | None]) -> list[int]:
    """An asset's last order, where the silence before it is half a year and twice any other in its history.

    Either its date is a slip or the records between are missing, and both would stretch the time in service.
    """
    days: dict[str, dict[date, int]] = defaultdict(dict)
    for index, (tag, moment) in enumerate(zip(tags, moments, strict=True)):
        if moment:
            days[tag].setdefault(moment.date(), index)
    found = []
    for rows in days.values():
        if len(rows) >= _FEWEST_DAYS:
            *others, last = ((later - earlier).days for earlier, later in pairwise(sorted(rows)))
            if last > max(_SHORTEST_SILENCE, 2 * max(others)):
                found.append(rows[max(rows)])
    return sorted(found)
