"""The tab of a run's page that lists every event with its interval and its source."""

from typing import Any

from django.http import HttpRequest

from analysis.models import Run
from analysis.report_tabs.section import Section
from equipment.common.pages import paged
from equipment.models import BasicEvent

SOURCES = {
    "stated": "Stated value",
    "experts": "Experts",
    "records": "Records",
    "joined": "Sources joined",
    "conflict": "Sources in conflict",
    "none": "No evidence",
}


def _context(request: HttpRequest, run: Run) -> dict[str, Any]:
    tree, found = run.tree, run.result["evidence"]
    pks = dict(BasicEvent.objects.filter(type=run.type_id).values_list("key", "pk"))
    rows = [
        {
            **evidence,
            "pk": pks[tree.events[name].id],
            "label": tree.label(name),
            "source_name": SOURCES[evidence["source"]],
        }
        for name, evidence in found.items()
    ]
    rows.sort(key=lambda row: (row["source"] not in ("conflict", "none"), -row["in_use"][1]))
    return {
        "page": paged(request, rows, 100),
        "most": max((row["in_use"][2] for row in rows), default=0),
        "conflicts": sum(row["source"] == "conflict" for row in rows),
        "unknown": sum(row["source"] == "none" for row in rows),
    }


SECTIONS = [Section("evidence", "Evidence", ("evidence",), _context)]
