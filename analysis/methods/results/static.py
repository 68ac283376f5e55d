"""The results that only a static tree has."""

from typing import NotRequired, TypedDict

from analysis.methods.results.common import Pair, Probability


class CutSet(TypedDict):
    """Events that are enough to cause the top, and the probability that all happen, if they have values."""

    events: list[str]
    probability: Pair | None


class CutSets(TypedDict):
    """The minimal cut sets. `by_order` counts them by their number of events."""

    count: int
    by_order: dict[str, int]
    most_likely: list[CutSet]
    single_points: list[str]


class GreyNumber(TypedDict):
    """The grey number (observed, ratios), and the interval that it stands for. There are no ratios to 0."""

    probability: Pair
    observed: float
    ratios: Pair | None


class GreyResult(GreyNumber, Probability):
    """The top, every event and every gate as universal grey numbers, and the top by plain interval arithmetic."""

    plain_interval: Pair
    events: NotRequired[dict[str, GreyNumber]]
    gates: NotRequired[dict[str, GreyNumber]]


class SampledRange(TypedDict):
    """The least and greatest share of failed states at this sample size."""

    samples: int
    probability: Pair


class LatinHypercube(Probability):
    """The top's range by double Latin hypercube sampling, and how it settles as either sample grows.

    With 0 inner samples, each outer vector was solved exactly.
    """

    outer_samples: int
    inner_samples: int
    seed: int
    by_outer_samples: list[SampledRange]
    by_inner_samples: list[SampledRange]
