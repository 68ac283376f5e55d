"""Two runs side by side, and a run beside a trial."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from django.db.models import Max

from analysis.methods import pipeline
from analysis.methods.differences import Move, moves, with_interval, with_renewal
from analysis.models import Item, Run, WhatIf
from equipment.common.errors import InputError

FIRST = 10
MOVES_AT_HOME = 5


def run_before(run: Run) -> Run | None:
    earlier = Run.objects.light().at_hand().filter(type=run.type_id, sequence__lt=run.sequence)
    return earlier.order_by("sequence").last()


def rank_moves(pairs: Sequence[tuple[Run, Run]], first: int = FIRST) -> list[list[Move]]:
    """For each earlier and later run of a type, every item that is among the first of either."""
    among = Item.objects.of([run for pair in pairs for run in pair])
    leading = list(among.filter(rank__lte=first).order_by("rank").values_list("run", "asset", "event"))
    items: dict[int, dict[Hashable, Any]] = defaultdict(dict)
    for item in among.filter(asset__in={row[1] for row in leading}, event__in={row[2] for row in leading}):
        items[item.run_id][item.asset_id, item.event_id] = item
    return [
        moves(items[before.pk], items[after.pk], [row[1:] for row in leading if row[0] in (before.pk, after.pk)])
        for before, after in pairs
    ]


def moved_since_last(newest: Sequence[Run]) -> list[tuple[Run, list[Move]]]:
    """Of the types' newest runs, those in which some of the first items changed rank, each with these items."""
    earlier = Run.objects.at_hand().exclude(pk__in=[run.pk for run in newest]).order_by().values("type")
    before = {
        run.type_id: run
        for run in Run.objects.filter(sequence__in=earlier.annotate(last=Max("sequence")).values("last"))
    }
    pairs = [(before[run.type_id], run) for run in newest if run.type_id in before]
    return [
        (run, changed[:MOVES_AT_HOME])
        for (_, run), found in zip(pairs, rank_moves(pairs), strict=True)
        if (changed := [move for move in found if (move.before or [0])[0] != (move.after or [0])[0]])
    ]


def try_change(trial: WhatIf) -> None:
    """Compute the run's list with and without the change. Both are computed, so that only the change shows."""
    snapshot = trial.run.snapshot
    name = next(name for name, event in snapshot.tree.events.items() if event.id == trial.event.key)
    if trial.asset_id is not None:
        changed = with_renewal(snapshot, name, trial.asset_id)
    elif trial.low is not None and trial.high is not None:
        changed = with_interval(snapshot, name, trial.low, trial.high)
    else:
        raise InputError("Choose an asset, or give both ends of the interval.")
    trial.report(0.1, "Computing the list as it is")
    before = _by_key(pipeline.compute(snapshot, methods=[]).lines)
    trial.report(0.5, "Computing the list with the change")
    after = _by_key(pipeline.compute(changed, methods=[]).lines)
    touched = [key for key, line in before.items() if line.name == name and trial.asset_id in (None, line.asset_id)]
    shown = [*list(before)[:FIRST], *list(after)[:FIRST], *touched[:FIRST]]
    totals = [
        [sum(getattr(lines[key], end) or 0 for key in touched) for end in ("loss", "loss_low", "loss_high")]
        for lines in (before, after)
    ]
    stakes = [sum(lines[key].stake or 0 for key in touched) for lines in (before, after)]
    result = {"moves": moves(before, after, shown), "before": totals[0], "after": totals[1], "stakes": stakes}
    trial.finish(result=result)


def _by_key(lines: Iterable[Any]) -> dict[Hashable, Any]:
    return {(line.asset_id, line.name): line for line in lines}
