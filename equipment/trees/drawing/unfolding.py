"""Which nodes are drawn. A node has a place under each of its gates, and a gate's causes are drawn at only one."""

from collections import deque
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from enum import StrEnum

from equipment.trees.model import SIDE_GATES, Tree

SMALL_TREE = 120  # places; a tree with no more is drawn whole
PART = 40  # places in the first view of a larger tree, and in each of its parts when it is drawn whole


class State(StrEnum):
    EVENT = "event"
    OPEN = "open"
    CLOSED = "closed"
    ELSEWHERE = "elsewhere"  # a gate that is open at another place


@dataclass(eq=False)
class Place:
    name: str
    parent: "Place | None" = None
    position: int = 0  # among its parent's inputs
    depth: int = 0
    state: State = State.EVENT
    children: list["Place"] = field(default_factory=list)


Part = list[Place]  # a root and all that is drawn below it, level by level


def unfold(tree: Tree, closed: Collection[str], root: str | None = None) -> list[Part]:
    """The parts of a drawing: the top and whatever hangs from no gate, or only `root`."""
    opened: set[str] = set()
    closed = set(closed)
    return [_part(tree, name, opened, lambda gate, size: gate not in closed) for name in _roots(tree, root)]


def unfold_whole(tree: Tree) -> list[Part]:
    """Every node. A large tree is cut into parts that each go on from a transfer symbol."""
    if _is_small(tree):
        return unfold(tree, ())
    parts: list[Part] = []
    opened: set[str] = set()
    waiting = deque(_roots(tree, None))
    while waiting:
        if (name := waiting.popleft()) not in opened:
            parts.append(_part(tree, name, opened, _within(tree, PART)))
            for place in parts[-1]:
                if place.state is State.CLOSED:
                    place.state = State.ELSEWHERE
                    waiting.append(place.name)
    return parts


def closed_at_first(tree: Tree, root: str | None = None) -> set[str]:
    """The gates to leave closed so that the first view can be read."""
    if _is_small(tree):
        return set()
    opened: set[str] = set()
    _part(tree, root or tree.top, opened, _within(tree, PART))
    return tree.gates.keys() - opened


def path_to(tree: Tree, name: str, root: str | None = None) -> list[str] | None:
    """The fewest gates that must be open for a node to be drawn, or None if it is not below `root`."""
    came_from: dict[str, str | None] = dict.fromkeys(_roots(tree, root))
    waiting = deque(came_from)
    while waiting and name not in came_from:
        gate = waiting.popleft()
        fresh = [child for child in tree.inputs(gate) if child not in came_from]
        came_from |= dict.fromkeys(fresh, gate)
        waiting += fresh
    if name not in came_from:
        return None
    path = [name]
    while (above := came_from[path[-1]]) is not None:
        path.append(above)
    return path[:0:-1]


def _is_small(tree: Tree) -> bool:
    return sum(len(gate.inputs) for gate in tree.gates.values()) <= SMALL_TREE


def _within(tree: Tree, most: int) -> Callable[[str, int], bool]:
    return lambda gate, size: size == 1 or size + len(tree.inputs(gate)) <= most


def _roots(tree: Tree, root: str | None) -> list[str]:
    if root:
        return [root]
    loose = [name for name, parents in tree.parents.items() if not parents and name != tree.top]
    loose.sort(key=lambda name: name not in tree.gates or tree.gates[name].type not in SIDE_GATES)
    return [tree.top, *loose] if tree.top else loose


def _part(tree: Tree, root: str, opened: set[str], opens: Callable[[str, int], bool]) -> Part:
    part = [Place(root)]
    for place in part:  # which grows as it is walked
        if place.name in opened:
            place.state = State.ELSEWHERE if tree.inputs(place.name) else State.OPEN
        elif place.name in tree.gates:
            inputs = tree.inputs(place.name)
            place.state = State.OPEN if not inputs or opens(place.name, len(part)) else State.CLOSED
            if place.state is State.OPEN:
                opened.add(place.name)
                place.children = [Place(name, place, at, place.depth + 1) for at, name in enumerate(inputs)]
                part += place.children
    return part
