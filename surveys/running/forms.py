"""The engineer's forms for a survey."""

from collections.abc import Collection, Sequence
from typing import Any

from django import forms
from django.conf import settings

from equipment.common.widgets import lines
from equipment.models import Revision
from equipment.trees.rules import node_degrees
from surveys.answers.questions import LONG_MINUTES, Scope, Topic, askable, minutes, questions_on
from surveys.models import Expert, Survey
from surveys.running import lifecycle
from surveys.running.scopes import usual_scope

IN_VIEW = 5  # a longer panel scrolls, and nobody out of sight should be mailed unasked


def _several(label: str) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(label=label, required=False, widget=forms.CheckboxSelectMultiple)


def _experts(required: bool) -> forms.ModelMultipleChoiceField:
    offered = Expert.objects.filter(active=True)
    return forms.ModelMultipleChoiceField(offered, required=required, widget=forms.CheckboxSelectMultiple)


class SurveyForm(forms.ModelForm):
    experts = _experts(required=False)
    events = _several("Ask how likely these are")
    gates = _several("Ask which causes matter most under these")
    rule_gates = _several("Ask what each single fault does to these")
    warning_times = _several("Ask how long before they fail one can tell")
    repair_times = _several("Ask how long these take to repair")
    costs = _several("Ask what these cost to repair")
    degrees_together = forms.BooleanField(
        label="Ask once for all of an event's degrees",
        required=False,
        help_text="One answer then stands for partly failed and for fully failed alike.",
    )
    send = forms.BooleanField(label="E-mail the links now", required=False, initial=True)

    class Meta:
        model = Survey
        fields = ["title", "note", "hours_per_day", "link_days"]
        widgets = {"note": lines(2)}

    def __init__(
        self, revision: Revision, chosen_events: Collection[str], needs: Sequence[Topic], **kwargs: Any
    ) -> None:
        """Ten minutes of questions are ticked at first, or only `chosen_events` if there are any."""
        self.revision, self.needs, tree = revision, needs, revision.tree
        possible = askable(tree)
        ticked = Scope(events=chosen_events) if chosen_events else usual_scope(revision, needs)
        initial = lifecycle.defaults(revision.type) | {key: list(names) for key, names in ticked._asdict().items()}
        panel = list(Expert.objects.filter(active=True))
        super().__init__(initial=initial | {"experts": panel if len(panel) <= IN_VIEW else []}, **kwargs)
        for key, names in possible._asdict().items():
            self.fields[key].choices = [(name, tree.label(name)) for name in names]  # type: ignore[attr-defined]
        degrees = node_degrees(tree)
        if all(len(degrees[name]) <= 2 for name in possible.events):
            del self.fields["degrees_together"]
        if not settings.EMAIL_ENABLED:
            del self.fields["send"]

    def subjects(self) -> list[forms.BoundField]:
        return [self[key] for key in Scope._fields if self.fields[key].choices]  # type: ignore[attr-defined]

    def length(self) -> dict[str, Any]:
        """Of the survey as it is ticked, whether or not the rest of the form is valid."""
        scope = Scope(*(set(self[key].value() or ()) for key in Scope._fields))
        together = "degrees_together" in self.fields and bool(self["degrees_together"].value())
        kinds = [question.kind for question in questions_on(self.revision, scope, together)]
        return {"questions": len(kinds), "minutes": minutes(kinds), "is_long": minutes(kinds) > LONG_MINUTES}

    def arguments(self) -> dict[str, Any]:
        """For `lifecycle.create`."""
        given = self.cleaned_data
        return {
            "experts": given["experts"],
            "scope": Scope(*(set(given[key]) for key in Scope._fields)),
            "first": self.needs,
            "degrees_together": given.get("degrees_together", False),
            **{key: given[key] for key in self.Meta.fields},
        }


class InviteForm(forms.Form):
    experts = _experts(required=True)

    def __init__(self, survey: Survey, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        field: Any = self.fields["experts"]
        field.queryset = field.queryset.exclude(invitations__survey=survey)


class WorkbookForm(forms.Form):
    file = forms.FileField(label="The workbook, filled in")


class ConsistencyOverrideForm(forms.Form):
    expert = forms.ModelChoiceField(Expert.objects.all())
    gate = forms.CharField(max_length=255, strip=False)
    reason = forms.CharField(required=False, max_length=2000)
