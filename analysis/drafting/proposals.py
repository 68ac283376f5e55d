"""A type's failures as orders to draft from, and accepting what was drafted."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.db import transaction

from analysis.runs.starting import start_run
from equipment.common.errors import InputError
from equipment.models import EquipmentType, FailureCode, Learning, User
from equipment.records.assigning import OPEN_TO_LEARNING, failures
from equipment.trees import Tree
from equipment.trees.assignment import Basis, Order
from equipment.trees.drafting import Source, draft_tree
from equipment.trees.drafting.starters import starters, with_codes
from equipment.types.revisions import publish

MOST_ORDERS = 30_000  # the newest; a page waits for them, and more would hardly change a draft


def orders_of(type: EquipmentType) -> list[Order]:
    rows = failures(type).values_list("description", "code", "cost", "downtime_hours")[:MOST_ORDERS]
    return [Order(description, code, None, cost, downtime) for description, code, cost, downtime in rows]


def propose(type: EquipmentType, orders: Sequence[Order], start: str) -> Tree:
    """`start` is a Source, or the key of a starter tree."""
    labels = FailureCode.labels(type.pk)
    if start in starters():
        return replace(with_codes(starters()[start], orders, labels), name=type.name)
    return draft_tree(orders, type.name, labels, Source(start))


@transaction.atomic
def accept(type: EquipmentType, tree: Tree, user: User | None, seen_revision: int = 0) -> None:
    """Publish, assign and analyse. Where learning may assign more, the analysis waits for it."""
    EquipmentType.mark_changed(type.pk)  # makes a second publisher wait for this one
    if (revision := type.revision) and revision.number != seen_revision:
        raise InputError(f"{revision} was published in the meantime, so this draft was not.")
    publish(type, tree, user, tree.note)
    can_learn = (
        failures(type).exclude(OPEN_TO_LEARNING).exclude(matched_by=Basis.KEYWORD).exclude(description="").exists()
    )
    waiting = Learning.objects.filter(type=type, status=Learning.Status.QUEUED)
    if not (can_learn and waiting.update(then_analyse=True, created_by=user)):
        start_run(type, user)


def analyse_after_learning(job: Learning, **signal: Any) -> None:
    if job.then_analyse:
        start_run(job.type, job.created_by)
