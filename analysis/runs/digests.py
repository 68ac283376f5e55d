"""The SHA-256 digests that make a change to a stored run, plan or schedule show.

What a version covers is a stored format, and is never altered. A new column needs a new version, which lists it.
"""

import hashlib
import json
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from operator import attrgetter
from typing import Any, NamedTuple

from analysis.models import Plan, Run, Schedule
from analysis.storage.columns import Columns
from analysis.storage.packing import item_columns


class Covered(NamedTuple):
    """The fields that one version of the digest covers, in order."""

    run: list[str]
    item: list[str]
    plan: list[str]
    plan_item: list[str]


_RUN = [
    "pk",
    "type_id",
    "revision_id",
    "requested_by",
    "created_by_id",
    "created_at",
    "finished_at",
    "sequence",
    "previous_digest",
    "versions",
    "summary_text",
    "snapshot_text",
    "result_text",
]
_ITEM = [
    "rank",
    "asset_id",
    "event_id",
    "tag",
    "location",
    "name",
    "label",
    "task",
    "hours",
    "hidden",
    "source",
    "failures",
    "probability_low",
    "probability",
    "probability_high",
    "loss_low",
    "loss",
    "loss_high",
    "criticality_low",
    "criticality",
    "criticality_high",
    "ts",
    "ahp",
    "loss_share",
    "top_chance",
    "best_rank",
    "worst_rank",
]
_PLAN = ["pk", "title", "hours", "scope", "curve", "approver", "approved_by_id", "approved_at"]
_PLAN_ITEM = ["position", "decision", "reason", "decider", "gain", "item__run__digest", "item__rank"]
_STAKE = ["stake_low", "stake", "stake_high", "advice", "safety", "expected_failures", "defect_chance", "finding_saves"]
# A schedule's digest has had one version so far.
_SCHEDULE = ["pk", "title", "hours", "summary_text", "approver", "approved_by_id", "approved_at", "digest_version"]
_TASK = [
    "event", "asset", "action", "tag", "weeks", "hours_of_use", "first_due", "phase", "task", "hours", "saving", "basis"
]  # fmt: skip
_RULING = ["event", "asset", "action", "weeks", "is_pin", "reason", "decider"]

VERSIONS = {
    1: Covered(_RUN, _ITEM, _PLAN, _PLAN_ITEM),
    2: Covered([*_RUN, "digest_version"], [*_ITEM, *_STAKE], [*_PLAN, "digest_version"], _PLAN_ITEM),
}
VERSION = max(VERSIONS)


def covered(stored: Run | Plan) -> Covered:
    """A version that does not exist was tampered with, and so matches under none."""
    return VERSIONS.get(stored.digest_version, VERSIONS[VERSION])


def of_rows(rows: Iterable[Sequence[Any]]) -> str:
    """Each value is written alike on any database."""
    digest, as_json = hashlib.sha256(), json.JSONEncoder(default=_in_iso_form, check_circular=False).encode
    for row in rows:
        text = as_json(row)
        if "-0.0" in text:
            text = as_json([value or _unsigned(value) for value in row])
        digest.update(text.encode())
    return digest.hexdigest()


def of_items(names: Sequence[str], columns: Columns) -> str:
    return of_rows(zip(*(columns[name] for name in names), strict=True))


def of_run(run: Run, snapshot_text: str, result_text: str, items_digest: str) -> str:
    texts = {"snapshot_text": snapshot_text, "result_text": result_text}
    values = [texts[name] if name in texts else getattr(run, name) for name in covered(run).run]
    return of_rows([values, [items_digest]])


def of_stored_run(run: Run) -> str:
    return of_run(run, run.snapshot_text, run.result_text, of_items(covered(run).item, item_columns(run)))


def of_plan(plan: Plan) -> str:
    """Covers the digests of its runs, and so all that the plan rests on."""
    items = plan.items.order_by("position", "item").values_list(*covered(plan).plan_item)
    runs = list(plan.runs.order_by("pk").values_list("digest", flat=True))
    return of_rows([attrgetter(*covered(plan).plan)(plan), runs, *items])


def of_schedule(schedule: Schedule) -> str:
    runs = list(schedule.runs.order_by("pk").values_list("digest", flat=True))
    tasks, rulings = schedule.tasks.order_by("pk").values_list(*_TASK), schedule.rulings.values_list(*_RULING)
    return of_rows([attrgetter(*_SCHEDULE)(schedule), runs, *tasks, *rulings])


def _in_iso_form(day: date) -> str:
    return (day.astimezone(UTC) if isinstance(day, datetime) else day).isoformat()


def _unsigned(nothing: Any) -> Any:
    return 0.0 if isinstance(nothing, float) else nothing  # SQLite drops the sign of a zero
