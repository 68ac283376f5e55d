"""The two readings of a stated probability in a tree where the order of failures matters.

By itself, a probability is that of having failed from the start, as for a spare that fails on demand. With
`during_mission` it is that of failing at some time in the mission, at the constant rate -ln(1 - p) / mission.
"""

import math
from dataclasses import replace

from equipment.trees import Event, Quantity, Tree
from equipment.trees.dynamic_wiring import in_ordered_parts
from equipment.trees.laws import down_range

ALL_BUT_SURE = 1 - 1e-15  # a sure failure has no finite rate


def as_solved(tree: Tree) -> Tree:
    """The tree with every event as a rate, a life, or a probability from the start."""
    changed = {name: event for name, event in tree.events.items() if is_spread(event) or event.down_at_end}
    if not changed:
        return tree
    # Where all values are probabilities, the mission's length does not matter.
    hours = 1.0 if tree.mission_time is None else tree.mission_time
    events = {name: _plain(event, hours) for name, event in changed.items()}
    return replace(tree, events={**tree.events, **events}, mission_time=hours)


def is_spread(event: Event) -> bool:
    return bool(event.during_mission and event.probability)


def _plain(event: Event, hours: float) -> Event:
    down = down_range(event, hours)
    if down:
        return replace(event, probability=Quantity(*down), rate=None)
    if not (event.during_mission and event.probability and hours):
        return event
    ends = (event.probability.low, event.probability.high)
    low, high = (-math.log1p(-min(chance, ALL_BUT_SURE)) / hours for chance in ends)
    return replace(event, probability=None, rate=Quantity(low, high))


def taken_from_start(tree: Tree) -> list[str]:
    """The events whose probability could mean either, and whose time of failure can matter. 0 and 1 are settings."""
    chances = {name: tree.events[name].probability for name in tree.causes if not tree.events[name].during_mission}
    unsure = [name for name, chance in chances.items() if chance and chance.high > 0 and chance.low < 1]
    ordered = in_ordered_parts(tree) if unsure else set()
    return [name for name in unsure if name in ordered]


def with_other_reading(tree: Tree, names: list[str]) -> Tree:
    return replace(tree, events={**tree.events, **{n: replace(tree.events[n], during_mission=True) for n in names}})
