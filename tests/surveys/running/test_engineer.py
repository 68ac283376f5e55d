import re
from dataclasses import replace

import pytest
from django.urls import reverse
from pytest import approx

from equipment.models import EquipmentType
from equipment.trees import Event
from fta_site.demo.survey import load
from surveys.answers import saving
from surveys.answers.questions import Scope
from surveys.judgment.hierarchy import weigh_tree
from surveys.models import Expert, ExpertClass, Survey
from surveys.results.findings import findings
from surveys.running import lifecycle
from surveys.running.next_steps import next_steps
from tests.analysis.methods.test_ahp import PAPER
from tests.surveys.plant import CIRCULAR, MOTOR_FIRST, PUMP, SEAL_FIRST, compare, estimate, expert, gearbox


@pytest.fixture
def engineer(as_role):
    return as_role("engineer")


def as_shown(*forms):
    """What a browser would post for these forms if nothing were touched."""
    values = {field.html_name: field.value() for form in forms for field in form}
    return {name: value for name, value in values.items() if value is not None}


def table_of(engineer):
    tables = engineer.get(reverse("expert_classes")).context["tables"].values()
    return as_shown(*(form for rows in tables for form in (rows.management_form, *rows)))


def test_a_score_is_the_sum_of_three_classes_and_follows_the_table(engineer):
    fitter = expert("Fitter", years=12)
    assert fitter.score(ExpertClass.service_points()) == 5 + 3 + 5
    changes = {"position-0-points": 10, "service-5-from_years": 12, "service-5-points": 3.5, "education-4-DELETE": "on"}
    assert engineer.post(reverse("expert_classes"), table_of(engineer) | changes).status_code == 302
    assert Expert.objects.get().score(ExpertClass.service_points()) == 10 + 3.5 + 5
    assert ExpertClass.objects.filter(aspect="education").count() == 4


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"position-0-DELETE": "on"}, "while Fitter is in that class"),
        ({"education-1-name": "doctorate"}, "no two alike"),
        ({"position-0-points": 0}, "greater than or equal to 0.01"),
    ],
)
def test_the_table_refuses_what_would_leave_a_score_undefined(engineer, changes, message):
    expert("Fitter")
    assert message in engineer.post(reverse("expert_classes"), table_of(engineer) | changes).text


def test_an_override_needs_a_reason(engineer):
    page = expert("Fitter").get_absolute_url()
    fields = as_shown(engineer.get(page).context["form"]) | {"score_override": 20}
    assert "Say why" in engineer.post(page, fields).text
    engineer.post(page, fields | {"override_reason": "Built the machine"})
    assert Expert.objects.get().score({}) == 20
    assert "Built the machine" in engineer.get(reverse("experts")).text


def test_a_survey_is_made_in_one_step_for_the_whole_tree_or_chosen_events(engineer, pump):
    expert("Fitter")
    page = reverse("survey_new", args=[pump.pk])
    for query, length in (("", 9), (f"?event={pump.events.get(name='motor').pk}&event=x", 1)):
        made = engineer.post(page, as_shown(engineer.get(page + query).context["form"]), follow=True)
        survey = made.context["survey"]
        assert survey.questions.count() == length
        assert f"http://testserver{survey.invitations.get().path}" in made.text
    assert re.fullmatch(r"[0-9a-f]{40}", survey.invitations.get().token)
    nothing = {"title": "Empty", "hours_per_day": 8, "link_days": 3}
    assert "Choose at least one" in engineer.post(page, nothing).text


def test_the_form_says_how_long_the_survey_will_take_before_it_is_made(engineer, make_type):
    page = reverse("survey_new", args=[make_type("transmission").pk])
    # 16 events with two degrees each, 35 pairs, and 21 inputs with two single faults each.
    form = engineer.get(page).context["form"]
    assert form.length()["minutes"] == 10
    whole = {key: [name for name, _ in form.fields[key].choices] for key in ("events", "gates", "rule_gates")}
    text = engineer.post(page, whole, headers={"HX-Request": "true"}).text
    assert "109 questions" in text and "Few experts will finish" in text
    ticked = {"title": "Short", "hours_per_day": 8, "link_days": 3, "events": ["x1", "x2"], "degrees_together": "on"}
    text = engineer.post(page, ticked | {"gates": ["y3"]}, headers={"HX-Request": "true"}).text
    assert "5 questions, about 3 minutes" in text and "Few experts" not in text
    assert not Survey.objects.exists()


def test_links_that_no_phone_can_open_are_pointed_out(engineer, survey, settings):
    for address, is_local in (("http://127.0.0.1:8000", True), ("http://weaklink.plant.test", False)):
        settings.PUBLIC_URL = address
        assert ("only on this computer" in engineer.get(survey.get_absolute_url()).text) == is_local


def test_a_type_with_no_tree_is_told_to_publish_one(engineer):
    page = engineer.get(reverse("survey_new", args=[EquipmentType.objects.create(name="Bare").pk]), follow=True)
    assert "Publish a fault tree" in page.text


def test_the_engineer_sees_who_has_answered_and_is_told_when_all_have(engineer, user, survey, designer, mechanic):
    def act(action):
        return engineer.post(reverse("survey_act", args=[survey.pk]), {"action": action}, follow=True).text

    assert "Nobody has answered in round 1" in act("next_round")
    compare(designer, SEAL_FIRST)
    for name in PUMP.events:
        estimate(designer, name, 0.1, 0.2)
    assert "1 of 2 experts has finished" in engineer.get(survey.get_absolute_url()).text
    assert list(next_steps(user("engineer"))) == []
    lifecycle.revoke(mechanic)
    assert [step[1] for step in next_steps(user("engineer"))] == ["Review and close it"]
    assert "Closed on" in act("close")
    assert list(next_steps(user("engineer"))) == []
    assert "0 of 1 expert has finished round 2" in act("next_round")


def test_the_results_show_how_the_order_moves_without_each_expert(engineer, survey, designer, mechanic):
    compare(designer, SEAL_FIRST)
    compare(mechanic, MOTOR_FIRST)
    page = engineer.get(reverse("survey_results", args=[survey.pk]))
    seal = page.context["order"]["lines"][0]
    assert (seal["label"], seal["without"]) == ("Seal leaks", [(3, approx(1 / 7)), (1, approx(4 / 7))])
    assert "It would not be first without Designer" in page.text
    assert page.context["gates"][0]["matrix"][0]["cells"] == ["1", "1.15", "1.32"]  # 2 and 4 to the power 0.2


def test_the_results_say_where_the_order_rests_on_nobodys_judgment(engineer, make_type):
    survey = lifecycle.create(make_type("transmission").revision, None, [expert("Fitter")], Scope(gates=["y3"]))
    compare(survey.invitations.get(), {("x11", "x12"): 2, ("x12", "x13"): 2}, "y3")
    text = engineer.get(reverse("survey_results", args=[survey.pk])).text
    assert "No comparisons count under Transmission slips" in text


def test_the_results_warn_of_pooled_rows_in_which_worse_is_better(engineer, make_type):
    survey = lifecycle.create(make_type(gearbox()).revision, None, [expert("Fitter")], Scope(rule_gates=["T"]))
    partly, fully, *_ = survey.questions.all()
    replies = {partly: saving.row(partly, [0, 0, 100]), fully: saving.row(fully, [50, 50, 0])}
    saving.save(survey.invitations.get(), replies)
    assert "a worse input gives a better outcome" in engineer.get(reverse("survey_results", args=[survey.pk])).text


def test_the_engineer_can_admit_a_failing_matrix_from_the_results(engineer, pump, survey, designer):
    compare(designer, CIRCULAR)
    assert "Use them anyway" in engineer.get(reverse("survey_results", args=[survey.pk])).text
    matrix = {"expert": designer.expert_id, "gate": pump.revision.tree.gates["T"].id}
    page = reverse("survey_admit", args=[survey.pk])
    assert "used although it fails" in engineer.post(page, matrix | {"reason": "So be it"}, follow=True).text
    assert "Use them anyway" in engineer.post(page, matrix | {"withdraw": "1"}, follow=True).text


def test_users_text_stays_text_on_every_page(engineer, make_type, analysed):
    markup = "<script>alert(1)</script>"
    type = make_type(replace(PUMP, events={**PUMP.events, "seal": Event(markup)}))
    survey = lifecycle.create(type.revision, None, [expert(markup), expert("Other")], title=markup, note=markup)
    one, other = survey.invitations.all()
    for invitation, ratios, low in ((one, SEAL_FIRST, 0), (other, MOTOR_FIRST, 0.3)):
        compare(invitation, ratios)
        estimate(invitation, "seal", low, low + 1e-4, reason=markup)
    run = analysed(type)
    pages = [reverse(name) for name in ("surveys", "experts")] + [one.get_absolute_url()]
    pages += [reverse(name, args=[survey.pk]) for name in ("survey", "survey_results")]
    pages += [reverse("run_section", args=[run.pk, slug]) for slug in ("ahp", "experts")]
    for page in [*pages, *(one.path + tail for tail in ("", "1/", "4/", "4/weights/"))]:
        text = engineer.get(page).text
        assert markup not in text and "&lt;script&gt;" in text, page


def test_the_demo_has_an_open_survey_of_made_up_experts_and_loads_once(make_type, user):
    type = make_type("dc-generator")
    survey = load(type, user("engineer"))
    assert load(type, user("engineer")) == survey == Survey.objects.get()
    assert lifecycle.progress([survey]) == {survey.pk: (3, 4)}
    assert all("made up" in each.expert.name and each.state == "open" for each in survey.invitations.all())
    found = findings(type.revision)
    assert found.warnings == [] and all(entry["pooled"] for entry in found.record["gates"])
    assert {name: weigh_tree(found.tree).weights[name] for name in PAPER} == approx(PAPER, abs=5e-5)
