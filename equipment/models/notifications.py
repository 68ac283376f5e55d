"""The outbox, and who wants to be told what."""

import base64
import secrets
import uuid

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from simple_history.models import HistoricalRecords

__all__ = ["MailChoices", "Message", "Webhook"]


class Message(models.Model):
    """An e-mail or a call of the webhook. It is stored with the change that it tells of, and a worker sends it."""

    class Channel(models.TextChoices):
        MAIL = "mail", "E-mail"
        WEBHOOK = "webhook", "Webhook"

    class Status(models.TextChoices):
        WAITING = "waiting"
        SENT = "sent"
        FAILED = "failed"
        DROPPED = "dropped"

    uid = models.UUIDField(default=uuid.uuid4, editable=False)  # the same at each attempt, so a repeat can be told
    channel = models.CharField(max_length=10, choices=Channel)
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    next_try_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)
    about = models.CharField(max_length=100, blank=True, db_index=True)  # lets its sender find it again
    recipient = models.CharField(max_length=254, blank=True)
    reply_to = models.CharField(max_length=254, blank=True)
    subject = models.CharField(max_length=300)
    error = models.TextField(blank=True)
    body = models.TextField()

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["status", "next_try_at"])]

    def __str__(self) -> str:
        return self.subject


class MailChoices(models.Model):
    """What one person wants by e-mail. Someone with no row has the defaults."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="mail_choices", editable=False)
    address = models.EmailField("send it to", blank=True)
    open_faults = models.BooleanField("every new open fault", default=False)
    assigned_work = models.BooleanField("faults and inspections that are given to me", default=True)
    weekly_summary = models.BooleanField("a summary every Monday", default=False)
    summary_sent_on = models.DateField(null=True, editable=False)
    history = HistoricalRecords(excluded_fields=["summary_sent_on"])

    class Meta:
        verbose_name = verbose_name_plural = "e-mail choices"

    def __str__(self) -> str:
        return str(self.user)

    @property
    def recipient(self) -> str:
        return self.address or self.user.email


def new_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()


class Webhook(models.Model):
    """Where the CMMS listens. There is at most one row."""

    url = models.CharField("address", max_length=500, blank=True)
    secret = models.CharField(max_length=100, default=new_secret, editable=False)
    secret_made_at = models.DateTimeField("secret made", default=timezone.now, editable=False)
    # An address often holds a key of its own, and more people read the audit page than may read that.
    host = models.CharField(max_length=500, blank=True, editable=False)
    history = HistoricalRecords(excluded_fields=["secret", "url"])

    def __str__(self) -> str:
        return self.host or "none"

    def get_absolute_url(self) -> str:
        return reverse("webhook")

    @classmethod
    def active(cls) -> "Webhook | None":
        return cls.objects.exclude(url="").first()
