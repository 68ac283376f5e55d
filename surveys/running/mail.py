"""Sending experts their links."""

from collections.abc import Iterable
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.db import transaction
from django.dispatch import receiver
from django.template.loader import render_to_string
from django.utils import timezone

from equipment.models.notifications import Message
from equipment.notifications import outbox
from surveys.answers.questions import minutes
from surveys.models import Invitation

ABOUT = "invitation:"


class Delivery(NamedTuple):
    sent: list[Invitation]
    unsent: list[tuple[Invitation, str]]  # and why


def link(invitation: Invitation, site: str) -> str:
    """`site` is the address by which the engineer reached the site. The public one wins where it is set."""
    return (settings.PUBLIC_URL or site).rstrip("/") + invitation.path


def is_local(site: str) -> bool:
    """Whether the links lead to whichever machine opens them, and so fail on an expert's phone."""
    return urlsplit(settings.PUBLIC_URL or site).hostname in ("localhost", "127.0.0.1", "::1")


@transaction.atomic
def send(invitations: Iterable[Invitation], site: str) -> Delivery:
    """Put each one's link in the outbox: as a reminder, if it has gone out in this round."""
    delivery = Delivery([], [])
    for invitation in invitations:
        why = _hindrance(invitation)
        if why:
            delivery.unsent.append((invitation, why))
            continue
        earlier = Message.objects.filter(about=_about(invitation))
        if outbox.drop(earlier) and not earlier.filter(status=Message.Status.SENT).exists():
            invitation.sent_at = None  # so there is nothing to remind them of
        outbox.post([_message(invitation, site)])
        invitation.sent_at = timezone.now()
        Invitation.objects.filter(pk=invitation.pk).update(sent_at=invitation.sent_at)
        delivery.sent.append(invitation)
    return delivery


def troubles(invitations: Iterable[Invitation]) -> list[tuple[Invitation, Message]]:
    """Those whose e-mail has not arrived, with the message that says why."""
    by_key = {_about(invitation): invitation for invitation in invitations}
    return [(by_key[message.about], message) for message in outbox.troubled().filter(about__in=list(by_key))]


@receiver(outbox.given_up)
def note_unsent(message: Message, **signal: Any) -> None:
    if message.about.startswith(ABOUT):
        Invitation.objects.filter(pk=message.about.removeprefix(ABOUT)).update(sent_at=None)


def _about(invitation: Invitation) -> str:
    return f"{ABOUT}{invitation.pk}"


def _hindrance(invitation: Invitation) -> str:
    if not settings.EMAIL_ENABLED:
        return "this site has no mail server"
    if invitation.state != "open":
        return "the survey is closed" if invitation.state == "closed" else f"the link is {invitation.state}"
    return "" if invitation.expert.email else "there is no e-mail address"


def _message(invitation: Invitation, site: str) -> Message:
    survey = invitation.survey
    answered = invitation.answers.filter(round=survey.round).values("question")
    left = survey.questions.exclude(pk__in=answered).values_list("kind", flat=True)
    opening = (
        "Reminder" if invitation.sent_at else "Your experience is wanted" if survey.round == 1 else "Another round"
    )
    context = {"invitation": invitation, "survey": survey, "link": link(invitation, site), "minutes": minutes(left)}
    sender = survey.created_by
    body = render_to_string("surveys/running/invitation.txt", context)
    more = {"about": _about(invitation), "reply_to": sender.email if sender else ""}
    return outbox.mail(invitation.expert.email, f"{opening}: {survey.title}", body, **more)
