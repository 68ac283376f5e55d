"""A snapshot as JSON text, `weaklink-snapshot/1`. An absent field takes its default, so old ones stay readable."""

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date, datetime
from typing import Any

from analysis.methods.snapshot import AssetFacts, MeterReading, Opinion, Pin, RecordFacts, Settings, Snapshot
from equipment.trees import Quantity, Tree
from equipment.trees.formats.json_format import from_document, to_document

FORMAT = "weaklink-snapshot/1"
DATES = ("in_service_from", "in_service_until", "records_from", "records_until")


def write_snapshot(snapshot: Snapshot) -> str:
    return json.dumps({"format": FORMAT, **_plain(snapshot)}, default=_plain, separators=(",", ":"), allow_nan=False)


def read_snapshot(text: str) -> Snapshot:
    held = json.loads(text)
    del held["format"]
    held["as_of"] = datetime.fromisoformat(held["as_of"])
    held["tree"] = from_document(held["tree"])
    held["settings"] = Settings(**held["settings"])
    held["assets"] = [_asset(asset) for asset in held["assets"]]
    held["pins"] = {name: Pin(**pin) for name, pin in held["pins"].items()}
    held["opinions"] = {
        name: {float(degree): _opinion(**opinion) for degree, opinion in degrees.items()}
        for name, degrees in held["opinions"].items()
    }
    held["answers"] = {
        name: {field: _opinion(**opinion) for field, opinion in asked.items()}
        for name, asked in held.get("answers", {}).items()
    }
    return Snapshot(**held)


def _plain(value: Any) -> Any:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Tree):
        return to_document(value)
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"a snapshot cannot hold {type(value).__name__}")


def _asset(held: dict[str, Any]) -> AssetFacts:
    held.update({key: date.fromisoformat(held[key]) for key in DATES if held[key]})
    held["records"] = [RecordFacts(id, datetime.fromisoformat(at), *rest) for id, at, *rest in held["records"]]
    held["readings"] = [MeterReading(datetime.fromisoformat(at), hours) for at, hours in held["readings"]]
    return AssetFacts(**held)


def _opinion(pooled: dict[str, float], stated: dict[str, float], **rest: Any) -> Opinion:
    return Opinion(Quantity(**pooled), Quantity(**stated), **rest)
