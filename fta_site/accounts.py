"""Signing in and out, passwords, and making the first administrator."""

from contextlib import suppress
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.contrib.auth.forms import AuthenticationForm, PasswordResetForm, UserCreationForm
from django.contrib.messages.views import SuccessMessageMixin
from django.core import signing
from django.db import transaction
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse, reverse_lazy
from django.views.decorators.cache import never_cache

from equipment.access import EVERYONE, allow, public
from equipment.models import Role, User
from equipment.models.jobs import Installation
from equipment.pages import form_page, posted
from equipment.rate_limit import RateLimit

SETUP_LINK_LIFE = timedelta(days=1)
RESET_MAILS = RateLimit("reset mails", most=3, seconds=3600)


def lacks_administrator() -> bool:
    return not User.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exists()


def newest_account() -> int:
    """A set-up link holds this, so making an account spends the link."""
    return User.objects.aggregate(newest=Max("pk"))["newest"] or 0


def setup_path() -> str | None:
    """The link that makes an administrator, if there is none."""
    if not lacks_administrator():
        return None
    return reverse("setup", args=[signing.TimestampSigner(salt="setup", sep="~").sign(str(newest_account()))])


def opens_setup(token: str) -> bool:
    with suppress(signing.BadSignature):
        newest = signing.TimestampSigner(salt="setup", sep="~").unsign(token, max_age=SETUP_LINK_LIFE)
        return newest == str(newest_account()) and lacks_administrator()
    return False


class AdministratorForm(UserCreationForm):
    class Meta:
        model = User
        fields = ["username", "email"]
        help_texts = {"username": "", "email": "Optional. A link to reset the password goes here."}


@public
@never_cache
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not opens_setup(token):
        return render(request, "registration/setup_spent.html", status=404)
    form = AdministratorForm(**posted(request), instance=User(role=Role.ADMINISTRATOR))
    if not form.is_valid():
        lead = "This account can do everything, and makes the accounts of everyone else."
        return form_page(request, form, "Make the first administrator", "Make the account", lead=lead)
    with transaction.atomic():
        Installation.objects.select_for_update().first()  # of two who send the form at once, one waits here
        if not opens_setup(token):
            return render(request, "registration/setup_spent.html", status=404)
        user = form.save()
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    return redirect("home")


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": "That username and password do not match. Capital letters matter in both.",
    }


class SignIn(auth.LoginView):
    form_class = SignInForm
    extra_context = {"title": "Sign in", "button": "Sign in", "lacks_administrator": lacks_administrator}


class ChangePassword(SuccessMessageMixin, auth.PasswordChangeView):
    template_name = "form_page.html"
    extra_context = {"title": "Change your password", "button": "Change it"}
    success_url = reverse_lazy("home")
    success_message = "Your password is changed, and your other devices are signed out."


class ResetForm(PasswordResetForm):
    def save(self, *args: Any, **options: Any) -> None:
        if not RESET_MAILS.exceeded(self.cleaned_data["email"].casefold()):
            site = urlsplit(settings.PUBLIC_URL)
            where = {"domain_override": site.netloc, "use_https": site.scheme == "https"} if site.netloc else {}
            super().save(*args, **{**options, **where})


class AskForReset(auth.PasswordResetView):
    form_class = ResetForm
    template_name = "form_page.html"
    subject_template_name = "registration/reset_subject.txt"
    email_template_name = "registration/reset_mail.txt"
    success_url = reverse_lazy("login")
    extra_context = {
        "title": "Reset your password",
        "lead": "Give the e-mail address of your account, and you will get a link to set a new password.",
        "button": "Send the link",
        "back": reverse_lazy("login"),
    }

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not settings.EMAIL_ENABLED:
            return render(request, "registration/ask_administrator.html")
        return super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        messages.info(self.request, "If an account has that address, a link is on its way. It works for two hours.")
        return super().form_valid(form)


class SetPassword(SuccessMessageMixin, auth.PasswordResetConfirmView):
    template_name = "registration/set_password.html"
    extra_context = {"button": "Set the password"}
    title = "Choose a new password"
    success_url = reverse_lazy("login")
    success_message = "Your password is set. Sign in with it."

    def form_valid(self, form: Any) -> HttpResponse:
        lift_lockout(username=form.user.username)
        return super().form_valid(form)


urlpatterns = [
    path("login/", public(SignIn.as_view()), name="login"),
    path("logout/", public(auth.LogoutView.as_view()), name="logout"),
    path("password/", allow(EVERYONE)(ChangePassword.as_view()), name="password_change"),
    path("password/forgotten/", public(AskForReset.as_view()), name="password_reset"),
    path("reset/<uidb64>/<token>/", public(SetPassword.as_view()), name="password_reset_confirm"),
    path("setup/<token>/", setup, name="setup"),
]
