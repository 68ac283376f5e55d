"""Cutting simplified logic into modules, each a formula over variables that are independent of each other."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from analysis.methods.modules import find_modules
from analysis.methods.static.bdd import native
from analysis.methods.static.bdd.circuit import Flags
from analysis.methods.static.bdd.logic import AND, Connective, Logic
from analysis.methods.static.bdd.simplify import ROOT, inputs_by_node


class Formula(NamedTuple):
    """Nodes below `variables` are variables, and the gates follow, bottom up. Modules of one shape are equal."""

    variables: int
    gates: tuple[Connective, ...]
    roots: tuple[int, ...]  # literals

    def directions(self) -> tuple[Flags, Flags, bool]:
        """Which variables a root holds both plain and negated, which roots do, and whether none holds any negated."""
        masks = [(1 << variable, 0) for variable in range(self.variables)]
        for gate in self.gates:
            plain = negated = 0
            for literal in gate.inputs:
                pair = masks[literal >> 1]
                plain |= pair[literal & 1]
                negated |= pair[~literal & 1]
            masks.append((plain | negated,) * 2 if gate.op == native.XOR else (plain, negated))
        by_root = [masks[root >> 1][0] & masks[root >> 1][1] for root in self.roots]
        both = reduce(or_, by_root)
        two_way = np.array([both >> variable & 1 for variable in range(self.variables)], dtype=bool)
        monotone = not any(masks[root >> 1][~root & 1] for root in self.roots)
        return two_way, np.array([mask > 0 for mask in by_root]), monotone


class Module(NamedTuple):
    formula: Formula
    inputs: Sequence[int]  # the logic's nodes that are its variables
    outputs: Sequence[int]  # and those that are its roots


def resting(logic: Logic) -> dict[int, int]:
    """Each node's value while no event has happened.

    Modules take and give a node negated where this is 1. That undoes the negations that stand for ORs, so a tree with
    no negation has modules with none.
    """
    values = dict.fromkeys(range(logic.events + 1), 0)
    for node, (op, inputs, k) in logic.gates.items():
        count = sum([values[literal >> 1] ^ (literal & 1) for literal in inputs])
        values[node] = count & 1 if op == native.XOR else int(count >= (k or len(inputs)))
    return values


def modules_of(logic: Logic, rests: dict[int, int]) -> Iterator[Module]:
    """The logic's modules, each after those that it takes as variables."""
    inputs = inputs_by_node(logic)
    wanted = {literal >> 1 for literal in logic.outputs}
    solved = set(range(logic.events + 1))
    for module in find_modules(ROOT, inputs.__getitem__):
        below = inputs[module]
        if module != ROOT and solved.issuperset(below) and (gate := logic.gates[module]).op is AND:  # as most are
            solved.add(module)
            signs = tuple([rests[literal >> 1] ^ (literal & 1) for literal in gate.inputs])
            yield Module(_conjunction(signs, rests[module]), below, [module])
            continue
        variables: dict[int, None] = {}
        gates: dict[int, None] = {}
        stack = [(module, iter([node for node in below if module != ROOT or node not in solved]))]
        while stack:
            for node in stack[-1][1]:
                if node in solved:
                    variables[node] = None
                elif node not in gates:
                    stack.append((node, iter(inputs[node])))
                    break
            else:
                gates[stack.pop()[0]] = None
        gates.pop(ROOT, None)
        solved.add(module)
        local = {node: 2 * place + rests[node] for place, node in enumerate(variables)}
        local |= {node: 2 * place for place, node in enumerate(gates, len(variables))}
        connectives = tuple(
            Connective(gate.op, tuple([local[literal >> 1] ^ (literal & 1) for literal in gate.inputs]), gate.k)
            for gate in map(logic.gates.__getitem__, gates)
        )
        if outputs := [node for node in gates if node in wanted or node == module]:
            roots = tuple(local[node] ^ rests[node] for node in outputs)
            yield Module(Formula(len(variables), connectives, roots), list(variables), outputs)


@lru_cache(maxsize=256)
def _conjunction(signs: tuple[int, ...], root_sign: int) -> Formula:
    gate = Connective(AND, tuple(2 * variable + sign for variable, sign in enumerate(signs)))
    return Formula(len(signs), (gate,), (2 * len(signs) + root_sign,))
