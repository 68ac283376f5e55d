"""The demo's surveys: open, each with three made-up experts who have answered and one link that is left to try."""

from random import Random

from django.db import transaction

from equipment.models import EquipmentType, User
from surveys.answers import saving
from surveys.answers.questions import Scope, askable, whole
from surveys.models import Expert, ExpertClass, Invitation, Question, Survey
from surveys.running import lifecycle

NOTE = "A survey for the demo. Its experts and their answers are made up."
# Role: years of service, and the places of its position and education in the table of classes, from the top.
PANEL = {"Design engineer": (22, 0, 1), "Maintenance manager": (12, 1, 2), "Senior mechanic": (31, 2, 3)}
NEWCOMER = {"Shift mechanic": (6, 3, 3)}
# The cause that matters more, the other, and by how much. These two score alike and depart from the tree's own
# comparisons by equal factors, so the pool still gives the published weights.
DEPARTURES = {
    "Maintenance manager": {("C2", "C1"): 4, ("D2", "D1"): 8},
    "Senior mechanic": {("C2", "C1"): 9, ("D2", "D1"): 2},
}


@transaction.atomic
def load(type: EquipmentType, engineer: User) -> Survey:
    """It asks for comparisons alone, so that the generator stays the example of a list with no probabilities."""
    if loaded := Survey.objects.filter(type=type, note=NOTE).first():
        return loaded
    revision = type.revisions.get(number=1)
    experts = {role: _expert(role, *facts) for role, facts in (PANEL | NEWCOMER).items()}
    survey = lifecycle.create(
        revision,
        engineer,
        scope=Scope(gates=whole(revision.tree).gates),
        title="Why does the generator give no voltage?",
        note=NOTE,
        link_days=366,
    )
    for role, invitation in zip(experts, lifecycle.invite(survey, experts.values()), strict=True):
        if role in PANEL:
            _answer(invitation, DEPARTURES.get(role, {}))
    return survey


@transaction.atomic
def load_intervals(type: EquipmentType, engineer: User) -> Survey:
    """Chances and warning times, with confidence, on the first faults of a tree that states a chance for each."""
    if loaded := Survey.objects.filter(type=type, note=NOTE).first():
        return loaded
    revision = type.revisions.get(number=1)
    faults = [name for name in askable(revision.tree).warning_times if revision.tree.events[name].probability][:4]
    experts = {role: _expert(role, *facts) for role, facts in (PANEL | NEWCOMER).items()}
    scope, title = Scope(events=faults, warning_times=faults), "How often do these fail, and can you tell before?"
    survey = lifecycle.create(revision, engineer, scope=scope, title=title, note=NOTE, link_days=366)
    for role, invitation in zip(experts, lifecycle.invite(survey, experts.values()), strict=True):
        if role in PANEL:
            random = Random(role)
            saving.save(invitation, {question: _guess(question, random) for question in survey.questions.all()})
    return survey


def _guess(question: Question, random: Random) -> saving.Reply:
    confidence, survey = random.choice([0.3, 0.5, 0.8]), question.survey
    chance = survey.revision.tree.events[survey.names[question.node]].probability
    if question.kind == Question.Kind.AMOUNT or chance is None:
        return saving.amount(question, f"{random.randint(1, 3)} weeks", f"{random.randint(4, 9)} weeks", confidence)
    ends = (f"1 in {round(1 / chance.central * random.uniform(*span))}" for span in ((1.3, 2.5), (0.5, 0.8)))
    return saving.interval(question, next(ends), next(ends), "odds", confidence)


def _expert(role: str, years: int, position: int, education: int) -> Expert:
    def class_at(aspect: str, place: int) -> ExpertClass:
        return list(ExpertClass.objects.filter(aspect=aspect)[: place + 1])[-1]

    ExpertClass.start_table()
    facts = {"years": years, "position": class_at("position", position), "education": class_at("education", education)}
    return Expert.objects.get_or_create(facts, name=f"{role} (made up)")[0]


def _answer(invitation: Invitation, departures: dict[tuple[str, str], int]) -> None:
    survey = invitation.survey
    gates = survey.revision.tree.gates.values()
    ratios = {(first, second): ratio for gate in gates for first, second, ratio in gate.comparisons} | departures
    replies = {}
    for question in survey.questions.all():
        first, second = survey.names[question.first], survey.names[question.second]
        more, pair = ("first", (first, second)) if (first, second) in ratios else ("second", (second, first))
        replies[question] = saving.pair(more, ratios[pair])
    saving.save(invitation, replies)
