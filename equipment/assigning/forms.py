from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.validators import ProhibitNullCharactersValidator

from equipment.assigning.answers import Answer, Outcome
from equipment.assigning.queue import MOST_WORDINGS, keywords_of
from equipment.models import BasicEvent
from equipment.trees import Tree
from equipment.trees.keywords import rule_problem

LONGEST_RULE = 500
OFFERED = (Outcome.NEW_EVENT, Outcome.WHOLE_UNIT, Outcome.NO_FAILURE)


def check_rule(rule: str) -> None:
    if problem := f"it is longer than {LONGEST_RULE} characters" if len(rule) > LONGEST_RULE else rule_problem(rule):
        raise forms.ValidationError(f"The rule “{rule[:60]}” cannot be used: {problem}.")


class SearchForm(forms.Form):
    q = forms.CharField(label="Search", required=False, max_length=200)

    @property
    def words(self) -> list[str]:
        return self.cleaned_data["q"].split() if self.is_valid() else []


class ExamplesField(forms.Field):
    widget = forms.MultipleHiddenInput
    default_error_messages = {"required": "Tick at least one wording."}

    def to_python(self, value: Any) -> list[int]:
        return [forms.IntegerField(min_value=1, max_value=2**62).clean(pk) for pk in (value or [])[:MOST_WORDINGS]]


class AssignForm(forms.Form):
    """What to do with the ticked wordings of one group. `event` is an event's id or an Outcome."""

    wordings = ExamplesField()
    no_failure = forms.BooleanField(required=False)
    event = forms.ChoiceField(required=False, error_messages={"invalid_choice": "That event has left the tree."})
    label = forms.CharField(required=False, max_length=200)
    remember = forms.BooleanField(required=False)
    rule = forms.CharField(required=False)
    code = forms.CharField(required=False, max_length=255)

    def __init__(self, events: Iterable[BasicEvent], data: Any, prefix: str | None = None) -> None:
        super().__init__(data, prefix=prefix)
        self.events = {str(event.pk): event for event in events}
        self.fields["event"].choices = [(value, "") for value in (*self.events, *OFFERED)]  # type: ignore[attr-defined]

    @property
    def is_answered(self) -> bool:
        return bool(self["event"].value() and self["wordings"].value())

    def clean(self) -> None:
        data = self.cleaned_data
        if self.errors or data["no_failure"]:
            return
        if not data["event"]:
            raise forms.ValidationError("Choose what failed, or mark these as no failure.")
        if data["event"] == Outcome.NEW_EVENT and not data["label"]:
            raise forms.ValidationError("Give the new event a label.")
        if data["remember"] and not data["code"]:
            check_rule(data["rule"])

    @property
    def answer(self) -> Answer:
        data = self.cleaned_data
        if data["no_failure"]:
            return Answer(data["wordings"], Outcome.NO_FAILURE)
        event = self.events.get(data["event"])
        outcome = Outcome.EVENT if event else Outcome(data["event"])
        rule, code = (data["rule"], data["code"]) if data["remember"] else ("", "")
        return Answer(data["wordings"], outcome, event.key if event else "", data["label"], "" if code else rule, code)


class RulesField(forms.Field):
    """Keyword rules, one a line."""

    def prepare_value(self, value: Any) -> str:
        return "\n".join(value) if isinstance(value, tuple) else value

    def to_python(self, value: Any) -> tuple[str, ...]:
        lines = self.prepare_value(value or "").splitlines()
        return tuple(dict.fromkeys(line.strip() for line in lines if line.strip()))

    def has_changed(self, initial: Any, data: Any) -> bool:
        return self.to_python(initial) != self.to_python(data)

    def validate(self, value: tuple[str, ...]) -> None:
        for rule in value:
            ProhibitNullCharactersValidator()(rule)
            check_rule(rule)


class KeywordsForm(forms.Form):
    """Some events' keywords. Each is posted with what it was, so that two editors never overwrite each other."""

    text = forms.CharField(label="Try the text of a work order", required=False, max_length=2000)

    def __init__(self, tree: Tree, events: Iterable[BasicEvent], data: Any = None) -> None:
        super().__init__(data)
        self.events = {f"event-{event.pk}": event for event in events}
        for name, event in self.events.items():
            rules = keywords_of(tree, event)
            plain = {"wrap": "off", "spellcheck": "false", "autocapitalize": "off"}  # a wrapped rule looks like two
            widget = forms.Textarea({"rows": min(len(rules) + 1, 12), **plain})
            self.fields[name] = RulesField(
                label=event.label, required=False, initial=rules, show_hidden_initial=True, widget=widget
            )

    def clean(self) -> None:
        for name in self.events.keys() & self.changed_data & self.cleaned_data.keys():
            field, started_from = self.fields[name], f"initial-{name}"
            stored = field.prepare_value(field.initial)
            if all(field.has_changed(stored, self.data.get(key)) for key in (name, started_from)):
                now = "; ".join(field.initial) or "none"
                message = f"Someone else changed these keywords to: {now}. Save again to replace them."
                self.add_error(name, forms.ValidationError(message, code="conflict"))

    @property
    def changes(self) -> dict[BasicEvent, tuple[str, ...]]:
        changed = self.events.keys() & self.changed_data & self.cleaned_data.keys()
        return {event: self.cleaned_data[name] for name, event in self.events.items() if name in changed}

    def started_from(self, name: str) -> str:
        """What a field is to be compared with at the next post. A conflict that has been shown is settled."""
        field = self.fields[name]
        if self.is_bound and not self.has_error(name, "conflict"):
            return self.data.get(f"initial-{name}", "")
        return field.prepare_value(field.initial)
