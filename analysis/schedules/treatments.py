"""A fault's treatments, short enough to read where every asset has an interval of its own."""

from collections import defaultdict
from collections.abc import Sequence

from analysis.methods.results.schedules import Treatment
from analysis.models.schedules import Action

MOST_NAMED = 3


def in_brief(treatments: Sequence[Treatment]) -> list[Treatment]:
    """Those with one action and one reason stand together. Over three of them become one, with the span of weeks."""
    groups: dict[tuple[str, str], list[Treatment]] = defaultdict(list)
    for each in treatments:
        groups[each["action"], each["reason"]].append(each)
    in_order = (sorted(group, key=lambda each: each["weeks"] or 0) for group in groups.values())
    return [each for group in in_order for each in (group if len(group) <= MOST_NAMED else [_as_one(group)])]


def _as_one(group: Sequence[Treatment]) -> Treatment:
    weeks = f"{group[0]['weeks']:,} to {group[-1]['weeks']:,} weeks"
    words = f"Replace at {weeks} old" if group[0]["action"] == Action.REPLACE else f"Inspect every {weeks}"
    return group[0] | {"words": words, "assets": sum(each["assets"] for each in group)}
