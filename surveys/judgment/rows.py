"""The single-fault rows of T-S gates, as experts give them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from equipment.common.errors import InputError
from equipment.trees import Tree
from equipment.trees.rules import single_faults, with_single_faults
from surveys.judgment.intervals import weights_of


def pool_rows(rows: Sequence[Sequence[float]], scores: Sequence[float]) -> list[float]:
    """The weighted mean of distributions, which is a distribution too."""
    weights = weights_of(scores)
    columns = zip(*rows, strict=True)
    return [min(math.fsum(share * w for share, w in zip(column, weights, strict=True)), 1.0) for column in columns]


def with_pooled_rows(tree: Tree, entries: Iterable[Mapping[str, Any]]) -> tuple[Tree, list[str]]:
    """The tree with a record's `rows` put in and the rows that follow from them made anew, and any warnings."""
    pooled: dict[str, dict[tuple[str, float], tuple[float, ...]]] = defaultdict(dict)
    for entry in entries:
        pooled[entry["gate"]][entry["input"], entry["degree"]] = tuple(entry["pooled"])
    warnings = []
    for gate, rows in pooled.items():
        given = {(fault.input, fault.degree): fault.given for fault in single_faults(tree, gate)}
        try:
            tree = with_single_faults(tree, gate, {given[fault]: row for fault, row in rows.items()})
        except InputError as error:
            warnings.append(f"The experts' rules are not used for {error}")
    return tree, warnings
