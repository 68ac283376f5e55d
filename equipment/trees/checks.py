"""What makes a tree valid, whichever file or page it came from."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.trees.dynamic_checks import dynamic_problems
from equipment.trees.fields import FIELDS, NAMING, VALUE_KEYS, Holder, Kind
from equipment.trees.fuzzy_checks import fuzzy_problems
from equipment.trees.laws import law_problem
from equipment.trees.model import DEPENDENCY_GATES, Event, Gate, GateType, Quantity, Tree
from equipment.trees.units import Measure

MAX_NODES = 200_000
PROBLEMS_SHOWN = 20

_NUMERIC = {
    holder: [field for field in table.values() if field.kind in (Kind.NUMBER, Kind.QUANTITY)]
    for holder, table in FIELDS.items()
}
_PLAIN_GATES = frozenset({GateType.AND, GateType.OR, GateType.NAND, GateType.NOR})  # an input may be repeated


class Problem(NamedTuple):
    node: str  # empty where the fault is the whole tree's
    message: str

    def __str__(self) -> str:
        return f"{self.node}: {self.message}" if self.node else self.message


class ModelError(InputError):
    """A tree was refused, for the listed problems."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = list(problems)
        lines = [str(problem) for problem in problems[:PROBLEMS_SHOWN]]
        if len(problems) > PROBLEMS_SHOWN:
            lines.append(f"and {len(problems) - PROBLEMS_SHOWN} more problems")
        super().__init__("\n".join(lines))


def check(tree: Tree) -> Tree:
    """Return the tree if it is valid, and raise ModelError if not."""
    if problems := find_problems(tree):
        raise ModelError(problems)
    return tree


def find_problems(tree: Tree) -> list[Problem]:
    """Everything that keeps the tree from being analysed. An event with no value yet is no problem."""
    if len(tree.gates) + len(tree.events) > MAX_NODES:
        return [Problem("", f"the tree has more than {MAX_NODES:,} gates and events")]
    problems = list(_whole_tree(tree))
    names = {*tree.gates, *tree.events}
    problems += [Problem(name, message) for name, gate in tree.gates.items() for message in _gate(names, gate)]
    problems += _events(tree)
    problems += _cycles(tree)
    # These rely on a tree whose inputs all exist and that has no cycle.
    return problems or [Problem(*found) for found in (*dynamic_problems(tree), *fuzzy_problems(tree))]


def _whole_tree(tree: Tree) -> Iterator[Problem]:
    if tree.top not in tree.gates and tree.top not in tree.events:
        yield Problem(tree.top, "the top is not among the gates" if tree.top else "the tree names no top")
    if tree.mission_time is not None and not 0 <= tree.mission_time < math.inf:
        yield Problem("", f"the mission time must be 0 hours or more, not {tree.mission_time:g}")
    else:
        yield from (Problem("", message) for message in _numbers(tree))
    for name in sorted(tree.gates.keys() & tree.events.keys()):
        yield Problem(name, "this name is both a gate and an event")
    if any(not name.strip() for name in (*tree.gates, *tree.events)):
        yield Problem("", "a gate or an event has no name")
    owners: dict[str, str] = {}
    nodes: dict[str, Gate | Event] = {**tree.gates, **tree.events}
    for name, node in nodes.items():
        if node.id and owners.setdefault(node.id, name) != name:
            yield Problem(name, f"its id is also that of {owners[node.id]}; leave the id out of a copied node")


def _gate(names: set[str], gate: Gate) -> Iterator[str]:
    count, is_plain = len(gate.inputs), gate.type in _PLAIN_GATES
    if not (is_plain and names.issuperset(gate.inputs)):
        for name, times in Counter(gate.inputs).items():
            if name not in names:
                yield f"its input {name} is neither a gate nor an event"
            if times > 1 and not is_plain:
                yield f"its input {name} is listed {times} times"
    elif count and gate.k is None and gate.probability is None and not (gate.rules or gate.comparisons):
        return  # as most gates do
    if count == 0:
        yield "the gate has no inputs"
    elif gate.type is GateType.NOT and count != 1:
        yield f"a not gate takes one input, and this has {count}"
    elif gate.type is GateType.ATLEAST and not 1 <= (gate.k or 0) <= count:
        yield f"k must be from 1 to {count}, the number of its inputs"
    elif gate.type in DEPENDENCY_GATES and count < 2:
        yield "a dependency needs a trigger and at least one dependant"
    if gate.k is not None and gate.type is not GateType.ATLEAST:
        yield f"only an atleast gate has a k, and this is of type {gate.type}"
    if gate.type is GateType.PDEP and (gate.probability is None or not 0 <= gate.probability <= 1):
        yield "a pdep gate needs a probability from 0 to 1"
    if gate.probability is not None and gate.type is not GateType.PDEP:
        yield f"only a pdep gate has a probability, and this is of type {gate.type}"
    if gate.rules and gate.type is not GateType.TS:
        yield f"only a ts gate has rules, and this is of type {gate.type}"
    yield from _comparisons(gate)


def _comparisons(gate: Gate) -> Iterator[str]:
    seen: set[frozenset[str]] = set()
    for first, second, ratio in gate.comparisons:
        pair = frozenset((first, second))
        if len(pair) < 2 or not pair.issubset(gate.inputs):
            yield f"the comparison of {first} with {second} must name two different inputs of this gate"
        elif pair in seen:
            yield f"{first} and {second} are compared twice"
        elif not 0 < ratio < math.inf:
            yield f"the comparison of {first} with {second} must be above 0, not {ratio:g}"
        seen.add(pair)


def _events(tree: Tree) -> Iterator[Problem]:
    sound = set()  # readers give one object for events that are alike
    for name, event in tree.events.items():
        if id(event) not in sound:
            messages = list(event_problems(tree, name))
            yield from (Problem(name, message) for message in messages)
            if not messages and not any(field.of(event) for field in NAMING):
                sound.add(id(event))


def event_problems(tree: Tree, name: str) -> Iterator[str]:
    event = tree.events[name]
    problems = [*_numbers(event), *_value(event), *_mentions(tree, name)]
    yield from problems or filter(None, (_warning_too_long(event, tree.mission_time), law_problem(event)))


def _numbers(holder: Holder) -> Iterator[str]:
    for field in _NUMERIC[type(holder)]:
        if (value := getattr(holder, field.key)) is not field.default:
            quantity = value if field.kind is Kind.QUANTITY else Quantity.point(value)
            yield from _quantity(field.key, quantity, 1 if field.measure is Measure.SHARE else math.inf, field.positive)


def _mentions(tree: Tree, name: str) -> Iterator[str]:
    for field in NAMING:
        for other in field.of(tree.events[name]):
            if other == name:
                yield f"its {field.key} names the event itself"
            elif other in tree.gates:
                yield f"its {field.key} names {other}, which is a gate; name the events below it"
            elif other not in tree.events:
                yield f"its {field.key} names {other}, which is not an event of this tree"


def _warning_too_long(event: Event, mission: float | None) -> str | None:
    """The time between failures is the time to a defect and then the warning, so it must be the longer."""
    if not (event.warning_hours and event.warning_hours.low):
        return None
    between = _longest_mean_life(event, mission)
    if event.warning_hours.low < between:
        return None
    return (
        f"its warning_hours, {event.warning_hours.low:,g}, must be shorter than the whole time between its failures, "
        f"which is {between:,g} hours"
    )


def _longest_mean_life(event: Event, mission: float | None) -> float:
    if event.rate and event.rate.low:
        return 1 / event.rate.low
    if event.probability and mission and 0 < event.probability.low < 1:
        return mission / -math.log1p(-event.probability.low)
    if event.weibull and event.weibull.shape.low > 0.01:
        shapes = event.weibull.shape.low, event.weibull.shape.high
        return event.weibull.location + event.weibull.scale.high * max(math.gamma(1 + 1 / shape) for shape in shapes)
    return math.inf


def _value(event: Event) -> Iterator[str]:
    given = [key for key in VALUE_KEYS if getattr(event, key) is not None]
    if len(given) > 1:
        yield f"it has {' and '.join(given)}; give only one"
    if event.weibull:
        yield from _quantity("Weibull shape", event.weibull.shape, positive=True)
        yield from _quantity("Weibull scale", event.weibull.scale, positive=True)
        yield from _quantity("Weibull location", Quantity.point(event.weibull.location))
    if event.degrees is not None:
        for degree, probability in event.degrees.items():
            if degree == 0:
                yield "leave degree 0 out: it takes the rest"
            elif not 0 < degree <= 1:
                yield f"degree {degree:g} must be above 0 and at most 1"
            yield from _quantity(f"probability of degree {degree:g}", probability, most=1)
        if sum(probability.low for probability in event.degrees.values()) > 1 + 1e-9:
            yield "the probabilities of its degrees add up to more than 1"


def _quantity(what: str, quantity: Quantity, most: float = math.inf, positive: bool = False) -> Iterator[str]:
    low, high = quantity.low, quantity.high
    if 0 < low <= high < most and quantity.mode is None:
        return
    shown = f"{low:g}" if quantity.is_point else f"[{low:g}, {high:g}]"
    if not (math.isfinite(low) and math.isfinite(high)):
        yield f"the {what} is not a finite number"
    elif low > high:
        yield f"the {what} {shown} is reversed: the low end comes first"
    elif most < math.inf and (low < 0 or high > most):
        yield f"the {what} {shown} is outside [0, {most:g}]"
    elif low < 0 or (positive and low == 0):
        yield f"the {what} {shown} must be {'above 0' if positive else '0 or more'}"
    elif quantity.mode is not None and not low <= quantity.mode <= high:
        yield f"the {what} has its mode {quantity.mode:g} outside {shown}"


def _cycles(tree: Tree) -> Iterator[Problem]:
    """Name one cycle, by a depth-first walk that keeps the path it is on."""
    unfinished = set(tree.gates)
    for root in filter(unfinished.__contains__, tree.gates):
        path = {root: iter(tree.gates[root].inputs)}
        while path:
            child = next(filter(unfinished.__contains__, next(reversed(path.values()))), None)
            if child is None:
                unfinished.remove(path.popitem()[0])
            elif child in path:
                names = list(path)
                loop = " → ".join([*names[names.index(child) :], child])
                yield Problem(child, f"it is its own cause, through the cycle {loop}")
                return
            else:
                path[child] = iter(tree.gates[child].inputs)
