"""What stands beside the list: the safety checks that are due, and the faults that no inspection is offered for."""

from typing import Any, NamedTuple

from django.db.models import Count, F, Sum

from analysis.inspection_list.listing import ListForm
from analysis.methods.decisions.lines import SET_APART, Advice
from analysis.models import Item

SHOWN = 8


class Group(NamedTuple):
    first: list[Any]
    total: int


class Apart(NamedTuple):
    safety: Group  # of items
    sudden: Group  # of faults, each over all its assets
    find_out: Group


def apart(form: ListForm) -> Apart:
    items: Any = form.items.order_by()
    due = items.filter(advice=Advice.SAFETY, is_done=False).order_by(F("defect_chance").desc(nulls_last=True), "rank")
    by_fault = items.filter(advice__in=SET_APART).values("run", "event", "label", "advice", "safety", "source")
    totals = by_fault.annotate(assets=Count("pk"), total=Sum("stake"), most=Sum("stake_high"))
    faults = sorted(totals, key=lambda fault: (-fault["safety"], -(fault["total"] or 0), -(fault["most"] or 0)))
    types = {run.pk: run.type for run in form.runs}

    def group(advice: Advice) -> Group:
        own = [fault | {"type": types[fault["run"]]} for fault in faults if fault["advice"] == advice]
        return Group(own[:SHOWN], len(own))

    checks: list[Item] = list(due[:SHOWN])
    return Apart(Group(checks, due.count()), group(Advice.SUDDEN), group(Advice.FIND_OUT))
