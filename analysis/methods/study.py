"""What a method is given, and how it declines."""

from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from analysis.methods.results import Result
from analysis.methods.results.common import Bounds
from equipment.common.errors import InputError
from equipment.trees import Tree

T = TypeVar("T")
Floats = NDArray[np.float64]


class Range(NamedTuple):
    low: Floats
    high: Floats
    bounds: Bounds


class NotApplicableError(Exception):
    """A method does not apply to this tree. The message is the reason that the result gives under `skipped`."""


@dataclass(frozen=True)
class Samples:
    """The counts that the user asked of Latin hypercube sampling. None leaves the choice to the method."""

    outer: int | None = None  # vectors of probabilities
    inner: int | None = None  # states for each vector; 0 solves each exactly

    def __post_init__(self) -> None:
        for which, count, least, most in (("outer", self.outer, 1, 10**6), ("inner", self.inner, 0, 10**7)):
            if count is not None and not (isinstance(count, Integral) and least <= count <= most):
                raise InputError(f"the {which} samples must be a whole number from {least} to {most:,}, not {count!r}")


@dataclass
class Study:
    """One tree under analysis."""

    tree: Tree
    seed: int = 0
    warnings: list[str] = field(default_factory=list)
    samples: Samples = field(default_factory=Samples)
    _shared: dict[Callable[..., Any], Any] = field(default_factory=dict, repr=False)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def shared(self, compute: Callable[["Study"], T]) -> T:
        """`compute(study)`, worked out once for all the methods that need it."""
        if compute not in self._shared:
            self._shared[compute] = compute(self)
        return self._shared[compute]


Method = Callable[[Study], Result]  # gives its own keys of the result
