"""Model files for the static benchmarks, made from others or from nothing."""

import random
from dataclasses import replace
from pathlib import Path

from defusedxml import ElementTree

from equipment.trees import Event, Gate, GateType, Quantity, Tree
from equipment.trees.formats.json_format import write_json

INTERVAL = Event(probability=Quantity(0.005, 0.02))
ALTERED_SHARE = 0.1
UNORDERED = "and", "or", "atleast", "xor", "define-fault-tree", "model-data"


def write_shuffled(source: Path, folder: Path, seed: int) -> Path:
    """The same Open-PSA model with new names, and with its definitions and every gate's inputs in random order."""
    rng, document = random.Random(seed), ElementTree.parse(source)
    elements = list(document.iter())
    names = sorted({element.attrib["name"] for element in elements if "name" in element.attrib})
    numbers = dict(zip(names, rng.sample(range(len(names)), len(names)), strict=True))
    for element in elements:
        if "name" in element.attrib:
            element.set("name", f"n{numbers[element.attrib['name']]}")
        if element.tag in UNORDERED:
            element[:] = rng.sample(list(element), len(element))
    document.write(folder / source.name)
    return folder / source.name


def write_altered(source: Path, folder: Path, seed: int) -> Path:
    """The shuffled model with another logic: now and then a gate's event gives way to one from a neighbouring gate."""
    rng, path = random.Random(seed), write_shuffled(source, folder, seed)
    document = ElementTree.parse(path)
    formulas = {gate.get("name"): gate[0] for gate in document.iter("define-gate")}
    for parent in formulas.values():
        siblings = [formulas[gate.get("name")] for gate in parent.findall("gate")]
        nearby = [event.get("name") for formula in (parent, *siblings) for event in formula.iter("basic-event")]
        for formula in siblings:
            events = formula.findall("basic-event")
            others = sorted(set(nearby) - {event.get("name") for event in events})
            if events and others and rng.random() < ALTERED_SHARE:
                rng.choice(events).set("name", rng.choice(others))
    document.write(path)
    return path


def write_with_intervals(tree: Tree, path: Path) -> Path:
    path.write_text(write_json(replace(tree, events=dict.fromkeys(tree.events, INTERVAL))), encoding="utf-8")
    return path


def write_grid(side: int, path: Path) -> Path:
    """Fails if two neighbours on a square grid do. No order and no plan can make a wide grid small."""
    events = {f"e{row}_{column}": INTERVAL for row in range(side) for column in range(side)}
    pairs = [(f"e{a}_{b}", f"e{a}_{b + 1}") for a in range(side) for b in range(side - 1)]
    pairs += [(f"e{a}_{b}", f"e{a + 1}_{b}") for a in range(side - 1) for b in range(side)]
    gates = {f"p{number}": Gate(GateType.AND, pair) for number, pair in enumerate(pairs)}
    return write_with_intervals(Tree("T", {"T": Gate(GateType.OR, tuple(gates)), **gates}, events), path)
