"""Checking that stored runs are as they were stored, and that they can be computed again."""

import json
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from analysis.methods import pipeline
from analysis.methods.decisions.lines import Line
from analysis.models import Chain, Plan, Run
from analysis.runs import digests
from analysis.storage.parts import DAMAGE
from equipment.common.errors import InputError

TOLERANCE = 1e-6  # another machine or library rounds differently


class Finding(NamedTuple):
    message: str
    is_fault: bool = True


def verify(replay: bool = False) -> Iterator[Finding]:
    """What is wrong with the chain of runs, oldest first."""
    head = Chain.objects.first() or Chain()
    # A run that finishes meanwhile lies past the head, and waits for the next check.
    chained = Run.objects.filter(sequence__lte=head.length).order_by("sequence")
    sequence, digest = 0, ""
    for pk in chained.values_list("pk", flat=True):
        run = Run.objects.get(pk=pk)
        if run.sequence != sequence + 1:
            yield Finding(f"{run}: the run before it is missing.")
        elif run.previous_digest != digest:
            yield Finding(f"{run}: it does not follow from the run before it; one of the two was changed.")
        if not is_intact(run):
            yield Finding(f"{run}: its stored content was changed.")
        elif replay:
            yield from _replayed(run)
        sequence, digest = run.sequence or 0, run.digest
    if (sequence, digest) != (head.length, head.digest):
        yield Finding(f"The newest of {head.length} runs is missing or was changed.")
    outside = Run.objects.light().finished().exclude(sequence__lte=Chain.objects.values("length")[:1])
    for run in outside if Chain.objects.exists() else Run.objects.light().finished():
        yield Finding(f"{run}: it is not in the chain.")
    for plan in Plan.objects.exclude(approved_at=None, digest=""):
        if digests.of_plan(plan) != plan.digest:
            yield Finding(f"Plan {plan.pk}: its stored content was changed.")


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
