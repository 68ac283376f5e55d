"""One form for each kind of question. They gather what was typed, and `surveys.answers.saving` judges it."""

from typing import Any

from django import forms

from equipment.common.widgets import lines
from equipment.plant.currency import currency
from equipment.trees.units import Measure
from surveys.answers import saving
from surveys.answers.questions import CONFIDENCE, STRENGTH, Kind, outcome_words
from surveys.answers.saving import Reply
from surveys.judgment.amounts import SUBJECTS
from surveys.judgment.chances import UNITS
from surveys.models import Answer, Question

ALL_CONFIDENCES = [step / 10 for step in range(1, 11)]


def _choice(label: str, choices: Any = ()) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=choices, required=False, widget=forms.RadioSelect)


def _typed(label: str) -> forms.CharField:
    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
    return forms.CharField(label=label, required=False, max_length=50, widget=widget)


class AnswerForm(forms.Form):
    reason = forms.CharField(label="Why? (optional)", required=False, max_length=saving.LONGEST_REASON, widget=lines(2))

    def __init__(self, question: Question, earlier: Answer | None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.question = question
        if earlier:
            self.initial.update({} if earlier.unknown else self.shown(earlier), reason=earlier.reason)

    def shown(self, answer: Answer) -> dict[str, Any]:
        raise NotImplementedError

    def reply(self) -> Reply:
        """Of a valid form. Raises InputError."""
        raise NotImplementedError


class RangeForm(AnswerForm):
    confidence = _choice("How sure are you of this range?")

    def __init__(self, *args: Any, every_step: bool = False, **kwargs: Any) -> None:
        """Experts choose among five phrases. `every_step` is for copying an answer from paper."""
        super().__init__(*args, **kwargs)
        steps = {*(ALL_CONFIDENCES if every_step else CONFIDENCE), float(self.initial.get("confidence") or 1)}
        self.fields["confidence"].choices = [  # type: ignore[attr-defined]
            (f"{step:g}", f"{step:g} {CONFIDENCE.get(step, '')}" if every_step else CONFIDENCE.get(step, f"{step:g}"))
            for step in sorted(steps)
        ]

    def shown(self, answer: Answer) -> dict[str, Any]:
        return {**answer.typed, "confidence": f"{answer.confidence:g}"}

    @property
    def sureness(self) -> float | None:
        return float(self.cleaned_data["confidence"]) if self.cleaned_data["confidence"] else None


class IntervalForm(RangeForm):
    unit = _choice("How do you want to answer?", UNITS.items())
    low = _typed("One end of the range")
    high = _typed("The other end")

    def reply(self) -> Reply:
        given = self.cleaned_data
        return saving.interval(
            self.question, given["low"], given["high"], given["unit"], self.sureness, given["reason"]
        )


class AmountForm(RangeForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.subject = SUBJECTS[self.question.about]
        is_time = self.subject.measure is Measure.HOURS
        unit = "" if is_time else currency()
        for name, label, example in (("low", self.subject.low, "3 days"), ("high", self.subject.high, "2 weeks")):
            self.fields[name] = _typed(f"{label}, in {unit}" if unit else label)
            if is_time:  # which needs its unit, and so letters
                self.fields[name].widget.attrs |= {"inputmode": "text", "placeholder": f"Such as {example}"}

    def reply(self) -> Reply:
        given = self.cleaned_data
        return saving.amount(self.question, given["low"], given["high"], self.sureness, given["reason"])


class PairForm(AnswerForm):
    more = _choice("Which matters more?")
    strength = _choice("How much more?", [(step, f"{words} ({step})") for step, words in STRENGTH.items()])

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        question, label = self.question, self.question.survey.label
        sides = {"first": label(question.first), "second": label(question.second), "same": "About the same"}
        self.fields["more"].choices = sides.items()  # type: ignore[attr-defined]

    def shown(self, answer: Answer) -> dict[str, Any]:
        ratio = answer.ratio or 1
        more = "first" if ratio > 1 else "second" if ratio < 1 else "same"
        return {"more": more, "strength": round(max(ratio, 1 / ratio))}

    def reply(self) -> Reply:
        given = self.cleaned_data
        return saving.pair(given["more"], int(given["strength"]) if given["strength"] else None, given["reason"])


class RowForm(AnswerForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.names = [f"cases_{place}" for place in range(len(self.question.degrees))]
        for name, degree in zip(self.names, self.question.degrees, strict=True):
            self.fields[name] = forms.FloatField(label=outcome_words(degree).capitalize(), required=False)

    def cases(self) -> list[forms.BoundField]:
        return [self[name] for name in self.names]

    def shown(self, answer: Answer) -> dict[str, Any]:
        return {f"cases_{place}": f"{100 * share:g}" for place, share in enumerate(answer.shares)}

    def reply(self) -> Reply:
        given = self.cleaned_data
        return saving.row(self.question, [given[name] for name in self.names], given["reason"])


FORMS: dict[str, type[AnswerForm]] = {
    Kind.INTERVAL: IntervalForm,
    Kind.PAIR: PairForm,
    Kind.ROW: RowForm,
    Kind.AMOUNT: AmountForm,
}
