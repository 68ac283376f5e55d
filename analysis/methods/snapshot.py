"""All that a run needs, as plain data, so that it can be computed again years later.

Events are named as in the snapshot's own tree. Moments are the plant's local time, with no zone.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal, NamedTuple

from equipment.trees import Quantity, Tree

RecordKind = Literal["failure", "replacement", "inspection", "other"]
Source = Literal["stated", "experts", "records"]
SUPPOSED = -1  # the id of a record that a what-if makes up. It does not show that its asset was being observed.


class RecordFacts(NamedTuple):
    id: int
    at: datetime
    kind: RecordKind  # "other" shows only that the asset was being observed
    event: str | None  # None where nobody has assigned it
    degree: float | None  # how badly it failed, above 0 and up to 1; None counts as 1
    cost: float | None = None
    downtime: float | None = None  # hours
    found: bool = False  # a failure that an inspection found before it showed itself
    open: bool = False  # a failure that has not been repaired yet


class MeterReading(NamedTuple):
    at: datetime
    hours: float


@dataclass(frozen=True)
class AssetFacts:
    """One asset and its history, oldest first. `evidence.watch.Watch` says what its dates make of its time."""

    id: int
    tag: str
    location: str = ""
    in_service_from: date | None = None
    in_service_until: date | None = None
    records_from: date | None = None
    records_until: date | None = None
    hours_per_day: float = 24.0
    top_cost: float | None = None
    down_cost: float | None = None
    records: Sequence[RecordFacts] = ()
    readings: Sequence[MeterReading] = ()


@dataclass(frozen=True)
class Opinion:
    """The experts' pooled answer on one event: a probability over one mission, a time in hours or a cost."""

    pooled: Quantity  # a triangle
    stated: Quantity  # the weighted mean of the intervals as they were stated
    experts: int

    @property
    def widened(self) -> Quantity:
        """The pooled triangle, no narrower than the experts' own intervals: a sure expert must not drown the rest."""
        pooled, stated = self.pooled, self.stated
        return Quantity(min(pooled.low, stated.low), max(pooled.high, stated.high), pooled.central)


@dataclass(frozen=True)
class Pin:
    """The engineer's decision to take an event's value from one source alone."""

    source: Source
    reason: str


@dataclass(frozen=True)
class Settings:
    mission_hours: float = 8.0  # hours of use that the top probability refers to
    horizon_days: float = 90.0  # calendar days that the inspection list looks ahead
    confidence: float = 0.9
    incident_gap_hours: float = 0.0  # orders this close, or on one date, are one incident
    half_life_days: float | None = None  # history this old counts half
    labour_rate: float = 0.0  # for an hour of a task that states no cost
    seed: int = 0


@dataclass(frozen=True)
class Snapshot:
    as_of: datetime
    tree: Tree
    settings: Settings = Settings()
    assets: Sequence[AssetFacts] = ()
    opinions: Mapping[str, Mapping[float, Opinion]] = field(default_factory=dict)  # by event, then degree (1: failed)
    pins: Mapping[str, Pin] = field(default_factory=dict)
    survey: Mapping[str, Any] = field(default_factory=dict)  # the answers and weights behind the opinions, as JSON
    notes: Sequence[str] = ()  # warnings about the inputs, for the result
    answers: Mapping[str, Mapping[str, Opinion]] = field(default_factory=dict)  # by event, then its time or cost
