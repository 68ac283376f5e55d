"""What the surveys have found, as plain data for a run's snapshot."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from equipment.models import Revision
from equipment.trees import Quantity, Tree


class Pool(NamedTuple):
    """The experts' answer on one degree of one event, as probabilities over one mission."""

    pooled: Quantity
    stated: Quantity
    experts: int


class Findings(NamedTuple):
    tree: Tree  # the revision's, with the experts' comparisons and rules
    opinions: Mapping[str, Mapping[float, Pool]]  # by event, then degree
    record: Mapping[str, Any]  # the answers and weights used, as JSON
    warnings: Sequence[str]


def findings(revision: Revision) -> Findings:
    return Findings(revision.tree, {}, {}, [])
