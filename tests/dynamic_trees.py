"""A slow, plain solver for small dynamic trees, and random trees to try it on.

It shares no code with the product: it simplifies nothing, forgets nothing, follows every order of dependants and of
coin tosses, and hands the backward equation to a general ODE solver.
"""

import random
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp

from equipment.trees import Event, Gate, GateType, Quantity, Tree, TreeKind, find_problems

SIDE = ("fdep", "pdep", "seq", "mutex")


def tree_of(top, gates, events, hours=1.0):
    """Gates are texts such as "pand A B", "atleast=2 A B C" or "pdep=0.2 A B". A bare number or pair is a rate."""
    made = {}
    for name, text in gates.items():
        word, *inputs = text.split()
        kind, _, number = word.partition("=")
        extra = {"k": int(number)} if kind == "atleast" else {"probability": float(number)} if number else {}
        made[name] = Gate(GateType(kind), tuple(inputs), **extra)
    return Tree(top, made, {name: event(value) for name, value in events.items()}, mission_time=hours)


def event(rate=None, dormancy=1.0, probability=None, **more):
    if isinstance(rate, Event):
        return rate
    rate, probability = (
        None if value is None else Quantity(*value) if isinstance(value, tuple) else Quantity.point(value)
        for value in (rate, probability)
    )
    return Event(rate=rate, probability=probability, dormancy=dormancy, **more)


class Oracle:
    """A state is (failed nodes, broken priority gates, each spare gate's place, started units, tosses made)."""

    def __init__(self, tree, watch=None):
        self.tree, self.watch = tree, watch or tree.top
        self.gates = {name: tree.gates[name] for name in tree.in_use if name in tree.gates}
        self.spares = [name for name, gate in self.gates.items() if gate.type == "spare"]
        group = {name: {name} for name in tree.in_use}
        for name, gate in self.gates.items():
            if gate.type not in (*SIDE, "spare"):
                joined = group[name].union(*(group[child] for child in gate.inputs))
                group.update(dict.fromkeys(joined, joined))
        units = {child for name in self.spares for child in self.gates[name].inputs} - group[tree.top]
        self.unit = {member: unit for unit in units for member in group[unit]}
        self.start = self.after((frozenset(), frozenset(), (0,) * len(self.spares), frozenset(), frozenset()), None)
        self.moves = cache(self.moves)

    def after(self, state, name):
        failed, broken, places, started = ({*state[0], name} - {None}, set(state[1]), list(state[2]), set(state[3]))
        for gate_name, gate in self.gates.items():
            down = [child in failed for child in gate.inputs]
            in_order = down == sorted(down, reverse=True)
            early = any(child == name and before not in state[0] for before, child in pairwise(gate.inputs))
            if (gate.type == "seq" and (early or not in_order)) or (gate.type == "mutex" and sum(down) > 1):
                return None
            if gate_name in failed or gate_name in broken or gate.type in SIDE:
                continue
            if gate.type == "spare":
                at = self.spares.index(gate_name)
                taken = {self.gates[other].inputs[place] for other, place in zip(self.spares, places, strict=True)}
                free = [i for i, child in enumerate(gate.inputs) if i > places[at] and child not in taken | failed]
                fails = down[places[at]] and not free
                places[at] = free[0] if down[places[at]] and free else places[at]
            else:
                k = {"or": 1, "atleast": gate.k}.get(gate.type, len(down))
                fails = down[0] if gate.type == "por" else sum(down) >= k
                if (gate.type == "pand" and not in_order) or (gate.type == "por" and any(down) and not fails):
                    broken.add(gate_name)
            if fails:
                failed.add(gate_name)
        for _ in self.spares:
            for gate_name, place in zip(self.spares, places, strict=True):
                if gate_name not in failed and self.runs(gate_name, started):
                    started.add(self.gates[gate_name].inputs[place])
        return frozenset(failed), frozenset(broken), tuple(places), frozenset(started), state[4]

    def runs(self, name, started):
        return name not in self.unit or self.unit[name] in started

    def moves(self, state):
        """Choices, each a list of (probability, state), or else (rate, state) pairs."""
        failed, tossed = state[0], state[4]
        if self.watch in failed:
            return [], []
        causes = [(name, self.tree.events[name]) for name in self.tree.causes]
        links = [(name, each.probability.high, [name]) for name, each in causes if each.probability]
        for name, gate in self.gates.items():
            if gate.type in ("fdep", "pdep") and gate.inputs[0] in failed:
                links.append((name, gate.probability, gate.inputs[1:]))
        choices = []
        for name, chance, dependants in links:
            if chance is None or (name, True) in tossed:
                choices += [[(1, to)] for each in dependants if each not in failed and (to := self.after(state, each))]
            elif (name, False) not in tossed:
                sides = ((chance, True), (1 - chance, False))
                choices.append([(p, (*state[:4], tossed | {(name, side)})) for p, side in sides if p])
        rates = [
            (each.rate.high * (1 if self.runs(name, state[3]) else each.dormancy), self.after(state, name))
            for name, each in causes
            if each.rate and name not in failed and not choices
        ]
        return choices, [(rate, to) for rate, to in rates if rate and to]

    def probability(self):
        order, stack = {}, [self.start]
        while stack:
            if (state := stack.pop()) not in order:
                order[state] = len(order)
                choices, rates = self.moves(state)
                stack += [to for pairs in (*choices, rates) for _, to in pairs]
        fleeting = sorted((state for state in order if self.moves(state)[0]), key=lambda s: -len(s[0]) - len(s[4]))
        options = [(order[s], [[(p, order[to]) for p, to in pairs] for pairs in self.moves(s)[0]]) for s in fleeting]
        moves = [(order[state], order[to], rate) for state in order for rate, to in self.moves(state)[1]]
        source, target, rate = np.array(moves).reshape(-1, 3).T
        source, target = source.astype(int), target.astype(int)

        def settled(risk, pick):
            risk = risk.tolist()
            for place, choices in options:
                risk[place] = pick(sum(p * risk[to] for p, to in pairs) for pairs in choices)
            return np.array(risk)

        def slope(_, risk, pick):
            return np.bincount(source, rate * (settled(risk, pick)[target] - risk[source]), len(risk))

        first = np.array([float(self.watch in state[0]) for state in order])
        span, how = (0, self.tree.mission_time), {"method": "DOP853", "rtol": 1e-9, "atol": 1e-13}
        return [settled(solve_ivp(slope, span, first, args=(pick,), **how).y[:, -1], pick)[0] for pick in (min, max)]

    def mean_time(self):
        @cache
        def mean(state, pick):
            choices, rates = self.moves(state)
            if choices:
                return pick(sum(p * mean(to, pick) for p, to in pairs) for pairs in choices)
            if not rates:
                return 0 if self.watch in state[0] else np.inf
            return (1 + sum(rate * mean(to, pick) for rate, to in rates)) / sum(rate for rate, _ in rates)

        return [mean(self.start, pick) for pick in (min, max)]


def random_tree(seed, most_events=6):
    """A valid dynamic tree with shared inputs, shared and nested spares, dependencies and restrictions."""
    rng = random.Random(seed)
    while True:
        events = {
            f"e{number}": event(probability=rng.choice([0.3, 0.3, 1.0]))
            if rng.random() < 0.08
            else event(rng.choice([0, 0.4, 1, 1, 1, 2.5]), rng.choice([0, 0, 0.5, 1]))
            for number in range(rng.randint(3, most_events))
        }
        gates, loose, units = {}, list(events), []
        while len(loose) > 1 or not gates:
            kind = rng.choice(["and", "and", "or", "or", "atleast=2", "pand", "por", "spare", "spare", "spare"])
            inputs = rng.sample(loose, min(len(loose), rng.choice([1, 2, 2, 2, 3])))
            if rng.random() < 0.35:
                inputs.append(rng.choice(units if kind == "spare" and units else [*events, *gates]))
                inputs = inputs if kind == "spare" else rng.sample(inputs, len(inputs))
            units += inputs[1:] if kind == "spare" else []
            gates[top := f"g{len(gates)}"] = " ".join([kind, *inputs])
            loose = [*(name for name in loose if name not in inputs), top]
        nodes = [*events, *gates]
        top = top if rng.random() < 0.85 else rng.choice(list(gates))
        for number in range(rng.choice([0, 0, 1, 1, 2, 3])):
            kind = rng.choice(["fdep", "fdep", "fdep", "pdep=0.4", "seq", "mutex"])
            others = rng.sample(list(events) if "dep" in kind else nodes, rng.choice([1, 1, 2]))
            gates[f"s{number}"] = " ".join([kind, rng.choice(nodes), *others])
        tree = tree_of(top, gates, events)
        if not find_problems(tree) and tree.kind is TreeKind.DYNAMIC:
            return tree


def racing_tree(seed):
    """A tree in which one trigger fails several events that priority gates or shared spares tell apart."""
    rng = random.Random(seed)
    while True:
        tree = random_tree(rng.random(), 5)
        gates, names = dict(tree.gates), list(tree.events)
        for number in range(rng.choice([1, 2])):
            trigger = rng.choice(["x", "x", *names, *tree.gates])
            gates[f"d{number}"] = Gate(GateType.FDEP, (trigger, *rng.sample(names, rng.choice([2, 3]))))
        tree = replace(tree, gates=gates, events={**tree.events, "x": event(1)}, mission_time=rng.choice([0.3, 3]))
        if not find_problems(tree):
            return tree


def supplied_tree(seed):
    """A tree in which one trigger fails every event below each of two spare gates."""
    rng = random.Random(seed)
    while True:
        tree = random_tree(rng.random(), 4)
        gates = {
            **tree.gates,
            "pair": Gate(GateType.SPARE, ("duty", "standby")),
            "all": Gate(rng.choice([GateType.AND, GateType.OR, GateType.PAND]), (tree.top, "pair")),
        }
        spares = [gate.inputs for gate in tree.gates.values() if gate.type == "spare"]
        fed = ("duty", "standby", *(rng.choice(spares) if spares else ()))
        gates["supply"] = Gate(GateType.FDEP, (rng.choice(["x", "x", *tree.events, *gates]), *fed))
        events = {**tree.events, "x": event(0.5), "duty": event(1), "standby": event(2, 0.5)}
        if not find_problems(tree := replace(tree, top="all", gates=gates, events=events)):
            return tree


def mirrored_tree(seed):
    """Two or three copies of a random tree, which share some of their events, under one gate."""
    rng = random.Random(seed)
    while True:
        one, copies = random_tree(rng.random(), 4), range(rng.choice([2, 3]))
        shared = rng.sample(list(one.events), len(one.events) - 2)
        names = [
            {name: name + f"_{copy}" * (name not in shared) for name in (*one.events, *one.gates)} for copy in copies
        ]
        gates = {
            own[name]: replace(gate, inputs=tuple(map(own.get, gate.inputs)))
            for own in names
            for name, gate in one.gates.items()
        }
        gates["all"] = Gate(GateType.ATLEAST, tuple(own[one.top] for own in names), k=rng.choice(copies) + 1)
        events = {own[name]: each for own in names for name, each in one.events.items()}
        if not find_problems(tree := Tree("all", gates, events, mission_time=1.0)) and tree.kind is TreeKind.DYNAMIC:
            return tree
