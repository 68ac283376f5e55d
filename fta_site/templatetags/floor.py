"""What is waiting on the shop floor, for pages of any layer to show."""

from typing import Any

from django import template

from analysis.models import Inspection
from equipment.common.access import PLANNERS, may
from equipment.faults.listing import open_faults
from equipment.models import Asset
from equipment.notifications import outbox

register = template.Library()

SHOWN = 5


@register.inclusion_tag("fta_site/floor/needs_attention.html", takes_context=True)
def needs_attention(context: Any) -> dict[str, Any]:
    """For the top of the home page. Those who plan see every open fault, and others their own."""
    user = context["user"]
    faults = open_faults() if may(user, PLANNERS) else open_faults().filter(owner=user)
    undelivered = outbox.troubled().count() if context["can"]["administer"] else 0
    return {"faults": faults[:SHOWN], "count": faults.count(), "undelivered": undelivered, **_reader(context)}


@register.inclusion_tag("fta_site/floor/work_on.html", takes_context=True)
def work_on(context: Any, asset: Asset, form_below: bool = False) -> dict[str, Any]:
    """One machine's open faults, and its inspections that are still to do, the reader's own first."""
    faults = asset.records.unrepaired().select_related("asset", "event", "owner")
    waiting = Inspection.objects.open().filter(asset=asset).select_related("event", "assigned_to")
    inspections = sorted(waiting, key=lambda each: each.assigned_to != context["user"])
    shown = {"first": inspections[:SHOWN], "rest": inspections[SHOWN:]}
    return {"faults": faults, "form_below": form_below, **shown, **_reader(context)}


def _reader(context: Any) -> dict[str, Any]:
    return {"user": context["user"], "can": context["can"]}
