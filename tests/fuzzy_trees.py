"""Small trees with degrees, and their true values by listing every joint state of their events and gates."""

import itertools
import random

import numpy as np

from equipment.trees import Event, Gate, GateType, Quantity, Rule, Tree

SCALES = [(0.0, 0.5, 1.0)] * 4 + [(0.0, 1.0), (0.0, 0.25, 0.75, 1.0)]


def graded(half, full, label=""):
    """An event with degrees 0.5 and 1, each a number, (low, high) or (low, high, mode)."""
    values = [Quantity(*each) if isinstance(each, tuple) else Quantity.point(each) for each in (half, full)]
    return Event(label, degrees=dict(zip((0.5, 1.0), values, strict=True)))


def table(inputs, then, axes=None, degrees=(0.0, 0.5, 1.0), label=""):
    """A T-S gate whose rows are `then(*degrees of the inputs)`."""
    rows = itertools.product(*(axes or [(0.0, 0.5, 1.0)] * len(inputs)))
    rules = tuple(Rule(given, tuple(then(*given))) for given in rows)
    return Gate(GateType.TS, tuple(inputs), label, degrees=degrees, rules=rules)


def worst_of(*given):
    return [float(max(given) == degree) for degree in (0, 0.5, 1)]


def random_tree(seed, events=5, gates=4, uncertain=0, shared=True, monotone=False, scales=SCALES):
    """The first `uncertain` events have triangles, whose high ends may sum past 1."""
    rng = random.Random(seed)
    degrees, made_events, made = {}, {}, {}
    for index in range(events):
        degrees[name := f"e{index}"] = scale = rng.choice(scales)
        values = {}
        for degree in scale[1:]:
            mode = rng.random() / len(scale)
            spread = Quantity(mode * rng.random(), mode + rng.random() * 0.45, mode)
            values[degree] = spread if index < uncertain else Quantity.point(mode)
        made_events[name] = Event(probability=values[1]) if len(values) == 1 else Event(degrees=values)
    unused = list(degrees)
    for index in range(gates):
        inputs = unused if index == gates - 1 else rng.sample(unused, min(len(unused), rng.randint(1, 3)))
        others = [name for name in degrees if name not in inputs]
        inputs = inputs + rng.sample(others, min(len(others), rng.randint(0, 1) * shared))
        name, kind = f"g{index}", rng.choice(["ts", "ts", "ts", "or", "and", "atleast"])
        unused = [each for each in unused if each not in inputs] + [name]
        axes = [degrees[each] for each in inputs]
        if kind == "ts":
            degrees[name] = scale = rng.choice(scales)
            made[name] = table(inputs, _rows(rng, len(scale), len(inputs), monotone), axes, scale)
        else:
            made[name] = Gate(
                GateType(kind), tuple(inputs), k=rng.randint(1, len(inputs)) if kind == "atleast" else None
            )
            degrees[name] = tuple(sorted({_boolean(made[name], given) for given in itertools.product(*axes)}))
    return Tree(name, made, made_events)


def _rows(rng, size, count, monotone):
    powers = [rng.random() * 2 for _ in range(count)]
    cuts = np.sort([rng.random() for _ in range(size - 1)])

    def then(*given):
        if monotone:
            return np.diff([0, *cuts ** (0.1 + np.dot(powers, given)), 1]).tolist()
        weights = [rng.random() ** 3 for _ in range(size)]
        return [weight / sum(weights) for weight in weights]

    return then


def _boolean(gate, given):
    failed = sum(degree > 0 for degree in given)
    negations = {"not": not failed, "nor": not failed, "nand": failed < len(given), "xor": failed % 2}
    if gate.type in negations:
        return float(negations[gate.type])
    return sorted(given)[{"or": -1, "and": 0}.get(gate.type, -(gate.k or 0))]


def values_of(event):
    return event.degrees or {1.0: event.probability}


def conditionals(tree):
    """For each gate and degree, its probability given all the events' degrees: an array with an axis for each cause."""
    axes = [(0.0, *values_of(tree.events[name])) for name in tree.causes]
    rules = {name: dict(gate.rules) for name, gate in tree.gates.items()}
    gates = [name for name in tree.bottom_up() if name in tree.gates]
    scales, found = dict(zip(tree.causes, axes, strict=True)), {}
    for name in gates:
        gate = tree.gates[name]
        rows = itertools.product(*(scales[child] for child in gate.inputs))
        scales[name] = gate.degrees if gate.rules else {_boolean(gate, given) for given in rows}
        found[name] = {degree: np.zeros(tuple(map(len, axes))) for degree in scales[name]}
    for place in np.ndindex(*map(len, axes)):
        worlds = [({name: axis[at] for name, axis, at in zip(tree.causes, axes, place, strict=True)}, 1.0)]
        for name in gates:
            gate, grown = tree.gates[name], []
            for world, chance in worlds:
                given = tuple(world[child] for child in gate.inputs)
                outcomes = (
                    zip(gate.degrees, rules[name][given], strict=True) if gate.rules else [(_boolean(gate, given), 1)]
                )
                for degree, share in outcomes:
                    grown.append(({**world, name: degree}, chance * share))
                    found[name][degree][place] += chance * share
            worlds = grown
    return found


def vertices(event, alpha=0.0):
    """Of the event's priors, (corners, degrees): wherever all but one of the constraints on them are tight."""
    cuts = [
        (each.low, each.high)
        if each.mode is None
        else (each.low + alpha * (each.mode - each.low), each.high - alpha * (each.high - each.mode))
        for each in values_of(event).values()
    ]
    found = set()
    for corner in itertools.product(*cuts):
        slid = [(*corner[:at], 1 - sum(corner) + corner[at], *corner[at + 1 :]) for at in range(len(cuts))]
        for point in (corner, *slid):
            if sum(point) <= 1 + 1e-12 and all(low <= at <= high for at, (low, high) in zip(point, cuts, strict=True)):
                found.add((1 - sum(point), *point))
    return np.array(sorted(found))


def at_corners(tree, values, alpha=0.0, keep=None):
    """An array from `conditionals` at every corner, (corners,), or (degrees of the event `keep`, corners)."""
    for axis, name in enumerate(tree.causes):
        if name != keep:
            values = np.moveaxis(np.tensordot(vertices(tree.events[name], alpha), values, (1, axis)), 0, axis)
    if keep is None:
        return values.ravel()
    values = np.moveaxis(values, tree.causes.index(keep), 0)
    return values.reshape(len(values), -1)
