from collections.abc import Iterator

from equipment.trees.model import Tree


def fuzzy_problems(tree: Tree) -> Iterator[tuple[str, str]]:
    """Pairs of a node's name and what is wrong with it."""
    yield from ()
