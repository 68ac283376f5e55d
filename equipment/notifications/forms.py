from typing import Any
from urllib.parse import urlsplit

from django import forms

from equipment.models.notifications import MailChoices, Webhook

CHOICES = ["open_faults", "assigned_work", "weekly_summary"]


class MailChoicesForm(forms.ModelForm):
    class Meta:
        model = MailChoices
        fields = [*CHOICES, "address"]
        help_texts = {"weekly_summary": "Open faults, and the inspections that are overdue or due that week."}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        own = self.instance.user.email
        self.fields["address"].help_text = f"Leave it empty for {own}." if own else "Your account has no address."

    def clean_address(self) -> str:
        address = self.cleaned_data["address"]
        if not (address or self.instance.user.email) and any(self.cleaned_data[name] for name in CHOICES):
            raise forms.ValidationError("Give an address, or clear the boxes above.")
        return address


class WebhookForm(forms.ModelForm):
    class Meta:
        model = Webhook
        fields = ["url"]
        help_texts = {"url": "Such as https://cmms.example.com/hooks/weaklink. Empty turns the webhook off."}

    def clean_url(self) -> str:
        text = self.cleaned_data["url"]
        if text and not _is_web_address(text):
            raise forms.ValidationError("Give a whole address, which starts with http:// or https://.")
        if urlsplit(text).username is not None:
            raise forms.ValidationError("Leave out the name and password. The signature shows who is calling.")
        self.instance.host = urlsplit(text).netloc
        return text


def _is_web_address(text: str) -> bool:
    """Django's own check refuses a bare host name, which is how machines in a plant are often called."""
    try:
        url = urlsplit(text)
        return url.scheme in ("http", "https") and bool(url.hostname) and url.port != 0 and len(text.split()) == 1
    except ValueError:
        return False
