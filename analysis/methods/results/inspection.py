"""What a run says of its inspection list as a whole. The items themselves are `decisions.lines.Line`."""

from typing import Literal, NotRequired, TypedDict

from analysis.methods.results.common import Bounds


class ListedAsset(TypedDict):
    """An asset on the list: its top event's probability in a mission, its missions, and the cost of a breakdown."""

    id: int
    tag: str
    probability: list[float]
    missions: float
    cost: float
    down_cost: NotRequired[float]
    hours: NotRequired[float]


class Price(TypedDict):
    """A cost or a time: low, central and high as in use, where it comes from, and what the event's own orders say."""

    in_use: list[float]
    source: Literal["stated", "experts", "records", "type", "default"]
    recorded: float | None
    incidents: int


class WarningTime(TypedDict):
    """How long before it fails a fault can be found: its chance of being sudden, and else low, median and high days."""

    source: Literal["stated", "experts", "default"]
    learned: bool
    sudden: float
    days: list[float]
    passed: int
    found: int
    failed: int
    grid: list[float]
    weights: list[float]


class EventTerms(TypedDict):
    """The inputs by which one event is priced. A hidden fault has no warning time."""

    warning: WarningTime | None
    failure_cost: Price
    planned_cost: Price
    repair_hours: Price
    catch: float
    task_cost: float


class RepeatRepairs(TypedDict):
    """A repair leaves its defect with the chance of_usual x u + beyond x (1 - u), where u is that at any other time."""

    of_usual: float
    beyond: float
    proved: bool


class Inspection(TypedDict, total=False):
    """What the list goes by. `learn_next` pairs each event with its share of the doubt in the result."""

    ranked_by: Literal["loss", "ahp"] | None
    bounds: Bounds
    defaults: list[str]
    default_cost: float
    stand_ins: dict[str, float]
    asks_for_costs: bool
    assets: list[ListedAsset]
    learn_next: list[list[str | float]]
    events: dict[str, EventTerms]
    repeat_repairs: RepeatRepairs
