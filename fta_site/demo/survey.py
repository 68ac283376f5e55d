"""The demo's survey: open, with three made-up experts who have answered and one link that is left to try."""

from django.db import transaction

from equipment.models import EquipmentType, User
from surveys.answers import saving
from surveys.answers.questions import Scope, whole
from surveys.models import Expert, ExpertClass, Invitation, Survey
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
