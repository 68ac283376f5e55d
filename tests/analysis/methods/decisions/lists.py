"""Small trees and fleets to rank. The horizon is 2,160 hours, and ends of hours count back from the day of the run."""

from datetime import datetime, timedelta
from itertools import count

from analysis.methods.pipeline import compute
from analysis.methods.snapshot import AssetFacts, Pin, RecordFacts, Settings, Snapshot
from equipment.trees.formats.json_format import from_document

NOW = datetime(2026, 3, 1)
HORIZON = 2160
PLAIN = AssetFacts(1, "A", top_cost=1.0)
ONE, PAIR = {"T": ("or", "a")}, {"T": ("and", "ab")}
_ids = count(1)


def ago(hours):
    return NOW - timedelta(hours=hours)


def record(hours_ago, kind="failure", event="a", **more):
    return RecordFacts(next(_ids), ago(hours_ago), kind, event, None, **more)


def machine(records=(), days=None, number=1, **fields):
    """An asset that has been in service for so many days."""
    since = days and ago(24 * days).date()
    return AssetFacts(
        number, f"M{number}", in_service_from=since, records=sorted(records, key=lambda r: r.at), **fields
    )


def snapshot(gates, events, assets=(PLAIN,), stated="", **settings):
    """The events named in `stated` are pinned to their stated values."""
    gates = {
        name: {"type": type, "inputs": list(inputs), **dict(more)} for name, (type, inputs, *more) in gates.items()
    }
    tree = from_document({"top": "T", "gates": gates, "events": events})
    return Snapshot(NOW, tree, Settings(**settings), assets, pins={name: Pin("stated", "") for name in stated})


def outcome(*arguments, **more):
    return compute(snapshot(*arguments, **more), methods=["ahp"])


def listed(*arguments, **more):
    return {line.name: line for line in outcome(*arguments, **more).lines}
