"""T-S fuzzy trees against pyAgrum, and the refusal of a tree too entangled. Run: python -m benchmarks.fuzzy_trees

Method. Seeded trees of 200 events with three degrees, under T-S gates whose tables come from noisy-MAX. Twenty events,
a tenth, feed a second gate: in five trees a nearby one, which keeps the tables small, and in five any gate at all.
Both sides give the probability of every degree of every gate, and the importance of every degree of every event for
every degree of the top. They must agree.

Weaklink's time is that of the whole `ts` method, from the tree to the result. pyAgrum's network is built outside its
time. It makes one inference with no evidence and one for each failed degree of the top, from which Bayes' rule gives
every conditional, and the quicker of LazyPropagation and ShaferShenoyInference counts. Times are CPU seconds on one
thread, the least of five (of one, past half a second). The two sides take turns, so that a busy spell slows both. The
target must hold on every tree.

pyAgrum is not a dependency: install it beside Weaklink, or name its folder in PYTHONPATH.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import math
import random
import sys
import tracemalloc
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pyagrum

from analysis.methods.fuzzy import ts
from analysis.methods.results.fuzzy import TsResult
from analysis.methods.study import Floats, NotApplicableError, Study
from benchmarks.measure import cpu_time, report
from equipment.trees import DEFAULT_DEGREES, Event, Gate, GateType, Quantity, Rule, Tree, check
from equipment.trees.rules import noisy_max

EVENTS, SHARED, TREES, REPEATS = 200, 20, 5, 5
NEAR = 3  # gates
SLOW = 0.5  # seconds
KEYS = ("0", "0.5", "1")


def make_tree(seed: int, events: int = EVENTS, shared: int = SHARED, near: bool = False) -> Tree:
    rng = random.Random(seed)
    values = {
        f"x{index}": Event(degrees={degree: Quantity.point(rng.uniform(0.001, 0.02)) for degree in (0.5, 1.0)})
        for index in range(events)
    }
    inputs: dict[str, list[str]] = {}
    waiting = list(values)
    while len(waiting) > 1:
        count = rng.randint(2, 4)
        inputs[name := f"y{len(inputs)}"] = waiting[:count]
        waiting = [*waiting[count:], name]
    for event in rng.sample(list(values), shared):
        gates = list(inputs.values())
        home = next(place for place, each in enumerate(gates) if event in each)
        choices = gates[max(home - NEAR, 0) : home + NEAR + 1] if near else gates
        rng.choice([each for each in choices if event not in each and len(each) < 5]).append(event)
    return check(Tree(waiting[0], {name: _gate(rng, each) for name, each in inputs.items()}, values))


def _gate(rng: random.Random, inputs: list[str]) -> Gate:
    effects = []
    for _ in inputs:
        none, most = rng.uniform(0.2, 0.6), rng.uniform(0.5, 0.9)
        effects.append({0.5: (none, 0.9 - none, 0.1), 1.0: (0.05, 0.95 - most, most)})
    rules = (
        Rule(given, noisy_max([own[degree] for own, degree in zip(effects, given, strict=True) if degree], (1, 0, 0)))
        for given in product(DEFAULT_DEGREES, repeat=len(inputs))
    )
    return Gate(GateType.TS, tuple(inputs), rules=tuple(rules))


def bayes_net(tree: Tree) -> Any:
    net = pyagrum.BayesNet()
    for name in tree.bottom_up():
        net.add(pyagrum.LabelizedVariable(name, name, 3))
        for child in reversed(tree.inputs(name)):  # its tables run fastest over the first parent
            net.addArc(child, name)
        if name in tree.gates:
            net.cpt(name).fillWith([value for rule in tree.gates[name].rules for value in rule.then])
        else:
            failed = [value.low for value in (tree.events[name].degrees or {}).values()]
            net.cpt(name).fillWith([1 - sum(failed), *failed])
    return net


def by_pyagrum(inference: Any, net: Any, gates: list[int], events: list[int], priors: Floats) -> tuple[Floats, Floats]:
    engine = inference(net)
    engine.setNumberOfThreads(1)
    engine.makeInference()
    marginals = np.array([engine.posterior(gate).tolist() for gate in gates])
    given = np.empty((len(events), 3, 3))
    for degree in (1, 2):
        engine.setEvidence({gates[-1]: degree})
        engine.makeInference()
        posteriors = np.array([engine.posterior(event).tolist() for event in events])
        given[:, :, degree] = posteriors * marginals[-1, degree] / priors
    given[:, :, 0] = 1 - given[:, :, 1:].sum(axis=2)
    return marginals, given[:, 1:] - given[:, :1]


def by_weaklink(tree: Tree) -> TsResult:
    return ts(Study(replace(tree)))["ts"]  # a copy, so that nothing the tree has cached is used again


def compare(seed: int, near: bool) -> tuple[float, float, float]:
    tree = make_tree(seed, near=near)
    net = bayes_net(tree)
    numbers = [[net.idFromName(name) for name in names] for names in (tree.gates, tree.events)]
    priors = np.array([net.cpt(name).tolist() for name in tree.events])
    ours = theirs = math.inf
    for turn in range(REPEATS):
        seconds, result = cpu_time(partial(by_weaklink, tree))
        ours = min(ours, seconds)
        if turn and theirs > SLOW:
            continue
        for inference in (pyagrum.LazyPropagation, pyagrum.ShaferShenoyInference):
            solve = partial(by_pyagrum, inference, net, numbers[0], numbers[1], priors)
            seconds, (marginals, importance) = cpu_time(solve)
            theirs = min(theirs, seconds)
    own_marginals = [[result["curves"][name][key]["centroid"] for key in KEYS] for name in tree.gates]
    own = [[[result["importance_by_degree"][name][s][q] for q in KEYS] for s in KEYS[1:]] for name in tree.events]
    error = max(np.abs(marginals - own_marginals).max(), np.abs(importance - own).max())
    print(f"  tree {seed}: Weaklink {ours * 1000:.1f} ms, pyAgrum {theirs * 1000:.1f} ms, ratio {ours / theirs:.2f}")
    return ours, theirs, float(error)


def refusal() -> bool:
    tree = make_tree(0, events=1000, shared=400)
    tracemalloc.start()
    try:
        by_weaklink(tree)
        outcome = "solved"
    except NotApplicableError:
        outcome = "refused"
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    figure, met = f"{outcome}, peak {peak:.1f} MB", outcome == "refused" and peak < 50
    return report("1,000 events with 400 shared", figure, "refused within 50 MB", met)


def family(near: bool) -> list[bool]:
    name = "Shared with a nearby gate" if near else "Shared with any gate"
    print(name)
    ours, theirs, errors = zip(*(compare(seed, near) for seed in range(TREES)), strict=True)
    worst = max(one / other for one, other in zip(ours, theirs, strict=True))
    return [
        report(f"{name}, largest difference from pyAgrum", f"{max(errors):.1e}", "under 1e-9", max(errors) < 1e-9),
        report(f"{name}, time against pyAgrum on the worst tree", f"{worst:.2f}", "0.5 or less", worst <= 0.5),
    ]


if __name__ == "__main__":
    sys.exit(0 if all([*family(near=True), *family(near=False), refusal()]) else 1)
