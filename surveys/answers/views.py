"""The pages on which questions are answered: by an expert through their link, or by an engineer for them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from equipment.common.access import ENGINEERS, Request, allow, public
from equipment.common.errors import InputError
from equipment.common.pages import posted
from equipment.common.rate_limit import RateLimit, client_address
from equipment.models import User
from surveys.answers import saving
from surveys.answers.forms import FORMS, AnswerForm, RangeForm
from surveys.answers.questions import Kind, comparison_words, gate_above, minutes, sentence, state_words, which_degrees
from surveys.judgment.amounts import SUBJECTS, read_amounts
from surveys.judgment.chances import read_interval
from surveys.models import Answer, Invitation, Question, Survey

WRONG_TOKENS = RateLimit("wrong survey tokens", 20, 600)
INVITATIONS = Invitation.objects.select_related("expert", "survey__revision", "survey__type")


@dataclass(frozen=True)
class AnswerSession:
    """Whose answers are being given, and the engineer who is typing them, if any."""

    invitation: Invitation
    engineer: User | None = None

    def url(self, page: str = "", *args: int) -> str:
        if self.engineer:
            return reverse(f"enter{page}", args=[self.invitation.pk, *args])
        return reverse(f"answer{page}", args=[self.invitation.token, *args])

    def question(self, number: int, **more: Any) -> Question:
        return get_object_or_404(self.invitation.survey.questions, number=number, **more)

    def unanswered(self) -> Any:
        done = self.invitation.answers.filter(round=self.invitation.survey.round).values("question")
        return self.invitation.survey.questions.exclude(pk__in=done)

    def onward(self, number: int) -> str:
        """The next question that has no answer in this round, or else the first page."""
        after = self.unanswered().filter(number__gt=number).first()
        return self.url("_question", after.number) if after else self.url()

    def save(self, question: Question, reply: saving.Reply) -> None:
        route = Answer.Route.ENGINEER if self.engineer else Answer.Route.LINK
        saving.save(self.invitation, {question: reply}, route, self.engineer)

    def render(self, request: HttpRequest, page: str, context: dict[str, Any], status: int = 200) -> HttpResponse:
        common = {"session": self, "survey": self.invitation.survey, "home": self.url()}
        return render(request, f"surveys/answers/{page}.html", common | context, status=status)


Page = Callable[..., HttpResponse]


def by_link(page: Page) -> Page:
    @public
    def view(request: HttpRequest, token: str, **where: int) -> HttpResponse:
        if (invitation := INVITATIONS.filter(token=token).first()) is None:
            if WRONG_TOKENS.exceeded(client_address(request)):
                return WRONG_TOKENS.refusal(client_address(request))
            return render(request, "surveys/answers/shut.html", {"state": "unknown"}, status=404)
        if invitation.state != "open":
            context = {"state": invitation.state, "lost": request.method == "POST"}
            return render(request, "surveys/answers/shut.html", context, status=410)
        return page(request, AnswerSession(invitation), **where)

    return view


def by_engineer(page: Page) -> Page:
    @allow(ENGINEERS)
    def view(request: Request, pk: int, **where: int) -> HttpResponse:
        return page(request, AnswerSession(get_object_or_404(INVITATIONS, pk=pk), request.user), **where)

    return view


def start(request: HttpRequest, session: AnswerSession) -> HttpResponse:
    """What the survey is, the way to go on, and the answers so far."""
    survey, given, left = session.invitation.survey, saving.latest(session.invitation), list(session.unanswered())
    lines = [
        (
            sentence(survey, each.question),
            saving.in_words(survey, each.question, each),
            session.url("_question", number),
        )
        for number, each in sorted(given.items())
        if each.round == survey.round
    ]
    context = {
        "lines": lines,
        "left": len(left),
        "total": len(lines) + len(left),
        "minutes": minutes([question.kind for question in left]),
        "onward": session.onward(0),
    }
    return session.render(request, "start", context)


def question(request: HttpRequest, session: AnswerSession, number: int) -> HttpResponse:
    invitation, survey, asked = session.invitation, session.invitation.survey, session.question(number)
    earlier = saving.latest(invitation, number=number).get(number)
    form = _form(request, session, asked, earlier)
    if form.is_valid():
        try:
            unknown = "unknown" in request.POST
            session.save(asked, saving.unknown(form.cleaned_data["reason"]) if unknown else form.reply())
        except InputError as error:
            form.add_error(None, str(error))
        else:
            if asked.kind == Kind.PAIR and not session.unanswered().filter(kind=Kind.PAIR, node=asked.node).exists():
                return redirect(session.url("_weights", number))
            return redirect(f"{session.onward(number)}?saved={number}")
    others = saving.others(invitation, asked) if survey.round > 1 else []
    context = {
        "form": form,
        "question": asked,
        "subject": survey.label(asked.node),
        "above": gate_above(survey, asked),
        "sentence": sentence(survey, asked),
        "which_degrees": which_degrees(asked),
        "states": [state_words(degree) for degree in asked.degrees],
        "earlier": earlier and saving.in_words(survey, asked, earlier),
        "did_not_know": earlier and earlier.unknown,
        "others": [(saving.in_words(survey, asked, answer), answer.reason) for answer in others],
        "total": survey.questions.count(),
        "back": session.url("_question", number - 1) if number > 1 else session.url(),
        "saved": _just_saved(request, session),
    }
    if isinstance(form, RangeForm):
        typed = {name: str(form[name].value() or "") for name in form.fields}
        context |= {"reading_url": session.url("_reading", number), **_read(survey, asked, typed)}
    return session.render(request, asked.kind, context)


def reading(request: HttpRequest, session: AnswerSession, number: int) -> HttpResponse:
    """An interval in plain words while it is being typed. Nothing is saved."""
    asked = session.question(number, kind__in=[Kind.INTERVAL, Kind.AMOUNT])
    return render(request, "surveys/answers/reading.html", _read(session.invitation.survey, asked, request.POST))


def weights(request: HttpRequest, session: AnswerSession, number: int) -> HttpResponse:
    """What the expert's comparisons under a gate come to, and the one change that would help most."""
    survey, asked = session.invitation.survey, session.question(number, kind=Kind.PAIR)
    found = saving.review(session.invitation, asked.node)
    shares = sorted(found.priorities.weights.items(), key=lambda item: -item[1]) if found.priorities else []
    context: dict[str, Any] = {
        "subject": survey.label(asked.node),
        "priorities": found.priorities,
        "is_in_order": found.is_in_order,
        "shares": [(survey.label(node), share) for node, share in shares],
        "lines": [
            (saving.in_words(survey, each.question, each), session.url("_question", each.question.number))
            for each in found.answers
        ],
        "onward": session.onward(number),
    }
    if repair := found.repair:
        labels, ratio = (survey.label(repair.old.first), survey.label(repair.old.second)), repair.new.ratio
        changed = next(a for a in found.answers if (a.question.first, a.question.second) == repair.old[:2])
        context["repair"] = {
            "old": comparison_words(*labels, repair.old.ratio),
            "new": comparison_words(*labels, ratio),
            "ratio": repair.strict_ratio,
            "url": session.url("_question", changed.question.number),
            "reason": changed.reason,
            "more": "first" if ratio > 1 else "second" if ratio < 1 else "same",
            "strength": "" if ratio == 1 else round(max(ratio, 1 / ratio)),
        }
    return session.render(request, "weights", context)


def _form(request: HttpRequest, session: AnswerSession, asked: Question, earlier: Answer | None) -> AnswerForm:
    options = posted(request)
    if asked.kind in (Kind.INTERVAL, Kind.AMOUNT):
        chances = session.invitation.answers.filter(low__isnull=False, question__kind=Kind.INTERVAL)
        last = chances.exclude(route=Answer.Route.WORKBOOK).last()
        usual = None if session.invitation.survey.period.name else "years"
        options |= {"every_step": bool(session.engineer), "initial": {"unit": last.typed["unit"] if last else usual}}
    return FORMS[asked.kind](asked, earlier, **options)


def _read(survey: Survey, asked: Question, typed: Mapping[str, Any]) -> dict[str, str]:
    low, high, unit = (typed.get(name, "")[:50] for name in ("low", "high", "unit"))
    if not (low.strip() and high.strip()):
        return {}
    try:
        if asked.kind == Kind.AMOUNT:
            ends = read_amounts(low, high, SUBJECTS[asked.about], survey.hours_per_day)
        else:
            ends = read_interval(low, high, unit, survey.period)
    except InputError as error:
        return {"problem": str(error)}
    return {"reading": saving.range_in_words(survey, asked, *ends)}


def _just_saved(request: HttpRequest, session: AnswerSession) -> dict[str, Any] | None:
    text = request.GET.get("saved", "")
    number = int(text) if text.isdecimal() and len(text) < 9 else 0
    if answer := saving.latest(session.invitation, number=number).get(number) if number else None:
        words = saving.in_words(session.invitation.survey, answer.question, answer)
        return {"number": number, "words": words, "url": session.url("_question", number)}
    return None
