from dataclasses import replace

from playwright.sync_api import expect
from pytest import approx

from equipment.trees.formats.json_format import read_json
from surveys.answers import saving
from surveys.answers.questions import STRENGTH, Scope, whole
from surveys.models import Answer
from surveys.running import lifecycle
from tests.analysis.methods.test_ahp import PAPER
from tests.browser import PHONE
from tests.conftest import DEMO_MODELS
from tests.surveys.plant import expert


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")


def test_the_generators_weights_come_from_answers_clicked_on_a_phone(visit, make_type, analysed):
    tree = read_json((DEMO_MODELS / "dc-generator.json").read_text())
    stated = [(tree.label(a), tree.label(b), ratio) for gate in tree.gates.values() for a, b, ratio in gate.comparisons]
    type = make_type(replace(tree, gates={name: replace(gate, comparisons=()) for name, gate in tree.gates.items()}))
    survey = lifecycle.create(type.revision, None, [expert("Mechanic")], Scope(gates=whole(tree).gates))
    page = visit(None, PHONE)
    page.goto(survey.invitations.get().path)
    page.get_by_role("link", name="Start").click()
    for number in range(1, len(stated) + 1):
        page.get_by_text(f"Question {number} of 9").wait_for()
        offered = {text.strip() for text in page.locator("label:has([name=more])").all_inner_texts()}
        more, _, ratio = next(pair for pair in stated if {*pair[:2]} <= offered)
        page.get_by_label(more, exact=True).check()
        page.get_by_label(f"{STRENGTH[ratio]} ({ratio:g})", exact=True).check()
        assert fits(page)
        with page.expect_navigation():
            page.get_by_role("button", name="Save and go on").click()
        if page.url.endswith("/weights/"):
            page.get_by_role("link", name="Go on").click()
    page.get_by_role("heading", name="Thank you").wait_for()
    found = analysed(type).result["ahp"]
    assert found["ranking"] == list(PAPER)
    assert found["weights"] == approx(PAPER, abs=5e-5)


def test_an_interval_is_read_back_as_it_is_typed_in_either_order(visit, designer):
    page = visit(None, PHONE)
    page.goto(f"{designer.path}1/")
    page.get_by_label("Once every").check()
    page.get_by_label("One end").fill("2")
    page.get_by_label("The other end").fill("10")
    expect(page.locator("#reading")).to_contain_text("once every 10 years and once every 2 years", timeout=30_000)
    page.get_by_label("Fairly sure").check()
    assert fits(page)
    page.get_by_label("The other end").press("Enter")
    page.get_by_text("Answer 1 is saved").wait_for()
    assert Answer.objects.get().low == approx(8 / (10 * 8766), rel=1e-4)


def test_making_the_suggested_change_keeps_the_reason(visit, designer):
    for question in designer.survey.questions.filter(kind="pair"):
        saving.save(designer, {question: saving.pair("first", 9, "Seen it\noften")})
    page = visit(None, PHONE)
    page.goto(f"{designer.path}6/weights/")
    with page.expect_navigation():
        page.get_by_role("button", name="Make this change").click()
    assert sorted(designer.answers.values_list("ratio", flat=True)) == [2, 9, 9]  # the least that keeps their order
    assert all(answer.reason.split() == ["Seen", "it", "often"] for answer in designer.answers.all())
