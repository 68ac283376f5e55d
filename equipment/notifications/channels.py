"""Handing one message to the mail server or to the webhook's receiver."""

import base64
import hmac
import time
from collections.abc import Callable
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from smtplib import SMTPDataError, SMTPRecipientsRefused
from urllib.parse import quote, urlsplit

from django.conf import settings
from django.core.mail import EmailMessage

from equipment.models.notifications import Message, Webhook

WEBHOOK_SECONDS = 15


class UndeliveredError(Exception):
    """This message did not arrive, but it may at a later attempt."""


class RefusedError(UndeliveredError):
    """It never will."""


class OutageError(UndeliveredError):
    """No other message of its channel would arrive now either."""


def senders() -> dict[str, Callable[[Message], None]]:
    """By channel. A worker with no mail server leaves the mail to one that has."""
    mail = {Message.Channel.MAIL.value: send_mail} if settings.EMAIL_ENABLED else {}
    return {**mail, Message.Channel.WEBHOOK.value: call_webhook}


def send_mail(message: Message) -> None:
    domain = settings.DEFAULT_FROM_EMAIL.rpartition("@")[2].strip("> ")
    headers = {"Message-ID": f"<{message.uid}@{domain}>", "Auto-Submitted": "auto-generated"}
    reply_to = [message.reply_to] if message.reply_to else None
    try:
        EmailMessage(message.subject, message.body, to=[message.recipient], reply_to=reply_to, headers=headers).send()
    except SMTPRecipientsRefused as error:
        raise _refusal(*next(iter(error.recipients.values()))) from None
    except SMTPDataError as error:
        raise _refusal(error.smtp_code, error.smtp_error) from None
    except ValueError:
        raise RefusedError("The address is not one that mail can be sent to.") from None
    except OSError as error:
        raise OutageError(f"The mail server could not be reached, or turned this site away: {error}") from None


def _refusal(code: int, words: bytes | str) -> UndeliveredError:
    """SMTP's codes from 500 are final, and those below ask for another try."""
    said = words.decode(errors="replace") if isinstance(words, bytes) else words
    kind = RefusedError if code >= 500 else UndeliveredError
    return kind(f"The mail server refused it: {code} {said}")


def signature(secret: str, id: str, timestamp: int, body: bytes) -> str:
    """As Standard Webhooks defines it: HMAC-SHA256 of "id.timestamp.body", under the secret's decoded bytes."""
    key = base64.b64decode(secret.removeprefix("whsec_"))
    digest = hmac.digest(key, f"{id}.{timestamp}.".encode() + body, "sha256")
    return "v1," + base64.b64encode(digest).decode()


def call_webhook(message: Message) -> None:
    """Follows no redirect and reads no body, so it reaches only the address that the administrator gave."""
    webhook = Webhook.active()
    if webhook is None:
        raise RefusedError("The webhook was turned off.")
    body, id, now = message.body.encode(), str(message.uid), int(time.time())
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Weaklink",
        "webhook-id": id,
        "webhook-timestamp": str(now),
        "webhook-signature": signature(webhook.secret, id, now, body),
    }
    url = urlsplit(webhook.url)
    target = (url.path or "/") + (f"?{url.query}" if url.query else "")
    connect = HTTPSConnection if url.scheme == "https" else HTTPConnection
    try:
        with closing(connect(url.netloc, timeout=WEBHOOK_SECONDS)) as connection:
            connection.request("POST", quote(target, safe="%/?&=:@!$'()*+,;"), body, headers)
            answer = connection.getresponse()
    except (OSError, HTTPException, UnicodeError) as error:
        raise OutageError(f"The receiver could not be reached: {error}") from None
    if not 200 <= answer.status < 300:
        raise UndeliveredError(f"The receiver answered {answer.status} {answer.reason}.")
