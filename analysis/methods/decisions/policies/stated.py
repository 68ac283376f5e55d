"""A model's own figures as a machine. A missing cost, repair time or warning is 0, and a missing `catch` is 1."""

from dataclasses import replace

import numpy as np
from scipy import special

from analysis.methods.decisions.policies.machine import HOURS_A_YEAR, Limits, Machine, Practice
from analysis.methods.decisions.policies.parts import NEVER, Part, WarningTimes, Wear
from analysis.methods.decisions.response import response_of
from analysis.methods.events import event_ranges
from analysis.methods.static.bdd import diagram_of
from analysis.methods.study import Floats, Study
from equipment.common.errors import InputError
from equipment.common.formatting import figure
from equipment.trees import Event, Quantity, Tree

SCENARIOS = 100
WORK = 1 << 27  # nodes times columns, for one forecast
SHAPE_OF_SHORTEST_LIFE = 2.166  # where Gamma(1 + 1 / shape) is least
# Where each kind of figure stands in its interval, in the cases called corners. Q is least in the first of them and
# greatest in the second. W can be extreme in the other two, since a long repair keeps other faults from happening.
CORNERS = {"life": [0, 1, 0, 1], "warning": [1, 0, 1, 0], "repair": [0, 1, 1, 0], "cost": [0, 1, 0, 1]}


class Corners:
    cases = 4

    def pick(self, quantity: Quantity, kind: str) -> Floats:
        return np.where(CORNERS[kind], quantity.high, quantity.low).astype(float)

    def life(self, shape: Quantity, scale: Quantity) -> tuple[Floats, Floats]:
        """The shapes and scales. The end of "life" with the higher rate has the shorter mean."""
        shapes = [shape.low, shape.high, min(max(SHAPE_OF_SHORTEST_LIFE, shape.low), shape.high)]
        shapes.sort(key=lambda each: special.gamma(1 + 1 / each))
        return np.where(CORNERS["life"], shapes[0], shapes[-1]), np.where(CORNERS["life"], scale.low, scale.high)


class Scenarios:
    """Seeded draws, one from each equal slice of an interval or a triangle. A single case is the central one."""

    def __init__(self, cases: int, seed: int = 0) -> None:
        self.cases, self._random = cases, np.random.default_rng(seed)

    def pick(self, quantity: Quantity, kind: str) -> Floats:
        low, high, mode = quantity.low, quantity.high, quantity.mode
        if quantity.is_point or self.cases == 1:
            return np.full(self.cases, float(quantity.central))
        place = (self._random.permutation(self.cases) + 0.5) / self.cases
        if mode is None:
            return low + place * (high - low)
        rising = low + np.sqrt(place * (high - low) * (mode - low))
        return np.where(rising <= mode, rising, high - np.sqrt((1 - place) * (high - low) * (high - mode)))

    def life(self, shape: Quantity, scale: Quantity) -> tuple[Floats, Floats]:
        return self.pick(shape, "life"), self.pick(scale, "life")


def machine_of(study: Study, cases: Corners | Scenarios) -> Machine:
    tree = study.tree
    event_ranges(tree, [name for name in tree.causes if not tree.events[name].has_value], 1.0)  # declines, naming them
    places = {name: place for place, name in enumerate(tree.causes)}
    parts = [_part(tree, name, cases, places) for name in tree.causes]
    top_cost, down_cost = (np.full(cases.cases, float(cost or 0)) for cost in (tree.top_cost, tree.down_cost))
    columns = min(Machine.columns * 2, WORK // (diagram_of(study).size + len(parts) + 1))
    return Machine(parts, study.shared(response_of), top_cost, down_cost, columns)


def scenarios_of(study: Study) -> Scenarios:
    return Scenarios(SCENARIOS if has_intervals(study.tree) else 1, study.seed)


def present_practice(tree: Tree, cases: int) -> Practice:
    events = [tree.events[name] for name in tree.causes]
    every = np.array([event.inspect_every or NEVER for event in events], dtype=float)
    first = [(event.inspect_every or 0) if event.inspect_first is None else event.inspect_first for event in events]
    ages = np.array([event.replace_at or NEVER for event in events], dtype=float)
    return Practice.alike(every, np.array(first, dtype=float), ages, cases)


def limits_of(tree: Tree, year: Floats | float = HOURS_A_YEAR) -> Limits:
    """`year` is the hours of use in one."""
    return Limits(tree.unavailability_limit or np.inf, (tree.breakdowns_limit or np.inf) / year)


def has_intervals(tree: Tree) -> bool:
    for event in map(tree.events.__getitem__, tree.causes):
        life = [event.weibull.shape, event.weibull.scale] if event.weibull else [event.rate, event.probability]
        quantities = [*life, event.warning_hours, event.repair_hours, event.failure_cost, event.planned_cost]
        if any(quantity and not quantity.is_point for quantity in quantities):
            return True
    return False


def is_on_demand(tree: Tree, event: Event) -> bool:
    """Whether the event's probability is a fixed chance of being down, and not that of failing during a mission."""
    upkeep = (event.repair_hours, event.warning_hours, event.failure_cost, event.inspect_every, event.replace_at)
    in_time = event.during_mission or event.tried_by or any(upkeep)
    return event.probability is not None and not (in_time and tree.mission_time and event.probability.high < 1)


def _part(tree: Tree, name: str, cases: Corners | Scenarios, places: dict[str, int]) -> Part:
    event, nothing = tree.events[name], Quantity.point(0)
    part = Part(
        rate=np.zeros(cases.cases),
        repair_hours=cases.pick(event.repair_hours or nothing, "repair"),
        failure_cost=cases.pick(event.failure_cost or nothing, "cost"),
        planned_cost=cases.pick(event.planned_cost or nothing, "cost"),
        safety=event.safety,
        catch=1.0 if event.catch is None else event.catch,
        task_cost=event.task_cost or 0.0,
        task_hours=event.task_hours or 1.0,
    )
    if event.probability and is_on_demand(tree, event):
        return replace(part, on_demand=cases.pick(event.probability, "life"))
    rate, wear = _life(tree, event, cases)
    if event.hidden:
        tried_by = tuple(places[duty] for duty in event.tried_by if duty in places)
        return replace(part, rate=rate, wear=wear, hidden=True, tried_by=tried_by)
    if not (event.warning_hours and event.warning_hours.high):
        return replace(part, rate=rate, wear=wear)
    if event.warning_hours.low * rate.min() >= 1:
        raise InputError(
            f'"{name}" fails every {figure(1 / rate.min())} hours, so it cannot give '
            f"{figure(event.warning_hours.low)} hours of warning"
        )
    warning = WarningTimes.known(cases.pick(event.warning_hours, "warning"), rate)
    return replace(part, rate=rate, wear=wear, warning=warning)


def _life(tree: Tree, event: Event, cases: Corners | Scenarios) -> tuple[Floats, Wear | None]:
    if event.weibull:
        shape, scale = cases.life(event.weibull.shape, event.weibull.scale)
        location = event.weibull.location
        return 1 / (location + scale * special.gamma(1 + 1 / shape)), Wear(shape, location)
    if event.probability and tree.mission_time:
        return -np.log1p(-cases.pick(event.probability, "life")) / tree.mission_time, None
    return cases.pick(event.rate or Quantity.point(0), "life"), None
