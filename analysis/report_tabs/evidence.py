"""The tab of a run's page that lists every event with its interval and its source."""

from typing import Any

from django.http import HttpRequest

from analysis.methods.results.evidence import Evidence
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
        for name, evidence in sorted(found.items(), key=lambda item: _urgency(item[1]))
    ]
    return {
        "page": paged(request, rows, 100),
        "most": max((each["in_use"][2] for each in found.values()), default=0),
        "conflicts": sum(row["source"] == "conflict" for row in rows),
        "unknown": sum(row["source"] == "none" for row in rows),
    }


def _urgency(evidence: Evidence) -> tuple[bool, float]:
    return evidence["source"] not in ("conflict", "none"), -evidence["in_use"][1]


SECTIONS = [Section("evidence", "Evidence", ("evidence",), _context)]
