"""Follows the links from the home page as each role, as a demanding customer would."""

import re
from collections import Counter
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from django.urls import resolve

from tests.browser import DESKTOP, PHONE
from tests.whole_site import MARKUP, fill

pytestmark = pytest.mark.slow

ROLES = ["technician", "manager", "engineer", "administrator"]
RAW = re.compile(r"\{\{|\{%|\{['\"]\w+['\"]: |(?<!All )\bNone\b(?! yet|:|\.| of| is)|\bnan\b|object at 0x|\d\.\d{12}")
SUSPECT = "[onerror], a[href=''], [src*='//']:not([src^='data:']), link[href*='//']"


def kind_of(path):
    match = resolve(urlsplit(path).path)
    return match.view_name, match.kwargs.get("slug"), match.kwargs.get("extension")


def crawl(client, starts, most):
    """Each address that the links reach, up to `most` of a kind, with what linked to it, its answer and its HTML."""
    waiting, seen, counts = [(start, "") for start in starts], set(starts), Counter()
    while waiting:
        path, source = waiting.pop(0)
        answer = client.get(path, follow=True)
        page = BeautifulSoup(answer.text, "html.parser") if answer["Content-Type"].startswith("text/html") else None
        yield path, source, answer, page
        for link in [anchor["href"] for anchor in page.select("a[href]")] if page else ():
            link = (path.partition("?")[0] + link if link.startswith("?") else link).partition("#")[0]
            if link.startswith("/") and link not in seen and counts[kind_of(link)] < most:
                seen.add(link)
                counts[kind_of(link)] += 1
                waiting.append((link, path))


def starts_of(role, things):
    mine = [things[key].get_absolute_url() for key in ("assets", "types", "runs", "what-if")]
    return ["/", *mine[: 1 if role == "technician" else None], f"/answer/{things['invitations'].token}/"]


def test_no_link_is_dead_no_page_shows_raw_data_and_users_text_stays_text(as_role):
    things, faults, marked = fill(), [], 0
    for role in ROLES[:3]:
        for path, source, answer, page in crawl(
            as_role(role), starts_of(role, things), most=7 if role == "engineer" else 2
        ):
            if answer.status_code != 200:
                faults.append((role, path, f"{answer.status_code}, linked from {source}"))
            elif page:
                faults += [(role, path, str(each)[:80]) for each in page.select(SUSPECT)]
                for example in page.select("code") if path.startswith("/help/") else ():
                    example.decompose()
                text = page.select_one("main").get_text(" ", strip=True)
                faults += [(role, path, found) for found in RAW.findall(text)[:1]]
                marked += MARKUP[:20] in text
    assert not faults, "\n".join(map(str, faults))
    assert marked > 50


def test_every_kind_of_page_fits_a_phone_and_has_no_serious_finding_from_axe(visit, as_role):
    things, faults, done, axe = fill(), [], set(), Axe()
    for role in ROLES:
        page = visit(role)
        for path, _, _, is_page in crawl(as_role(role), starts_of(role, things), most=1):
            kind = (*kind_of(path), role if path == "/" else None)
            if not is_page or kind in done:
                continue
            done.add(kind)
            page.set_viewport_size(DESKTOP)
            page.goto(path)
            found = axe.run(page).response["violations"]
            faults += [
                (path, each["id"], each["nodes"][0]["html"][:150])
                for each in found
                if each["impact"] in ("serious", "critical")
            ]
            page.set_viewport_size(PHONE)
            if (width := page.evaluate("document.documentElement.scrollWidth")) > PHONE["width"]:
                faults.append((path, "too wide", width))
    assert not faults, "\n".join(map(str, faults))
    assert len(done) > 55
