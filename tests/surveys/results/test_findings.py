from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone
from pytest import approx

from equipment.common.errors import InputError
from equipment.models import Record
from equipment.trees import Comparison, Event, check
from equipment.trees.rules import rows_of, with_rows
from equipment.types import dependent_rows
from equipment.types.revisions import publish
from surveys.answers import saving
from surveys.answers.questions import Scope
from surveys.judgment.hierarchy import weigh_tree
from surveys.models import ExpertClass
from surveys.results.findings import findings, survey_findings
from surveys.running import lifecycle
from tests.surveys.plant import CIRCULAR, MOTOR_FIRST, PUMP, SEAL_FIRST, compare, estimate, expert, gearbox, questions


def triangle(type, name="seal", degree=1.0):
    pooled = findings(type.revision).opinions[name][degree].pooled
    return pooled.low, pooled.mode, pooled.high


def weights(type):
    return weigh_tree(findings(type.revision).tree).local["T"]


def revise(type, events=None, **top):
    tree = type.revision.tree
    publish(type, replace(tree, gates={"T": replace(tree.gates["T"], **top)}, events=events or tree.events), None)


def test_the_worked_example_feeds_a_run_which_keeps_its_answers_and_weights(pump, designer, mechanic, analysed):
    estimate(designer, "seal", 0.01, 0.03, 0.8)
    estimate(mechanic, "seal", 0.02, 0.06, 0.5)
    run = analysed(pump)
    used = run.tree.events["seal"].probability
    assert (used.low, used.mode, used.high) == approx((0.0176, 0.028, 0.0384))
    estimate(mechanic, "seal", 0.5, 0.6)
    kept = type(run).objects.get(pk=run.pk)
    assert kept.is_out_of_date
    given = kept.snapshot.survey["intervals"][0]["answers"]
    assert [(each["weight"], each["high"]) for each in given] == [(0.6, 0.03), (0.4, 0.06)]


def test_weights_are_shared_among_those_who_answered_the_question(pump, designer, mechanic):
    estimate(designer, "seal", 0.5, 0.6)
    saving.save(designer, {questions(designer, "interval", "seal")[0]: saving.unknown()})
    estimate(mechanic, "seal", 0.02, 0.06, 0.5)
    assert triangle(pump) == approx((0.02, 0.04, 0.06))


def test_an_experts_latest_answer_counts_once_across_surveys_and_rounds(pump, survey, designer, mechanic):
    estimate(designer, "seal", 0.1, 0.1)
    estimate(mechanic, "seal", 0.2, 0.2)
    lifecycle.next_round(survey)
    estimate(designer, "seal", 0.3, 0.3)
    later = lifecycle.create(pump.revision, None, [mechanic.expert])
    estimate(later.invitations.get(), "seal", 0.4, 0.4)
    assert triangle(pump)[1] == approx(0.6 * 0.3 + 0.4 * 0.4)
    by_round = [survey_findings(survey, round).opinions["seal"][1].pooled.mode for round in (1, 2)]
    assert by_round == approx([0.14, 0.26])


def test_answers_follow_a_renamed_event_and_are_converted_to_a_new_mission(pump, designer):
    estimate(designer, "seal", 0.1, 0.1)
    compare(designer, SEAL_FIRST)
    tree = pump.revision.tree
    events = {"gland": replace(tree.events["seal"], label="Gland")} | {n: tree.events[n] for n in ("bearing", "motor")}
    gates = {"Top": replace(tree.gates["T"], inputs=("motor", "bearing", "gland"))}
    publish(pump, replace(tree, top="Top", gates=gates, events=events, mission_time=16), None)
    assert triangle(pump, "gland") == approx((0.19,) * 3)
    assert weigh_tree(findings(pump.revision).tree).weights["gland"] == approx(4 / 7)


def test_a_merged_events_answers_move_but_do_not_displace_the_targets_own(pump, designer, mechanic):
    estimate(designer, "bearing", 0.1, 0.1)
    estimate(designer, "seal", 0.9, 0.9)
    estimate(mechanic, "seal", 0.2, 0.2)
    before = pump.revision.tree.events
    revise(pump, {name: before[name] for name in ("bearing", "motor")}, inputs=("bearing", "motor"))
    dependent_rows.move(pump, {before["seal"].id: before["bearing"].id}, None)
    assert triangle(pump, "bearing")[1] == approx(0.14)


def test_comparisons_survive_a_removed_input_and_lapse_when_one_is_added(pump, designer):
    compare(designer, SEAL_FIRST)
    events = pump.revision.tree.events
    revise(pump, {name: events[name] for name in ("seal", "motor")}, inputs=("seal", "motor"))
    assert weights(pump) == approx({"seal": 0.8, "motor": 0.2})
    events = {**pump.revision.tree.events, "pipe": Event()}
    revise(pump, events, inputs=tuple(events))
    found = findings(pump.revision)
    assert found.tree.gates["T"].comparisons == ()
    assert "do not cover all its inputs" in found.warnings[0]


def test_an_inconsistent_matrix_is_left_out_until_the_engineer_admits_it(pump, designer, mechanic):
    compare(designer, CIRCULAR)
    compare(mechanic, SEAL_FIRST)
    assert weights(pump)["seal"] == approx(4 / 7)
    assert "Designer under No flow are left out" in findings(pump.revision).warnings[0]
    gate = pump.revision.tree.gates["T"].id
    with pytest.raises(InputError, match="Say why"):
        lifecycle.override_consistency(pump, designer.expert, gate, " ")
    lifecycle.override_consistency(pump, designer.expert, gate, "They do go round")
    assert weights(pump)["seal"] == approx(4**0.4 / (4**0.4 + 2**0.4 + 1))
    assert "an engineer said so: They do go round" in findings(pump.revision).warnings[0]


def test_experts_replace_the_trees_comparisons_which_stand_until_then(pump, designer):
    revise(pump, comparisons=tuple(Comparison(*pair, ratio) for pair, ratio in MOTOR_FIRST.items()))
    compare(designer, {("seal", "bearing"): 2})
    assert weights(pump)["seal"] == approx(1 / 7)
    compare(designer, SEAL_FIRST)
    assert weights(pump)["seal"] == approx(4 / 7)


def test_stated_comparisons_that_leave_an_input_out_do_not_fail_a_run(pump, analysed):
    revise(pump, comparisons=(Comparison("seal", "motor", 2),))
    result = analysed(pump).result
    assert "ahp" in result["skipped"]
    assert any("do not join all its inputs" in warning for warning in result["warnings"])


def test_comparisons_alone_give_the_manager_a_list(pump, designer, analysed, as_role):
    compare(designer, MOTOR_FIRST)
    run = analysed(pump)
    assert run.result["inspection"]["ranked_by"] == "ahp"
    assert list(run.items.filter(tag="A").order_by("rank").values_list("name", flat=True)) == [*reversed(PUMP.events)]
    assert "Motor trips" in as_role("manager").get(f"/runs/{run.pk}/ahp/").text


@pytest.mark.parametrize(("low", "high"), [(0, 0), (0, 1), (1, 1), (1e-320, 1e-300)])
def test_no_answer_however_extreme_fails_a_run_or_its_pages(pump, designer, analysed, as_role, low, high):
    asset, event = pump.assets.first(), pump.events.get(name="seal")
    for days in (10, 200):
        Record.objects.create(asset=asset, event=event, at=timezone.now() - timedelta(days))
    for name in ("seal", "motor"):
        estimate(designer, name, low, high, confidence=1)
    run = analysed(pump)
    assert 0 < run.result["top"]["probability"][1] <= 1
    assert "Seal leaks" in as_role("manager").get(f"/runs/{run.pk}/experts/").text


def test_intervals_that_do_not_overlap_are_flagged(pump, designer, mechanic):
    estimate(designer, "seal", 0.01, 0.02)
    estimate(mechanic, "seal", 0.1, 0.2)
    assert "disagree on Seal leaks" in findings(pump.revision).warnings[0]


def test_whatever_changes_the_findings_puts_runs_out_of_date(pump, designer):
    compare(designer, CIRCULAR)
    gate = pump.revision.tree.gates["T"].id
    for change in (
        designer.expert.save,
        ExpertClass.objects.first().save,
        ExpertClass.objects.filter(aspect="service").first().delete,
        lambda: lifecycle.override_consistency(pump, designer.expert, gate, "So"),
        lambda: lifecycle.withdraw_override(pump, designer.expert, gate),
        lambda: lifecycle.set_counted(designer, False),
    ):
        pump.refresh_from_db()
        before = pump.state
        change()
        pump.refresh_from_db()
        assert pump.state != before
    assert findings(pump.revision).record == {}


def test_the_queries_do_not_grow_with_the_answers(pump, designer, mechanic, django_assert_max_num_queries):
    for invitation in (designer, mechanic):
        compare(invitation, SEAL_FIRST)
        for name in PUMP.events:
            estimate(invitation, name, 0.1, 0.2)
    revision = pump.revision
    with django_assert_max_num_queries(8):
        assert len(findings(revision).opinions) == 3


def test_degrees_are_asked_one_by_one_or_with_one_answer_for_both(make_type, analysed):
    type, fitter = make_type(gearbox()), expert("Fitter")
    apart = lifecycle.create(type.revision, None, [fitter], Scope(events=["oil"])).invitations.get()
    together = lifecycle.create(type.revision, None, [fitter], Scope(events=["clutch"]), True).invitations.get()
    assert (apart.survey.questions.count(), together.survey.questions.count()) == (2, 1)
    estimate(apart, "oil", 0.3, 0.3)
    estimate(apart, "oil", 0.1, 0.1, place=1)
    estimate(together, "clutch", 0.2, 0.2)
    opinions = analysed(type).snapshot.opinions
    modes = {(name, degree): each.pooled.central for name in opinions for degree, each in opinions[name].items()}
    assert modes == {("oil", 0.5): 0.3, ("oil", 1): 0.1, ("clutch", 0.5): 0.2, ("clutch", 1): 0.2}
    for impossible in ((apart, "oil", 0.95, 0.95), (together, "clutch", 0.6, 0.7)):
        with pytest.raises(InputError, match="only one degree at a time"):
            estimate(*impossible)
    assert triangle(type, "oil", 0.5)[1] == 0.3


def test_degrees_from_different_experts_are_scaled_to_fit_within_one(make_type):
    type = make_type(gearbox())
    one, other = lifecycle.create(type.revision, None, [expert("One"), expert("Other")]).invitations.all()
    estimate(one, "oil", 0.9, 0.9)
    estimate(other, "oil", 0.6, 0.6, place=1)
    assert [triangle(type, "oil", degree)[1] for degree in (0.5, 1)] == approx([0.6, 0.4])
    assert "scaled down" in findings(type.revision).warnings[0]


def test_single_fault_rows_are_pooled_and_the_rest_follow_unless_overruled(make_type):
    tree = gearbox()
    type = make_type(with_rows(tree, "T", {**rows_of(tree.gates["T"]), (1, 1): (0, 0.1, 0.9)}))
    survey = lifecycle.create(type.revision, None, [expert("One", 3), expert("Other", 1)], Scope(rule_gates=["T"]))
    oil_partly, _, clutch_partly, _ = survey.questions.all()
    one, other = survey.invitations.all()
    saving.save(one, {each: saving.row(each, [40, 60, None]) for each in (oil_partly, clutch_partly)})
    saving.save(other, {oil_partly: saving.row(oil_partly, [0, 60, 40])})
    rows = rows_of(check(findings(type.revision).tree).gates["T"])
    assert rows[0.5, 0] == approx((0.3, 0.6, 0.1))
    assert rows[0.5, 0.5] == approx((0.3 * 0.4, 0.9 - 0.12, 0.1))
    assert rows[1, 1] == (0, 0.1, 0.9)
    with pytest.raises(InputError, match="add up to 90"):
        saving.row(oil_partly, [50, 40, 0])
