"""Choosing inspections for the hours at hand. The choice is a good one, and not always the best."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from analysis.methods.study import Floats

STARTS = 10
MOST_SWAPS = 30
TRIED_AT_EACH_SWAP = 40
SLACK = 1e-9


class Candidate(NamedTuple):
    """An inspection that could be chosen. `event` is its row among its asset's probabilities."""

    key: int
    asset: Hashable
    event: int
    hours: float


# For one asset: what inspecting each event saves, given the events that are inspected already.
Worth = Callable[[frozenset[int]], Floats]


class Pick(NamedTuple):
    candidate: Candidate
    gain: float  # on top of the picks before it


class Chooser:
    """Two redundant parts share one benefit, so the worth of an asset's other items is computed after each pick."""

    def __init__(self, candidates: Iterable[Candidate], worths: Mapping[Hashable, Worth]) -> None:
        self._candidates = list(candidates)
        self._hours = np.array([candidate.hours for candidate in self._candidates])
        self._events = np.array([candidate.event for candidate in self._candidates], dtype=np.intp)
        self._places: dict[Hashable, list[int]] = {}
        for place, candidate in enumerate(self._candidates):
            self._places.setdefault(candidate.asset, []).append(place)
        self._worth = cache(lambda asset, done: worths[asset](done))
        self._untouched = np.zeros(len(self._candidates))
        for asset in self._places:
            self._update(self._untouched, asset, frozenset())

    def choose(self, hours: float, pinned: Sequence[Candidate] = ()) -> list[Pick]:
        """The best of the greedy set and those built on each of the best single items, improved by swaps.

        Picking by gain for each hour can be arbitrarily bad alone: one cheap item may leave no room for a great one.
        Pinned items are always in the set. It comes in the order of the list, with the greatest saving first.
        """
        gains = self._gains(_done(pinned)) * (self._hours <= hours - _hours(pinned) + SLACK)
        greatest = [place for place in np.argsort(-gains, kind="stable")[:STARTS] if gains[place] > 0]
        starts = [list(pinned), *([*pinned, self._candidates[place]] for place in greatest)]
        best = max((self._filled(start, hours) for start in starts), key=self._total)
        for _ in range(MOST_SWAPS):
            needed = self._total(best) * (1 + SLACK)
            swaps = self._swaps(best, len(pinned), hours)
            if (better := next((each for each in swaps if self._total(each) > needed), None)) is None:
                break
            best = better
        return self.valued(sorted(best, key=lambda each: -self._worth(each.asset, frozenset())[each.event]))

    def curve(self, hours: float, pinned: Sequence[Candidate] = ()) -> list[list[float]]:
        """Hours spent and saving, as the pinned items and then the greedy picks add up."""
        picks = self.valued(self._filled(pinned, hours))
        return np.cumsum([(0, 0), *((candidate.hours, gain) for candidate, gain in picks)], axis=0).tolist()

    def valued(self, chosen: Iterable[Candidate]) -> list[Pick]:
        done: dict[Hashable, frozenset[int]] = {}
        picks = []
        for candidate in chosen:
            before = done.get(candidate.asset, frozenset())
            picks.append(Pick(candidate, float(self._worth(candidate.asset, before)[candidate.event])))
            done[candidate.asset] = before | {candidate.event}
        return picks

    def _swaps(self, chosen: list[Candidate], fixed: int, hours: float) -> Iterator[list[Candidate]]:
        """Sets with one item out and the hours filled anew, the weakest items first."""
        picks = sorted(self.valued(chosen)[fixed:], key=lambda pick: pick.gain / max(pick.candidate.hours, SLACK))
        for out, _ in picks[:TRIED_AT_EACH_SWAP]:
            rest = [candidate for candidate in chosen if candidate != out]
            yield self._filled(rest, hours, barred=out)
            yield self._filled(rest, hours, barred=out, by_hour=False)

    def _filled(
        self, start: Sequence[Candidate], hours: float, barred: Candidate | None = None, by_hour: bool = True
    ) -> list[Candidate]:
        chosen, left = list(start), hours - _hours(start)
        done = _done(chosen)
        gains = self._gains(done)
        divisor = np.maximum(self._hours, SLACK) if by_hour else 1
        allowed = np.ones(len(gains), dtype=bool)
        if barred:
            allowed[[place for place in self._places[barred.asset] if self._candidates[place] == barred]] = False
        while (merit := gains / divisor * allowed * (self._hours <= left + SLACK)).max(initial=0) > 0:
            chosen.append(pick := self._candidates[merit.argmax()])
            left -= pick.hours
            done[pick.asset] = done.get(pick.asset, frozenset()) | {pick.event}
            self._update(gains, pick.asset, done[pick.asset])
        return chosen

    def _gains(self, done: Mapping[Hashable, frozenset[int]]) -> Floats:
        gains = self._untouched.copy()
        for asset in done.keys() & self._places.keys():
            self._update(gains, asset, done[asset])
        return gains

    def _update(self, gains: Floats, asset: Hashable, done: frozenset[int]) -> None:
        places = self._places[asset]
        gains[places] = self._worth(asset, done)[self._events[places]]

    def _total(self, chosen: Iterable[Candidate]) -> float:
        return sum(pick.gain for pick in self.valued(chosen))


def within(hours: float, kept: Sequence[Candidate], wanted: Iterable[Candidate]) -> list[Candidate]:
    """All that is `kept`, and as many of the `wanted` as the hours then allow, in their order."""
    chosen, left = list(kept), hours - _hours(kept)
    for candidate in wanted:
        if candidate.hours <= left + SLACK:
            chosen.append(candidate)
            left -= candidate.hours
    return chosen


def _hours(chosen: Iterable[Candidate]) -> float:
    return sum(candidate.hours for candidate in chosen)


def _done(chosen: Iterable[Candidate]) -> dict[Hashable, frozenset[int]]:
    done: dict[Hashable, frozenset[int]] = {}
    for candidate in chosen:
        done[candidate.asset] = done.get(candidate.asset, frozenset()) | {candidate.event}
    return done
