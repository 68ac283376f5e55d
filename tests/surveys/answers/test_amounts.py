"""Warning times, repair times and costs, from the expert's words to the list."""

import io

import pytest
from django.test import Client
from openpyxl import load_workbook
from pytest import approx

from equipment.common.errors import InputError
from equipment.models import PlantSettings
from equipment.trees import Comparison
from equipment.trees.formats.json_format import from_document
from surveys.answers import saving
from surveys.answers.forms import AmountForm
from surveys.answers.questions import Scope
from surveys.invitations import workbook
from surveys.judgment.amounts import SUBJECTS, read_amounts
from surveys.judgment.pairwise import best_repair, is_in_order
from surveys.models import Expert, ExpertClass, Survey
from surveys.results.findings import findings
from surveys.running import lifecycle


def tree(events):
    return from_document({"top": "T", "gates": {"T": {"type": "or", "inputs": list(events)}}, "events": events})


def expert(name, score):
    ExpertClass.start_table()
    classes = {aspect: ExpertClass.objects.filter(aspect=aspect).first() for aspect in ("position", "education")}
    return Expert.objects.create(name=name, years=5, score_override=score, override_reason="For the test", **classes)


@pytest.fixture
def survey(make_type):
    type = make_type(tree({"seal": {"rate": 1e-5}}), assets=["P1"], top_cost=0)
    scope = Scope(warning_times=["seal"], repair_times=["seal"], costs=["seal"])
    return lifecycle.create(type.revision, None, [expert("A", 6), expert("B", 4)], scope, hours_per_day=12)


@pytest.mark.parametrize(
    ("about", "low", "high", "ends"),
    [
        ("warning_hours", "2", "6 weeks", (168, 504)),
        ("warning_hours", "1 month", "3 days", (36, 365)),
        ("warning_hours", "none", "0", (0, 0)),
        ("repair_hours", "30 min", "2 days", (0.5, 48)),
        ("failure_cost", "$900", "2,000", (900, 2000)),
    ],
)
def test_a_range_is_read_in_either_order_and_a_warning_in_hours_of_use(about, low, high, ends):
    assert read_amounts(low, high, SUBJECTS[about], hours_per_day=12) == approx(ends)


@pytest.mark.parametrize(
    ("about", "low", "high", "message"),
    [
        ("warning_hours", "2", "6", "hours, days, weeks or months"),
        ("failure_cost", "-5", "6", "must be from 0"),
        ("failure_cost", "2 weeks", "6", "a sum of money is wanted"),
        ("repair_hours", "", "6 h", "both ends"),
    ],
)
def test_what_is_unclear_is_asked(about, low, high, message):
    with pytest.raises(InputError, match=message):
        read_amounts(low, high, SUBJECTS[about], hours_per_day=24)


def test_answers_are_pooled_by_weight_and_confidence_and_price_the_list(survey, analysed, as_role):
    first, second = survey.invitations.all()
    assert "How long before it fails can you tell?" in Client().get(f"{first.path}1/").text
    assert "2 to 6 weeks" in Client().post(f"{first.path}1/reading/", {"low": "2", "high": "6 weeks"}).text
    for invitation, confidence, answers in [
        (first, 0.8, [("2 weeks", "6 weeks"), ("1 h", "3 h"), ("1000", "3000"), ("100", "100")]),
        (second, 0.5, [("2 weeks", "6 weeks"), ("1 h", "3 h"), ("2000", "6000"), ("100", "100")]),
    ]:
        for number, (low, high) in enumerate(answers, 1):
            Client().post(f"{invitation.path}{number}/", {"low": low, "high": high, "confidence": confidence})
    cost = findings(survey.revision).amounts["seal"]["failure_cost"].pooled
    assert (cost.low, cost.mode, cost.high) == approx((1760, 2800, 3840))

    run = analysed(survey.type)
    terms = run.result["inspection"]["events"]["seal"]
    assert {terms[key]["source"] for key in ("warning", "failure_cost", "planned_cost", "repair_hours")} == {"experts"}
    assert run.items.get().stake == approx(2160 * 1e-5 * 2800, rel=1e-3)
    for address in (f"/surveys/{survey.pk}/results/", f"/runs/{run.pk}/experts/"):
        assert "cost of a failure, 1,400 to 4,200" in as_role("engineer").get(address).text


def test_a_workbook_takes_times_and_costs(survey):
    invitation, filled = survey.invitations.first(), io.BytesIO()
    book = load_workbook(io.BytesIO(workbook.write(invitation)))
    for cell, value in zip(book["Times and costs"][3][2:], ["4 hours", "2 days", 0.5], strict=False):
        cell.value = value
    book.save(filled)
    workbook.load(invitation, "answers.xlsx", filled.getvalue(), None)
    assert [(answer.low, answer.high) for answer in saving.latest(invitation).values()] == [(4, 48)]


def test_the_default_survey_fits_ten_minutes_and_asks_first_what_the_list_needs(make_type, analysed, as_role):
    known = {"rate": 1e-5, "warning_hours": 100, "failure_cost": 5, "planned_cost": 1, "repair_hours": 1}
    events = {f"known{n}": known for n in range(10)} | {f"small{n}": {"rate": [1e-8, 1e-7]} for n in range(30)}
    type = make_type(tree(events | {"large": {"rate": 1e-3, "failure_cost": 900}}), top_cost=100)
    analysed(type)
    engineer, address = as_role("engineer"), f"/types/{type.pk}/surveys/new/"
    form = engineer.get(address).context["form"]
    assert form.length()["minutes"] == 10
    engineer.post(address, {field.name: field.value() or "" for field in form if field.value()})
    questions = list(Survey.objects.get().questions.all())
    assert (questions[0].event.name, questions[0].about) == ("large", "warning_hours")
    assert not any(question.event.name.startswith("known") for question in questions)


@pytest.mark.parametrize(("ratios", "in_order"), [((3, 3, 3), True), ((3, 3, 1 / 3), False), ((1, 1, 3), False)])
def test_answers_in_one_order_get_a_change_that_keeps_it(ratios, in_order):
    pairs = [Comparison(*pair, ratio) for pair, ratio in zip(["ab", "bc", "ac"], ratios, strict=True)]
    assert is_in_order("abc", pairs) == in_order
    if in_order:
        repair = best_repair("abc", pairs, keep_order=True)
        assert (repair.new, repair.strict_ratio) == (("a", "c", 9), approx(0, abs=1e-9))


def test_such_an_expert_is_told_that_only_the_strengths_disagree(make_type):
    type = make_type(tree({name: {} for name in "abc"}))
    (invitation,) = lifecycle.create(type.revision, None, [expert("A", 1)], Scope(gates=["T"])).invitations.all()
    for number in (1, 2, 3):
        page = Client().post(f"{invitation.path}{number}/", {"more": "first", "strength": 3}, follow=True).text
    assert "only the strengths disagree" in page and "“a” matters extremely more than “c”" in page


def test_a_cost_is_asked_and_read_back_in_the_plants_currency(survey):
    PlantSettings(pk=1, currency="kr").save()
    question = survey.questions.get(about="failure_cost")
    assert AmountForm(question, None)["low"].label == "At the least, in kr"
    assert saving.range_in_words(survey, question, 900, 2000) == "Cost of a failure: 900\xa0kr to 2,000\xa0kr."
