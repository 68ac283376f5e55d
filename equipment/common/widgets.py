"""The browser's own date and time pickers."""

from django import forms


class Day(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class Moment(forms.DateTimeInput):
    input_type = "datetime-local"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%dT%H:%M")


def lines(count: int = 3) -> forms.Textarea:
    return forms.Textarea(attrs={"rows": count})
