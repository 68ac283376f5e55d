"""The link that makes the first administrator."""

from contextlib import suppress
from datetime import timedelta

from django.core import signing
from django.db.models import Max, QuerySet
from django.urls import reverse

from equipment.models import Role, User

SETUP_LINK_LIFE = timedelta(days=1)


def local_administrators() -> QuerySet[User]:
    """Those who have a password, and so can get in when single sign-on fails."""
    return User.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exclude(password__startswith="!")


def lacks_administrator() -> bool:
    return not local_administrators().exists()


def newest_account() -> int:
    """A set-up link holds this, so making an account spends the link."""
    return User.objects.aggregate(newest=Max("pk"))["newest"] or 0


def setup_path() -> str | None:
    """The link that makes an administrator, if none has a password."""
    if not lacks_administrator():
        return None
    return reverse("setup", args=[signing.TimestampSigner(salt="setup", sep="~").sign(str(newest_account()))])


def opens_setup(token: str) -> bool:
    with suppress(signing.BadSignature):
        newest = signing.TimestampSigner(salt="setup", sep="~").unsign(token, max_age=SETUP_LINK_LIFE)
        return newest == str(newest_account()) and lacks_administrator()
    return False
