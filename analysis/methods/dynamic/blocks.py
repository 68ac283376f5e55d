"""Cutting a network into independent dynamic blocks, with static gates above them.

A block is a group of timed nodes that influence each other. Static gates may read several of its nodes, its *outputs*,
so a block need not be a module of the tree: an event shared with a large static tree does not pull that tree in.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from analysis.methods.dynamic.network import NONE, Leaf, Network, Node, post_order
from analysis.methods.modules import Visits
from equipment.trees import Event, GateType
from equipment.trees.dynamic_wiring import connected
from equipment.trees.model import NEGATING_GATES

ASSOCIATIVE = (GateType.AND, GateType.OR)


class Shape(NamedTuple):
    """A block's own nodes, each after its inputs. Blocks that differ only in their rates have equal shapes."""

    nodes: tuple[Node, ...]
    outputs: tuple[int, ...]

    @property
    def sources(self) -> list[int]:
        """The nodes that have a value."""
        return [index for index, node in enumerate(self.nodes) if node.type in (Leaf.RATE, Leaf.LIFE, Leaf.COIN)]


class Block(NamedTuple):
    shape: Shape
    origins: tuple[int, ...]  # each node's number in the network
    rows: list[int]  # of each source's value
    members: frozenset[int]  # in the network, with the gates that simplifying removed

    @property
    def outputs(self) -> list[int]:
        return [self.origins[index] for index in self.shape.outputs]


class Cut(NamedTuple):
    root: int
    static: dict[int, Node]  # the gates and leaves outside all blocks, each after its inputs
    blocks: list[Block]
    nodes: dict[int, Node]  # all that bears on the root


def cut(network: Network, root: int, joined: Sequence[Collection[int]] = ()) -> Cut:
    """The blocks below `root`. Each group of nodes in `joined` goes into one block, with all that is below it."""
    cone = post_order([root], network.influences)
    nodes = {index: network.nodes[index] for index in cone}
    if not network.timed and not joined:
        return Cut(root, nodes, [], nodes)
    seeds = [index for index in cone if index in network.timed and not _is_static_here(network, index)]
    timed = post_order([*seeds, *(index for group in joined for index in group)], network.influences)
    links = [(index, other) for index in timed for other in network.influences(index)]
    block_of = connected(timed, [*links, *((min(group), index) for group in joined for index in group)])
    order = post_order([root], lambda index: () if index in block_of else nodes[index].inputs)
    _absorb(nodes, order, block_of, len(network.nodes))
    order = post_order([root], lambda index: () if index in block_of else nodes[index].inputs)
    members, outputs = defaultdict(list), defaultdict(list)
    for index, block in block_of.items():
        members[block].append(index)
    for index in order:
        if index in block_of:
            outputs[block_of[index]].append(index)
    blocks = [_block(network, nodes, members[block], read) for block, read in outputs.items()]
    return Cut(root, {index: nodes[index] for index in order if index not in block_of}, blocks, nodes)


def _is_static_here(network: Network, index: int) -> bool:
    """Whether a timed node is so only for the sake of a gate above it, which may not bear on this root."""
    node = network.nodes[index]
    return node.type in (*ASSOCIATIVE, GateType.ATLEAST, *Leaf) and network.influences(index) == node.inputs


def _absorb(nodes: dict[int, Node], order: list[int], block_of: dict[int, int], spare_number: int) -> None:
    """Move into a block what static gates compute from it alone: it then has fewer outputs, and fewer states."""
    for index in order:
        node = nodes[index]
        if index in block_of or node.type not in (*ASSOCIATIVE, GateType.ATLEAST):
            continue
        groups: dict[int, list[int]] = defaultdict(list)
        for child in node.inputs:
            groups[block_of.get(child, NONE)].append(child)
        if len(groups) == 1 and NONE not in groups:
            block_of[index] = next(iter(groups))
        elif node.type in ASSOCIATIVE:
            inputs = groups.pop(NONE, [])
            for block, group in groups.items():
                if len(group) > 1:
                    nodes[spare_number], block_of[spare_number] = Node(node.type, tuple(group)), block
                    group, spare_number = [spare_number], spare_number + 1
                inputs += group
            nodes[index] = node._replace(inputs=tuple(inputs))


def _block(network: Network, nodes: dict[int, Node], members: list[int], outputs: list[int]) -> Block:
    simple = _simplified({index: nodes[index] for index in members}, outputs)
    origins = post_order([*outputs, *simple], lambda index: simple[index].inputs)
    local = {NONE: NONE} | {index: place for place, index in enumerate(origins)}
    shaped, rows = [], []
    for index in origins:
        node = simple[index]
        if index in network.row_of:
            if _can_fail(network.events[network.row_of[index]]):
                rows.append(network.row_of[index])
            else:
                node = Node(Leaf.INERT, triggers=() if node.type is Leaf.COIN else node.triggers)
        inputs, triggers = (tuple(local[other] for other in side) for side in (node.inputs, node.triggers))
        shaped.append(node._replace(inputs=inputs, triggers=triggers, unit=local[node.unit]))
    shape = Shape(tuple(shaped), tuple(local[index] for index in outputs))
    return Block(shape, tuple(origins), rows, frozenset(members))


def _can_fail(event: Event) -> bool:
    value = event.rate or event.probability
    return not value or value.high > 0


def _simplified(nodes: dict[int, Node], outputs: list[int]) -> dict[int, Node]:
    """Merge an AND into an AND, an OR into an OR, and a PAND into the PAND whose first input it is."""
    uses = Counter(other for node in nodes.values() for other in (*node.inputs, *node.triggers, node.unit))
    uses.update(outputs)
    for index in post_order(list(nodes), lambda index: nodes[index].inputs):
        node = nodes[index]
        if node.type not in (*ASSOCIATIVE, GateType.PAND):
            continue
        inputs: list[int] = []
        for place, child in enumerate(node.inputs):
            inner = nodes[child]
            alike = inner.type is node.type and (node.type in ASSOCIATIVE or place == 0)
            passes_on = len(inner.inputs) == 1 and inner.type in (*ASSOCIATIVE, GateType.ATLEAST)
            inputs += nodes.pop(child).inputs if uses[child] == 1 and (alike or passes_on) else [child]
        nodes[index] = node._replace(inputs=tuple(inputs))
    return nodes


def module_graph(found: Cut) -> Callable[[int], Sequence[int]]:
    """The inputs of the static nodes, for the module finder. Each block is one leaf, with a negative number."""
    hub = {output: -1 - place for place, block in enumerate(found.blocks) for output in block.outputs}
    return lambda index: [hub[index]] if index in hub else found.static[index].inputs if index >= 0 else []


def enclosing_module(network: Network, found: Cut, block: Block) -> list[int] | None:
    """The nodes to join so that the block becomes a module, with one output. None if that would take in a negation."""
    inputs = module_graph(found)
    visits = Visits(found.root, inputs)
    holders = set(inputs(block.outputs[0]))
    for index in post_order([found.root], inputs):
        if not holders.isdisjoint(inputs(index)):
            holders.add(index)
    module = next(index for index in visits.modules if index in holders)
    groups = visits.private_groups(module) if found.nodes[module].type in ASSOCIATIVE else []
    tops = next((group for group in groups if not holders.isdisjoint(group)), list(inputs(module)))
    below = post_order(tops, inputs)
    kinds = {found.nodes[index].type for index in below if index >= 0}
    if len(tops) == len(inputs(module)):
        kinds.add(found.nodes[module].type)
    if not kinds.isdisjoint(NEGATING_GATES):
        return None
    inside = [found.blocks[-1 - index].members for index in below if index < 0]
    return sorted(index for index in set(below).union(*inside) if 0 <= index < len(network.nodes))
