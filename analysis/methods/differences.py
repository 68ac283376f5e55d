"""Changing a snapshot for a trial, and telling what differs between two snapshots or two lists."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from analysis.methods.snapshot import SUPPOSED, AssetFacts, Pin, RecordFacts, Snapshot
from equipment.trees import Quantity

NAMES_SHOWN = 6
SETTINGS = {
    "mission_hours": "The mission in hours",
    "horizon_days": "The horizon in days",
    "confidence": "The confidence",
    "incident_gap_hours": "The incident gap in hours",
    "labour_rate": "The cost of an hour of inspecting",
    "half_life_days": "The half-life in days",
}


def with_renewal(snapshot: Snapshot, event: str, asset_id: int) -> Snapshot:
    """The part is replaced on the day of the run."""

    def renewed(asset: AssetFacts) -> AssetFacts:
        return replace(
            asset, records=[*asset.records, RecordFacts(SUPPOSED, snapshot.as_of, "replacement", event, None)]
        )

    return replace(snapshot, assets=[renewed(asset) if asset.id == asset_id else asset for asset in snapshot.assets])


def with_interval(snapshot: Snapshot, event: str, low: float, high: float) -> Snapshot:
    """The event's probability in one mission is this on every asset, whatever the records and the experts say."""
    before = snapshot.tree.events[event]
    if before.probability:
        after = replace(before, probability=Quantity(low, high))
    else:
        rates = (-math.log1p(-p) / snapshot.settings.mission_hours for p in (low, high))
        after = replace(before, weibull=None, rate=Quantity(*rates))
    tree = replace(snapshot.tree, events={**snapshot.tree.events, event: after})
    return replace(snapshot, tree=tree, pins={**snapshot.pins, event: Pin("stated", "What if")})


def changed_inputs(before: Snapshot, after: Snapshot) -> Iterator[str]:
    """A sentence for each kind of difference."""
    for key, what in SETTINGS.items():
        values = [getattr(snapshot.settings, key) for snapshot in (before, after)]
        if values[0] != values[1]:
            was, now = ("none" if value is None else f"{value:g}" for value in values)
            yield f"{what} went from {was} to {now}."
    old, new = _Parts(before), _Parts(after)
    labels = old.labels | new.labels
    for what in ("Gates", "Basic events", "Experts' answers", "Pins", "Assets", "Meter readings"):
        for verb, keys in _differences(old.by_kind[what], new.by_kind[what]).items():
            names = [labels[key] for key in keys]
            more = f" and {len(names) - NAMES_SHOWN:,} more" if len(names) > NAMES_SHOWN else ""
            yield f"{what} {verb}: {', '.join(names[:NAMES_SHOWN])}{more}."
    for verb, keys in _differences(old.records, new.records).items():
        yield f"Records {verb}: {len(keys):,}."
    if days := abs((after.as_of.date() - before.as_of.date()).days):
        yield f"Days between the two analyses: {days:,}."


class _Parts:
    """A snapshot's parts by keys that outlive renaming."""

    def __init__(self, snapshot: Snapshot) -> None:
        tree, assets = snapshot.tree, snapshot.assets
        nodes: dict[str, Any] = {**tree.gates, **tree.events}
        ids: dict[str | None, str] = {name: node.id or name for name, node in nodes.items()}
        self.labels: dict[Hashable, str] = {ids[name]: tree.label(name) for name in nodes}
        self.labels |= {asset.id: asset.tag for asset in assets}
        self.records = {
            (record.id, record.open): (asset.id, record._replace(event=ids.get(record.event)))
            for asset in assets
            for record in asset.records
        }
        self.by_kind: dict[str, Mapping[Any, Any]] = {
            "Gates": {
                ids[name]: replace(gate, inputs=tuple(ids[i] for i in gate.inputs)) for name, gate in tree.gates.items()
            },
            "Basic events": {ids[name]: event for name, event in tree.events.items()},
            "Experts' answers": {
                ids[name]: (snapshot.opinions.get(name), snapshot.answers.get(name))
                for name in {**snapshot.opinions, **snapshot.answers}
            },
            "Pins": {ids[name]: pin for name, pin in snapshot.pins.items()},
            "Assets": {asset.id: replace(asset, records=(), readings=()) for asset in assets},
            "Meter readings": {asset.id: asset.readings for asset in assets if asset.readings},
        }


def _differences(old: Mapping[Any, Any], new: Mapping[Any, Any]) -> dict[str, list[Any]]:
    found = {
        "added": [key for key in new if key not in old],
        "removed": [key for key in old if key not in new],
        "changed": [key for key in new if key in old and old[key] != new[key]],
    }
    return {verb: keys for verb, keys in found.items() if keys}


class Standing(NamedTuple):
    rank: int
    loss: float | None
    loss_low: float | None
    loss_high: float | None


class Move(NamedTuple):
    label: str
    tag: str
    before: Sequence[Any] | None  # a Standing, or None if the item was not listed
    after: Sequence[Any] | None


def moves(before: Mapping[Hashable, Any], after: Mapping[Hashable, Any], keys: Sequence[Hashable]) -> list[Move]:
    """Where the items with these keys stood in each of two lists, in the order of the second."""

    def standing(line: Any) -> Standing | None:
        return line and Standing(line.rank, line.loss, line.loss_low, line.loss_high)

    found = []
    for key in dict.fromkeys(keys):
        line = after.get(key) or before[key]
        found.append(Move(line.label, line.tag, standing(before.get(key)), standing(after.get(key))))
    return sorted(found, key=lambda move: move.after[0] if move.after else math.inf)
