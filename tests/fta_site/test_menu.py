import pytest
from bs4 import BeautifulSoup
from django.urls import reverse


@pytest.mark.parametrize(
    ("route", "entry"),
    [("revision", "Equipment"), ("survey_new", "Equipment"), ("experts", "Surveys"), ("records", "Records")],
)
def test_a_page_lights_up_one_entry_of_the_menu(as_role, make_type, route, entry):
    type = make_type()
    args = {"revision": [type.revision.pk], "survey_new": [type.pk]}.get(route, [])
    page = BeautifulSoup(as_role("engineer").get(reverse(route, args=args)).text, "html.parser")
    assert [link.text for link in page.select("#menu .active")] == [entry]
