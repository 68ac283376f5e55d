"""Finding parts of a block that can trade places, and sorting them, so that mirror-image states become one."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from analysis.methods.dynamic.blocks import Shape
from analysis.methods.dynamic.conflicts import has_race
from analysis.methods.dynamic.machine import Machine, States
from analysis.methods.dynamic.network import NONE
from equipment.trees import GateType

UNORDERED = (GateType.AND, GateType.OR, GateType.ATLEAST, GateType.MUTEX)
ROUNDS = 16  # of refinement; more would only rule out swaps that the check rules out anyway
TRIGGER, UNIT, ANY_PLACE = -1, -2, -3

Family = tuple[tuple[int, ...], ...]  # parts that are alike, each as its nodes in matching order
Links = list[list[tuple[int, bool, int]]]  # by node: the kind of link, whether it leads down, and its other end


def find_families(shape: Shape, values: Sequence[Hashable]) -> tuple[Family, ...]:
    """Families from the innermost outwards. `values` tell the sources apart.

    Colour refinement proposes the swaps, and each is checked to map the block onto itself before it is used.
    """
    links = _links(shape)
    colours = _colours(shape, values, links)
    families: dict[frozenset[frozenset[int]], Family] = {}
    for node in shape.nodes:
        alike = defaultdict(list)
        for child in dict.fromkeys(node.inputs) if node.type in UNORDERED else ():
            alike[colours[child]].append(child)
        for first, *others in alike.values():
            while others:
                swaps = {other: _swap(first, other, links, colours) for other in others}
                own = next((tuple(swap) for swap in swaps.values() if swap), ())
                parts, taken, left = [own], set(own), []
                for other, swap in swaps.items():
                    if swap and swap.keys() == set(own) and taken.isdisjoint(swap.values()):
                        parts.append(tuple(swap[index] for index in own))
                        taken.update(parts[-1])
                    else:
                        left.append(other)
                if len(parts) > 1:
                    families.setdefault(frozenset(map(frozenset, parts)), tuple(parts))
                first, *others = left or [first]
    return () if families and has_race(shape.nodes) else tuple(families.values())


def _links(shape: Shape) -> Links:
    links: Links = [[] for _ in shape.nodes]
    for index, node in enumerate(shape.nodes):
        below = [(ANY_PLACE if node.type in UNORDERED else place, child) for place, child in enumerate(node.inputs)]
        below += [(TRIGGER, trigger) for trigger in node.triggers] + [(UNIT, node.unit)] * (node.unit != NONE)
        for kind, other in below:
            links[index].append((kind, True, other))
            links[other].append((kind, False, index))
    return links


def _colours(shape: Shape, values: Sequence[Hashable], links: Links) -> list[int]:
    value_of = dict(zip(shape.sources, values, strict=True))
    marks: list[Hashable] = [
        (node.type, node.k, node.dormancy, value_of.get(index), index if index in shape.outputs else NONE)
        for index, node in enumerate(shape.nodes)
    ]
    count = 0
    for _ in range(ROUNDS):
        numbers: dict[Hashable, int] = {}
        colours = [numbers.setdefault(mark, len(numbers)) for mark in marks]
        if len(numbers) in (count, len(marks)):
            break
        count = len(numbers)
        marks = [
            (colour, *sorted([(kind, down, colours[other]) for kind, down, other in around]))
            for colour, around in zip(colours, links, strict=True)
        ]
    return colours


def _swap(first: int, second: int, links: Links, colours: list[int]) -> dict[int, int]:
    """The nodes that must move with `first` for it to trade places with `second`, and where to. Empty if none do."""
    image = {first: second, second: first}
    moved = [first]
    for index in moved:
        mine, theirs = links[index], links[image[index]]
        shared = set(mine) & set(theirs)
        ours, others = (
            sorted(
                (kind, down, colours[other], other) for kind, down, other in set(side) - shared if other not in image
            )
            for side in (mine, theirs)
        )
        if [link[:3] for link in ours] != [link[:3] for link in others]:
            return {}
        for (*_, one), (*_, other) in zip(ours, others, strict=True):
            if one != other and one not in image and other not in image:
                image[one], image[other] = other, one
                moved.append(one)
    for index, target in image.items():
        if sorted((kind, down, image.get(other, other)) for kind, down, other in links[index]) != sorted(links[target]):
            return {}
    return {index: image[index] for index in moved}


class Folder:
    """Sorts each family's parts by their facts. Every exchange is a symmetry, so any outcome of the sort is sound."""

    def __init__(self, machine: Machine, families: Sequence[Family]) -> None:
        fields = defaultdict(list)
        for field, index in machine.facts:
            fields[index].append(field)
        self._families = [
            [[(field, index) for index in part for field in fields[index]] for part in family] for family in families
        ]
        # Where families cross, as the rows and columns of a grid do, sorting one can unsort another.
        self._rounds = 1 if len(families) < 2 else 2

    def fold(self, states: States) -> None:
        for family in self._families * self._rounds:
            last = len(family) - 1
            for first in range(last):
                places = [*range(first, last), *range(last - 2, first - 1, -1)]
                if not sum([_order(states, family[place], family[place + 1]) for place in places]):
                    break


def _order(states: States, left: list[tuple[int, int]], right: list[tuple[int, int]]) -> bool:
    """Exchange two parts in the states where the left one sorts later. Returns whether there were any."""
    pairs = [(states[field], one, other) for (field, one), (_, other) in zip(left, right, strict=True)]
    exchange = decided = 0
    for field, one, other in pairs:
        if differ := field[one] ^ field[other]:
            exchange |= differ & field[one] & ~decided
            decided |= differ
    for field, one, other in pairs if exchange else ():
        differ = (field[one] ^ field[other]) & exchange
        field[one] ^= differ
        field[other] ^= differ
    return bool(exchange)
