"""Signing in and out, passwords, and making the first administrator."""

from typing import Any

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.contrib.messages.views import SuccessMessageMixin
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.views.decorators.cache import never_cache

from equipment.common.access import public
from equipment.common.pages import form_page, posted
from equipment.models import Role, User
from equipment.models.jobs import Installation
from fta_site.accounts.forms import AdministratorForm, ResetForm, SignInForm
from fta_site.accounts.setup_link import lacks_administrator, opens_setup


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


class SignIn(auth.LoginView):
    form_class = SignInForm
    extra_context = {"title": "Sign in", "button": "Sign in", "lacks_administrator": lacks_administrator}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(has_single_sign_on=settings.OIDC_PROVIDER is not None, **context)


class ChangePassword(SuccessMessageMixin, auth.PasswordChangeView):
    template_name = "form_page.html"
    extra_context = {"title": "Change your password", "button": "Change it"}
    success_url = reverse_lazy("home")
    success_message = "Your password is changed, and your other devices are signed out."

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if hasattr(request.user, "identity"):
            messages.info(request, "You use single sign-on, so you have no password here.")
            return redirect("home")
        return super().dispatch(request, *args, **kwargs)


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
    user: Any
    template_name = "registration/set_password.html"
    extra_context = {"button": "Set the password"}
    title = "Choose a new password"
    success_url = reverse_lazy("login")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        lead = f"Your username is {self.user.username}." if self.validlink else ""
        return super().get_context_data(lead=lead, **context)

    def get_success_message(self, cleaned_data: dict[str, str]) -> str:
        return f"Your password is set. Sign in as {self.user.username}."

    def form_valid(self, form: Any) -> HttpResponse:
        lift_lockout(username=form.user.username)
        return super().form_valid(form)
