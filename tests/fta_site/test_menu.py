import pytest
from bs4 import BeautifulSoup
from django.urls import reverse

from equipment.models import User


@pytest.mark.parametrize(
    ("route", "entry"),
    [("revision", "Equipment"), ("survey_new", "Equipment"), ("experts", "Surveys"), ("records", "Records")],
)
def test_a_page_lights_up_one_entry_of_the_menu(as_role, make_type, route, entry):
    type = make_type()
    args = {"revision": [type.revision.pk], "survey_new": [type.pk]}.get(route, [])
    page = BeautifulSoup(as_role("engineer").get(reverse(route, args=args)).text, "html.parser")
    assert [link.text for link in page.select("#menu .active")] == [entry]


@pytest.mark.parametrize("role", ["technician", "administrator"])
def test_the_menu_is_one_line_on_a_laptop_whatever_the_name(visit, user, role):
    User.objects.filter(pk=user(role).pk).update(first_name="Maximiliane", last_name="Oberhuber-Schmidt")
    page = visit(role)
    page.goto("/assets/")
    assert page.locator(".site-bar").bounding_box()["height"] < 60
