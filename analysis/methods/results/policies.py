"""The results of `availability` and `policy`. Times are hours of use."""

from typing import Literal, NotRequired, TypedDict

from analysis.methods.results.common import Bounds, OverTime, Pair

Task = Literal["inspect", "replace", "run to failure", "redesign", "find out", "state its cost"]


class InMission(TypedDict):
    """One mission that starts with every part good. `happens` is the chance that the top happens at all in it."""

    hours: float
    unavailability: Pair
    breakdowns: Pair
    happens: Pair
    happens_bounds: Bounds


class AssetsAvailability(TypedDict):
    """A run's assets in service, as columns of one table. Each figure is [low, central, high]."""

    ids: list[int]
    tags: list[str]
    unavailability: list[list[float]]
    breakdowns_a_year: list[list[float]]
    cost_a_year: list[list[float]]


class Availability(TypedDict):
    """Long-run means under present practice. `unavailability` is PFDavg, and `shares` are of the breakdowns."""

    unavailability: Pair
    unavailability_bounds: Bounds
    breakdowns_an_hour: Pair
    mean_stop_hours: Pair | None
    cost_an_hour: Pair
    shares: dict[str, Pair]
    bounds: Bounds
    over_time: OverTime
    mission: NotRequired[InMission]
    hours_a_year: NotRequired[float]  # of use, on a run's typical asset
    assets: NotRequired[AssetsAvailability]


class CostCurve(TypedDict):
    """What the event costs an hour against the interval or the age, and the span within 10% of the least cost."""

    hours: list[float]
    cost: list[float]
    nearly_as_good: NotRequired[list[float | None]]


class EventPolicy(TypedDict):
    """The best interval and age, or null for never. `recommended` says whether to act on one, and `task` on which.

    The costs are for an hour, and hold while the other events are under their own best policies.
    """

    inspect_every: float | None
    inspect_first: float | None
    replace_at: float | None
    recommended: bool
    task: Task
    reason: str
    cost_an_hour: float
    cost_now: float
    cost_to_failure: float
    inspecting: NotRequired[CostCurve]
    replacing: NotRequired[CostCurve]


class Limit(TypedDict):
    """By event, the longest intervals that meet the model's limits. If none can, `why_not` names the cause."""

    met: bool
    longest_intervals: dict[str, float | None]
    why_not: NotRequired[str]


class Policy(TypedDict):
    """The whole asset with each event under its cheapest policy, and what the recommended ones save."""

    cost_an_hour: float
    unavailability: float
    breakdowns_an_hour: float
    cost_now: float
    saving_an_hour: float
    saving_range: Pair
    events: dict[str, EventPolicy]
    limit: NotRequired[Limit]
