"""What the engineer does with a survey: make it, invite experts, follow it, close it and ask again."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Avg, Count, F, Max, Q, QuerySet
from django.utils import timezone

from equipment.common.errors import InputError
from equipment.models import Asset, EquipmentType, Revision, User
from surveys.answers.questions import Scope, Topic, askable, questions_on, topic_of, whole
from surveys.models import Answer, ConsistencyOverride, Expert, Invitation, Question, Survey
from surveys.models.surveys import new_token


@transaction.atomic
def create(
    revision: Revision,
    user: User | None,
    experts: Iterable[Expert] = (),
    scope: Scope | None = None,
    degrees_together: bool = False,
    first: Sequence[Topic] = (),
    **fields: Any,
) -> Survey:
    """A survey of the whole tree, or of `scope`. `fields` may give title, note, hours_per_day and link_days.

    With `degrees_together`, one answer stands for each of an event's degrees. The topics in `first` are asked
    before the others, in that order, since not every expert finishes.
    """
    possible = askable(revision.tree)
    for asked, allowed in zip(scope or (), possible, strict=False):
        if strangers := sorted(set(asked) - set(allowed)):
            raise InputError(f"{revision} has nothing of that kind to ask about {strangers[0]}.")
    if not (questions := list(questions_on(revision, scope or whole(revision.tree), degrees_together))):
        raise InputError("Choose at least one event or gate to ask about.")
    survey = Survey(
        type=revision.type,
        revision=revision,
        mission_hours=revision.mission_hours,
        created_by=user,
        **defaults(revision.type) | fields,
    )
    survey.full_clean()
    survey.save()
    places = {topic: place for place, topic in enumerate(first)}
    questions.sort(key=lambda question: places.get(topic_of(question, survey.names), len(places)))
    for number, question in enumerate(questions, 1):
        question.survey, question.number = survey, number
    Question.objects.bulk_create(questions)
    invite(survey, experts)
    return survey


def defaults(type: EquipmentType) -> dict[str, Any]:
    usual = Asset.objects.filter(type=type, hours_per_day__gt=0).aggregate(mean=Avg("hours_per_day"))["mean"]
    return {"title": f"{type.name[:170]}: what fails?", "hours_per_day": max(round(usual or 24, 2), 0.01)}


@transaction.atomic
def invite(survey: Survey, experts: Iterable[Expert]) -> list[Invitation]:
    """Give each expert a link. One who has a link keeps it."""
    fresh = {"expires_at": _expiry(survey)}
    return [Invitation.objects.get_or_create(fresh, survey=survey, expert=expert)[0] for expert in experts]


def revoke(invitation: Invitation) -> None:
    """End the link. The answers given through it still count."""
    invitation.revoked = True
    invitation.save(update_fields=["revoked"])


def renew(invitation: Invitation) -> None:
    """Start the link's days afresh. A revoked link stays dead, and a new one takes its place."""
    changed = ["expires_at"]
    if invitation.revoked:
        invitation.token, invitation.revoked, invitation.sent_at = new_token(), False, None
        changed += ["token", "revoked", "sent_at"]
    invitation.expires_at = _expiry(invitation.survey)
    invitation.save(update_fields=changed)


@transaction.atomic
def set_counted(invitation: Invitation, counted: bool) -> None:
    invitation.counted = counted
    invitation.save(update_fields=["counted"])
    EquipmentType.mark_changed(invitation.survey.type_id)


def close(survey: Survey) -> None:
    survey.closed_at = survey.closed_at or timezone.now()
    survey.save(update_fields=["closed_at"])


def reopen(survey: Survey) -> None:
    survey.closed_at = None
    survey.save(update_fields=["closed_at"])


@transaction.atomic
def next_round(survey: Survey) -> None:
    """Ask the same questions again through the same links, now showing the others' answers. Earlier rounds are kept."""
    survey.refresh_from_db(from_queryset=Survey.objects.select_for_update())
    if not Answer.objects.filter(invitation__survey=survey, round=survey.round).exists():
        raise InputError(f"Nobody has answered in round {survey.round} yet, so there is nothing to show in another.")
    survey.round, survey.closed_at = survey.round + 1, None
    survey.save(update_fields=["round", "closed_at"])
    for invitation in survey.invitations.filter(revoked=False):
        renew(invitation)
    survey.invitations.update(sent_at=None)


def override_consistency(type: EquipmentType, expert: Expert, gate_id: str, reason: str) -> None:
    """Use an expert's comparisons under a gate even where they fail the consistency check."""
    if not reason.strip():
        raise InputError("Say why these comparisons should count although they are inconsistent.")
    ConsistencyOverride.objects.update_or_create({"reason": reason.strip()}, type=type, expert=expert, gate=gate_id)


def withdraw_override(type: EquipmentType, expert: Expert, gate_id: str) -> None:
    for override in ConsistencyOverride.objects.filter(type=type, expert=expert, gate=gate_id):
        override.delete()


def with_progress(invitations: QuerySet[Invitation]) -> QuerySet[Any]:
    """Adds `answered`, `for_them` (entered or imported) and `last_at`, all of the present round."""
    now = Q(answers__round=F("survey__round"))
    return invitations.annotate(
        answered=Count("answers", filter=now),
        for_them=Count("answers", filter=now & ~Q(answers__route=Answer.Route.LINK)),
        last_at=Max("answers__saved_at", filter=now),
    ).order_by("pk")


def progress(surveys: Iterable[Survey]) -> dict[int, tuple[int, int]]:
    """For each survey, the experts who have finished this round, and those of whom that is expected."""
    pks = [survey.pk for survey in surveys]
    lengths = dict(Question.objects.filter(survey__in=pks).values_list("survey").annotate(Count("pk")).order_by())
    counts = dict.fromkeys(pks, (0, 0))
    for each in with_progress(Invitation.objects.filter(survey__in=pks)):
        finished, expected = counts[each.survey_id]
        done = each.answered == lengths[each.survey_id]
        counts[each.survey_id] = (finished + done, expected + (done or not each.revoked))
    return counts


def _expiry(survey: Survey) -> datetime:
    return timezone.now() + timedelta(days=survey.link_days)
