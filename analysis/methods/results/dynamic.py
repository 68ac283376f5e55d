"""How a dynamic tree was cut into modules, and how each was solved."""

from typing import Literal, NotRequired, TypedDict

from analysis.methods.results.common import Bounds, Number, Pair

# An arrow of a chain, with the range of its rate or probability. `from` is no name that a class could declare.
Move = TypedDict("Move", {"from": int, "to": int, "kind": str, "event": str | None, "value": list[Number] | None})


class State(TypedDict):
    """How many of the module's outputs have failed in this state. No time passes in a fleeting one."""

    failed: int
    fleeting: bool


class SmallChain(TypedDict):
    """A Markov chain that is small enough to draw."""

    start: int
    outputs: int
    states: list[State]
    moves: list[Move]


class Module(TypedDict):
    """A part of the tree that was solved on its own. Nodes that were solved together have no one probability."""

    nodes: list[str]
    method: Literal["markov", "simulation", "bdd"]
    probability: Pair | None
    bounds: Bounds | None
    inputs: NotRequired[int]
    joined_by: NotRequired[str | None]
    events: NotRequired[int]
    states: NotRequired[int | None]
    samples: NotRequired[int | None]
    chain: NotRequired[SmallChain | None]
