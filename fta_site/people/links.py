"""The one-time links with which people choose their own passwords."""

import logging
from collections.abc import Iterable
from datetime import datetime, timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused
from typing import NamedTuple

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from equipment.models import User

logger = logging.getLogger(__name__)

DAYS = 7


class LongLivedTokens(PasswordResetTokenGenerator):
    """Tokens for the page that resets passwords, dated ahead so that they outlast a weekend."""

    def _now(self) -> datetime:
        return datetime.now() + timedelta(days=DAYS) - timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)


class Link(NamedTuple):
    user: User
    address: str
    delivery: str = ""  # what became of its e-mail, if one was wanted


def new_link(user: User, site: str) -> Link:
    """Setting a password or signing in spends it. For someone who has no password yet, so does a newer link."""
    if not user.has_usable_password():
        user.set_unusable_password()
        user.save(update_fields=["password"])
    key = urlsafe_base64_encode(str(user.pk).encode())
    path = reverse("password_reset_confirm", args=[key, LongLivedTokens().make_token(user)])
    return Link(user, (settings.PUBLIC_URL or site).rstrip("/") + path)


def send(links: Iterable[Link], sender: User) -> list[Link]:
    """Call it outside any transaction."""
    sent, outage = [], ""
    for link in links:
        try:
            delivery = outage or _mail(link, sender)
        except (SMTPRecipientsRefused, SMTPDataError, ValueError):
            delivery = "Not sent: the mail server refused the message."
        except OSError as error:  # each further try would wait as long again
            logger.warning("The mail server failed: %s", error)
            delivery = outage = "Not sent: the mail server could not be reached, or turned this site away."
        sent.append(link._replace(delivery=delivery))
    return sent


def _mail(link: Link, sender: User) -> str:
    if not link.user.email:
        return "Not sent: there is no e-mail address."
    body = render_to_string("fta_site/people/link.txt", {"link": link, "sender": sender, "days": DAYS})
    send_mail("Choose your password for Weaklink", body, None, [link.user.email])
    return f"Sent to {link.user.email}."
