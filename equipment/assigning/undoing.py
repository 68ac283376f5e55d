"""Taking back the last step in the queue, since one click there can change thousands of records."""

import uuid
from collections import defaultdict
from dataclasses import asdict, dataclass, field, replace

from equipment.assigning import queue
from equipment.assigning.answers import Answer, Done, Outcome
from equipment.common.access import Request
from equipment.models import EquipmentType, Record, User
from equipment.records.assigning import BATCH, assign_afresh
from equipment.records.writing import correct_many
from equipment.trees import Tree, edits
from equipment.trees.identity import names_by_id

_KEY = "assigning.last_answers"


@dataclass
class Step:
    type: int
    done: list[Done]
    told: str
    token: str = field(default_factory=lambda: uuid.uuid4().hex)  # so that a stale page undoes no later step


def remember(request: Request, step: Step) -> None:
    request.session[_KEY] = asdict(step)


def last_step(request: Request, type: EquipmentType) -> Step | None:
    stored = request.session.get(_KEY)
    if not stored or stored["type"] != type.pk:
        return None
    return Step(**stored | {"done": [Done(Answer(*answer), records) for answer, records in stored["done"]]})


def undo(request: Request, type: EquipmentType, token: str) -> int | None:
    """Put back the step's records, but for those corrected since, and count them. None if it is not the last step."""
    if (step := last_step(request, type)) is None or step.token != token:
        return None
    del request.session[_KEY]
    before = tree = queue.locked_tree(type)
    count = sum(_put_back(done, request.user) for done in step.done)
    for done in reversed(step.done):
        tree = _untaught(tree, done.answer)
    if tree != before:
        queue.publish_keywords(type, tree, request.user, "A step in the queue was undone")
    else:
        assign_afresh(type, tree)
    return count


def _put_back(done: Done, user: User) -> int:
    earlier: dict[tuple[int | None, bool], list[int]] = defaultdict(list)
    for pk, old_event, by_hand in done.records:
        earlier[old_event, by_hand].append(pk)
    count = 0
    for (old_event, by_hand), ids in earlier.items():
        restored = {"event_id": old_event, "assigned_by_hand": by_hand}
        for start in range(0, len(ids), BATCH):
            batch = Record.objects.filter(pk__in=ids[start : start + BATCH])
            if done.answer.outcome == Outcome.NO_FAILURE:
                count += correct_many(batch.filter(kind=Record.Kind.OTHER), user, "Undone", kind=Record.Kind.FAILURE)
            elif done.answer.outcome == Outcome.WHOLE_UNIT:
                count += correct_many(batch.filter(unit_replaced=True), user, "Undone", unit_replaced=False, **restored)
            else:
                count += correct_many(batch.filter(event__key=done.answer.key), user, "Undone", **restored)
    return count


def _untaught(tree: Tree, answer: Answer) -> Tree:
    """Without the keyword and code that the answer added, or without its new event unless that has been moved."""
    name = names_by_id(tree).get(answer.key, "")
    if name not in tree.events:
        return tree
    if answer.outcome == Outcome.NEW_EVENT and tree.parents[name] == [tree.top] and len(tree.inputs(tree.top)) > 1:
        return edits.delete(tree, tree.top, name)
    event = tree.events[name]
    keywords = tuple(rule for rule in event.keywords if rule != answer.rule)
    codes = tuple(code for code in event.codes if code != answer.code)
    return edits.with_node(tree, name, replace(event, keywords=keywords, codes=codes))
