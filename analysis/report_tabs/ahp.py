"""A run's tabs on fault AHP, and on the experts' answers that it used."""

from typing import Any

from django.http import HttpRequest

from analysis.models import Run
from analysis.report_tabs.section import Section
from surveys.results import layout


def _ahp(request: HttpRequest, run: Run) -> dict[str, Any]:
    tree, ahp, record = run.tree, run.result["ahp"], run.snapshot.survey
    return {"ahp": ahp, "order": layout.priorities(tree, ahp, record), "gates": list(layout.gates(tree, ahp, record))}


def _experts(request: HttpRequest, run: Run) -> dict[str, Any]:
    tree, record = run.snapshot.tree, run.snapshot.survey
    return {
        "record": record,
        "intervals": list(layout.intervals(tree, record)),
        "amounts": list(layout.amounts(tree, record)),
        "rows": list(layout.rows(tree, record)),
        "gates": [] if "ahp" in run.result else list(layout.gates(tree, None, record)),
    }


SECTIONS = [Section("ahp", "AHP", ("ahp",), _ahp), Section("experts", "Experts", ("experts",), _experts)]
