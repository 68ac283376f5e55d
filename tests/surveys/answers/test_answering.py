from datetime import timedelta
from html import unescape

import pytest
from django.urls import reverse
from django.utils import timezone
from pytest import approx

from equipment.common.errors import InputError
from equipment.trees import Event, Gate, GateType, Tree
from surveys.answers import saving
from surveys.answers.questions import Scope
from surveys.judgment.hierarchy import weigh_tree
from surveys.models import Answer
from surveys.results.findings import findings
from surveys.running import lifecycle
from tests.surveys.plant import compare, estimate, expert, gearbox

CHANCE = {"unit": "odds", "low": "200", "high": "50", "confidence": "0.8"}


def test_an_answer_is_saved_at_once_read_back_and_resumed_from(client, designer):
    page = client.post(f"{designer.path}1/", CHANCE, follow=True)
    assert "Question 2 of 6" in page.text
    assert "In one shift (8 hours of use), the chance is 1 in 200 to 1 in 50" in page.text
    answer = Answer.objects.get()
    assert (answer.low, answer.high, answer.confidence, answer.route) == (0.005, 0.02, 0.8, "link")
    assert client.get(designer.path).context["onward"] == f"{designer.path}2/"
    client.post(f"{designer.path}1/", {"unknown": "1", "low": "rubbish"})
    assert Answer.objects.get().unknown


@pytest.mark.parametrize(
    ("change", "message"),
    [({"low": ""}, "both ends"), ({"high": "0.5"}, "more than certain"), ({"confidence": ""}, "Say how sure")],
)
def test_a_refused_interval_loses_nothing_typed(client, designer, change, message):
    typed = CHANCE | {"reason": "Seen it twice"} | change
    page = client.post(f"{designer.path}1/", typed).text
    assert page.count(message) == 1
    assert ("the chance is 1 in 200 to 1 in 50" in page) == ("confidence" in change)
    assert all(f'value="{typed[end]}"' in page for end in ("low", "high") if typed[end])
    assert "Seen it twice" in page
    assert not Answer.objects.exists()


def test_a_link_that_is_closed_expired_or_revoked_says_so_and_saves_nothing(client, survey, designer):
    def said():
        page = client.post(f"{path}1/", CHANCE)
        assert page.status_code == client.get(path).status_code == 410
        assert not Answer.objects.exists() and "Pump" not in page.text
        return page.text

    path = designer.path
    lifecycle.close(survey)
    assert "survey is closed" in said()
    lifecycle.reopen(survey)
    survey.invitations.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert "has expired" in said()
    lifecycle.renew(designer)
    assert client.get(path).status_code == 200
    lifecycle.revoke(designer)
    assert "withdrawn" in said()
    lifecycle.renew(designer)
    assert (client.get(path).status_code, client.get(designer.path).status_code) == (404, 200)


def test_a_survey_that_closes_while_an_answer_is_on_its_way_refuses_it(survey, designer):
    lifecycle.close(type(survey).objects.get())
    with pytest.raises(InputError, match="closed"):
        estimate(designer, "seal", 0.1, 0.2)


def test_wrong_tokens_are_limited_and_never_shut_out_a_right_one(client, designer):
    assert [client.get(f"/answer/wrong{n}/").status_code for n in range(21)] == [404] * 20 + [429]
    assert client.get(designer.path).status_code == 200


def test_a_link_shows_nothing_of_other_experts_until_round_two_and_never_a_name(client, survey, designer, mechanic):
    estimate(mechanic, "seal", 0.001, 0.002, reason="<b>Dry running</b>")
    estimate(designer, "seal", 0.1, 0.2)
    assert "Dry running" not in client.get(f"{designer.path}1/").text
    assert client.get(f"{designer.path}7/").status_code == client.get(f"{designer.path}1/weights/").status_code == 404
    lifecycle.next_round(survey)
    estimate(mechanic, "seal", 0.5, 0.5, reason="Second thoughts")
    page = client.get(f"{designer.path}1/").text
    assert "1 in 1,000 to 1 in 500" in page and "&lt;b&gt;Dry running" in page and 'value="0.1"' in page
    assert "Mechanic" not in page and "Second thoughts" not in page and mechanic.token not in page
    assert list(mechanic.answers.values_list("round", "low")) == [(1, 0.001), (2, 0.5)]


def test_after_a_gate_the_expert_sees_their_weights_and_the_one_change_that_helps(client, designer):
    compare(designer, {("seal", "bearing"): 2, ("bearing", "motor"): 3})
    page = client.post(f"{designer.path}5/", {"more": "same"}, follow=True)
    assert "Keep my answers" in page.text
    repair = page.context["repair"]
    assert repair["ratio"] == 0
    page = client.post(repair["url"], {key: repair[key] for key in ("more", "strength")}, follow=True)
    assert "pull against" not in page.text
    assert findings(designer.survey.revision).warnings == []


def test_a_wide_gate_asks_for_a_subset_that_recovers_the_weights(make_type):
    truth = {f"e{place}": 2 ** (place % 4) for place in range(12)}
    type = make_type(Tree("T", {"T": Gate(GateType.OR, tuple(truth))}, dict.fromkeys(truth, Event())))
    survey = lifecycle.create(type.revision, None, [expert("Fitter")], Scope(gates=["T"]))
    assert survey.questions.count() == 18
    compare(
        survey.invitations.get(), {(a, b): truth[a] // truth[b] for a in truth for b in truth if truth[a] >= truth[b]}
    )
    assert weigh_tree(findings(type.revision).tree).local["T"] == approx({name: w / 45 for name, w in truth.items()})


def test_a_rule_row_is_asked_as_a_sentence_and_must_add_up(client, make_type):
    survey = lifecycle.create(make_type(gearbox()).revision, None, [expert("Fitter")], Scope(rule_gates=["T"]))
    path = f"{survey.invitations.get().path}1/"
    page = unescape(client.post(path, {"cases_0": "20", "cases_1": "70"}).text)
    assert "“Oil supply” is partly failed, and nothing else is wrong" in page and "add up to 90" in page
    client.post(path, {"cases_0": "20", "cases_1": "70", "cases_2": "10"})
    assert Answer.objects.get().shares == [0.2, 0.7, 0.1]


def test_answers_that_the_engineer_enters_are_marked_and_need_no_live_link(as_role, survey, designer):
    lifecycle.revoke(designer)
    engineer = as_role("engineer")
    engineer.post(reverse("enter_question", args=[designer.pk, 1]), CHANCE | {"confidence": "0.7"})
    assert Answer.objects.get().confidence == 0.7
    assert "entered by engineer" in engineer.get(reverse("survey_results", args=[survey.pk])).text


def test_a_reply_to_another_surveys_question_is_refused(pump, designer):
    other = lifecycle.create(pump.revision, None)
    with pytest.raises(InputError, match="another survey"):
        saving.save(designer, {other.questions.first(): saving.unknown()})
