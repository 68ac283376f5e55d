"""What a method is given, and how it declines."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from equipment.trees import Tree

T = TypeVar("T")
Floats = NDArray[np.float64]
Result = dict[str, Any]  # keys of the `weaklink-result/1` document


class Bounds(StrEnum):
    """How far a range can be trusted, from most to least."""

    EXACT = "exact"
    OUTER = "outer"  # sure to hold the true range
    ESTIMATE = "estimate"  # from sampling or search

    @classmethod
    def weakest(cls, *bounds: "Bounds") -> "Bounds":
        return max(bounds, key=list(cls).index, default=cls.EXACT)


class Range(NamedTuple):
    low: Floats
    high: Floats
    bounds: Bounds


class NotApplicableError(Exception):
    """A method does not apply to this tree. The message is the reason that the result gives under `skipped`."""


@dataclass
class Study:
    """One tree under analysis. A method is a function from a study to its keys of the result."""

    tree: Tree
    seed: int = 0
    warnings: list[str] = field(default_factory=list)
    _shared: dict[Callable[..., Any], Any] = field(default_factory=dict, repr=False)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def shared(self, compute: Callable[["Study"], T]) -> T:
        """`compute(study)`, worked out once for all the methods that need it."""
        if compute not in self._shared:
            self._shared[compute] = compute(self)
        return self._shared[compute]
