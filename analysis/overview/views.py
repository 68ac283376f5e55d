"""The overview, and the records behind its bars."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from django.shortcuts import render

from analysis.overview.bars import COST, DOWNTIME
from analysis.overview.forms import RecordsForm, ScopeForm
from analysis.overview.ledger import Line, read_ledger
from analysis.overview.summary import Overview
from equipment.common.access import PLANNERS, Request, allow
from equipment.common.pages import paged
from equipment.models import Record, Revision
from equipment.records.assigning import BATCH
from equipment.records.exports import MOST_ROWS_IN_A_WORKBOOK, download_records
from equipment.records.forms import RecordFilter


@allow(PLANNERS)
def overview(request: Request) -> HttpResponse:
    form = ScopeForm(request.GET)
    shown = Overview(read_ledger(form.scope()))
    bare = shown.scope.fleets().filter(~Exists(Revision.objects.filter(type=OuterRef("pk"))))
    without_tree = [type for type in bare if type in shown.types]
    with_faults = {line.fault.type for line in shown.failures if line.fault}
    context = {
        "form": form,
        "overview": shown,
        "scope": shown.scope,
        "without_tree": without_tree,
        "to_draft": [type for type in without_tree if type.pk in with_faults],
    }
    return render(request, "analysis/overview/overview.html", context)


@allow(PLANNERS)
def overview_records(request: Request) -> HttpResponse:
    form = RecordsForm(request.GET)
    lines = _lines(form)
    page = paged(request, lines)
    context = {
        "form": form,
        "scope": form.scope(),
        "fault": form.cleaned_data.get("fault", "").partition(":")[2],
        "page": page,
        "records": list(_records(list(page))),
        "cost": COST.total(lines),
        "downtime": DOWNTIME.total(lines),
        "fits_a_workbook": len(lines) <= MOST_ROWS_IN_A_WORKBOOK,
    }
    return render(request, "analysis/overview/records.html", context)


@allow(PLANNERS)
def overview_export(request: Request, extension: str) -> HttpResponse:
    form = RecordsForm(request.GET)
    return download_records(_records(_lines(form)), f"{form.scope()} records", extension)


@allow(PLANNERS)
def records_export(request: Request, extension: str) -> HttpResponse:
    """What the filter of the list of records finds, less the withdrawn ones."""
    found = RecordFilter(request.GET, Record.objects.in_sight().select_related("asset__type", "event")).qs
    return download_records(found.filter(withdrawn=False).iterator(), "Records", extension)


def _lines(form: RecordsForm) -> list[Line]:
    lines, given = read_ledger(form.scope()).lines_in_scope(), form.cleaned_data
    if given.get("fault"):
        lines = [line for line in lines if line.fault and line.fault.key.split() == given["fault"].split()]
    elif not given.get("all_work"):
        lines = [line for line in lines if line.is_failure]
    lines.sort(key=lambda line: (line.at, line.pk), reverse=True)
    measure = {each.order: each for each in (COST, DOWNTIME)}.get(given.get("order", ""))
    if measure:
        lines.sort(key=lambda line: -(measure.of(line) or 0))
    return lines


def _records(lines: list[Line]) -> Iterator[Record]:
    for start in range(0, len(lines), BATCH):
        pks = [line.pk for line in lines[start : start + BATCH]]
        found = {
            record.pk: record for record in Record.objects.filter(pk__in=pks).select_related("asset__type", "event")
        }
        yield from (found[pk] for pk in pks if pk in found)
