"""What a run keeps of the evidence on each event. Times are hours of use."""

from typing import Literal, NotRequired, TypedDict

from analysis.methods.results.common import Number, Pair
from analysis.methods.results.life import PowerLawProcess

Triple = list[float]  # the low, central and high probability in one mission


class PinUsed(TypedDict):
    """The one source that an engineer chose for the event. It is not applied if that source says nothing."""

    source: str
    reason: str
    applied: bool


class DegreeEvidence(TypedDict):
    """One degree of failure: the estimate in use, and what each source says alone, as [low, central, high]."""

    degree: float
    source: str
    why: str
    in_use: Triple
    sources: dict[str, Triple]
    conflicts: list[list[str]]
    experts: int
    incidents: int


class Counts(TypedDict):
    """What the records hold on the event, over the whole fleet. `watched` says whether they count as evidence."""

    watched: bool
    orders: int
    incidents: int
    left_out: int
    replacements: int
    hours: float
    assets: int
    pooled_rate_bounds: Pair | None


class WearFit(TypedDict):
    """The Weibull fit to the part's lives, and whether it is used. With no fit, `shape` is null."""

    shape: float | None
    used: bool
    verdict: str
    shape_bounds: NotRequired[list[Number]]
    scale: NotRequired[float]
    failures: NotRequired[int]
    suspensions: NotRequired[int]
    p_value: NotRequired[float]
    points: NotRequired[list[list[float]]]


class IncidentTrend(TypedDict):
    """The mean number of incidents that an asset has had by each time, and a test of trend if there are enough."""

    direction: Literal["steady", "rising", "falling"] | None
    points: list[list[float]]
    end: float
    laplace: NotRequired[float]
    p_value: NotRequired[float]
    power_law: NotRequired[PowerLawProcess | None]


class AssetEvidence(TypedDict):
    """One asset's own figures. For a hidden event, `unseen` is the time since its last test."""

    id: int
    tag: str
    incidents: int
    hours: float
    age: float | None
    in_use: Triple
    unseen: float | None
    exposed: Triple | None


class Evidence(TypedDict):
    """What an event's probability rests on. `in_use` is [low, central, high] in one mission, for a typical asset."""

    source: str
    why: str
    conflict: bool
    pin: PinUsed | None
    in_use: Triple
    graded: bool
    degrees: list[DegreeEvidence]
    counts: Counts
    weibull: WearFit | None
    trend: IncidentTrend | None
    assets: list[AssetEvidence]


class Unassigned(TypedDict):
    """How many of the failure records are assigned to no event."""

    count: int
    failures: int
    share: float
