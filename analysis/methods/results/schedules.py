"""What a schedule says of itself. Money is for a year, and a figure with three numbers is [low, central, high]."""

from typing import TypedDict


class Figures(TypedDict):
    """`availability` is the mean over the assets, and the rest are their sums."""

    availability: list[float]
    breakdowns: list[float]
    cost: list[float]
    hours_a_week: float


class Forecast(TypedDict):
    """Long-run means now and under the schedule, from each whole asset."""

    name: str
    assets: int
    now: Figures
    scheduled: Figures
    saving: list[float]


class Treatment(TypedDict):
    """What is done about one fault on some of the assets, and why."""

    action: str
    weeks: int | None
    words: str
    assets: int
    tags: str
    reason: str


class Fault(TypedDict):
    """`saving` is what dropping this fault's tasks alone would cost. Such savings do not add up."""

    event: int
    type: str
    label: str
    effect: str
    shows: str
    task: str
    safety: bool
    now: str
    hours_a_week: float
    saving: float
    treatments: list[Treatment]


class Waste(TypedDict):
    """A present task that costs more than it saves."""

    event: int
    label: str
    now: str
    assets: int
    hours_a_week: float
    loss: float


class Change(TypedDict):
    """How the schedule differs from the one that was in force when it was drawn up."""

    event: int
    label: str
    before: str
    after: str
    tags: str


class Summary(TypedDict, total=False):
    """Empty until the schedule is drawn up. `load` is the hours of inspection in each week from `starts` on."""

    starts: str
    total: Forecast
    types: list[Forecast]
    next_hour: float  # what one more hour each week would save
    load: list[float]
    faults: list[Fault]
    waste: list[Waste]
    changes: list[Change]
    warnings: list[str]
    defaults: list[str]
