"""What can be asked about a tree, and the words in which it is asked."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from equipment.models import BasicEvent, Revision
from equipment.trees import Event, GateType, Tree
from equipment.trees.rules import degree_words, node_degrees, single_faults
from surveys.judgment.amounts import SUBJECTS
from surveys.judgment.hierarchy import contenders
from surveys.judgment.pairwise import pairs_to_ask
from surveys.models import Question, Survey

Kind = Question.Kind
FAILED = 1.0

CONFIDENCE = {0.1: "It is a guess", 0.3: "Not very sure", 0.5: "Fairly sure", 0.8: "Very sure", 1.0: "Certain"}
STRENGTH = {
    2: "Slightly more",
    3: "Moderately more",
    4: "Moderately to strongly more",
    5: "Strongly more",
    6: "Strongly to very strongly more",
    7: "Very strongly more",
    8: "Very strongly to extremely more",
    9: "Extremely more",
}
SECONDS = {Kind.INTERVAL: 40, Kind.PAIR: 15, Kind.ROW: 30, Kind.AMOUNT: 25}  # a rough allowance
LONG_MINUTES = 15


class Scope(NamedTuple):
    """What a survey asks about, by the nodes' names."""

    events: Collection[str] = ()  # how likely each is
    gates: Collection[str] = ()  # which of their inputs matter most
    rule_gates: Collection[str] = ()  # their single-fault rows
    warning_times: Collection[str] = ()  # of these events, as are the next two
    repair_times: Collection[str] = ()
    costs: Collection[str] = ()


class Topic(NamedTuple):
    """One entry of a scope."""

    key: str
    name: str


AMOUNTS = {
    "warning_hours": "warning_times",
    "repair_hours": "repair_times",
    "failure_cost": "costs",
    "planned_cost": "costs",
}


def whole(tree: Tree) -> Scope:
    """All that can be asked about how likely the top is."""
    inputs = contenders(tree)
    return Scope(
        events=tree.causes,
        gates=[name for name in inputs if len(inputs[name]) > 1],
        rule_gates=[name for name in inputs if tree.gates[name].type is GateType.TS],
    )


def askable(tree: Tree) -> Scope:
    """The whole, and the times and costs that the tree does not state."""
    lacking: dict[str, dict[str, None]] = {key: {} for key in AMOUNTS.values()}
    for name in tree.causes:
        for about in _lacking(tree.events[name]):
            lacking[AMOUNTS[about]][name] = None
    return whole(tree)._replace(**{key: list(names) for key, names in lacking.items()})


def _lacking(event: Event) -> list[str]:
    """A hidden fault has no warning, and is not mended before it fails."""
    fields = ["repair_hours", "failure_cost"] if event.hidden else AMOUNTS
    return [field for field in fields if getattr(event, field) is None]


def topic_of(question: Question, names: Mapping[str, str]) -> Topic:
    keys = {Kind.INTERVAL: "events", Kind.PAIR: "gates", Kind.ROW: "rule_gates"}
    return Topic(AMOUNTS.get(question.about) or keys[Kind(question.kind)], names[question.node])


def questions_on(revision: Revision, scope: Scope, degrees_together: bool) -> Iterator[Question]:
    """Unsaved and not yet numbered, in the order in which they are asked."""
    tree = revision.tree
    ids = {name: node.id for nodes in (tree.gates, tree.events) for name, node in nodes.items()}
    events = {event.key: event for event in BasicEvent.objects.filter(type=revision.type_id)}
    all_degrees = node_degrees(tree)
    for name in tree.causes:
        if name in scope.events:
            degrees = list(all_degrees[name][1:])
            sets = [[]] if degrees == [FAILED] else [degrees] if degrees_together else [[each] for each in degrees]
            for asked in sets:
                yield Question(kind=Kind.INTERVAL, node=ids[name], event=events[ids[name]], degrees=asked)
        for about in _lacking(tree.events[name]):
            if name in getattr(scope, AMOUNTS[about]):
                yield Question(kind=Kind.AMOUNT, node=ids[name], event=events[ids[name]], about=about)
    for name, inputs in contenders(tree).items():
        if name in scope.gates:
            for first, second in pairs_to_ask(inputs):
                yield Question(kind=Kind.PAIR, node=ids[name], first=ids[first], second=ids[second])
    for name in whole(tree).rule_gates:
        if name in scope.rule_gates:
            degrees = list(tree.gates[name].degrees)
            for fault in single_faults(tree, name, all_degrees):
                yield Question(
                    kind=Kind.ROW, node=ids[name], first=ids[fault.input], given=fault.degree, degrees=degrees
                )


def minutes(kinds: Collection[str]) -> int:
    return math.ceil(sum(SECONDS[Kind(kind)] for kind in kinds) / 60)


def sentence(survey: Survey, question: Question) -> str:
    """The question in full, for where it stands alone."""
    subject = survey.label(question.node)
    if question.kind == Kind.PAIR:
        first, second = survey.label(question.first), survey.label(question.second)
        return f"Which matters more as a cause of “{subject}”: “{first}” or “{second}”?"
    if question.kind == Kind.ROW:
        return (
            f"Suppose that “{survey.label(question.first)}” is {state_words(question.given or FAILED)}, and nothing "
            f"else is wrong. In 100 such cases, how often does that lead to “{subject}”?"
        )
    cause = f", a cause of “{above}”," if (above := gate_above(survey, question)) else ""
    if question.kind == Kind.AMOUNT:
        return f"“{subject}”{cause.removesuffix(',')}: {SUBJECTS[question.about].question}"
    return f"How likely is “{subject}”{cause} in {survey.period}? {which_degrees(question)}".strip()


def gate_above(survey: Survey, question: Question) -> str:
    """Places an event whose label, such as "Leak", says too little alone."""
    tree = survey.revision.tree
    return next(map(tree.label, tree.parents[survey.names[question.node]]), "")


def which_degrees(question: Question) -> str:
    """What an interval question says of its degrees, if it has any."""
    states = [state_words(degree) for degree in question.degrees]
    if len(states) > 1:
        return f"Give one chance, which will stand for each of these: {', '.join(states)}."
    return f"Count only the cases where it is {states[0]}." if states else ""


def state_words(degree: float) -> str:
    return "fully failed" if degree == FAILED else degree_words(degree)


def outcome_words(degree: float) -> str:
    """How far a fault leads to the one above it. Gates are named after faults, of which "working" says nothing."""
    return {0.0: "not at all", 0.5: "partly", FAILED: "fully"}.get(degree, f"to degree {degree:g}")


def confidence_words(confidence: float) -> str:
    return CONFIDENCE.get(confidence, f"Confidence {confidence:g}")


def comparison_words(first: str, second: str, ratio: float) -> str:
    if ratio == 1:
        return f"“{first}” and “{second}” matter about the same"
    more, less, strength = (first, second, ratio) if ratio > 1 else (second, first, 1 / ratio)
    return f"“{more}” matters {STRENGTH[round(strength)].lower()} than “{less}”"
