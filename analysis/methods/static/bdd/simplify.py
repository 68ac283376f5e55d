"""Rewritings that keep every output's function, and make its decision diagrams smaller."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import chain

from analysis.methods.modules import Visits
from analysis.methods.static.bdd.implications import drop_settled
from analysis.methods.static.bdd.logic import AND, Logic, Rewriting
from analysis.methods.static.bdd.sharing import share_groups

ROOT = -1  # stands above the outputs that no gate uses
ROUNDS = 3
WORTH_REPEATING = 0.95  # of the inputs are left after a round
LARGE = 500  # inputs; with fewer, more rounds would cost more than they save

Step = Callable[[Logic], Logic]  # gives the same logic if it changes nothing


def simplify(logic: Logic) -> Logic:
    logic = _merge_nested(logic)
    logic = _repeated(logic, drop_settled, _factor)
    logic = _applied(logic, share_groups)
    if _size(logic) > LARGE:
        logic = _repeated(logic, drop_settled, _factor, share_groups)
    return _split_private(logic)


def _repeated(logic: Logic, *steps: Step) -> Logic:
    for _ in range(ROUNDS):
        before, logic = _size(logic), _applied(logic, *steps)
        if _size(logic) > WORTH_REPEATING * before:
            break
    return logic


def _applied(logic: Logic, *steps: Step) -> Logic:
    for step in steps:
        rewritten = step(logic)
        logic = logic if rewritten is logic else _merge_nested(rewritten)
    return logic


def inputs_by_node(logic: Logic) -> dict[int, Sequence[int]]:
    """The graph without its signs, under ROOT."""
    inputs: dict[int, Sequence[int]] = dict.fromkeys(range(logic.events + 1), ())
    inputs |= {node: [literal >> 1 for literal in gate.inputs] for node, gate in logic.gates.items()}
    used = set().union(*inputs.values())
    inputs[ROOT] = list(dict.fromkeys(literal >> 1 for literal in logic.outputs if literal >> 1 not in used))
    return inputs


def _size(logic: Logic) -> int:
    return sum(len(gate.inputs) for gate in logic.gates.values())


def _only_children(logic: Logic, sign: int) -> set[int]:
    """The literals, with this sign, of ANDs that one AND uses and nothing else does."""
    ands = {node: gate.inputs for node, gate in logic.gates.items() if gate.op is AND}
    uses = Counter(chain.from_iterable(ands.values()))
    elsewhere = set(logic.outputs).union(*[gate.inputs for gate in logic.gates.values() if gate.op is not AND])
    once = [literal for node in ands if uses.get(literal := 2 * node + sign) == 1 and literal ^ 1 not in uses]
    return {literal for literal in once if literal not in elsewhere and literal ^ 1 not in elsewhere}


def _merge_nested(logic: Logic) -> Logic:
    """a (b c) = a b c"""
    nested = _only_children(logic, 0)
    if not nested:
        return logic
    changed: dict[int, list[int] | None] = {literal >> 1: None for literal in nested}
    for node, gate in logic.gates.items():
        if not nested.isdisjoint(gate.inputs) and node not in changed:
            changed[node] = _flattened(logic, gate.inputs, nested)
    return Rewriting(logic).replacing(changed)


def _flattened(logic: Logic, literals: Sequence[int], nested: set[int]) -> list[int]:
    inputs, stack = [], list(reversed(literals))
    while stack:
        if (literal := stack.pop()) in nested:
            stack += reversed(logic.gates[literal >> 1].inputs)
        else:
            inputs.append(literal)
    return inputs


def _factor(logic: Logic) -> Logic:
    """a b + a c = a (b + c), and a + a b = a"""
    terms = _only_children(logic, 1)
    sums = {node: gate.inputs for node, gate in logic.gates.items() if not terms.isdisjoint(gate.inputs)}
    if not any(_has_common_factor(logic, inputs, terms) for inputs in sums.values()):
        return logic

    def rule(new: Rewriting, node: int) -> Sequence[int]:
        present, holders = new.translate(sums[node]), defaultdict(list)
        for place, (old, literal) in enumerate(zip(sums[node], present, strict=True)):
            if old in terms and literal & 1 and (term := new.gates.get(literal >> 1)) and term.op is AND:
                for factor in term.inputs:
                    holders[factor].append(place)
        inputs = dict(enumerate(present))
        for literal in present:
            for place in holders.pop(literal ^ 1, ()):
                inputs.pop(place, None)
        done: set[int] = set()
        for places in sorted([places for places in holders.values() if len(places) > 1], key=len, reverse=True):
            places = [place for place in places if place in inputs and place not in done]
            if len(places) > 1:
                products = [new.gates[inputs[place] >> 1].inputs for place in places]
                common = set(products[0]).intersection(*products[1:])
                rests = [new.all_of([x for x in product if x not in common]) for product in products]
                inputs[places[0]] = new.all_of([*(x for x in products[0] if x in common), new.any_of(rests)]) ^ 1
                done.add(places[0])
                for place in places[1:]:
                    del inputs[place]
        return present if len(inputs) == len(present) else list(inputs.values())

    return Rewriting(logic).applying(rule, sums)


def _has_common_factor(logic: Logic, inputs: Sequence[int], terms: set[int]) -> bool:
    factors = [factor for term in terms.intersection(inputs) for factor in logic.gates[term >> 1].inputs]
    return len({*factors, *[literal ^ 1 for literal in inputs]}) < len(factors) + len(inputs)


def _split_private(logic: Logic) -> Logic:
    """Inputs of an AND that share nothing with the rest become modules, joined in pairs to keep the depth low."""
    visits = Visits(ROOT, inputs_by_node(logic).__getitem__)

    def rule(new: Rewriting, node: int) -> Sequence[int]:
        present = new.translate(logic.gates[node].inputs)
        if not (groups := visits.private_groups(node)):
            return present
        rest = dict(zip([literal >> 1 for literal in logic.gates[node].inputs], enumerate(present), strict=True))
        private = [
            new.all_of([literal for _, literal in sorted(map(rest.pop, group))]) if group[1:] else rest.pop(group[0])[1]
            for group in groups
        ]
        while len(private) > 1:
            private = [new.all_of(private[start : start + 2]) for start in range(0, len(private), 2)]
        return [*private, *(literal for _, literal in rest.values())]

    wide = {node for node, gate in logic.gates.items() if gate.op is AND and len(gate.inputs) > 2}
    return Rewriting(logic).applying(rule, wide)
