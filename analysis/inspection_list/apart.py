"""What stands beside the list: its sum by fault, the safety checks that are due, and what no inspection helps."""

from typing import Any, NamedTuple

from django.db.models import Count, Min, Sum

from analysis.inspection_list.listing import ListForm
from analysis.methods.decisions.lines import SET_APART, Advice

SHOWN = 8
ROUNDS_SHOWN = 5


class Group(NamedTuple):
    first: list[Any]  # faults, each over all its assets
    total: int


class Apart(NamedTuple):
    safety: Group  # its total is of items
    sudden: Group
    find_out: Group
    rounds: list[dict[str, Any]]


def _rounds(form: ListForm) -> list[dict[str, Any]]:
    """The faults whose inspections save most, each summed over the assets on which it pays today."""
    items: Any = form.items.order_by()
    paying = items.filter(advice__in=(Advice.INSPECT, Advice.SAFETY), is_done=False, loss__gt=0)
    totals = paying.values("run", "event", "label").annotate(assets=Count("pk"), time=Sum("hours"), total=Sum("loss"))
    types = {run.pk: run.type for run in form.runs}
    return [fault | {"type": types[fault["run"]]} for fault in totals.order_by("-total", "event")[:ROUNDS_SHOWN]]


def apart(form: ListForm) -> Apart:
    items: Any = form.items.order_by()
    due = items.filter(advice=Advice.SAFETY, is_done=False).values("event", "label")
    checks = list(due.annotate(assets=Count("pk"), first=Min("tag")).order_by("-assets", "event"))
    by_fault = items.filter(advice__in=SET_APART).values("run", "event", "label", "advice", "safety", "source")
    totals = by_fault.annotate(assets=Count("pk"), total=Sum("stake"), most=Sum("stake_high"))
    faults = sorted(totals, key=lambda fault: (-fault["safety"], -(fault["total"] or 0), -(fault["most"] or 0)))
    types = {run.pk: run.type for run in form.runs}

    def group(advice: Advice) -> Group:
        own = [fault | {"type": types[fault["run"]]} for fault in faults if fault["advice"] == advice]
        return Group(own[:SHOWN], len(own))

    safety = Group(checks[:SHOWN], sum(fault["assets"] for fault in checks))
    return Apart(safety, group(Advice.SUDDEN), group(Advice.FIND_OUT), _rounds(form))
