"""What the list says of one item. The stored item, its digest, the API and the exports follow these fields."""

from enum import StrEnum
from typing import NamedTuple


class Advice(StrEnum):
    INSPECT = "inspect"
    SAFETY = "safety"  # a check of a safety fault is due, whatever it saves
    REPAIR = "repair"  # the fault is known and still open
    NOT_WORTH = "not_worth"  # today
    SUDDEN = "sudden"  # no inspection can help
    FIND_OUT = "find_out"  # there is no evidence


SET_APART = (Advice.SUDDEN, Advice.FIND_OUT)


class Line(NamedTuple):
    """An item of the list. A score that the run has no ground for is None."""

    rank: int
    asset_id: int
    tag: str
    location: str
    name: str
    label: str
    task: str
    hours: float
    hidden: bool
    source: str
    failures: int
    probability_low: float | None = None
    probability: float | None = None
    probability_high: float | None = None
    loss_low: float | None = None
    loss: float | None = None  # what one inspection today saves
    loss_high: float | None = None
    criticality_low: float | None = None
    criticality: float | None = None
    criticality_high: float | None = None
    ts: float | None = None
    ahp: float | None = None
    loss_share: float | None = None  # of the asset's stake
    top_chance: float | None = None
    best_rank: int | None = None
    worst_rank: int | None = None
    stake_low: float | None = None
    stake: float | None = None
    stake_high: float | None = None
    advice: str = ""  # an `Advice`
    safety: bool = False
    expected_failures: float | None = None  # over the horizon, if nothing is done
    defect_chance: float | None = None  # that there is something to find today
    finding_saves: float | None = None  # what it saves if something is found
