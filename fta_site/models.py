"""The ways to an account other than its password: API tokens, and identities at a sign-on provider."""

import hashlib
import secrets
from datetime import timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone
from simple_history.models import HistoricalRecords

from equipment.common.full_disk import unless_disk_is_full
from equipment.models import User

PREFIX = "wl_"  # so that a person or a scanner knows one on sight
USE_NOTED_EVERY = timedelta(minutes=1)  # or every read would be a write


class Token(models.Model):
    """Stands for its user. The secret has 256 random bits, so a plain SHA-256 keeps it, under any secret key."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="tokens", editable=False)
    name = models.CharField("what it is for", max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    ending = models.CharField(max_length=4, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True, editable=False)
    revoked_at = models.DateTimeField(null=True, editable=False)
    history = HistoricalRecords(excluded_fields=["digest", "last_used_at"])

    class Meta:
        ordering = ["-pk"]
        verbose_name = "API token"

    def __str__(self) -> str:
        return f"{self.name} ({self.user})"

    @classmethod
    def issue(cls, user: User, name: str) -> str:
        """Make a token and give its secret, which is stored nowhere."""
        secret = PREFIX + secrets.token_hex(32)
        cls.objects.create(user=user, name=name, digest=_digest(secret), ending=secret[-4:])
        return secret

    @classmethod
    def use(cls, secret: str) -> "Token | None":
        """The working token with this secret, if there is one."""
        working = cls.objects.filter(digest=_digest(secret), revoked_at=None, user__is_active=True)
        token, now = working.select_related("user").first(), timezone.now()
        if token and (token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY):
            with unless_disk_is_full():
                cls.objects.filter(pk=token.pk).update(last_used_at=now)
        return token

    def revoke(self) -> None:
        if self.revoked_at is None:
            self.revoked_at = timezone.now()
            self.save(update_fields=["revoked_at"])


class Identity(models.Model):
    """Whom an account stands for at an OpenID Connect provider. Names and addresses change hands, and this does not."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="identity")
    issuer = models.TextField()
    subject = models.CharField(max_length=255)
    history = HistoricalRecords()

    class Meta:
        verbose_name = "single sign-on"
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_account_to_an_identity")]

    def __str__(self) -> str:
        return f"{self.user} at {self.issuer}"


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
