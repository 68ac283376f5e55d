"""Who is told, and in what envelope. What is said belongs to the feature that says it."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.template.loader import render_to_string
from django.utils import timezone

from equipment.models import User
from equipment.models.notifications import MailChoices, Message, Webhook
from equipment.notifications import outbox

LISTED = 25  # of the things in one e-mail


def choices_of(user: User) -> MailChoices:
    return MailChoices.objects.filter(user=user).first() or MailChoices(user=user)


def subscribers(choice: str) -> list[MailChoices]:
    """Of the active accounts that have turned on this field of `MailChoices`."""
    return list(MailChoices.objects.filter(user__is_active=True, **{choice: True}).select_related("user"))


def write_to(choices: MailChoices, subject: str, template: str, **context: Any) -> None:
    if settings.EMAIL_ENABLED and choices.user.is_active and choices.recipient:
        body = render_to_string(template, {"reader": choices.user, "site": settings.PUBLIC_URL, **context})
        outbox.post([outbox.mail(choices.recipient, subject, body.strip() + "\n")])


def call_webhook(type: str, subjects: Iterable[Mapping[str, Any]]) -> None:
    """One call for each of `subjects`, which is not read unless a webhook is set."""
    if Webhook.active():
        envelopes = ({"type": type, "timestamp": timezone.now(), "data": data} for data in subjects)
        bodies = (json.dumps(envelope, cls=DjangoJSONEncoder) for envelope in envelopes)
        outbox.post(Message(channel=Message.Channel.WEBHOOK, subject=type, body=body) for body in bodies)


def link(thing: Any) -> str | None:
    """A thing's page, where the site knows its own address."""
    return settings.PUBLIC_URL + thing.get_absolute_url() if settings.PUBLIC_URL else None
