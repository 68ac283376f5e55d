from django.db.models import Count, prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import render

from equipment.common.access import EVERYONE, Request, allow
from equipment.common.pages import paged
from equipment.faults.listing import open_faults
from equipment.models import Record
from fta_site.search import finding

SHOWN, RECORDS_TO_A_PAGE = 10, 20
WEIGHED = 500  # of the faults that fit. Those that have ever happened come first.


@allow(EVERYONE)
def search(request: Request) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:200]
    if not text:
        return render(request, "fta_site/search/search.html", {"text": text})
    counted = Record.objects.in_sight().filter(withdrawn=False)
    assets, faults = finding.assets(text), finding.faults(text)
    failures = counted.filter(kind=Record.Kind.FAILURE, event__in=faults[:WEIGHED]).order_by()
    counts = dict(failures.values_list("event").annotate(Count("pk")))
    first_faults = sorted(faults[:WEIGHED], key=lambda event: event.pk not in counts)[:SHOWN]
    prefetch_related_objects(first_faults, "type")
    still_open = finding.records(text, open_faults()) | open_faults().filter(event__in=faults[:WEIGHED])
    context = {
        "text": text,
        "assets": assets[:SHOWN],
        "asset_count": assets.count(),
        "open_faults": still_open[:SHOWN],
        "open_count": still_open.count(),
        "faults": [(event, counts.get(event.pk, 0)) for event in first_faults],
        "fault_count": len(faults),
        "page": paged(request, finding.records(text, counted.select_related("asset", "event")), RECORDS_TO_A_PAGE),
    }
    return render(request, "fta_site/search/search.html", context)
