"""Sending experts their links."""

import logging
from collections.abc import Iterable
from smtplib import SMTPDataError, SMTPRecipientsRefused
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.template.loader import render_to_string
from django.utils import timezone

from surveys.answers.questions import minutes
from surveys.models import Invitation

log = logging.getLogger(__name__)


class Delivery(NamedTuple):
    sent: list[Invitation]
    unsent: list[tuple[Invitation, str]]  # and why


def link(invitation: Invitation, site: str) -> str:
    """`site` is the address by which the engineer reached the site. The public one wins where it is set."""
    return (settings.PUBLIC_URL or site).rstrip("/") + invitation.path


def is_local(site: str) -> bool:
    """Whether the links lead to whichever machine opens them, and so fail on an expert's phone."""
    return urlsplit(settings.PUBLIC_URL or site).hostname in ("localhost", "127.0.0.1", "::1")


def send(invitations: Iterable[Invitation], site: str) -> Delivery:
    """Mail each their link: as a reminder, if it has gone out in this round. Call it outside any transaction."""
    delivery, outage = Delivery([], []), ""
    for invitation in invitations:
        if why := _hindrance(invitation) or outage:
            delivery.unsent.append((invitation, why))
            continue
        try:
            get_connection().send_messages([_message(invitation, site)])
        except (SMTPRecipientsRefused, SMTPDataError, ValueError):
            delivery.unsent.append((invitation, f"the mail server refused the message to {invitation.expert.email}"))
        except OSError as error:  # each further try would wait as long again
            log.warning("The mail server failed: %s", error)
            outage = "the mail server could not be reached, or turned this site away"
            delivery.unsent.append((invitation, outage))
        else:
            invitation.sent_at = timezone.now()
            Invitation.objects.filter(pk=invitation.pk).update(sent_at=invitation.sent_at)
            delivery.sent.append(invitation)
    return delivery


def _hindrance(invitation: Invitation) -> str:
    if not settings.EMAIL_ENABLED:
        return "this site has no mail server"
    if invitation.state != "open":
        return "the survey is closed" if invitation.state == "closed" else f"the link is {invitation.state}"
    return "" if invitation.expert.email else "there is no e-mail address"


def _message(invitation: Invitation, site: str) -> EmailMessage:
    survey = invitation.survey
    answered = invitation.answers.filter(round=survey.round).values("question")
    left = survey.questions.exclude(pk__in=answered).values_list("kind", flat=True)
    opening = (
        "Reminder" if invitation.sent_at else "Your experience is wanted" if survey.round == 1 else "Another round"
    )
    context = {"invitation": invitation, "survey": survey, "link": link(invitation, site), "minutes": minutes(left)}
    sender = survey.created_by
    return EmailMessage(
        subject=" ".join(f"{opening}: {survey.title}".split()),
        body=render_to_string("surveys/running/invitation.txt", context),
        to=[invitation.expert.email],
        reply_to=[sender.email] if sender and sender.email else None,
    )
