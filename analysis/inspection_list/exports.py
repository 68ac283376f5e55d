"""The inspection list as a workbook, or as a CSV for a CMMS."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.utils import timezone

from analysis.inspection_list.listing import SOURCES, ListForm, Row, plain_rows
from analysis.methods.events import event_range
from analysis.models import Run
from equipment.sheets.writing import BarChart, Sheet, write_csv, write_workbook

WORKBOOK_ROWS = 10_000
LOSSES = ["Loss avoided", "Loss, low", "Loss, high"]
CHANCES = ["Probability", "Probability, low", "Probability, high"]
INPUT_ENDS = ["Probability in a mission, low", "Probability in a mission, high"]
SHARES = ["Criticality", "T-S importance", "AHP weight", "Chance of top 5"]
HEADER = [
    "Rank", "Equipment type", "Asset", "Location", "What to inspect", "Task", "Hours",
    *LOSSES, *CHANCES, *SHARES, "Best rank", "Worst rank", "Why", "Run",
]  # fmt: skip
FORMATS = {
    **dict.fromkeys(LOSSES, "#,##0.00"),
    **dict.fromkeys([*CHANCES, *INPUT_ENDS], "0.00E+00"),
    **dict.fromkeys(SHARES, "0.0%"),
}


def list_csv(form: ListForm) -> bytes:
    return write_csv(HEADER, map(_cells, plain_rows(form.items.iterator(), form.runs, form.ranking)))


def list_workbook(form: ListForm) -> bytes:
    shown = list(plain_rows(form.items[:WORKBOOK_ROWS], form.runs, form.ranking))
    first = [[f"{row.item.tag}: {row.item.label}", row.score, *(row.interval or (None, None))] for row in shown[:20]]
    chart = BarChart(f"The first items, by {form.score_name}", "Item", [form.score_name])
    notes = [["All", "Ranked by", form.score_name], ["All", "Filtered to", form.scope or "The whole fleet"]]
    if len(shown) == WORKBOOK_ROWS:
        notes.append(["All", "Limit", f"The workbook holds the first {WORKBOOK_ROWS:,} items, and the CSV all."])
    return write_workbook(
        [
            Sheet("Inspection list", HEADER, map(_cells, shown), FORMATS),
            Sheet("Chart", ["Item", form.score_name, "From", "To"], first, chart=chart if first else None),
            *run_sheets(form.runs, notes),
        ]
    )


def run_sheets(runs: Iterable[Run], notes: Sequence[Sequence[Any]] = ()) -> list[Sheet]:
    """What the figures came from."""
    whole = list(Run.objects.filter(pk__in=[run.pk for run in runs]).select_related("type", "revision"))
    inputs = ["Equipment type", "Basic event", "Name in the tree", "Source", *INPUT_ENDS]
    return [
        Sheet("Inputs", inputs, (row for run in whole for row in _inputs(run)), FORMATS),
        Sheet(
            "Settings and digest",
            ["Equipment type", "What", "Value"],
            [*notes, *([run.type.name, *pair] for run in whole for pair in facts(run))],
        ),
    ]


def facts(run: Run) -> Iterator[tuple[str, Any]]:
    """The run's record, as pairs of a name and a value."""
    settings = run.snapshot.settings
    yield "Run", run.pk
    yield "Asked for by", run.requested_by
    yield "Finished", timezone.localtime(run.finished_at)
    yield "Tree revision", run.revision.number if run.revision else None
    yield "Assets", len(run.snapshot.assets)
    yield "Records", sum(len(asset.records) for asset in run.snapshot.assets)
    yield "Mission, in hours", settings.mission_hours
    yield "Planning horizon, in days", settings.horizon_days
    yield "Confidence", settings.confidence
    yield "Incident gap, in hours", settings.incident_gap_hours
    yield "Half-life of records, in days", settings.half_life_days or "All history counts alike"
    yield "Seed", settings.seed
    yield "Versions", ", ".join(f"{name} {version}" for name, version in json.loads(run.versions).items())
    yield "Digest", run.digest
    yield "Digest of the run before", run.previous_digest or "None: this is the first"
    yield from (("Default", text) for text in run.summary["defaults"] or ())
    yield from (("Warning", text) for text in run.summary["warnings"])


def _inputs(run: Run) -> Iterator[list[Any]]:
    tree = run.tree
    for name in tree.causes:
        event, source = tree.events[name], SOURCES[run.result["evidence"][name]["source"]].capitalize()
        if event.degrees is not None:
            for degree, chance in event.degrees.items():
                yield [run.type.name, f"{tree.label(name)}, degree {degree:g}", name, source, chance.low, chance.high]
        else:
            ends = event_range(event, tree.mission_time) if event.has_value else (None, None)
            yield [run.type.name, tree.label(name), name, source, *ends]


def _cells(row: Row) -> list[Any]:
    item = row.item
    return [
        row.place, row.run.type.name, item.tag, item.location, item.label, item.task, item.hours,
        item.loss, item.loss_low, item.loss_high, item.probability, item.probability_low, item.probability_high,
        item.criticality, item.ts, item.ahp, item.top_chance, item.best_rank, item.worst_rank, row.why, item.run_id,
    ]  # fmt: skip
