"""Finding the top of a tree whose file names none."""

from equipment.common.errors import InputError
from equipment.trees.model import SIDE_GATES, Tree
from equipment.trees.wording import some


def first_top(tree: Tree, gates: list[str], warnings: list[str]) -> str:
    """The first of `gates` that is no gate's input. Where there is none there is a cycle, which the checks name."""
    if not gates:
        raise InputError("the model has no gate")
    tops = [name for name in gates if not tree.parents[name] and tree.gates[name].type not in SIDE_GATES]
    if len(tops) > 1:
        warnings.append(f"The model has {len(tops)} top gates. {tops[0]} was taken, and not {some(tops[1:])}.")
    return (tops or gates)[0]
