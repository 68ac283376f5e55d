"""Surveys, their questions and the experts' links."""

from typing import Any

from django.db.models import Count
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.common.access import ENGINEERS, PLANNERS
from equipment.models import EquipmentType
from fta_site.api.errors import NO_FIELD, refusal
from fta_site.api.serializing import Document, Id, Plain, Stored, username
from fta_site.api.views import Resource
from surveys.answers.questions import Scope, sentence
from surveys.models import Expert, Invitation, Question, Survey
from surveys.results.findings import survey_findings
from surveys.running import lifecycle, mail

ON_THE_PANEL = Expert.objects.filter(active=True)


def _names(help_text: str) -> serializers.Field:
    return serializers.ListField(child=serializers.CharField(), required=False, help_text=help_text)


class SurveySerializer(Stored):
    tree = serializers.IntegerField(source="revision_id")
    open = serializers.BooleanField(source="is_open")
    question_count = serializers.IntegerField()
    created_by = username("created_by")

    class Meta:
        model = Survey
        fields = [
            *("id", "type", "tree", "title", "note", "mission_hours", "hours_per_day", "link_days"),
            *("question_count", "round", "open", "closed_at", "created_by", "created_at"),
        ]


class NewSurveySerializer(Stored):
    experts = serializers.ListField(child=Id(queryset=ON_THE_PANEL), max_length=1000, required=False)
    events = _names("The names of the events whose chances to ask for.")
    gates = _names("The names of the gates whose inputs to compare.")
    rule_gates = _names("The names of the T-S gates whose single-fault rows to ask for.")
    warning_times = _names("The names of the events whose warning time to ask for. The tree must not state it.")
    repair_times = _names("The same for the time to repair.")
    costs = _names("The same for the cost of a repair, after a failure and before one.")
    degrees_together = serializers.BooleanField(required=False, help_text="Ask once for all of an event's degrees.")

    class Meta:
        model = Survey
        fields = ["type", "title", "note", "hours_per_day", "link_days", "experts", *Scope._fields, "degrees_together"]
        extra_kwargs = {"title": {"required": False}, "hours_per_day": {"required": False}}

    def validate_type(self, type: EquipmentType) -> EquipmentType:
        if type.revision is None:
            raise serializers.ValidationError(f"{type} has no published tree yet.")
        return type


class FindingsSerializer(Plain):
    record = Document(help_text="The answers that count, the experts' weights and the pooled values.")
    warnings = serializers.ListField(child=serializers.CharField())


class SurveyFilter(filters.FilterSet):
    open = filters.BooleanFilter("closed_at", "isnull")

    class Meta:
        model = Survey
        fields = ["type"]


class Surveys(Resource):
    """Questions to experts on one revision of a tree."""

    readers = writers = ENGINEERS
    queryset = Survey.objects.select_related("created_by").annotate(question_count=Count("questions")).order_by("-pk")
    serializer_class, filterset_class = SurveySerializer, SurveyFilter

    @extend_schema(request=NewSurveySerializer, responses={201: SurveySerializer})
    def create(self, request: Request) -> Response:
        """Ask about the newest tree: all its chances and comparisons, unless names are given. Sends no e-mail."""
        given = self.given(NewSurveySerializer)
        asked = {key: given.pop(key) for key in Scope._fields if key in given}
        revision, scope = given.pop("type").revision, Scope(**asked) if asked else None
        return self.shown(lifecycle.create(revision, request.user, scope=scope, **given).pk, 201)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def close(self, request: Request, pk: str) -> Response:
        """Take no more answers."""
        lifecycle.close(survey := self.get_object())
        return self.shown(survey.pk)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def reopen(self, request: Request, pk: str) -> Response:
        """Take answers again."""
        lifecycle.reopen(survey := self.get_object())
        return self.shown(survey.pk)

    @extend_schema(request=None)
    @action(["post"], detail=True, url_path="next-round")
    def next_round(self, request: Request, pk: str) -> Response:
        """Ask again through the same links, now showing the others' answers."""
        lifecycle.next_round(survey := self.get_object())
        return self.shown(survey.pk)

    @extend_schema(responses=FindingsSerializer)
    @action(["get"], detail=True, readers=PLANNERS)
    def results(self, request: Request, pk: str) -> Response:
        """What the answers so far come to."""
        return Response(FindingsSerializer(survey_findings(self.get_object())).data)


class QuestionSerializer(Stored):
    text = serializers.SerializerMethodField()
    degrees = serializers.ListField(child=serializers.FloatField())

    class Meta:
        model = Question
        fields = [
            "id",
            "survey",
            "number",
            "kind",
            "text",
            "node",
            "event",
            "first",
            "second",
            "degrees",
            "given",
            "about",
        ]
        validators: list[Any] = []

    def get_text(self, question: Question) -> str:
        return sentence(question.survey, question)


class QuestionFilter(filters.FilterSet):
    class Meta:
        model = Question
        fields = ["survey", "kind", "event"]


class Questions(Resource):
    """What surveys ask. `node`, `first` and `second` are the ids of nodes in the survey's tree."""

    readers = ENGINEERS
    # Prefetched, so that the questions of a survey share its parsed tree.
    queryset = Question.objects.prefetch_related("survey__revision").order_by("survey", "number")
    serializer_class, filterset_class = QuestionSerializer, QuestionFilter


class InvitationSerializer(Stored):
    link = serializers.SerializerMethodField(help_text="Whoever holds it can answer as this expert.")
    state = serializers.ChoiceField(["open", "revoked", "closed", "expired"])
    answered = serializers.IntegerField(help_text="Questions answered in this round.")

    class Meta:
        model = Invitation
        fields = ["id", "survey", "expert", "link", "state", "expires_at", "sent_at", "counted", "answered"]

    def get_link(self, invitation: Invitation) -> str:
        return mail.link(invitation, self.context["request"].build_absolute_uri("/"))


class NewInvitationSerializer(Plain):
    survey = Id(queryset=Survey.objects.all())
    expert = Id(queryset=ON_THE_PANEL)


class CountedSerializer(Plain):
    counted = serializers.BooleanField()


class InvitationFilter(filters.FilterSet):
    class Meta:
        model = Invitation
        fields = ["survey", "expert", "revoked"]


class Invitations(Resource):
    """Each expert's private link to a survey. Nothing else in the API shows a link."""

    readers = writers = ENGINEERS
    queryset = lifecycle.with_progress(Invitation.objects.select_related("survey"))
    serializer_class, filterset_class = InvitationSerializer, InvitationFilter

    @extend_schema(request=NewInvitationSerializer, responses={201: InvitationSerializer})
    def create(self, request: Request) -> Response:
        """Give an expert a link. One who has a link keeps it."""
        given = self.given(NewInvitationSerializer)
        return self.shown(lifecycle.invite(given["survey"], [given["expert"]])[0].pk, 201)

    @extend_schema(request=CountedSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Say whether this expert's answers count."""
        lifecycle.set_counted(invitation := self.get_object(), **self.given(CountedSerializer))
        return self.shown(invitation.pk)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def send(self, request: Request, pk: str) -> Response:
        """E-mail the link to the expert."""
        invitation = self.get_object()
        if unsent := mail.send([invitation], request.build_absolute_uri("/")).unsent:
            raise refusal(NO_FIELD, f"No e-mail went to {invitation.expert}: {unsent[0][1]}.")
        return self.shown(invitation.pk)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def revoke(self, request: Request, pk: str) -> Response:
        """End the link. The answers given through it still count."""
        lifecycle.revoke(invitation := self.get_object())
        return self.shown(invitation.pk)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def renew(self, request: Request, pk: str) -> Response:
        """Start the link's days afresh. A revoked link is replaced."""
        lifecycle.renew(invitation := self.get_object())
        return self.shown(invitation.pk)
