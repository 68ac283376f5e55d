"""Diagnosis from observed degrees of failure."""

from typing import Any

from rest_framework import serializers

from analysis.methods.fuzzy.diagnosis import PAPERS_TRAPEZOID, Trapezoid, diagnosis
from analysis.methods.fuzzy.troubleshooting import MEMORY_BUDGET, MOST_NODES, TOO_LARGE
from analysis.methods.results.fuzzy import Diagnosis
from analysis.methods.study import NotApplicableError
from analysis.troubleshooting.sources import newest_run, typical_tree
from equipment.models import Revision
from fta_site.api.errors import ConflictError, about
from fta_site.api.serializing import Number, Plain


class ObservationsSerializer(Plain):
    observed = serializers.DictField(
        child=Number(min_value=0, max_value=1), help_text="The degree seen at each event, by its name."
    )
    widths = serializers.ListField(
        child=Number(min_value=0, max_value=1),
        min_length=4,
        max_length=4,
        default=list(PAPERS_TRAPEZOID),
        help_text="Of the trapezoid around a degree: left radius, left fuzzy zone, right radius and right fuzzy zone.",
    )


def diagnosed(revision: Revision, given: dict[str, Any]) -> Diagnosis:
    tree = typical_tree(revision, newest_run(revision))
    if len(tree.in_use) > MOST_NODES:
        raise ConflictError(TOO_LARGE)
    try:
        with about("observed"):
            return diagnosis(tree, given["observed"], Trapezoid(*given["widths"]), MEMORY_BUDGET)
    except NotApplicableError as reason:
        raise ConflictError(str(reason)) from None
