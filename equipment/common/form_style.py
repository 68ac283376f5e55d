"""Makes `{{ form }}` come out in the site's style."""

import re
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.safestring import SafeString, mark_safe


class StyledField(forms.BoundField):
    def value(self) -> Any:
        """5000, not 5000.0."""
        value = super().value()
        return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value

    def as_widget(self, *args: Any, **kwargs: Any) -> SafeString:
        """With a word for Django's row of dashes. Users' text is escaped by now, so it cannot match."""
        html = super().as_widget(*args, **kwargs)
        return mark_safe(re.sub(r'(<option value=""[^>]*>)-{9}<', r"\1Choose…<", html))

    def build_widget_attrs(self, attrs: dict[str, Any], widget: forms.Widget | None = None) -> dict[str, Any]:
        attrs = super().build_widget_attrs(attrs, widget)
        widget = widget or self.field.widget
        if isinstance(widget, forms.RadioSelect):
            return attrs
        if isinstance(widget, forms.CheckboxInput):
            style = "form-check-input"
        else:
            style = "form-select" if isinstance(widget, forms.Select) else "form-control"
        names = [widget.attrs.get("class"), style, self.errors and "is-invalid"]
        return {**attrs, "class": " ".join(name for name in names if name)}


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"
    bound_field_class = StyledField
