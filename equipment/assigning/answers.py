"""Carrying out what the engineer answers in the queue, for one group or for a page of them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from django.db import transaction
from django.template.defaultfilters import pluralize

from equipment.assigning import queue
from equipment.common.errors import InputError
from equipment.models import BasicEvent, EquipmentType, Record, User
from equipment.records.assigning import BATCH, learn_later
from equipment.records.writing import correct_many
from equipment.trees import Event, GateType, Tree, edits
from equipment.trees.identity import all_nodes, names_by_id, new_id


class Outcome(StrEnum):
    EVENT = "event"
    NEW_EVENT = "new"
    WHOLE_UNIT = "unit"
    NO_FAILURE = "none"


class Answer(NamedTuple):
    wordings: list[int]  # a record of each
    outcome: str  # an Outcome
    key: str = ""  # the event's id in the tree
    label: str = ""  # of a new event
    rule: str = ""  # a keyword to give the event
    code: str = ""  # a code to give it


class Done(NamedTuple):
    """An answer as it was carried out. Its rule and code are empty if the event had them already."""

    answer: Answer
    records: Sequence[tuple[int, int | None, bool]]  # each one's pk, and its event and `assigned_by_hand` as they were


@transaction.atomic
def apply(type: EquipmentType, answers: Sequence[Answer], user: User) -> tuple[list[Done], str]:
    """What was done, and the sentences that tell of it. All changes to the tree make one revision."""
    before = tree = queue.locked_tree(type)
    done = []
    for answer in answers:
        records = list(queue.worded_as(type, answer.wordings).values_list("pk", "event", "assigned_by_hand"))
        if records and answer.outcome in (Outcome.EVENT, Outcome.NEW_EVENT):
            tree, answer = _taught(tree, answer)
        if records:
            done.append(Done(answer, records))

    # Before publishing, so that it tells only of the other failures that it moves.
    new = {each.answer.key for each in done} - names_by_id(before).keys() - {""}
    for each in done:
        if each.answer.key not in new:
            _store(type, each, user)
    effect = queue.publish_keywords(type, tree, user, "Changed from the queue") if tree != before else ""
    for each in done:
        if each.answer.key in new:
            _store(type, each, user)
    learn_later(type)
    return done, f"{_told(tree, done)} {effect}".strip()


def _taught(tree: Tree, answer: Answer) -> tuple[Tree, Answer]:
    """The tree with the answer's event, keyword and code."""
    if answer.outcome == Outcome.NEW_EVENT:
        same = [tree.events[name] for name in tree.causes if tree.label(name).casefold() == answer.label.casefold()]
        answer = answer._replace(outcome=Outcome.EVENT, key=same[0].id) if same else answer._replace(key=new_id())
        tree = tree if same else _with_event(tree, Event(answer.label, id=answer.key))
    name = names_by_id(tree).get(answer.key, "")
    if name not in tree.events:
        raise InputError("That event has left the tree.")
    event = tree.events[name]
    rules = (answer.rule,) if answer.rule and answer.rule not in event.keywords else ()
    codes = (answer.code,) if answer.code and answer.code not in event.codes else ()
    event = replace(event, keywords=event.keywords + rules, codes=event.codes + codes)
    return edits.with_node(tree, name, event), answer._replace(rule="".join(rules), code="".join(codes))


def _with_event(tree: Tree, event: Event) -> Tree:
    """The event as one more cause that is enough for the top by itself."""
    if not tree.top:
        raise InputError("This equipment type has no tree yet.")
    if tree.top not in tree.gates or tree.gates[tree.top].type is not GateType.OR:
        label = f"{tree.label(tree.top)}, or another fault"
        tree = edits.gate_above(tree, None, tree.top, edits.free_name("TOP", all_nodes(tree)), label)
    name = edits.free_name(event.label, all_nodes(tree))
    return edits.link(edits.with_node(tree, name, event), tree.top, name)


def _store(type: EquipmentType, done: Done, user: User) -> None:
    values: dict[str, object]
    if done.answer.outcome == Outcome.NO_FAILURE:
        reason, values = "No failure", {"kind": Record.Kind.OTHER}
    elif done.answer.outcome == Outcome.WHOLE_UNIT:
        reason, values = "The whole unit was replaced", {"event": None, "unit_replaced": True}
    else:
        reason, values = "Assigned from the queue", {"event": BasicEvent.objects.get(type=type, key=done.answer.key)}
    ids = [pk for pk, _, _ in done.records]
    for start in range(0, len(ids), BATCH):
        correct_many(Record.objects.filter(pk__in=ids[start : start + BATCH]), user, reason, **values)


def _told(tree: Tree, done: Sequence[Done]) -> str:
    counts: Counter[str] = Counter()
    for each in done:
        counts[Outcome.EVENT if each.answer.key else each.answer.outcome] += len(each.records)
    labels = {tree.label(names_by_id(tree)[each.answer.key]) for each in done if each.answer.key}
    target = f"“{labels.pop()}”" if len(labels) == 1 else f"{len(labels)} events"
    sentences: dict[str, tuple[str, str]] = {
        Outcome.EVENT: ("failure", f"assigned to {target}"),
        Outcome.WHOLE_UNIT: ("failure", "marked as ending in a new unit"),
        Outcome.NO_FAILURE: ("record", "marked as no failure"),
    }
    told = [(count, *sentences[outcome]) for outcome, count in counts.items()]
    return " ".join(f"{count:,} {noun}{pluralize(count)} {fate}." for count, noun, fate in told)
