from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm, PasswordResetForm, UserCreationForm

from equipment.common.rate_limit import RateLimit
from equipment.models import User

RESET_MAILS = RateLimit("reset mails", most=3, seconds=3600)


class AdministratorForm(UserCreationForm):
    class Meta:
        model = User
        fields = ["username", "email"]
        help_texts = {"username": "", "email": "Optional. A link to reset the password goes here."}


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": "That username and password do not match. Capital letters matter in both.",
    }


class ResetForm(PasswordResetForm):
    def get_users(self, email: str) -> list[User]:
        """Unlike Django's, with those whose first link ran out before they chose a password."""
        holders = User.objects.filter(email__iexact=email, is_active=True, identity=None)
        return [user for user in holders if user.email.casefold() == email.casefold()]

    def save(self, *args: Any, **options: Any) -> None:
        if not RESET_MAILS.exceeded(self.cleaned_data["email"].casefold()):
            site = urlsplit(settings.PUBLIC_URL)
            where = {"domain_override": site.netloc, "use_https": site.scheme == "https"} if site.netloc else {}
            super().save(*args, **{**options, **where})
