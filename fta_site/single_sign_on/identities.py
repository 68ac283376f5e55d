"""From what the provider says of someone to their account."""

from django.db import transaction

from equipment.common.errors import InputError
from equipment.models import Role, User
from equipment.models.jobs import Installation
from fta_site.models import Identity
from fta_site.people.lists import free_username
from fta_site.single_sign_on.configuration import Provider
from fta_site.single_sign_on.protocol import Claims

REASON = "By single sign-on"


def account_for(provider: Provider, claims: Claims) -> User:
    """Makes the account at the first sign-in, and brings its role and name up to date at each."""
    role, key = provider.role_for(claims.groups), {"issuer": provider.issuer.rstrip("/"), "subject": claims.subject}
    with transaction.atomic():
        Installation.objects.select_for_update().first()  # of two first sign-ins at once, one waits here
        user = User.objects.filter(identity__in=Identity.objects.filter(**key)).first()
        if user:
            _update(user, claims, role)  # also to no role, which ends their other sessions' access and their tokens'
        elif role:
            user = _invited(claims) or _new_account(claims)
            if user.is_active:
                user.set_unusable_password()  # or leaving the company's directory would not keep them out
                _update(user, claims, role, always=True)
                Identity.objects.create(user=user, **key)
    if not (user and role):
        raise InputError("You are in none of the groups that may use Weaklink. Ask your IT department to add you.")
    if not user.is_active:
        raise InputError("Your account has been closed here. Ask an administrator of Weaklink.")
    return user


def _invited(claims: Claims) -> User | None:
    """The one local account to which an administrator gave the address that the provider has verified.

    An administrator's own account is never joined, so that it stays the way back in.
    """
    wanted = claims.verified_email
    if not (wanted and wanted.isascii()):  # databases fold other letters onto look-alikes
        return None
    holders = [user for user in User.objects.filter(email__iexact=wanted) if user.email.isascii()]
    if len(holders) != 1 or holders[0].role == Role.ADMINISTRATOR or hasattr(holders[0], "identity"):
        return None
    return holders[0]


def _new_account(claims: Claims) -> User:
    taken = {name.casefold() for name in User.objects.values_list("username", flat=True)}
    return User(username=free_username(claims.username, taken))


def _update(user: User, claims: Claims, role: str, always: bool = False) -> None:
    said = {"first_name": claims.first_name, "last_name": claims.last_name, "email": claims.verified_email}
    values = {"role": role, **{name: value for name, value in said.items() if value}}
    if always or any(getattr(user, name) != value for name, value in values.items()):
        for name, value in values.items():
            setattr(user, name, value)
        user._change_reason = REASON  # type: ignore[attr-defined]
        user.save()
