import csv
import io
from collections.abc import Iterable
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from equipment.common.access import ADMINISTRATORS, Request, allow
from equipment.common.changes import changes
from equipment.common.pages import paged, posted
from equipment.models import User
from equipment.models.jobs import Installation
from fta_site.models import Identity
from fta_site.people import links
from fta_site.people.forms import AccountFilter, AccountForm, ListForm
from fta_site.serving.web import is_loopback

RECENT = 10


@allow(ADMINISTRATORS)
def accounts(request: Request) -> HttpResponse:
    found = AccountFilter(request.GET, User.objects.select_related("identity").order_by("-is_active", "username"))
    context = {"form": found.form, "page": paged(request, found.qs), "waiting": _without_password().count()}
    return render(request, "fta_site/people/accounts.html", context | {"can_mail": settings.EMAIL_ENABLED})


def _without_password() -> QuerySet[User]:
    return User.objects.filter(is_active=True, identity=None, password__startswith="!")


@allow(ADMINISTRATORS)
def accounts_add(request: Request) -> HttpResponse:
    """Shows how the list was read, with a form that sends it on as it was read."""
    form = ListForm(**posted(request))
    if not form.is_valid():
        return render(request, "fta_site/people/add.html", {"form": form})
    new = form.new_accounts
    context = {"people": form.people, "count": len(new), "text": _as_text(new), "can_mail": settings.EMAIL_ENABLED}
    return render(request, "fta_site/people/preview.html", context)


@allow(ADMINISTRATORS)
@require_POST
@never_cache
def accounts_confirm(request: Request) -> HttpResponse:
    form = ListForm(request.POST)
    with transaction.atomic():
        Installation.objects.select_for_update().first()  # of a form that is sent twice, the second waits here
        if not form.is_valid():
            return render(request, "fta_site/people/add.html", {"form": form})
        new = form.new_accounts
        for user in new:
            user.set_unusable_password()
            user.save()
    if not new:
        messages.info(request, "They have their accounts already.")
        return redirect("accounts")
    messages.success(request, f"Added {len(new)} account{pluralize(len(new))}.")
    return _links_page(request, new)


def _as_text(users: Iterable[User]) -> str:
    text = io.StringIO()
    rows = [[user.username, user.first_name, user.last_name, user.email, user.role] for user in users]
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(
        [["Username", "First name", "Last name", "E-mail", "Role"], *rows]
    )
    return text.getvalue()


@allow(ADMINISTRATORS)
def account(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    form = AccountForm(request.user, instance=User.objects.get(pk=pk), **posted(request))
    if form.is_valid():
        if form.has_changed():
            messages.success(request, f"The account of {form.save()} is saved.")
        return redirect("accounts")
    context = {"person": person, "form": form, "changes": changes(person.history.all()[:RECENT])}
    return render(request, "fta_site/people/account.html", context | {"can_mail": settings.EMAIL_ENABLED})


@allow(ADMINISTRATORS)
@require_POST
@never_cache
def account_link(request: Request, pk: int) -> HttpResponse:
    """A password takes the place of single sign-on, so an account never has both."""
    person = get_object_or_404(User, pk=pk, is_active=True)
    Identity.objects.filter(user=person).delete()
    return _links_page(request, [person])


@allow(ADMINISTRATORS)
@require_POST
@never_cache
def accounts_links(request: Request) -> HttpResponse:
    return _links_page(request, _without_password())


def _links_page(request: Request, users: Iterable[User]) -> HttpResponse:
    made = [links.new_link(user, request.build_absolute_uri("/")) for user in users]
    if settings.EMAIL_ENABLED and "send" in request.POST:
        made = links.send(made, request.user)
    only_here = any(is_loopback(urlsplit(link.address).hostname or "") for link in made)
    return render(request, "fta_site/people/links.html", {"links": made, "days": links.DAYS, "only_here": only_here})
