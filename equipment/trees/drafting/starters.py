"""The model-made trees of common machines, and which of them fits a type's orders."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from equipment.trees.assignment import Assigner, Order, code_key
from equipment.trees.formats.json_format import read_json
from equipment.trees.keywords.words import stem, words_of
from equipment.trees.model import Tree

MOST_TRIED = 500  # orders
FITS = 0.6  # the share of the orders that a tree must assign to be offered
FITS_IF_NAMED = 0.3  # where the type's name says that it is such a machine


class Fit(NamedTuple):
    key: str
    name: str
    share: float  # of the orders, that it assigns


@cache
def starters() -> Mapping[str, Tree]:
    files = sorted(Path(__file__).with_name("starter_trees").glob("*.json"))
    return {file.stem: read_json(file.read_text(encoding="utf-8")) for file in files}


def with_codes(tree: Tree, orders: Sequence[Order], code_labels: Mapping[str, str]) -> Tree:
    """Give each event the site's codes whose labels its keywords take."""
    book = {code_key(code): label for code, label in code_labels.items()}
    assigner, codes = Assigner(tree), defaultdict(list)
    for key, code in {code_key(order.code): order.code for order in orders if order.code}.items():
        codes[assigner.by_rule(book.get(key) or code)].append(code)
    return replace(tree, events={name: replace(e, codes=tuple(sorted(codes[name]))) for name, e in tree.events.items()})


def best_fit(orders: Sequence[Order], type_name: str, code_labels: Mapping[str, str]) -> Fit | None:
    """Machines share their bearings and motors, so it also counts that the type or its orders name the machine."""
    tried = orders[:: len(orders) // MOST_TRIED + 1]
    texts = [_stems(order.description) for order in tried]
    scores = {}
    for key, tree in starters().items():
        assigner = Assigner(with_codes(tree, tried, code_labels))
        share = sum(assigner.assign(order).event is not None for order in tried) / max(len(tried), 1)
        machine = stem(words_of(tree.name)[-1]) if "unit" not in tree.name else stem(words_of(tree.name)[0])
        is_named = machine in _stems(type_name)
        mentions = sum(machine in text for text in texts) / max(len(tried), 1)
        if share >= (FITS_IF_NAMED if is_named else FITS) or (is_named and not tried):
            scores[Fit(key, tree.name, share)] = (is_named, share + mentions)
    return max(scores, key=scores.__getitem__, default=None)


def _stems(text: str) -> set[str]:
    return set(map(stem, words_of(text)))
