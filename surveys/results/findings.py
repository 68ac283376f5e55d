"""What the surveys have found, as plain data for a run's snapshot.

Of each expert, only the latest answer to a question counts, whatever its survey or round.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from django.db.models import QuerySet

from equipment.models import Revision
from equipment.trees import GateType, Quantity, Tree
from equipment.trees.rules import node_degrees, single_faults
from surveys.answers.questions import FAILED
from surveys.judgment import record as records
from surveys.judgment.hierarchy import contenders
from surveys.judgment.intervals import over_mission
from surveys.judgment.rows import with_pooled_rows
from surveys.models import Answer, ConsistencyOverride, Expert, ExpertClass, Question, Survey
from surveys.models.surveys import names_by_id


class Pool(NamedTuple):
    """The experts' answer on one event: a probability over one mission, a time in hours or a cost."""

    pooled: Quantity
    stated: Quantity
    experts: int


class Findings(NamedTuple):
    tree: Tree  # the revision's, with the experts' comparisons and rules
    opinions: Mapping[str, Mapping[float, Pool]]  # by event, then degree
    record: Mapping[str, Any]  # the answers and weights used, as JSON
    warnings: Sequence[str]
    amounts: Mapping[str, Mapping[str, Pool]]  # by event, then its field


def findings(revision: Revision) -> Findings:
    """From all the surveys of the revision's type, open or closed. It only reads."""
    answers = Answer.objects.filter(invitation__survey__type=revision.type_id)
    return _found(revision, _Sorter(revision.tree, revision.mission_hours, follow_merges=True), answers)


def survey_findings(survey: Survey, round: int | None = None) -> Findings:
    """From one survey alone, on its own revision, as it stood at the end of a round."""
    answers = Answer.objects.filter(invitation__survey=survey, round__lte=round or survey.round)
    return _found(survey.revision, _Sorter(survey.revision.tree, survey.mission_hours, follow_merges=False), answers)


def _found(revision: Revision, sorter: "_Sorter", answers: QuerySet[Answer]) -> Findings:
    counted = answers.filter(invitation__counted=True).select_related("invitation", "entered_by")
    given = list(counted.prefetch_related("question__event", "question__survey").order_by("saved_at", "pk"))
    # An event's own answers outrank those that it took over from an event that was merged into it.
    for answer in sorted(given, key=lambda each: not _merged(each.question)):
        sorter.hear(answer)
    heard = sorter.heard(
        {answer.invitation.expert_id for answer in given}, ConsistencyOverride.objects.filter(type=revision.type_id)
    )
    record = records.pool(revision.tree, heard)
    opinions: dict[str, dict[float, Pool]] = {}
    for entry in record.get("intervals", ()):
        opinions.setdefault(entry["event"], {})[entry["degree"]] = _pool(entry)
    amounts: dict[str, dict[str, Pool]] = {}
    for entry in record.get("amounts", ()):
        amounts.setdefault(entry["event"], {})[entry["about"]] = _pool(entry)
    tree, refused = with_pooled_rows(records.with_comparisons(revision.tree, record), record.get("rows", ()))
    return Findings(tree, opinions, record, [*records.warnings(revision.tree, record), *refused], amounts)


def _pool(entry: records.Json) -> Pool:
    low, mode, high = entry["pooled"]
    return Pool(Quantity(low, high, mode), Quantity(*entry["stated"]), len(entry["answers"]))


def _merged(question: Question) -> bool:
    return question.event is not None and question.event.key != question.node


class _Sorter:
    """Files answers under the nodes of a tree. A later one replaces an earlier, and "I don't know" withdraws it."""

    def __init__(self, tree: Tree, mission_hours: float, follow_merges: bool) -> None:
        self.tree, self.mission_hours, self.follow_merges = tree, mission_hours, follow_merges
        self.names, self.degrees, self.inputs = names_by_id(tree), node_degrees(tree), contenders(tree)
        self.faults = cache(lambda gate: {fault[:2] for fault in single_faults(tree, gate, self.degrees)})
        self.filed: dict[str, dict[Any, dict[int, Any]]] = {kind: defaultdict(dict) for kind in Question.Kind.values}
        self.lapsed: list[str] = []

    def hear(self, answer: Answer) -> None:
        question, kinds = answer.question, Question.Kind
        place = {
            kinds.INTERVAL: self._interval,
            kinds.AMOUNT: self._amount,
            kinds.PAIR: self._pair,
            kinds.ROW: self._row,
        }
        places, values = place[kinds(question.kind)](question, answer)
        for key in places:
            self.filed[question.kind][key][answer.invitation.expert_id] = values and {**values, **_origin(answer)}
        # Answers on a node that has gone altogether are missed by nobody.
        if not places and values and (name := self.names.get(question.node)):
            self.lapsed.append(name)

    def heard(self, expert_pks: Iterable[int], overrides: Iterable[ConsistencyOverride]) -> records.Heard:
        def known(kind: str) -> dict[Any, records.ByExpert]:
            found = {key: {str(pk): by[pk] for pk in sorted(by) if by[pk]} for key, by in self.filed[kind].items()}
            return {key: answers for key, answers in sorted(found.items()) if answers}

        points = ExpertClass.service_points()
        experts = Expert.objects.filter(pk__in=expert_pks).select_related("position", "education")
        return records.Heard(
            mission_hours=self.mission_hours,
            experts={str(expert.pk): _about(expert, points) for expert in experts},
            intervals=known(Question.Kind.INTERVAL),
            pairs=known(Question.Kind.PAIR),
            rows=known(Question.Kind.ROW),
            amounts=known(Question.Kind.AMOUNT),
            admitted={(self.names.get(each.gate, ""), str(each.expert_id)): each.reason for each in overrides},
            lapsed=self.lapsed,
        )

    def _event(self, question: Question) -> str:
        return self.names.get(question.event.key if question.event and self.follow_merges else question.node, "")

    def _amount(self, question: Question, answer: Answer) -> tuple[list[Any], records.Json | None]:
        name = self._event(question)
        values = {"low": answer.low, "high": answer.high, "confidence": answer.confidence, "typed": answer.typed}
        return [(name, question.about)] * (name in self.tree.causes), None if answer.unknown else values

    def _interval(self, question: Question, answer: Answer) -> tuple[list[Any], records.Json | None]:
        name = self._event(question)
        places = [(name, float(each)) for each in question.degrees or [FAILED] if each in self.degrees.get(name, ())]
        if answer.low is None or answer.high is None:
            return places, None
        asked = question.survey.mission_hours
        low, high = (over_mission(end, asked, self.mission_hours) for end in (answer.low, answer.high))
        return places, {
            "low": low,
            "high": high,
            "confidence": answer.confidence,
            "asked_hours": asked,
            "typed": answer.typed,
        }

    def _pair(self, question: Question, answer: Answer) -> tuple[list[Any], records.Json | None]:
        gate, first, second = (self.names.get(node, "") for node in (question.node, question.first, question.second))
        inputs, ratio = self.inputs.get(gate, []), answer.ratio
        if first not in inputs or second not in inputs:
            return [], None
        if inputs.index(first) > inputs.index(second):
            first, second, ratio = second, first, ratio and 1 / ratio
        return [(gate, first, second)], {"ratio": ratio} if ratio else None

    def _row(self, question: Question, answer: Answer) -> tuple[list[Any], records.Json | None]:
        name, child = self.names.get(question.node, ""), self.names.get(question.first, "")
        gate = self.tree.gates.get(name)
        fits = (
            gate is not None
            and gate.type is GateType.TS
            and list(gate.degrees) == question.degrees
            and (child, question.given) in self.faults(name)
        )
        return [(name, child, question.given)] * fits, {"then": answer.shares} if answer.shares and child else None


def _origin(answer: Answer) -> records.Json:
    return {
        "reason": answer.reason,
        "survey": answer.question.survey_id,
        "round": answer.round,
        "route": answer.route,
        "entered_by": str(answer.entered_by or ""),
        "at": answer.saved_at.isoformat(timespec="seconds"),
    }


def _about(expert: Expert, service_points: dict[int, float]) -> records.Json:
    return {
        "name": expert.name,
        "position": expert.position.name,
        "years": expert.years,
        "education": expert.education.name,
        "score": expert.score(service_points),
        "override_reason": expert.override_reason if expert.score_override else "",
    }
