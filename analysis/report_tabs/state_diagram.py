"""Laying out a small Markov chain, from the start at the top to failure at the bottom."""

import math
from collections import defaultdict
from collections.abc import Collection
from string import ascii_lowercase
from typing import Any, NamedTuple

from analysis.methods.results.common import Number
from analysis.methods.results.dynamic import SmallChain
from equipment.trees import Tree

ACROSS, DOWN, RADIUS, MARGIN = 110, 96, 20, 50
BOWS = (0, 70, -70, 110, -110, 170, -170)
MODES = {"running": "", "standby": ", on standby", "hit": ", from the start", "miss": ", not from the start"}
UNNAMED = {"hit": "A dependency takes effect", "miss": "A dependency has no effect", "order": "One order of dependants"}


class State(NamedTuple):
    x: int
    y: int
    text: str
    kind: str  # working, fleeting, failed or safe


class Arrow(NamedTuple):
    path: str
    x: int  # of its letters
    y: int
    letters: str


class Cause(NamedTuple):
    letter: str
    text: str
    value: list[Number] | None
    is_rate: bool


class StateDiagram(NamedTuple):
    width: int
    height: int
    states: list[State]
    arrows: list[Arrow]
    causes: list[Cause]


def state_diagram(chain: SmallChain, tree: Tree) -> StateDiagram:
    causes: dict[tuple[Any, ...], Cause] = {}
    letters: dict[tuple[int, int], dict[str, None]] = defaultdict(dict)
    for move in chain["moves"]:
        event, kind = move["event"], move["kind"]
        text = tree.label(event) + MODES[kind] if event else UNNAMED[kind]
        letter = ascii_lowercase[len(causes) % 26] * (1 + len(causes) // 26)
        cause = Cause(letter, text, move["value"], kind in ("running", "standby"))
        letters[move["from"], move["to"]][causes.setdefault((event, kind, str(move["value"])), cause).letter] = None
    depths = [0] * len(chain["states"])
    for source, target in letters:  # moves are in order of their source, and lead only to later states
        depths[target] = max(depths[target], depths[source] + 1)
    rows = [[state for state, depth in enumerate(depths) if depth == row] for row in range(max(depths) + 1)]
    width = ACROSS * (max(map(len, rows)) - 1) + 2 * MARGIN + ACROSS
    moving = {source for source, _ in letters}
    states = {}
    for depth, row in enumerate(rows):
        for place, number in enumerate(row):
            x = round(width / 2 + ACROSS * (place - (len(row) - 1) / 2))
            states[number] = State(x, RADIUS + 4 + DOWN * depth, *_state(chain, number, number in moving))
    arrows = [
        arrow_between(states[source], states[target], " ".join(sorted(own)), states.values())
        for (source, target), own in letters.items()
    ]
    height = DOWN * max(depths) + 2 * RADIUS + 8
    return StateDiagram(width, height, list(states.values()), arrows, list(causes.values()))


def _state(chain: SmallChain, number: int, can_move: bool) -> tuple[str, str]:
    state = chain["states"][number]
    if number == chain["start"]:
        return "start", "fleeting" if state["fleeting"] else "working"
    if state["failed"] == chain["outputs"]:
        return "failed", "failed"
    text = f"{state['failed']} of {chain['outputs']}" if state["failed"] else "up" if can_move else "safe"
    return text, "fleeting" if state["fleeting"] else "working" if can_move else "safe"


def arrow_between(start: State, end: State, letters: str, states: Collection[State]) -> Arrow:
    """A curve that bows no more than it must to pass the other states."""
    others = [state for state in states if state not in (start, end)]

    def along(bow: int, at: float) -> tuple[float, float]:
        return start.x + (end.x - start.x) * at + 2 * at * (1 - at) * bow, start.y + (end.y - start.y) * at

    def clearance(bow: int) -> float:
        gaps = (math.dist(along(bow, step / 20), (state.x, state.y)) for step in range(21) for state in others)
        return min([RADIUS + 12, *gaps])

    bow = max(BOWS, key=clearance)
    x, y = (start.x + end.x) / 2 + bow, (start.y + end.y) / 2

    def rim(state: State, gap: float) -> str:
        reach = (RADIUS + gap) / math.hypot(x - state.x, y - state.y)
        return f"{state.x + (x - state.x) * reach:.0f} {state.y + (y - state.y) * reach:.0f}"

    label = along(bow, 0.4 if end.y - start.y == DOWN else 0.5)
    return Arrow(f"M{rim(start, 0)}Q{x:.0f} {y:.0f} {rim(end, 2)}", round(label[0]), round(label[1]), letters)
