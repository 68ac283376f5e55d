"""The fields that reports, findings and repairs share."""

import hashlib
import secrets
from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone

from equipment.common.errors import InputError
from equipment.records import photos

MOST_PHOTOS_AT_ONCE = 6


class PhotosInput(forms.FileInput):
    """Two inputs of one name, because many phones offer the camera only to an input that asks for nothing else."""

    allow_multiple_selected = True
    template_name = "equipment/records/photos_input.html"

    def use_required_attribute(self, initial: Any) -> bool:
        return False  # either input will do


class PhotosField(forms.FileField):
    """Cleans to a list of shrunk photos."""

    def __init__(self, label: str = "Photos", required: bool = False) -> None:
        super().__init__(label=label, required=required, widget=PhotosInput(attrs={"accept": "image/*"}))

    def clean(self, data: Any, initial: Any = None) -> list[photos.Shrunk]:
        files = data or []
        self.validate(files)
        if len(files) > MOST_PHOTOS_AT_ONCE:
            raise forms.ValidationError(f"Send at most {MOST_PHOTOS_AT_ONCE} photos at a time.")
        try:
            return [photos.shrink(file, file.name, file.size) for file in files]
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


class RepairedField(forms.TypedChoiceField):
    """It starts on the safe answer. A form that does not say counts as repaired, as every other record does."""

    def __init__(self) -> None:
        super().__init__(
            label="Has it been repaired?",
            choices=[("no", "Not yet: keep it open"), ("yes", "Yes, it is repaired")],
            coerce=lambda answer: answer == "yes",
            empty_value=True,  # type: ignore[arg-type]
            required=False,
            initial="no",
            widget=forms.RadioSelect,
        )


class WaitedField(forms.FloatField):
    """The seconds for which a form waited on a phone with no signal. Cleans to the moment when it was filled in.

    A length of time is right even where the phone's clock or time zone is wrong.
    """

    def __init__(self) -> None:
        super().__init__(required=False, min_value=0, max_value=1e8, widget=forms.HiddenInput)

    def clean(self, value: Any) -> datetime:
        return timezone.now() - timedelta(seconds=super().clean(value) or 0)


class TokenField(forms.CharField):
    """New on each page, so that a form which arrives twice is known."""

    def __init__(self) -> None:
        super().__init__(widget=forms.HiddenInput, required=False, initial=lambda: secrets.token_hex(16))


def sending_key(form: forms.BaseForm, subject: int) -> str:
    """An `external_id` for the record that a form with a token makes about `subject`.

    The content is part of it, so that going back and reporting something else is not taken for a repeat.
    """
    sent = sorted((name, form.data.get(name)) for name in form.fields if name not in ("waited", "photos"))
    return "form:" + hashlib.sha256(repr([subject, sent]).encode()).hexdigest() if form.data.get("token") else ""
