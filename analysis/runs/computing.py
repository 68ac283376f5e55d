"""What a worker does with a run."""

import json
import platform
from importlib.metadata import version

from analysis.methods import pipeline
from analysis.methods.decisions import breakdowns
from analysis.methods.decisions.lines import Line
from analysis.methods.results import Result
from analysis.methods.snapshot_format import read_snapshot, write_snapshot
from analysis.models import Run
from analysis.runs import digests
from analysis.runs.snapshots import take_snapshot
from analysis.runs.storing import store
from analysis.storage.columns import columns_of
from equipment.common.garbage import collecting_seldom
from equipment.models import BasicEvent

LIBRARIES = ("weaklink", "django", "numpy", "scipy", "oxidd")


@collecting_seldom()
def compute(run: Run) -> None:
    run.report(0.02, "Gathering the records")
    snapshot, revision, state = take_snapshot(run.type_id)
    snapshot_text = write_snapshot(snapshot)
    # From the stored form, exactly as a replay will read it.
    result, lines = pipeline.compute(read_snapshot(snapshot_text), run.report)
    run.report(0.9, "Storing the results")
    events = dict(BasicEvent.objects.filter(type=run.type_id).values_list("key", "pk"))
    event_of = {name: events[event.id] for name, event in snapshot.tree.events.items()}
    items = columns_of(Line._fields, lines)
    items["event_id"] = [event_of[name] for name in items["name"]]
    about, top, days = result["inspection"], _top(result), snapshot.settings.horizon_days
    summary = {
        **{key: about.get(key) for key in ("ranked_by", "bounds", "defaults", "default_cost", "stand_ins")},
        **{key: about.get(key) for key in ("asks_for_costs", "repeat_repairs")},
        "last_record": max((record.id for asset in snapshot.assets for record in asset.records), default=0),
        "top": top,
        "breakdowns_a_year": None if snapshot.tree.mission_name else breakdowns.of_a_typical_asset(result, top, days),
        "length": len(lines),
        "unassigned": result["unassigned"]["share"],
        "scores": [
            key for key in ("loss", "stake", "criticality", "ts", "ahp") if lines and getattr(lines[0], key) is not None
        ],
        "horizon_days": days,
        "mission": snapshot.tree.mission_name or "mission",
        "warnings": result["warnings"],
    }
    versions = {"python": platform.python_version(), **{name: version(name) for name in LIBRARIES}}
    fields = {
        "revision": revision,
        "state": state,
        "digest_version": digests.VERSION,
        "summary_text": json.dumps(summary, allow_nan=False),
        "versions": json.dumps({**versions, "methods": pipeline.METHODS_VERSION}),
    }
    result_text = json.dumps(result, separators=(",", ":"), allow_nan=False)
    store(run, fields, snapshot_text, result_text, items, [asset.id for asset in snapshot.assets])


def _top(result: Result) -> list[float] | None:
    if "top" in result:
        return result["top"]["probability"]
    degrees = result["ts"]["top"] if "ts" in result else None
    return degrees[max(degrees, key=float)] if degrees else None
