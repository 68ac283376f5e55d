"""The first and last tabs of every run: its answer, and its record."""

from datetime import datetime
from typing import Any

from django.http import HttpRequest

from analysis.inspection_list.exports import facts
from analysis.inspection_list.listing import plain_rows, scale
from analysis.methods.analyze import TITLES
from analysis.models import Run
from analysis.report_tabs import breakdowns
from analysis.report_tabs.section import Section
from equipment.models import BasicEvent
from equipment.templatetags.weaklink import when

ITEMS_SHOWN = 10
ASSETS_SHOWN = 12


def _overview(request: HttpRequest, run: Run) -> dict[str, Any]:
    about, tree = run.result["inspection"], run.tree
    by = about["ranked_by"] or "loss"
    items = list(run.items.order_by("rank")[:ITEMS_SHOWN])
    for item in items:
        item.score = getattr(item, by)  # type: ignore[attr-defined]
    first = list(plain_rows(items, [run], by))
    assets = breakdowns.of_each_asset(run)
    learn = [(str(name), float(share)) for name, share in about.get("learn_next", [])[:5]]
    keys = [tree.events[name].id for name, _ in learn]
    pks = dict(BasicEvent.objects.filter(type=run.type_id, key__in=keys).values_list("key", "pk"))
    return {
        "top_label": tree.label(tree.top),
        "bounds": run.result.get("top", run.result.get("ts", {})).get("bounds"),
        "by": by,
        "rows": first,
        "scale": scale(first),
        "assets": assets[:ASSETS_SHOWN],
        "more_assets": len(assets[ASSETS_SHOWN:]),
        "asset_scale": max((asset.high for asset in assets), default=0),
        "learn_scale": max((share for _, share in learn), default=0),
        "learn": [(tree.label(name), pks[key], share) for (name, share), key in zip(learn, keys, strict=True)],
    }


def _record(request: HttpRequest, run: Run) -> dict[str, Any]:
    return {
        "facts": [(name, _written(value)) for name, value in facts(run)],
        "skipped": [(TITLES[method], reason) for method, reason in run.result["skipped"].items()],
    }


def _written(value: Any) -> Any:
    if isinstance(value, datetime):
        return when(value)
    return f"{value:,.10g}" if isinstance(value, float) else value


OVERVIEW = Section("overview", "Overview", ("format",), _overview)
RECORD = Section("record", "Record", ("format",), _record)
