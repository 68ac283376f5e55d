from django.http import Http404, HttpResponse
from django.shortcuts import render

from equipment.common.access import EVERYONE, Request, allow
from fta_site.manual import pages

GROUPS = {"roles": "For each role", "": "Tasks and reference", "methods": "The methods"}


@allow(EVERYONE)
def contents(request: Request) -> HttpResponse:
    groups: dict[str, list[pages.Page]] = {name: [] for name in GROUPS.values()}
    for page in sorted(pages.every_page(), key=lambda page: (page.path != "first-analysis.md", page.title)):
        groups[GROUPS.get(page.path.rpartition("/")[0], GROUPS[""])].append(page)
    return render(request, "fta_site/manual/contents.html", {"groups": groups.items()})


@allow(EVERYONE)
def manual(request: Request, page: str) -> HttpResponse:
    file = pages.files().get(page)
    if file is None:
        raise Http404
    if file.suffix != ".md":
        return HttpResponse(file.read_bytes(), content_type=pages.SHOWN[file.suffix])
    return render(request, "fta_site/manual/page.html", {"page": pages.page(page)})
