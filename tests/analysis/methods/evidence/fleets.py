"""Small fleets to estimate from. Days count from the start of service, which was 1,000 days before the run."""

from datetime import datetime, timedelta

from analysis.methods.snapshot import AssetFacts, RecordFacts, Settings, Snapshot
from equipment.trees import Event, Gate, GateType, Tree

START = datetime(2020, 1, 1)
HOURS = 24_000


def day(number):
    return START + timedelta(days=float(number))


def record(number, kind="failure", event="seal", degree=None):
    return RecordFacts(int(number * 1000), day(number), kind, event, degree)


def failures(*days, **more):
    return [record(number, **more) for number in days]


def asset(records=(), tag="P1", **fields):
    return AssetFacts(
        1, tag, **{"in_service_from": START.date(), **fields}, records=sorted(records, key=lambda r: r.at)
    )


def snapshot(*assets, seal=None, others=None, gate=None, opinions=None, pins=None, **settings):
    events = {"seal": seal or Event(keywords=("seal",)), **(others or {})}
    tree = Tree("top", {"top": gate or Gate(GateType.OR, tuple(events))}, events)
    return Snapshot(day(1000), tree, Settings(**settings), assets, opinions or {}, pins or {})
