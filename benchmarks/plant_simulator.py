"""A discrete-event simulator of a made-up plant. It imports nothing of Weaklink, and shares no formula with it.

A part is good, defective or failed. It draws the hour at which its defect begins and the hour at which it fails, and
everything else follows from playing those hours in order. A machine is down while every part of one of its cut sets is.
"""

import heapq
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple


@dataclass(frozen=True)
class Fault:
    onset_hours: float  # the mean time from new until a defect begins, or until a sudden or hidden failure
    warning_hours: float = 0.0  # the mean time from then until it fails
    fixed_warning: bool = False  # always just that long, and not exponential
    shape: float = 1.0  # of the Weibull time to onset; above 1 it wears
    repair_hours: float = 0.0  # the mean of an exponential time
    failure_cost: float = 0.0
    planned_cost: float = 0.0
    catch: float = 0.9
    left_in: float = 0.0  # the chance that the repair of a failure leaves the defect in place
    hidden: bool = False
    tried_by: tuple[str, ...] = ()
    task_hours: float = 1.0
    task_cost: float = 0.0


@dataclass(frozen=True)
class Design:
    faults: Mapping[str, Fault]
    cut_sets: Sequence[frozenset[str]]
    top_cost: float = 0.0
    down_cost: float = 0.0


class Practice(NamedTuple):
    """What is done to one part: looks from `first` on, and a replacement whenever it reaches an age."""

    every: float = math.inf
    first: float = math.inf
    replace_at: float = math.inf


class Order(NamedTuple):
    hour: float
    fault: str
    what: str  # "failed", "found", "good" or "replaced"
    cost: float
    downtime: float | None = None


@dataclass(slots=True)
class Part:
    """The hours at which the part now fitted went in, becomes defective and fails."""

    fitted: float
    onset: float
    fails: float


@dataclass
class Outcome:
    cost: float = 0.0
    breakdowns: int = 0
    hours_down: float = 0.0
    orders: list[Order] = field(default_factory=list)
    parts: dict[str, Part] = field(default_factory=dict)  # as they stand at the end


def new_part(fault: Fault, hour: float, harshness: float, random: Random, defective: bool = False) -> Part:
    """`harshness` is how many times as fast as usual this machine wears its parts."""
    scale = fault.onset_hours / harshness / math.gamma(1 + 1 / fault.shape)
    onset = hour + random.weibullvariate(scale, fault.shape) * (not defective)
    warning = fault.warning_hours * (1 if fault.fixed_warning else random.expovariate(1))
    return Part(hour, onset, onset + warning)


def simulate(
    design: Design,
    start: float,
    end: float,
    practices: Mapping[str, Practice],
    seed: object,
    harshness: float = 1.0,
    parts: Mapping[str, Part] | None = None,
) -> Outcome:
    """One machine from `start` to `end`, with new parts or with `parts`.

    Each part has a stream of random numbers of its own, so two runs with one seed differ only where the practices do.
    """
    return _Machine(design, practices, str(seed), harshness).run(start, end, parts)


class _Machine:
    def __init__(self, design: Design, practices: Mapping[str, Practice], seed: str, harshness: float) -> None:
        self.design, self.practices, self.harshness = design, practices, harshness
        self.lives = {name: Random(f"{seed} {name}") for name in design.faults}
        self.looks = Random(f"{seed} looks")
        self.outcome = Outcome()
        self.down: set[str] = set()
        self.in_repair: set[str] = set()
        self.agenda: list[tuple[float, int, str, str, Part | None]] = []
        self.planned = 0

    def run(self, start: float, end: float, parts: Mapping[str, Part] | None) -> Outcome:
        for name, fault in self.design.faults.items():
            part = parts[name] if parts else new_part(fault, start, self.harshness, self.lives[name])
            self.fit(name, part, start)
            self.plan(self.practices.get(name, Practice()).first, "look", name)
        before, stopped = start, self.is_stopped()
        while self.agenda and self.agenda[0][0] < end:
            hour, _, action, name, meant = heapq.heappop(self.agenda)
            if meant is not None and meant is not self.outcome.parts[name]:
                continue
            self.outcome.hours_down += (hour - before) * stopped
            getattr(self, action)(hour, name)
            was_stopped, stopped, before = stopped, self.is_stopped(), hour
            self.outcome.breakdowns += stopped and not was_stopped
        outcome = self.outcome
        outcome.hours_down += (end - before) * stopped
        outcome.cost += self.design.top_cost * outcome.breakdowns + self.design.down_cost * outcome.hours_down
        return outcome

    def is_stopped(self) -> bool:
        return bool(self.down) and any(cut_set <= self.down for cut_set in self.design.cut_sets)

    def plan(self, hour: float, action: str, name: str, part: Part | None = None) -> None:
        """An action that is meant for one `part` is dropped once that has been taken out."""
        if hour < math.inf:
            self.planned += 1
            heapq.heappush(self.agenda, (hour, self.planned, action, name, part))

    def fit(self, name: str, part: Part, hour: float) -> None:
        self.outcome.parts[name] = part
        if part.fails < hour and self.design.faults[name].hidden:
            self.down.add(name)
        else:
            self.plan(max(part.fails, hour), "fail", name, part)
        self.plan(max(part.fitted + self.practices.get(name, Practice()).replace_at, hour), "replace", name, part)

    def book(self, hour: float, name: str, what: str, cost: float, downtime: float | None = None) -> None:
        self.outcome.cost += cost
        self.outcome.orders.append(Order(hour, name, what, cost, downtime))

    def fail(self, hour: float, name: str) -> None:
        self.down.add(name)
        if self.design.faults[name].hidden:
            return
        self.repair(hour, name, "failed")
        for standby, fault in self.design.faults.items():
            if name in fault.tried_by and standby in self.down - self.in_repair:
                self.repair(hour, standby, "failed")

    def repair(self, hour: float, name: str, what: str) -> None:
        fault, random = self.design.faults[name], self.lives[name]
        hours = fault.repair_hours * random.expovariate(1)
        self.book(hour, name, what, fault.failure_cost, hours)
        self.in_repair.add(name)
        defective = random.random() < fault.left_in
        self.fit(name, new_part(fault, hour + hours, self.harshness, random, defective), hour)
        self.plan(hour + hours, "restore", name)

    def restore(self, hour: float, name: str) -> None:
        self.in_repair.discard(name)
        if self.outcome.parts[name].fails > hour:
            self.down.discard(name)

    def look(self, hour: float, name: str) -> None:
        fault = self.design.faults[name]
        self.plan(hour + self.practices[name].every, "look", name)
        if name in self.in_repair:
            return
        self.outcome.cost += fault.task_cost
        if self.looks.random() >= fault.catch or self.outcome.parts[name].onset > hour:
            self.book(hour, name, "good", 0)
        elif fault.hidden:
            self.repair(hour, name, "found")
        else:
            self.replace(hour, name, "found")

    def replace(self, hour: float, name: str, what: str = "replaced") -> None:
        fault = self.design.faults[name]
        self.book(hour, name, what, fault.planned_cost)
        self.down.discard(name)
        self.fit(name, new_part(fault, hour, self.harshness, self.lives[name]), hour)
