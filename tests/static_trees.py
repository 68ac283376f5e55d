"""Small static trees, and their true values by listing every state in exact fractions."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np

from analysis.methods.static.bdd.diagram import Compilation
from equipment.trees import Event, Gate, GateType, Quantity, Tree
from equipment.trees.formats.json_format import read_json
from tests.conftest import DEMO_MODELS

COHERENT = ["and", "or", "and", "or", "atleast"]
NEGATING = [*COHERENT, "not", "xor", "nand", "nor"]


def demo(name):
    return read_json((DEMO_MODELS / f"{name}.json").read_text(encoding="utf-8"))


def tree_of(gates, **events):
    """`tree_of({"T": "or a G", "G": "atleast 2 a b c"}, a=0.1, b=(0.1, 0.2), c=True)`. The first gate is the top."""
    return Tree(
        next(iter(gates)),
        {name: _gate(*text.split()) for name, text in gates.items()},
        {name: _event(value) for name, value in events.items()},
    )


def _gate(kind, *inputs):
    if kind == "atleast":
        return Gate(GateType.ATLEAST, inputs[1:], k=int(inputs[0]))
    return Gate(GateType(kind), inputs)


def _event(value):
    if isinstance(value, Event):
        return value
    if isinstance(value, bool):
        return Event(house=value)
    return Event(probability=Quantity(*value) if isinstance(value, tuple) else Quantity.point(value))


def random_tree(seed, kinds=NEGATING, events=6, gates=7, edges=True):
    """Simplifying leaves little of most random trees, so four seeds in five draw until some is left for the solvers."""
    rng = random.Random(seed)
    for _ in range(200 if seed % 5 else 1):
        tree = any_tree(rng, kinds, events, gates, edges)
        if any(len(modules.race.formula.gates) > gates / 3 for modules in Compilation(tree).modules):
            break
    return tree


def any_tree(rng, kinds, events, gates, edges):
    """Shared events and gates. With `edges`, also house events, points, and ends at 0 and 1."""
    values = {}
    for index in range(events):
        low, high = sorted((rng.random(), rng.random()))
        odd = [low, (0.0, high), (low, 1.0), rng.random() < 0.5, (low * 1e-9, high * 1e-9)] if edges else []
        values[f"e{index}"] = rng.choice([(low, high)] * 10 + odd)
    made, unused = {}, list(values)
    for index in range(gates):
        kind = rng.choice(kinds)
        count = 1 if kind == "not" else rng.randint(2, 4)
        fresh = rng.sample(unused, min(len(unused), rng.randint(1, count)))
        others = [name for name in (*values, *made) if name not in fresh]
        inputs = fresh + rng.sample(others, min(len(others), count - len(fresh)))
        if index == gates - 1 and kind != "not":
            inputs = list(dict.fromkeys(inputs + unused))
        unused = [name for name in unused if name not in inputs] + [f"g{index}"]
        k = [str(rng.randint(1, len(inputs)))] if kind == "atleast" else []
        made[f"g{index}"] = " ".join([kind, *k, *inputs])
    return tree_of(dict(reversed(made.items())), **values)


def intervals(tree):
    stated = [tree.events[name].probability for name in tree.causes]
    return np.array([each.low for each in stated]), np.array([each.high for each in stated])


def values_by_node(tree, states, node=None):
    """`states` holds a 0 or 1, or an array of them, for each event."""
    values = dict(states)
    for name in tree.bottom_up([node or tree.top]):
        if gate := tree.gates.get(name):
            count, size = sum(values[child] for child in gate.inputs), len(gate.inputs)
            rules = {"and": count == size, "or": count > 0, "atleast": count >= (gate.k or 0), "xor": count % 2 == 1}
            values[name] = 1 * (rules | {"not": count == 0, "nor": count == 0, "nand": count < size})[gate.type]
    return values


def happens(tree, failed, node=None):
    states = {name: name in failed or bool(event.house) for name, event in tree.events.items()}
    return bool(values_by_node(tree, states, node)[node or tree.top])


def truth_table(tree, node=None):
    """An axis for each cause."""
    states = itertools.product((0, 1), repeat=len(tree.causes))
    table = [int(happens(tree, set(itertools.compress(tree.causes, state)), node)) for state in states]
    return np.array(table, dtype=object).reshape((2,) * len(tree.causes))


def at_corners(table, low, high, keep=None):
    """The probability at every corner. The axis `keep` stays as the event's two states."""
    for axis, ends in enumerate(zip(low, high, strict=True)):
        if axis != keep:
            works, fails = table.take([0], axis), table.take([1], axis)
            table = np.concatenate([works + Fraction(end) * (fails - works) for end in ends], axis)
    return table


def true_range(tree, node=None):
    corners = at_corners(truth_table(tree, node), *intervals(tree)).ravel()
    return [float(min(corners)), float(max(corners))]


def true_importance(tree):
    table, (low, high) = truth_table(tree), intervals(tree)
    result = {}
    for axis, name in enumerate(tree.causes):
        corners = np.moveaxis(at_corners(table, low, high, keep=axis), axis, -1).reshape(-1, 2)
        found = {"birnbaum": [], "criticality": [], "diagnostic": [], "raw": [], "rrw": []}
        for (q0, q1), p in itertools.product(corners, map(Fraction, (low[axis], high[axis]))):
            q = p * q1 + (1 - p) * q0
            ratios = (q1 - q0, 1), (p * (q1 - q0), q), (p * q1, q), (q1, q), (q, q0)
            for values, (above, below) in zip(found.values(), ratios, strict=True):
                if above or below:
                    values.append(float(above / below) if below else math.copysign(math.inf, above))
        result[name] = {key: [min(values), max(values)] if values else [None, None] for key, values in found.items()}
        result[name]["structural"] = np.mean(np.diff(table, axis=axis).astype(float))
    return result
