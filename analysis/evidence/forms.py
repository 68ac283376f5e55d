from typing import Any

from django import forms

from equipment.models import BasicEvent


class PinForm(forms.ModelForm):
    """`offered` holds the sources that say something about the event."""

    class Meta:
        model = BasicEvent
        fields = ["pin_source", "pin_reason"]
        labels = {"pin_source": "Take its value from"}
        widgets = {"pin_reason": forms.Textarea({"rows": 2})}

    def __init__(self, offered: set[str], **arguments: Any) -> None:
        super().__init__(**arguments)
        offered = offered | {self.instance.pin_source}
        choices = [("", "All the evidence"), *(pair for pair in BasicEvent.Source.choices if pair[0] in offered)]
        self.fields["pin_source"].choices = choices  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if not values.get("pin_source"):
            values["pin_reason"] = ""
        elif not values.get("pin_reason"):
            self.add_error("pin_reason", "Say why the other sources should be set aside.")
        return values
