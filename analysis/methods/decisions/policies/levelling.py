"""The weeks in which repeating inspections fall: evenly over the weeks, and a machine's together where they fit."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from analysis.methods.study import Floats


class Visit(NamedTuple):
    asset: Hashable
    weeks: int  # between one and the next
    hours: float
    group: int  # those of one group, asset and interval back each other up, and keep their turns
    turn: int  # the weeks after the first of its group
    kept: int = -1  # the week that it has already, and keeps


def level(visits: Sequence[Visit], hours: float) -> list[int]:
    """Each visit's first week, from 0. `hours` is what a week should hold.

    The most frequent go first, as they have the least choice. All of an asset's visits with one interval go into a week
    in which it is visited anyway, or else the emptiest. Where they fit no week they are halved, and tried again.
    """
    board = _Board(visits, hours)
    bundles: dict[tuple[Hashable, int], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for place, visit in enumerate(visits):
        bundles[visit.asset, visit.weeks][visit.group].append(place)
    waiting = []
    for groups in bundles.values():
        free = []
        for places in groups.values():
            if all(visits[place].kept >= 0 for place in places):
                for place in places:
                    board.put(place, visits[place].kept)
            else:
                free.append(places)
        waiting += [free] if free else []
    for bundle in sorted(waiting, key=lambda bundle: (visits[bundle[0][0]].weeks, -len(bundle))):
        board.place(bundle)
    return board.weeks


class _Board:
    def __init__(self, visits: Sequence[Visit], hours: float) -> None:
        self.visits, self.hours, self.weeks = visits, hours, [0] * len(visits)
        cycle = math.lcm(*{visit.weeks for visit in visits})
        self.load = np.zeros(cycle)
        self.visited: dict[Hashable, Floats] = defaultdict(lambda: np.zeros(cycle))

    def put(self, place: int, week: int) -> None:
        visit = self.visits[place]
        self.weeks[place] = week = int(week % visit.weeks)
        self.load[week :: visit.weeks] += visit.hours
        self.visited[visit.asset][week :: visit.weeks] = 1

    def place(self, groups: list[list[int]]) -> None:
        places = [place for group in groups for place in group]
        asset, weeks = self.visits[places[0]][:2]
        work: dict[int, float] = defaultdict(float)
        for place in places:
            work[self.visits[place].turn] += self.visits[place].hours
        fullest, starts = self.load.reshape(-1, weeks).max(axis=0), np.arange(weeks)
        peak = np.max([fullest[(starts + turn) % weeks] + hours for turn, hours in work.items()], axis=0)
        fits = peak <= self.hours + 1e-9
        if not fits.any() and len(groups) > 1:
            self.place(groups[: len(groups) // 2])
            self.place(groups[len(groups) // 2 :])
            return
        shared = self.visited[asset].reshape(-1, weeks).mean(axis=0) * fits
        start = int(np.lexsort([peak, -shared])[0])
        for place in places:
            self.put(place, start + self.visits[place].turn)
