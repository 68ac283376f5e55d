"""Checking and saving answers: the one path for the expert's pages, the engineer's and workbooks.

`interval`, `amount`, `pair`, `row` and `unknown` check what was given and return a `Reply`. `save` stores replies.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone

from equipment.common.errors import InputError
from equipment.common.formatting import figure, percent
from equipment.models import EquipmentType, User
from equipment.plant.currency import currency
from equipment.trees import Comparison
from surveys.answers.questions import Kind, comparison_words, confidence_words, outcome_words
from surveys.judgment import pairwise
from surveys.judgment.amounts import SUBJECTS, read_amounts, write_amounts
from surveys.judgment.chances import read_back, read_interval
from surveys.models import Answer, Invitation, Question, Survey

LONGEST_REASON = 2000
SHUT = {
    "closed": "This survey is closed, so it takes no more answers.",
    "expired": "This link has expired.",
    "revoked": "This link has been withdrawn.",
}


class Reply(NamedTuple):
    """The fields of an answer."""

    reason: str
    unknown: bool = False
    low: float | None = None
    high: float | None = None
    confidence: float | None = None
    typed: dict[str, str] = {}
    ratio: float | None = None
    shares: list[float] = []


class Review(NamedTuple):
    """What one expert's comparisons under a gate come to. Nodes are ids."""

    priorities: pairwise.Priorities | None  # None while the pairs answered do not join all the inputs
    repair: pairwise.Repair | None
    answers: list[Answer]
    is_in_order: bool = False  # the answers agree on which cause comes before which


def unknown(reason: str = "") -> Reply:
    return Reply(_reason(reason), unknown=True)


def interval(question: Question, low: str, high: str, unit: str, confidence: float | None, reason: str = "") -> Reply:
    ends = read_interval(low, high, unit, question.survey.period)
    return _ranged(ends, {"low": low.strip(), "high": high.strip(), "unit": unit}, confidence, reason)


def amount(question: Question, low: str, high: str, confidence: float | None, reason: str = "") -> Reply:
    ends = read_amounts(low, high, SUBJECTS[question.about], question.survey.hours_per_day)
    return _ranged(ends, {"low": low.strip(), "high": high.strip()}, confidence, reason)


def _ranged(ends: tuple[float, float], typed: dict[str, str], confidence: float | None, reason: str) -> Reply:
    if confidence is None or not 0.1 <= confidence <= 1:
        raise InputError("Say how sure you are." if confidence is None else "How sure you are must be from 0.1 to 1.")
    return Reply(_reason(reason), low=ends[0], high=ends[1], confidence=confidence, typed=typed)


def pair(more: str, strength: float | None, reason: str = "") -> Reply:
    """`more` is "first", "second" or "same", and `strength` a step of Saaty's scale."""
    if more not in ("first", "second", "same"):
        raise InputError("Choose which of the two matters more, or that they are about the same.")
    if more == "same":
        return Reply(_reason(reason), ratio=1.0)
    if strength is None or strength not in range(1, 10):
        raise InputError(
            "Say how much more it matters." if strength is None else "How much must be a step from 1 to 9."
        )
    return Reply(_reason(reason), ratio=float(strength) if more == "first" else 1 / strength)


def row(question: Question, counts: Sequence[float | None], reason: str = "") -> Reply:
    """`counts` gives, for each of the gate's degrees, its cases in 100. One left empty is 0."""
    cases = [count or 0.0 for count in counts]
    if len(cases) != len(question.degrees) or not all(0 <= count <= 100 for count in cases):
        raise InputError("Give each outcome a number from 0 to 100.")
    if not math.isclose(total := sum(cases), 100, abs_tol=0.11):  # three times 33.3 will do
        raise InputError(f"These add up to {total:g}, and should add up to 100.")
    return Reply(_reason(reason), shares=[count / total for count in cases])


@transaction.atomic
def save(
    invitation: Invitation,
    replies: Mapping[Question, Reply],
    route: str = Answer.Route.LINK,
    entered_by: User | None = None,
) -> list[Answer]:
    """Store all the replies in the present round, or none. An engineer needs only an open survey, and no live link."""
    held = Invitation.objects.select_for_update(of=["self"]).select_related("survey").get(pk=invitation.pk)
    if not held.survey.is_open or (route == Answer.Route.LINK and held.state != "open"):
        raise InputError(SHUT[held.state if held.survey.is_open else "closed"])
    saved = []
    for question, reply in replies.items():
        if question.survey_id != held.survey_id:
            raise InputError(f"Question {question.number} belongs to another survey.")
        values = {**reply._asdict(), "route": route, "entered_by": entered_by, "saved_at": timezone.now()}
        key: dict[str, Any] = {"invitation": held, "question": question, "round": held.survey.round}
        saved.append(Answer.objects.update_or_create(values, **key)[0])
    for node in {question.node for question in replies if question.kind == Kind.INTERVAL and question.degrees}:
        _check_degrees(invitation, node)
    EquipmentType.mark_changed(held.survey.type_id)
    return saved


def latest(invitation: Invitation, **which_questions: Any) -> dict[int, Answer]:
    """By question number, the expert's answer in the last round in which they gave one."""
    chosen = {f"question__{name}": value for name, value in which_questions.items()}
    answers = invitation.answers.filter(**chosen).select_related("question", "entered_by").order_by("round")
    return {answer.question.number: answer for answer in answers}


def others(invitation: Invitation, question: Question) -> list[Answer]:
    """What the other experts said before this round, in an order that does not tell who they are."""
    earlier = question.answers.filter(round__lt=invitation.survey.round, invitation__counted=True)
    last = {answer.invitation_id: answer for answer in earlier.exclude(invitation=invitation).order_by("round")}
    known = [answer for answer in last.values() if not answer.unknown]
    return sorted(known, key=lambda a: (a.low or 0, a.high or 0, a.ratio or 0, a.shares, a.confidence or 0, a.reason))


def review(invitation: Invitation, gate_id: str) -> Review:
    questions = invitation.survey.questions.filter(kind=Kind.PAIR, node=gate_id)
    items = list(dict.fromkeys(node for question in questions for node in (question.first, question.second)))
    given = [answer for _, answer in sorted(latest(invitation, kind=Kind.PAIR, node=gate_id).items())]
    pairs = [Comparison(each.question.first, each.question.second, each.ratio) for each in given if each.ratio]
    if len(pairwise.groups(items, pairs)) > 1:
        return Review(None, None, given)
    priorities = pairwise.weigh(items, pairs)
    is_in_order = pairwise.is_in_order(items, pairs)
    repair = None if priorities.passes else pairwise.best_repair(items, pairs, keep_order=is_in_order)
    return Review(priorities, repair, given, is_in_order)


def in_words(survey: Survey, question: Question, answer: Answer) -> str:
    if answer.unknown:
        return "I don't know."
    if answer.ratio:
        return comparison_words(survey.label(question.first), survey.label(question.second), answer.ratio) + "."
    if answer.low is None or answer.high is None or answer.confidence is None:
        outcomes = zip(question.degrees, answer.shares, strict=True)
        return "In 100 cases: " + ", ".join(f"{figure(100 * p)} {outcome_words(d)}" for d, p in outcomes) + "."
    return f"{range_in_words(survey, question, answer.low, answer.high)} {confidence_words(answer.confidence)}."


def range_in_words(survey: Survey, question: Question, low: float, high: float) -> str:
    if question.kind == Kind.INTERVAL:
        return read_back(low, high, survey.period)
    subject = SUBJECTS[question.about]
    return f"{subject.title}: {write_amounts(low, high, subject, survey.hours_per_day, currency())}."


def _reason(text: str) -> str:
    if len(text) > LONGEST_REASON:
        raise InputError(f"The reason is too long: keep it within {LONGEST_REASON:,} characters.")
    return text.replace("\0", "").strip()


def _check_degrees(invitation: Invitation, node: str) -> None:
    answers = latest(invitation, kind=Kind.INTERVAL, node=node).values()
    if (total := sum((answer.low or 0) * len(answer.question.degrees) for answer in answers)) > 1 + 1e-9:
        raise InputError(
            f"“{invitation.survey.label(node)}” has only one degree at a time, but the lowest chances of its degrees "
            f"add up to {percent(total)}. Keep them within 100%."
        )
