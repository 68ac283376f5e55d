"""The settings of single sign-on, from the environment."""

import os
from collections.abc import Collection
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

PREFIX = "WEAKLINK_OIDC_"
ROLES = ("administrator", "manager", "engineer", "technician")  # someone in several groups gets the first
ANYONE = "*"
LOOPBACK = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Provider:
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    groups: dict[str, list[str]]  # by role
    groups_claim: str = "groups"
    scopes: str = "openid profile email"

    def role_for(self, groups: Collection[str]) -> str:
        """Empty for someone who may not come in."""
        held = {ANYONE, *groups}
        return next((role for role in ROLES if held.intersection(self.groups.get(role, ()))), "")


def provider_from_environment() -> Provider | None:
    if not (issuer := _setting("ISSUER")):
        return None
    if not is_protected(issuer):
        raise ImproperlyConfigured(f"{PREFIX}ISSUER must look like https://login.example.com, and is {issuer!r}.")
    for name in ("CLIENT_ID", "CLIENT_SECRET"):
        if not _setting(name):
            raise ImproperlyConfigured(f"{PREFIX}ISSUER is set, so {PREFIX}{name} must be too.")
    # Semicolons, since a directory's names for its groups hold commas.
    groups = {role: [*filter(None, map(str.strip, _setting(f"{role.upper()}S").split(";")))] for role in ROLES}
    if not any(groups.values()):
        raise ImproperlyConfigured(f"{PREFIX}ISSUER is set, so name the groups of a role, as in {PREFIX}ENGINEERS.")
    if ANYONE in groups["administrator"]:
        raise ImproperlyConfigured(f"{PREFIX}ADMINISTRATORS must name groups, and cannot be everyone.")
    scopes = " ".join(dict.fromkeys(["openid", *(_setting("SCOPES") or Provider.scopes).split()]))
    claim = _setting("GROUPS_CLAIM") or Provider.groups_claim
    return Provider(issuer, _setting("CLIENT_ID"), _setting("CLIENT_SECRET"), groups, claim, scopes)


def is_protected(address: str) -> bool:
    """Whether nobody on the network can read or forge what goes there."""
    try:
        parts = urlsplit(address)
    except ValueError:
        return False
    return bool(parts.hostname) and (parts.scheme == "https" or (parts.scheme == "http" and parts.hostname in LOOPBACK))


def _setting(name: str) -> str:
    return os.environ.get(PREFIX + name, "").strip()
