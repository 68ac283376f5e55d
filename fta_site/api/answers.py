"""The experts' answers, as an engineer reads them or enters them on their behalf."""

from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.common.access import ENGINEERS
from fta_site.api.errors import about, refusal
from fta_site.api.serializing import Document, Id, Number, Plain, Stored, username
from fta_site.api.views import Resource
from surveys.answers import saving
from surveys.judgment.chances import UNITS
from surveys.models import Answer, Expert, Invitation, Question, Survey

Kind = Question.Kind
ANSWERED_BY: dict[str, tuple[str, ...]] = {
    Kind.INTERVAL: ("low", "high", "unit", "confidence"),
    Kind.PAIR: ("more", "strength"),
    Kind.ROW: ("cases",),
    Kind.AMOUNT: ("low", "high", "confidence"),
}


class AnswerSerializer(Stored):
    survey = serializers.IntegerField(source="invitation.survey_id")
    expert = serializers.IntegerField(source="invitation.expert_id")
    typed = Document(help_text="The interval in the expert's own words.")
    shares = serializers.ListField(child=serializers.FloatField())
    entered_by = username("entered_by")

    class Meta:
        model = Answer
        fields = [
            *("id", "survey", "expert", "invitation", "question", "round", "unknown", "low", "high", "confidence"),
            *("typed", "ratio", "shares", "reason", "route", "entered_by", "saved_at"),
        ]


class NewAnswerSerializer(Plain):
    invitation = Id(queryset=Invitation.objects.all())
    question = Id(queryset=Question.objects.all())
    unknown = serializers.BooleanField(default=False, help_text="The expert does not know.")
    low = serializers.CharField(required=False, max_length=50, help_text='Such as "0.02", "1 in 50" or "2 weeks".')
    high = serializers.CharField(required=False, max_length=50)
    unit = serializers.ChoiceField(list(UNITS), required=False, help_text="Of a bare number. By default, probability.")
    confidence = Number(required=False, min_value=0.1, max_value=1)
    more = serializers.ChoiceField(["first", "second", "same"], required=False, help_text="Which matters more.")
    strength = serializers.IntegerField(required=False, min_value=1, max_value=9, help_text="On Saaty's scale.")
    cases = serializers.ListField(child=Number(), required=False, help_text="For each degree, its cases in 100.")
    reason = serializers.CharField(max_length=saving.LONGEST_REASON, allow_blank=True, default="")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        kind = attrs["question"].kind
        wanted = () if attrs["unknown"] else ANSWERED_BY[kind]
        for name in (name for names in ANSWERED_BY.values() for name in names):
            if name in attrs and name not in wanted:
                raise refusal(name, f"Answer this question with {', '.join(ANSWERED_BY[kind])}, or else `unknown`.")
        return attrs


class AnswerFilter(filters.FilterSet):
    survey = filters.ModelChoiceFilter("invitation__survey", queryset=Survey.objects.all())
    expert = filters.ModelChoiceFilter("invitation__expert", queryset=Expert.objects.all())
    round = filters.NumberFilter(min_value=1, max_value=2**15, decimal_places=0)

    class Meta:
        model = Answer
        fields = ["invitation", "question"]


class Answers(Resource):
    """What the experts said. `low` and `high` are probabilities over the survey's mission, hours or money."""

    readers = writers = ENGINEERS
    queryset = Answer.objects.select_related("invitation", "entered_by").order_by("pk")
    serializer_class, filterset_class = AnswerSerializer, AnswerFilter

    @extend_schema(request=NewAnswerSerializer, responses={201: AnswerSerializer})
    def create(self, request: Request) -> Response:
        """Enter an answer for an expert, in place of any that they gave in this round.

        An `interval` question takes low, high, unit and confidence; a `pair` more and strength; a `row` cases. An
        `amount` takes low, high and confidence, and a time needs its unit.
        """
        given = self.given(NewAnswerSerializer)
        replies = {given["question"]: _reply(given["question"], given)}
        with about("question"):
            [saved] = saving.save(given["invitation"], replies, Answer.Route.ENGINEER, request.user)
        return self.shown(saved.pk, 201)


def _reply(question: Question, given: dict[str, Any]) -> saving.Reply:
    reason, get = given["reason"], given.get
    if given["unknown"]:
        return saving.unknown(reason)
    if question.kind == Kind.ROW:
        with about("cases"):
            return saving.row(question, get("cases", []), reason)
    if question.kind == Kind.PAIR:
        with about("strength" if "more" in given else "more"):
            return saving.pair(get("more", ""), get("strength"), reason)
    with about(next((name for name in ("low", "high", "confidence") if name not in given), "low")):
        if question.kind == Kind.AMOUNT:
            return saving.amount(question, get("low", ""), get("high", ""), get("confidence"), reason)
        typed = get("low", ""), get("high", ""), get("unit", "probability")
        return saving.interval(question, *typed, get("confidence"), reason)
