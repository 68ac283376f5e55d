"""A plan as a picture, a workbook and a CSV."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils import timezone

from analysis.inspection_list.exports import FORMATS, run_sheets
from analysis.models import Plan, PlanItem
from analysis.plans.planning import listing, planned
from equipment.common import charts, formatting
from equipment.plant.currency import money
from equipment.sheets.writing import BarChart, Sheet, write_csv, write_workbook

GAIN = "Gain in this plan"
HEADER = [
    "Priority", "Equipment type", "Asset", "Location", "What to inspect", "Task", "Hours", GAIN,
    "Loss avoided", "Loss, low", "Loss, high", "Decision", "Reason", "Assigned to", "Due", "Outcome", "Run",
    "At stake", "Safety",
]  # fmt: skip


def with_details(items: Any) -> list[PlanItem]:
    return list(items.select_related("item__run__type", "inspection__assigned_to"))


def gain_range(items: Sequence[PlanItem]) -> list[float]:
    """The items' intervals added up, each cut to the share of its loss that it adds to the plan."""
    shares = [(each.gain / each.item.loss, each.item) for each in items if each.item.loss]
    return [sum(share * getattr(item, end) for share, item in shares) for end in ("loss_low", "loss_high")]


def curve_chart(plan: Plan, hours: float, gain: float, what: str, is_money: bool) -> str:
    def draw(axes: Any) -> None:
        axes.plot(*zip(*json.loads(plan.curve), strict=True), label="As hours are added")
        axes.axvline(plan.hours, color=charts.GREY, linestyle="--", label="Hours at hand")
        axes.plot([hours], [gain], "o", color=charts.ORANGE, label="This plan")
        axes.set(xlabel="Hours of inspection", ylabel=what, xlim=(0, None), ylim=(0, None))
        axes.yaxis.set_major_formatter(lambda value, _: money(value) if is_money else formatting.figure(value))
        axes.legend(loc="lower right")

    return charts.chart(draw, f"{what} against hours of inspection, with this plan marked")


def plan_csv(plan: Plan) -> bytes:
    return write_csv(HEADER, map(_cells, with_details(planned(plan))))


def plan_workbook(plan: Plan) -> bytes:
    items, form = with_details(planned(plan)), listing(plan)
    dropped = with_details(plan.items.filter(decision=PlanItem.Decision.DROPPED))
    formats = {**FORMATS, GAIN: "#,##0.00"}
    bars = [[f"{each.item.tag}: {each.item.label}", each.gain] for each in items]
    return write_workbook(
        [
            Sheet("Plan", HEADER, map(_cells, items), formats),
            Sheet("Chart", ["Item", GAIN], bars, formats, BarChart(form.score_name, "Item", [GAIN]) if bars else None),
            Sheet("Dropped", HEADER, map(_cells, dropped), formats),
            Sheet("Curve", ["Hours", form.score_name], json.loads(plan.curve)),
            *run_sheets(form.runs, [["All", *fact] for fact in _facts(plan)]),
        ]
    )


def _facts(plan: Plan) -> Iterator[tuple[str, Any]]:
    yield "Plan", plan.title
    yield "Hours at hand", plan.hours
    yield "Approved by", plan.approver or "Nobody yet: this is a draft"
    if plan.approved_at:
        yield "Approved", timezone.localtime(plan.approved_at)
        yield "Digest of the plan", plan.digest


def _cells(each: PlanItem) -> list[Any]:
    item, job = each.item, getattr(each, "inspection", None)
    doing = [str(job.assigned_to or ""), job.due, job.get_outcome_display()] if job else [None] * 3
    return [
        each.position or None, item.run.type.name, item.tag, item.location, item.label, item.task, item.hours,
        each.gain, item.loss, item.loss_low, item.loss_high, each.get_decision_display(), each.reason, *doing,
        item.run_id, item.stake, item.safety,
    ]  # fmt: skip
