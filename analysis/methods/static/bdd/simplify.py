"""Rewritings that keep every output's function, and make its decision diagrams smaller."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from analysis.methods.modules import Visits
from analysis.methods.static.bdd.logic import Logic, Op
from analysis.methods.static.bdd.sharing import share_groups

ROOT = -1  # stands above the outputs that no gate uses
ROUNDS = 3
WORTH_REPEATING = 0.85  # of the inputs are left after a round

Translate = Callable[[Sequence[int]], list[int]]
Rule = Callable[[Logic, int, Translate], int | None]


def simplify(logic: Logic) -> Logic:
    logic = _merge_nested(logic)
    for _ in range(ROUNDS):
        factored = _factor(logic)
        if factored is logic:
            break
        logic = _merge_nested(factored)
    for _ in range(ROUNDS):
        shared = share_groups(logic)
        if shared is logic:
            break
        before, logic = _size(logic), _merge_nested(shared)
        if _size(logic) > WORTH_REPEATING * before:
            break
        logic = _merge_nested(_factor(logic))
    return _split_private(logic)


def inputs_by_node(logic: Logic) -> dict[int, Sequence[int]]:
    """The graph without its signs, under ROOT."""
    inputs: dict[int, Sequence[int]] = dict.fromkeys(range(logic.events + 1), ())
    inputs |= {node: [literal >> 1 for literal in gate.inputs] for node, gate in logic.gates.items()}
    used = set().union(*inputs.values())
    inputs[ROOT] = list(dict.fromkeys(literal >> 1 for literal in logic.outputs if literal >> 1 not in used))
    return inputs


def _size(logic: Logic) -> int:
    return sum(len(gate.inputs) for gate in logic.gates.values())


def _rewrite(logic: Logic, rule: Rule) -> Logic:
    """A copy with `rule` applied to each AND, bottom up. It gives the new literal, or None for a gate that goes."""
    new = Logic(logic.events)
    literals = {node: 2 * node for node in range(logic.events + 1)}

    def translate(old: Sequence[int]) -> list[int]:
        return [literals[literal >> 1] ^ (literal & 1) for literal in old]

    for node, gate in logic.gates.items():
        literal = rule(new, node, translate) if gate.op is Op.AND else new.like(gate, translate(gate.inputs))
        if literal is not None:
            literals[node] = literal
    new.outputs = translate(logic.outputs)
    return new.drop_unused()


def _only_children(logic: Logic) -> set[int]:
    """The literals of ANDs that one AND uses and nothing else does."""
    ands = {node: gate for node, gate in logic.gates.items() if gate.op is Op.AND}
    uses = Counter([literal >> 1 for gate in logic.gates.values() for literal in gate.inputs])
    uses.update([literal >> 1 for literal in logic.outputs])
    return {
        literal for gate in ands.values() for literal in gate.inputs if literal >> 1 in ands and uses[literal >> 1] == 1
    }


def _merge_nested(logic: Logic) -> Logic:
    """a (b c) = a b c"""
    nested = {literal for literal in _only_children(logic) if not literal & 1}
    if not nested:
        return logic

    def rule(new: Logic, node: int, translate: Translate) -> int | None:
        if 2 * node in nested:
            return None
        inputs, stack = [], [2 * node]
        while stack:
            literal = stack.pop()
            if literal in nested or literal == 2 * node:
                stack += reversed(logic.gates[literal >> 1].inputs)
            else:
                inputs.append(literal)
        return new.all_of(translate(inputs))

    return _rewrite(logic, rule)


def _factor(logic: Logic) -> Logic:
    """a b + a c = a (b + c), and a + a b = a"""
    terms = {literal for literal in _only_children(logic) if literal & 1}
    if not any(_has_common_factor(logic, gate.inputs, terms) for gate in logic.gates.values()):
        return logic

    def rule(new: Logic, node: int, translate: Translate) -> int:
        old = logic.gates[node].inputs
        if terms.isdisjoint(old):
            return new.all_of(translate(old))
        inputs = dict(enumerate(translate(old)))
        holders = defaultdict(list)
        for place, literal in inputs.items():
            if old[place] in terms and literal & 1 and (term := new.gates.get(literal >> 1)) and term.op is Op.AND:
                for factor in term.inputs:
                    holders[factor].append(place)
        for literal in list(inputs.values()):
            for place in holders.pop(literal ^ 1, ()):
                inputs.pop(place, None)
        done: set[int] = set()
        for places in sorted(holders.values(), key=len, reverse=True):
            places = [place for place in places if place in inputs and place not in done]
            if len(places) > 1:
                products = [new.gates[inputs[place] >> 1].inputs for place in places]
                common = set(products[0]).intersection(*products[1:])
                rests = [new.all_of([x for x in product if x not in common]) for product in products]
                inputs[places[0]] = new.all_of([*(x for x in products[0] if x in common), new.any_of(rests)]) ^ 1
                done.add(places[0])
                for place in places[1:]:
                    del inputs[place]
        return new.all_of(inputs.values())

    return _rewrite(logic, rule)


def _has_common_factor(logic: Logic, inputs: Sequence[int], terms: set[int]) -> bool:
    factors = [factor for term in terms.intersection(inputs) for factor in logic.gates[term >> 1].inputs]
    return bool(factors) and len({*factors, *[literal ^ 1 for literal in inputs]}) < len(factors) + len(inputs)


def _split_private(logic: Logic) -> Logic:
    """Inputs of an AND that share nothing with the rest become modules, joined in pairs to keep the depth low."""
    visits = Visits(ROOT, inputs_by_node(logic).__getitem__)

    def rule(new: Logic, node: int, translate: Translate) -> int:
        inputs = logic.gates[node].inputs
        if len(inputs) == 2 or not (groups := visits.private_groups(node)):
            return new.all_of(translate(inputs))
        rest = dict(zip([literal >> 1 for literal in inputs], enumerate(translate(inputs)), strict=True))
        private = [new.all_of([literal for _, literal in sorted(map(rest.pop, group))]) for group in groups]
        while len(private) > 1:
            private = [new.all_of(private[start : start + 2]) for start in range(0, len(private), 2)]
        return new.all_of([*private, *(literal for _, literal in rest.values())])

    return _rewrite(logic, rule)
