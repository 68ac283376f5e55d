"""The background job that learns from a type's confirmed failures, and assigns the rest where it is sure."""

from collections import defaultdict

from django.db import transaction
from django.db.models import Q

from equipment.assigning.queue import MOST_GROUPED
from equipment.assigning.signals import learned
from equipment.common.transactions import snapshot_transaction
from equipment.models import BasicEvent, EquipmentType, Learning, Record
from equipment.records.assigning import OPEN_TO_LEARNING, failures, store
from equipment.trees import Tree
from equipment.trees.assignment import Basis, Order
from equipment.trees.assignment.learning import assign_orders

COLUMNS = ("pk", "description", "code", "event", "assigned_by_hand", "matched_by")


def learn(job: Learning) -> None:
    job.report(0.1, "Reading the failures")
    with snapshot_transaction():
        revision = job.type.revision
        ids: dict[str | None, int] = dict(
            BasicEvent.objects.filter(type=job.type, active=True).values_list("name", "pk")
        )
        teaching = Q(assigned_by_hand=False) | Q(event__active=True)
        settled = Q(assigned_by_hand=False, matched_by=Basis.KEYWORD, code="")  # they neither teach nor can change
        rows = list(failures(job.type).filter(teaching).exclude(settled).values_list(*COLUMNS, named=True))
    names = {pk: name for name, pk in ids.items()}
    orders = [Order(row.description, row.code, names[row.event] if row.assigned_by_hand else None) for row in rows]

    job.report(0.3, "Learning from the confirmed failures")
    assignments, check = assign_orders(revision.tree if revision else Tree(""), orders)
    moves: dict[tuple[int | None, str], list[int]] = defaultdict(list)
    unsure: dict[str, tuple[str, int, float]] = {}
    for row, assignment in zip(rows, assignments, strict=True):
        if assignment.by is Basis.LEARNED and row.event != ids[assignment.event]:
            moves[ids[assignment.event], str(Basis.LEARNED)].append(row.pk)
        elif assignment.by is None and row.matched_by == Basis.LEARNED:
            moves[None, ""].append(row.pk)
        if assignment.by is None and assignment.suggested and len(unsure) < MOST_GROUPED:
            unsure[row.description] = (row.description, ids[assignment.suggested], round(assignment.margin, 3))

    with transaction.atomic():
        type = EquipmentType.objects.select_for_update(no_key=True).get(pk=job.type_id)
        rounds = Learning.objects.filter(type=type)
        overtaken = type.revision != revision or rounds.filter(pk__gt=job.pk, status=job.Status.FINISHED).exists()
        if not overtaken and store(moves, Record.objects.filter(OPEN_TO_LEARNING)):
            EquipmentType.mark_changed(type.pk)
        found = {"examples": check.examples, "accuracy": check.accuracy, "precision": check.precision}
        job.finish(suggestions=list(unsure.values()), **found)
        job.refresh_from_db(fields=["then_analyse"])
        rounds.filter(pk__lt=job.pk).exclude(status__in=[job.Status.QUEUED, job.Status.RUNNING]).delete()
        learned.send(Learning, job=job)
