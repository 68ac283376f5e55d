"""Checking that stored runs are as they were stored, and that they can be computed again."""

import json
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from analysis.methods import pipeline
from analysis.methods.decisions.lines import Line
from analysis.models import Chain, Piece, Plan, Run, Schedule
from analysis.runs import digests
from analysis.storage.packing import free, with_rows
from analysis.storage.parts import DAMAGE
from equipment.common.errors import InputError

TOLERANCE = 1e-6  # another machine or library rounds differently
EVERY_RUN = range(1, 2**62)


class Finding(NamedTuple):
    message: str
    is_fault: bool = True


def has_installation() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes("analysis"))


def require_installation() -> None:
    name = connection.settings_dict["NAME"]
    if Run._meta.db_table not in connection.introspection.table_names():
        raise InputError(f"{name}: this database holds no Weaklink installation")
    if not has_installation():
        raise InputError(f"{name}: this database is from an older release. Upgrade it with `weaklink migrate` first.")


def verify(replay: bool = False, numbers: range = EVERY_RUN) -> Iterator[Finding]:
    """What is wrong with the runs of these numbers, with their links in the chain, and with what rests on them."""
    head = Chain.objects.first() or Chain()
    # A run that finishes meanwhile lies past the head, and waits for the next check.
    chained = Run.objects.filter(sequence__lte=head.length).order_by("sequence")
    last = Run(pk=0, sequence=0)
    for run in chained.only("sequence", "previous_digest", "digest"):
        if run.sequence != (last.sequence or 0) + 1:
            if run.pk >= numbers.start and last.pk < numbers.stop:
                yield Finding(f"{run}: the run before it is missing.")
        elif run.previous_digest != last.digest and (run.pk in numbers or last.pk in numbers):
            yield Finding(f"{run}: it does not follow from the run before it; one of the two was changed.")
        if run.pk in numbers:
            yield from _checked(Run.objects.get(pk=run.pk), replay)
        last = run
    if (last.sequence, last.digest) != (head.length, head.digest) and last.pk < numbers.stop:
        yield Finding(f"The newest of {head.length} runs is missing or was changed.")
    chosen = Run.objects.filter(pk__gte=numbers.start, pk__lt=numbers.stop)
    outside = chosen.finished().exclude(sequence__lte=Chain.objects.values("length")[:1])
    for run in outside if Chain.objects.exists() else chosen.finished():
        yield Finding(f"{run}: it is not in the chain.")
    plans = Plan.objects.exclude(approved_at=None, digest="")
    for plan in plans if numbers == EVERY_RUN else plans.filter(runs__in=chosen).distinct():
        if digests.of_plan(plan) != plan.digest:
            yield Finding(f"Plan {plan.pk}: its stored content was changed.")
    schedules = Schedule.objects.exclude(approved_at=None, digest="", term=None)
    for schedule in schedules if numbers == EVERY_RUN else schedules.filter(runs__in=chosen).distinct():
        if digests.of_schedule(schedule) != schedule.digest:
            yield Finding(f"Schedule {schedule.pk}: its stored content was changed.")


def _checked(run: Run, replay: bool) -> Iterator[Finding]:
    if run.archived_in:
        # Archiving leaves a run no content, and never takes one that anything rests on.
        as_archived = free(Run.objects.finished().filter(pk=run.pk))
        if not as_archived.exists() or with_rows(as_archived).exists() or Piece.objects.filter(run=run).exists():
            yield Finding(f"{run}: it is marked as archived, but was not left so by `weaklink archive`.")
    elif not is_intact(run):
        yield Finding(f"{run}: its stored content was changed.")
    elif replay:
        yield from _replayed(run)


def is_intact(run: Run) -> bool:
    try:
        return run.status == Run.Status.FINISHED and digests.of_stored_run(run) == run.digest
    except DAMAGE:
        return False


def _replayed(run: Run) -> Iterator[Finding]:
    try:
        result, lines = pipeline.compute(run.snapshot)
    except InputError as error:
        place: str | None = f"its input is now refused ({error})"
    else:
        columns = [name for name in Line._fields if name in digests.covered(run).item]
        stored = {"result": run.result, "items": list(run.items.order_by("rank").values(*columns))}
        place = _first_difference(stored, {"result": result, "items": [line._asdict() for line in lines]}, "")
    if place is None:
        return
    if json.loads(run.versions)["methods"] == pipeline.METHODS_VERSION:
        yield Finding(f"{run}: the replay differs: {place}.")
    else:
        why = "because a method has been corrected since it was computed. The stored run is intact"
        yield Finding(f"{run}: the replay differs {why}: {place}.", is_fault=False)


def _first_difference(stored: Any, fresh: Any, path: str) -> str | None:
    """Keys that a later version adds are no difference."""
    if isinstance(stored, dict) and isinstance(fresh, dict):
        pairs = [(key, value, fresh.get(key)) for key, value in stored.items()]
    elif isinstance(stored, list) and isinstance(fresh, list) and len(stored) == len(fresh):
        pairs = list(zip(range(1, len(stored) + 1), stored, fresh, strict=True))
    else:
        close = (
            isinstance(stored, float) and isinstance(fresh, float) and math.isclose(stored, fresh, rel_tol=TOLERANCE)
        )
        return None if close or stored == fresh else f"{path} was {stored!r:.60} and is now {fresh!r:.60}"
    found = (_first_difference(old, new, f"{path}/{key}") for key, old, new in pairs if old != new)
    return next(filter(None, found), None)
