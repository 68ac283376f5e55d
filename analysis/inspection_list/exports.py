"""The inspection list as a workbook, or as a CSV for a CMMS."""

import json
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from django.utils import timezone

from analysis.inspection_list.listing import ListForm, plain_rows
from analysis.inspection_list.sentences import SOURCES
from analysis.methods.events import event_range
from analysis.models import Run
from equipment.sheets.writing import BarChart, Sheet, write_csv, write_workbook

WORKBOOK_ROWS = 10_000
MONEY, CHANCE, SHARE = "#,##0.00", "0.00E+00", "0.0%"
INPUT_ENDS = ["Probability in a mission, low", "Probability in a mission, high"]


class Column(NamedTuple):
    title: str
    source: str  # its path from a row of the list
    format: str = ""


# Programs read these files, so a column keeps its title and its place, and a new one goes last.
COLUMNS = [
    Column("Rank", "place"),
    Column("Equipment type", "run.type.name"),
    Column("Asset", "item.tag"),
    Column("Location", "item.location"),
    Column("What to inspect", "item.label"),
    Column("Task", "item.task"),
    Column("Hours", "item.hours"),
    Column("Loss avoided", "item.loss", MONEY),
    Column("Loss, low", "item.loss_low", MONEY),
    Column("Loss, high", "item.loss_high", MONEY),
    Column("Probability", "item.probability", CHANCE),
    Column("Probability, low", "item.probability_low", CHANCE),
    Column("Probability, high", "item.probability_high", CHANCE),
    Column("Criticality", "item.criticality", SHARE),
    Column("T-S importance", "item.ts", SHARE),
    Column("AHP weight", "item.ahp", SHARE),
    Column("Chance of top 5", "item.top_chance", SHARE),
    Column("Best rank", "item.best_rank"),
    Column("Worst rank", "item.worst_rank"),
    Column("Why", "why"),
    Column("Run", "item.run_id"),
    Column("At stake", "item.stake", MONEY),
    Column("At stake, low", "item.stake_low", MONEY),
    Column("At stake, high", "item.stake_high", MONEY),
    Column("Share of the asset's stake", "item.loss_share", SHARE),
    Column("Advice", "item.advice"),
    Column("Safety", "item.safety"),
    Column("Hidden", "item.hidden"),
    Column("Chance of a defect now", "item.defect_chance", SHARE),
    Column("Finding it saves", "item.finding_saves", MONEY),
    Column("Failures expected", "item.expected_failures", "0.000"),
    Column("Failures on record", "item.failures"),
    Column("Criticality, low", "item.criticality_low", SHARE),
    Column("Criticality, high", "item.criticality_high", SHARE),
    Column("Source", "item.source"),
    Column("Name in the tree", "item.name"),
]
HEADER = [column.title for column in COLUMNS]
FORMATS = {column.title: column.format for column in COLUMNS if column.format} | dict.fromkeys(INPUT_ENDS, CHANCE)
_cells = attrgetter(*(column.source for column in COLUMNS))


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
    yield "Cost of an hour of inspecting", settings.labour_rate
    yield "Seed", settings.seed
    yield "Versions", ", ".join(f"{name} {version}" for name, version in json.loads(run.versions).items())
    yield "Digest", run.digest
    yield "Digest of the run before", run.previous_digest or "None: this is the first"
    if run.loss_is_stake:
        yield "Loss", "In this run it is the amount at stake, and not what one inspection saves."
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
