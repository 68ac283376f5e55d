"""What a reader must know of the top's probability, whichever solver gave it."""

from collections.abc import Iterator

from equipment.trees import GateType, Tree, TreeKind
from equipment.trees.wording import some


def top_warnings(tree: Tree, highest: float) -> Iterator[str]:
    if highest > 0.5:
        yield (
            "The top's probability passes 0.5. Importance says little as it nears 1, so check that the mission"
            " (a shift, a flight, a demand) is not too long."
        )
    repaired = _repaired_beside_others(tree)
    if repaired:
        instead = " The method availability counts them." if tree.kind is TreeKind.STATIC else ""
        yield (
            "The top's probability is for a mission in which nothing is repaired, so it leaves out the repairs and "
            f"tests of {some([tree.label(name) for name in repaired])}, and may be far too high.{instead}"
        )


def _repaired_beside_others(tree: Tree) -> list[str]:
    """Under OR gates alone the first failure is a breakdown, and a repair comes too late to matter."""
    repaired = [
        name
        for name, event in tree.events.items()
        if (event.rate or event.weibull) and not event.down_at_end
        if (event.inspect_every if event.hidden else event.repair_hours)
    ]
    if not repaired:
        return []
    redundant = (name for name in tree.in_use if name in tree.gates and tree.gates[name].type is not GateType.OR)
    below = set(tree.bottom_up(redundant))
    return [name for name in repaired if name in below]
