from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from analysis.models import Backtest
from equipment.models import Record
from equipment.trees import Event, Gate, GateType, Quantity, Tree

EVENTS = {
    "seal": Event("Seal <b>leaks</b>", probability=Quantity(1e-6, 2e-6)),
    "shaft": Event("Shaft breaks", keywords=("shaft",)),
    "base": Event("Base cracks"),
}


@pytest.fixture
def pump(make_type):
    """Two pumps, 400 days in service. The seal of A has failed six times, once with two orders."""
    made = make_type(Tree("top", {"top": Gate(GateType.OR, tuple(EVENTS))}, EVENTS))
    today = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0)
    made.assets.update(in_service_from=today.date() - timedelta(days=400))
    first, seal = made.assets.first(), made.events.get(name="seal")
    for days in (390, 380, 250, 250, 240, 100, 60):
        at = today - timedelta(days=days)
        Record.objects.create(asset=first, event=seal, at=at, description=f"<script>leak {days}</script>")
    Record.objects.create(asset=first, at=today - timedelta(days=5), description="noise")
    return made


def address(run, name, route="evidence"):
    return reverse(route, args=[run.pk, run.type.events.get(name=name).pk])


def test_the_page_shows_the_sources_the_reason_and_the_records(pump, analysed, as_role):
    page = as_role("manager").get(address(analysed(pump), "seal")).text
    for text in ("Stated value", "1e-6 to 2e-6", "(6 incidents)", "The sources conflict", "Weibull plot", "1 of 8"):
        assert text in page
    assert (page.count("An incident"), page.count("Part of the incident before")) == (6, 1)
    assert "&lt;script&gt;leak 390" in page and "<b>leaks" not in page
    assert "Pin it" not in page


def test_every_event_has_a_page_that_the_runs_tab_links_to(pump, analysed, as_role):
    run, client = analysed(pump), as_role("engineer")
    tab = client.get(reverse("run_section", args=[run.pk, "evidence"])).text
    assert all(address(run, name) in tab for name in EVENTS)
    assert "sets an upper bound" in client.get(address(run, "shaft")).text
    Record.objects.update(event=None)
    assert "This is a placeholder" in client.get(address(analysed(pump), "base")).text


def test_the_records_can_be_those_of_one_asset(pump, analysed, as_role):
    url, client = address(analysed(pump), "seal"), as_role("manager")
    assert "No record of B" in client.get(url, {"asset": pump.assets.last().pk}).text
    assert "leak 390" in client.get(url, {"asset": "nonsense"}).text


def test_the_records_are_those_that_the_run_saw(pump, analysed, as_role):
    run = analysed(pump)
    Record.objects.filter(description__contains="390").update(withdrawn=True)
    Record.objects.filter(description__contains="380").update(event=None)
    Record.objects.filter(description="noise").update(event=pump.events.get(name="seal"))
    page = as_role("manager").get(address(run, "seal")).text
    assert (page.count("Withdrawn since"), page.count("Corrected since"), "noise" in page) == (1, 1, False)


def test_an_event_of_another_type_is_not_found(pump, make_type, analysed, as_role):
    url = reverse("evidence", args=[analysed(pump).pk, make_type().events.first().pk])
    assert as_role("manager").get(url).status_code == 404


def test_a_pin_needs_a_reason_and_rules_the_next_run(pump, analysed, as_role):
    run, client, seal = analysed(pump), as_role("engineer"), pump.events.filter(name="seal")
    url = address(run, "seal", "evidence_pin")
    assert "Say why" in client.post(url, {"pin_source": "stated"}).text
    assert "valid choice" in client.post(url, {"pin_source": "experts", "pin_reason": "None were asked"}).text
    assert seal.get().pin_source == ""

    assert "is out of date" in client.post(url, {"pin_source": "stated", "pin_reason": "New design"}, follow=True).text
    assert seal.get().history.first().history_user.username == "engineer"
    assert analysed(pump).tree.events["seal"].probability == EVENTS["seal"].probability

    client.post(url, {"pin_source": "", "pin_reason": "New design"})
    assert (seal.get().pin_source, seal.get().pin_reason) == ("", "")


def test_a_backtest_is_made_in_the_background_and_replaces_the_last(pump, as_role, work):
    client, start = as_role("manager"), reverse("replay_start", args=[pump.pk])
    for _ in range(2):
        client.post(start, {"items": 1})
    assert Backtest.objects.get().status == "queued"
    work()
    page = client.get(reverse("replay", args=[pump.pk])).text
    assert "pointed at 100% of the incidents" in page and "held 4 incidents" in page
    client.post(start, {"items": 3})
    work()
    assert Backtest.objects.get().items == 3


def test_a_backtest_can_be_cancelled(pump, as_role):
    client = as_role("manager")
    client.post(reverse("replay_start", args=[pump.pk]), {"items": 1})
    assert "was cancelled" in client.post(reverse("replay_cancel", args=[pump.pk]), follow=True).text


def test_a_backtest_of_too_little_history_says_what_it_needs(make_type, as_role, work):
    client, gear = as_role("engineer"), make_type()
    client.post(reverse("replay_start", args=[gear.pk]), {"items": 5})
    work()
    assert "at least 180 days" in client.get(reverse("replay", args=[gear.pk])).text


def test_the_page_of_an_item_shows_its_path_and_what_its_saving_is_made_of(make_type, analysed, as_role):
    part = Event(
        rate=Quantity.point(1e-4), warning_hours=Quantity.point(500), catch=0.5, failure_cost=Quantity.point(900)
    )
    gates = {"top": Gate(GateType.OR, ("both", "c"), label="No flow"), "both": Gate(GateType.AND, ("a", "b"))}
    made = make_type(Tree("top", gates, dict.fromkeys("abc", part), mission_time=24), top_cost=200)
    page = as_role("manager").get(address(analysed(made), "a"), {"asset": made.assets.first().pk})
    assert [step[:2] for step in page.context["path"]] == [("both", "AND"), ("No flow", "OR")]
    assert all(text in page.text for text in ("?node=a", ">5%<", ">50%<", ">900<", ">270<", "about 21 days before"))


def test_the_page_of_an_item_draws_the_chance_of_a_defect_over_its_history(pump, analysed, as_role):
    page = as_role("manager").get(address(analysed(pump), "seal"), {"asset": pump.assets.first().pk})
    assert "The chance of a defect on A over its history" in page.text
