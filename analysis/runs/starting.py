"""Starting a run."""

from django.db import transaction

from analysis.models import Run
from equipment.common.errors import InputError
from equipment.jobs import enqueue
from equipment.models import EquipmentType, User


@transaction.atomic
def start_run(type: EquipmentType, user: User | None, requested_by: str = "") -> Run:
    """Queue an analysis. One that is still waiting will see the same inputs, so it serves for this request too."""
    EquipmentType.objects.select_for_update(no_key=True).get(pk=type.pk)
    if type.revision is None:
        raise InputError(f"{type} has no published tree yet.")
    run = Run.objects.light().filter(type=type, status=Run.Status.QUEUED).first()
    if run is None:
        run = Run.objects.create(type=type, created_by=user, requested_by=requested_by or str(user or "Weaklink"))
        enqueue(run)
    return run
