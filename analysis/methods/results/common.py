"""What the results of all methods are made of."""

from enum import StrEnum
from typing import Literal, NotRequired, TypedDict

Pair = list[float]  # [low, high]
Number = float | Literal["inf", "-inf"] | None  # JSON has no infinity, and null stands for an undefined value


class Bounds(StrEnum):
    """How far a range can be trusted, from most to least."""

    EXACT = "exact"
    OUTER = "outer"  # sure to hold the true range
    ESTIMATE = "estimate"  # from sampling or search

    @classmethod
    def weakest(cls, *bounds: "Bounds") -> "Bounds":
        return max(bounds, key=list(cls).index, default=cls.EXACT)


class Probability(TypedDict):
    """The least and greatest probability in one mission."""

    probability: Pair
    bounds: Bounds


class OverTime(TypedDict):
    """The top's range at each of `hours`, up to the mission time."""

    hours: list[float]
    low: list[float]
    high: list[float]
    bounds: Bounds


class Simulation(TypedDict):
    """The range holds a confidence interval, from at least this many simulated missions."""

    confidence: float
    samples: int


class Top(Probability):
    """The least and greatest probability of the top event in one mission."""

    name: str
    over_time: NotRequired[OverTime]
    simulation: NotRequired[Simulation]


class Importance(TypedDict):
    """One event's measures, each as [low, high]. In a dynamic tree those that have no meaning are null."""

    birnbaum: list[Number] | None
    criticality: list[Number] | None
    diagnostic: list[Number] | None
    raw: list[Number] | None
    rrw: list[Number] | None
    structural: float | None
    bounds: Bounds
