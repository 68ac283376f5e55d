"""The browser's own date and time pickers."""

from datetime import datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.safestring import SafeString


class Day(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class Moment(forms.DateTimeInput):
    """At the end of summer time an hour comes twice, and the picker cannot say which is meant.

    Such a time is shown with a choice of the two. One that is sent without that choice is the first.
    """

    input_type = "datetime-local"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%dT%H:%M")

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        """With its offset where it comes twice, as Django would refuse it without."""
        typed = super().value_from_datadict(data, files, name)
        moment = _repeated(typed)
        if moment is None or timezone.is_aware(moment):
            return typed
        second = data.get(f"{name}_fold") == "1"
        return moment.replace(tzinfo=timezone.get_current_timezone(), fold=second).isoformat()

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        moment = _repeated(value)
        if moment is None:
            return super().render(name, value, attrs, renderer)
        local = timezone.make_naive(moment) if timezone.is_aware(moment) else moment
        which = forms.Select(choices=[("0", "Before the clocks went back"), ("1", "After the clocks went back")])
        about = {"class": "form-select mt-1", "aria-label": "This time came twice. Which is meant?"}
        return super().render(name, local, attrs, renderer) + which.render(f"{name}_fold", local.fold, about, renderer)


def _repeated(value: Any) -> datetime | None:
    """The moment, if the plant's clocks showed its time twice."""
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value)
        zone = timezone.get_current_timezone()
        local = moment.astimezone(zone) if timezone.is_aware(moment) else moment.replace(tzinfo=zone)
        return moment if local.replace(fold=0).timestamp() < local.replace(fold=1).timestamp() else None
    except (TypeError, ValueError, OverflowError):
        return None


def lines(count: int = 3) -> forms.Textarea:
    return forms.Textarea(attrs={"rows": count})
