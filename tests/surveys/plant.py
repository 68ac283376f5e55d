"""A small pump, and ways to ask and answer about it."""

from dataclasses import replace

from equipment.trees import Event, Gate, GateType, Quantity, Tree
from equipment.trees.rules import with_single_faults
from surveys.answers import saving
from surveys.models import Expert, ExpertClass

PUMP = Tree(
    "T",
    {"T": Gate(GateType.OR, ("seal", "bearing", "motor"), "No flow")},
    {"seal": Event("Seal leaks"), "bearing": Event("Bearing seizes"), "motor": Event("Motor trips")},
    name="Pump",
    mission_time=8,
    mission_name="shift",
)
CIRCULAR = {("seal", "bearing"): 9, ("bearing", "motor"): 9, ("motor", "seal"): 9}
SEAL_FIRST = {("seal", "bearing"): 2, ("bearing", "motor"): 2, ("seal", "motor"): 4}
MOTOR_FIRST = {("bearing", "seal"): 2, ("motor", "bearing"): 2, ("motor", "seal"): 4}


def gearbox():
    graded = {0.5: Quantity.point(0.01), 1.0: Quantity.point(0.02)}
    events = {"oil": Event("Oil supply", degrees=graded), "clutch": Event("Clutch", degrees=graded)}
    tree = replace(PUMP, name="Gearbox", gates={"T": Gate(GateType.TS, ("oil", "clutch"), "Drive")}, events=events)
    return with_single_faults(tree, "T", {})


def expert(name, score=None, **fields):
    ExpertClass.start_table()
    usual = {aspect: ExpertClass.objects.filter(aspect=aspect).first() for aspect in ("position", "education")}
    override = {"score_override": score, "override_reason": "For the test"} if score else {}
    return Expert.objects.create(name=name, **{"years": 10, **usual, **override, **fields})


def questions(invitation, kind, name):
    survey = invitation.survey
    return [each for each in survey.questions.filter(kind=kind) if survey.names[each.node] == name]


def estimate(invitation, name, low, high, confidence=0.5, place=0, reason=""):
    question = questions(invitation, "interval", name)[place]
    reply = saving.interval(question, str(low), str(high), "probability", confidence, reason)
    saving.save(invitation, {question: reply})


def compare(invitation, ratios, gate="T"):
    for question in questions(invitation, "pair", gate):
        first, second = invitation.survey.names[question.first], invitation.survey.names[question.second]
        for more, pair in (("first", (first, second)), ("second", (second, first))):
            if pair in ratios:
                saving.save(invitation, {question: saving.pair(more, ratios[pair])})
