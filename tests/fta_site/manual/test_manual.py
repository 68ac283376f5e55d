from urllib.parse import urljoin, urlsplit

import pytest
from bs4 import BeautifulSoup

from fta_site.manual import pages, topics
from tests.fta_site.test_routes import routes


def test_every_help_link_leads_to_a_page_that_exists_and_is_for_a_route_that_does():
    assert {*topics.ROUTES, *topics.SECTIONS.values(), *topics.ROLES.values()} <= set(pages.files())
    assert set(" ".join(topics.ROUTES.values()).split()) <= {name for name, _ in routes()}
    assert set(topics.SECTIONS) <= {pattern.partition("/")[0] for _, pattern in routes()}


@pytest.mark.parametrize(
    ("role", "path", "title"),
    [
        ("manager", "/", "For the manager"),
        ("manager", "/faults/", "For the technician"),
        ("engineer", "/my-mail/", "E-mail and the webhook"),
        ("technician", "/help/api.md", "The manual"),
    ],
)
def test_help_opens_the_page_that_explains_this_one(as_role, role, path, title):
    link = BeautifulSoup(as_role(role).get(path).text, "html.parser").find("a", string="Help")
    assert BeautifulSoup(as_role(role).get(link["href"]).text, "html.parser").h1.text == title


def test_every_link_and_picture_of_the_manual_works_with_no_internet(as_role):
    client, shown, waiting = as_role("technician"), {}, ["/help/"]
    while waiting:
        address = urlsplit(waiting.pop())
        if address.path not in shown:
            answer = client.get(address.path)
            assert answer.status_code == 200, address
            is_page = answer["Content-Type"].startswith("text/html")
            main = shown[address.path] = is_page and BeautifulSoup(answer.text, "html.parser").main
            for each in main.select("a:not([href^=http]), img") if is_page else ():
                waiting.append(urljoin(address.path, each.get("href") or each["src"]))
        assert address.netloc == ""
        assert not address.fragment or shown[address.path].find(id=address.fragment), address
    assert {f"/help/{page.path}" for page in pages.every_page()} < set(shown)
    assert shown["/help/api.md"].select("table td code")


@pytest.mark.parametrize("path", ["screenshots.py", "../README.md", "roles", "none.md"])
def test_nothing_but_the_manual_is_served(as_role, path):
    assert as_role("technician").get(f"/help/{path}").status_code == 404
