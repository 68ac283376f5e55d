"""The fault tree as plain data. Times are hours.

Any value can be held, so that a half-built draft is a tree too; `checks` says whether it is a valid one.
Each attribute of an event, a gate and the tree has a row in `fields`, from which files, checks and pages follow.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

DEFAULT_DEGREES = (0.0, 0.5, 1.0)


@dataclass(frozen=True, slots=True)
class Quantity:
    """A number, an interval, or a triangular fuzzy number where it has a mode."""

    low: float
    high: float
    mode: float | None = None

    @classmethod
    def point(cls, value: float) -> "Quantity":
        return cls(value, value)

    @property
    def is_point(self) -> bool:
        return self.low == self.high

    @property
    def central(self) -> float:
        """A triangle's mode, or an interval's midpoint."""
        return (self.low + self.high) / 2 if self.mode is None else self.mode


@dataclass(frozen=True, slots=True)
class Weibull:
    """A life with F(t) = 1 - exp(-((t - location) / scale) ** shape) for t past `location`."""

    shape: Quantity
    scale: Quantity
    location: float = 0.0


@dataclass(frozen=True, slots=True)
class Event:
    """A basic event. It has at most one of `probability`, `rate`, `weibull`, `degrees` and `house`."""

    label: str = ""
    probability: Quantity | None = None
    rate: Quantity | None = None
    weibull: Weibull | None = None
    degrees: Mapping[float, Quantity] | None = None  # of the failed degrees; degree 0 takes the rest
    house: bool | None = None  # a switch that is set true or false, and never a failure to inspect
    dormancy: float = 1.0
    hidden: bool = False
    keywords: tuple[str, ...] = ()
    task: str = ""
    task_hours: float | None = None
    task_cost: float | None = None
    catch: float | None = None  # the share of such faults that an inspection catches
    warning_hours: Quantity | None = None  # the mean time from detectable to failed; 0 for a sudden fault
    repair_hours: Quantity | None = None  # waiting for parts included
    failure_cost: Quantity | None = None
    planned_cost: Quantity | None = None  # of mending it before it fails
    inspect_every: float | None = None  # present practice, as are the next two
    inspect_first: float | None = None
    replace_at: float | None = None
    tried_by: tuple[str, ...] = ()  # the events whose failure calls on this hidden part
    safety: bool = False  # it can hurt people or the environment
    during_mission: bool = False  # its probability is of failing at some time in the mission, and not from the start
    down_at_end: bool = False  # with a rate: its probability is that of being down as the mission ends; see `laws`
    law_terms: tuple[float, ...] = ()  # what such a law has besides the rate, the repair and the tests
    codes: tuple[str, ...] = ()  # the failure codes that mean this event, beside its name and label
    id: str = ""  # outlives renaming, so that records and answers stay attached

    @property
    def has_value(self) -> bool:
        return any(value is not None for value in (self.probability, self.rate, self.weibull, self.degrees, self.house))


class GateType(StrEnum):
    AND = "and"
    OR = "or"
    ATLEAST = "atleast"
    NOT = "not"
    XOR = "xor"  # an odd number of inputs has failed
    NAND = "nand"
    NOR = "nor"
    PAND = "pand"
    POR = "por"
    SEQ = "seq"
    MUTEX = "mutex"
    SPARE = "spare"
    FDEP = "fdep"  # the first input is the trigger
    PDEP = "pdep"  # an FDEP that fires with the gate's `probability`
    TS = "ts"


NEGATING_GATES = frozenset({GateType.NOT, GateType.XOR, GateType.NAND, GateType.NOR})
DEPENDENCY_GATES = frozenset({GateType.FDEP, GateType.PDEP})
# These act on their inputs wherever they stand, also with no parent.
SIDE_GATES = DEPENDENCY_GATES | {GateType.SEQ, GateType.MUTEX}
DYNAMIC_GATES = SIDE_GATES | {GateType.PAND, GateType.POR, GateType.SPARE}


class Comparison(NamedTuple):
    """Input `first` matters `ratio` times as much as input `second`."""

    first: str
    second: str
    ratio: float


class Rule(NamedTuple):
    """A row of a T-S gate: its inputs' degrees, then the probability of each of the gate's own degrees."""

    given: tuple[float, ...]
    then: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Gate:
    type: GateType
    inputs: tuple[str, ...]
    label: str = ""
    k: int | None = None
    probability: float | None = None
    comparisons: tuple[Comparison, ...] = ()
    degrees: tuple[float, ...] = DEFAULT_DEGREES
    rules: tuple[Rule, ...] = ()
    id: str = ""


class TreeKind(StrEnum):
    STATIC = "static"
    DYNAMIC = "dynamic"
    FUZZY = "fuzzy"


@dataclass(frozen=True)
class Tree:
    """Gates and events by name. Change one with `dataclasses.replace`, never in place."""

    top: str
    gates: Mapping[str, Gate] = field(default_factory=dict)
    events: Mapping[str, Event] = field(default_factory=dict)
    name: str = ""
    note: str = ""  # where the tree and its figures come from
    mission_time: float | None = None
    mission_name: str = ""  # what one mission is called: a flight, a shift
    top_cost: float | None = None  # of one breakdown, beyond its repair
    down_cost: float | None = None  # of an hour of breakdown
    unavailability_limit: float | None = None  # the most that a schedule may leave, as is the next
    breakdowns_limit: float | None = None  # a year

    def label(self, name: str) -> str:
        """What to call a node on a page."""
        node = self.gates.get(name) or self.events.get(name)
        return node.label if node and node.label else name

    def inputs(self, name: str) -> tuple[str, ...]:
        return self.gates[name].inputs if name in self.gates else ()

    def bottom_up(self, roots: Iterable[str] | None = None) -> list[str]:
        """The roots (by default the top) and all below them, each once and after its inputs, at any depth."""
        order: list[str] = []
        seen: set[str] = set()
        stack = [("", iter([self.top] if roots is None else roots))]
        while stack:
            for name in stack[-1][1]:
                if name not in seen:
                    seen.add(name)
                    if name in self.gates:
                        stack.append((name, iter(self.gates[name].inputs)))
                        break
                    order.append(name)
            else:
                order.append(stack.pop()[0])
        return order[:-1]

    @cached_property
    def parents(self) -> Mapping[str, list[str]]:
        """The gates that each node is an input of."""
        parents: dict[str, list[str]] = {name: [] for name in (*self.gates, *self.events)}
        for name, gate in self.gates.items():
            for child in dict.fromkeys(gate.inputs):
                parents.setdefault(child, []).append(name)
        return parents

    @cached_property
    def in_use(self) -> list[str]:
        """Bottom up, the nodes that bear on the top: those below it, and the side gates that reach into them.

        A spare gate that is not below the top counts as one of those, since it competes for a shared spare.
        """
        loose = {name for name, gate in self.gates.items() if gate.type in SIDE_GATES or gate.type is GateType.SPARE}
        if not loose:
            return self.bottom_up()
        # Walk down from all that is in use, and up from there in search of loose gates, which are then in use too.
        used: set[str] = set()
        above: set[str] = set()
        down = [self.top]
        up: list[str] = []
        while down or up:
            if down and (name := down.pop()) not in used:
                used.add(name)
                down += self.inputs(name)
                up.append(name)
            if up and (name := up.pop()) not in above:
                above.add(name)
                up += self.parents.get(name, ())
                down += [name] * (name in loose)
        return self.bottom_up([self.top, *(name for name in self.gates if name in loose and name in used)])

    @cached_property
    def causes(self) -> list[str]:
        """The basic events that bear on the top, in the file's order. House events are settings, not causes."""
        in_use = set(self.in_use)
        return [name for name, event in self.events.items() if name in in_use and event.house is None]

    @cached_property
    def kind(self) -> TreeKind:
        """Which family of methods can solve the tree."""
        types = {self.gates[name].type for name in self.in_use if name in self.gates}
        if GateType.TS in types or any(self.events[name].degrees is not None for name in self.causes):
            return TreeKind.FUZZY
        return TreeKind.DYNAMIC if types & DYNAMIC_GATES else TreeKind.STATIC
