"""The SHA-256 digests that make a change to a stored run show. What they cover is a stored format: never alter it."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from operator import attrgetter
from typing import Any

from analysis.models import Plan, Run

RUN_FIELDS = [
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
ITEM_FIELDS = [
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
PLAN_FIELDS = ["pk", "title", "hours", "scope", "curve", "approver", "approved_by_id", "approved_at"]
PLAN_ITEM_FIELDS = ["position", "decision", "reason", "decider", "gain", "item__run__digest", "item__rank"]


def of_rows(rows: Iterable[Sequence[Any]]) -> str:
    digest = hashlib.sha256()
    for row in rows:
        digest.update(json.dumps([_same_on_any_database(value) for value in row]).encode())
    return digest.hexdigest()


def of_run(run: Run, of_items: str) -> str:
    return of_rows([attrgetter(*RUN_FIELDS)(run), [of_items]])


def of_stored_run(run: Run) -> str:
    return of_run(run, of_rows(run.items.order_by("rank").values_list(*ITEM_FIELDS).iterator()))


def of_plan(plan: Plan) -> str:
    """Covers the digests of its runs, and so all that the plan rests on."""
    items = plan.items.order_by("position", "item").values_list(*PLAN_ITEM_FIELDS)
    runs = list(plan.runs.order_by("pk").values_list("digest", flat=True))
    return of_rows([attrgetter(*PLAN_FIELDS)(plan), runs, *items])


def _same_on_any_database(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    return value + 0.0 if isinstance(value, float) else value  # SQLite drops the sign of a zero
