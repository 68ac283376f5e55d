"""Model-made trees that between them use every part of the model, and ways to read and write them."""

import random

from equipment.trees import Comparison, Event, Gate, GateType, Quantity, Rule, Tree, Weibull
from equipment.trees.formats.files import ModelSource, read_model, write_model


def read(name, content, warnings=None, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_model(ModelSource({name: data}, warnings=[] if warnings is None else warnings, **options))


def round_trip(tree, suffix, warnings=None):
    name = f"model{suffix}"
    return read(name, write_model(tree, name, [] if warnings is None else warnings))


def gate(kind, inputs, **fields):
    return Gate(GateType(kind), tuple(inputs.split() if isinstance(inputs, str) else inputs), **fields)


def chance(probability, **fields):
    return Event(probability=Quantity.point(probability), **fields)


STATIC = Tree(
    top="T",
    name="Kühlung & <co>",
    note="Model-made.\nSecond line.",
    mission_time=1.125,
    mission_name="shift",
    gates={
        "Spare top": gate("nor", "a"),
        "T": gate("or", "V X N c", label="=No cooling", comparisons=(Comparison("V", "X", 1.234),), id="g1"),
        "V": gate("atleast", "a b c", k=2),
        "X": gate("xor", ["a", "b", "007", 'pump; main, "old"']),
        "N": gate("nand", ["a", "a", "泵", "H"]),
    },
    events={
        "a": Event("Line one\nline two", Quantity(0.01, 0.03), keywords=('"final drive" -oil', "-x", "a|b"), id="e1"),
        "b": Event("-5 °C", Quantity(0.01, 0.04, 0.02), task="Look", task_hours=1.125, task_cost=1500, catch=0.8),
        "c": Event(rate=Quantity(1e-5, 3e-5), hidden=True),
        "007": Event(weibull=Weibull(Quantity(1.5, 2.5), Quantity.point(1000), 0.5)),
        'pump; main, "old"': chance(0),
        "泵": chance(1e-300),
        "H": Event(house=True),
        "NA": Event(house=False),
        "unknown yet": Event(),
    },
)
DYNAMIC = Tree(
    top="T",
    name="Dynamic",
    mission_time=1000,
    gates={
        "D": gate("fdep", "t a"),
        "T": gate("por", "S P"),
        "S": gate("spare", "a b"),
        "P": gate("pand", "c d"),
        "Q": gate("seq", "c d"),
        "M": gate("mutex", "t d"),
        "R": gate("pdep", "t b", probability=0.3),
    },
    events={name: Event(rate=Quantity.point(1e-4), dormancy=0.1 if name == "b" else 1) for name in "abcdt"},
)
FUZZY = Tree(
    top="T",
    name="Fuzzy",
    gates={
        "T": gate(
            "ts",
            "x",
            degrees=(0.0, 0.25, 1.0),
            rules=(Rule((0,), (1, 0, 0)), Rule((0.5,), (0.3, 0.4, 0.3)), Rule((1,), (0, 0.125, 0.875))),
        )
    },
    events={"x": Event(degrees={0.5: Quantity.point(0.04), 1.0: Quantity(0.01, 0.03, 0.02)})},
)
SAMPLES = {"static": STATIC, "dynamic": DYNAMIC, "fuzzy": FUZZY}


def random_static_tree(seed):
    """Small, with every static gate, repeated and single inputs, and names that Open-PSA does not allow."""
    pick = random.Random(seed)
    events = {name: chance(round(pick.uniform(0.05, 0.9), 3)) for name in ("a", "A", "b.c", "b c", "1", "é", "x--y")}
    gates = {}
    for number in range(6):
        kind = pick.choice(["and", "or", "atleast", "not", "xor", "nand", "nor"])
        inputs = [*list(gates)[-1:], *pick.sample(list(events), pick.randint(0 if gates else 1, 4))]
        if kind in ("and", "or", "nand", "nor") and pick.random() < 0.3:
            inputs.append(inputs[0])
        k = pick.randint(1, len(inputs)) if kind == "atleast" else None
        gates[f"g {number}"] = gate(kind, inputs[:1] if kind == "not" else inputs, k=k)
    return Tree("g 5", gates, events, name="2 random")
