"""Two runs side by side, and a run beside a trial."""

from collections.abc import Hashable, Iterable
from typing import Any

from analysis.methods import pipeline
from analysis.methods.differences import Move, moves, with_interval, with_renewal
from analysis.models import Item, Run, WhatIf
from equipment.common.errors import InputError

FIRST = 10
MOVES_AT_HOME = 5


def run_before(run: Run) -> Run | None:
    earlier = Run.objects.light().at_hand().filter(type=run.type_id, sequence__lt=run.sequence)
    return earlier.order_by("sequence").last()


def rank_moves(before: Run, after: Run, first: int = FIRST) -> list[Move]:
    """Every item that is among the first of either run."""
    both = Item.objects.of([before, after])
    keys = list(both.filter(rank__lte=first).order_by("rank").values_list("asset", "event"))
    items = list(both.filter(asset__in={key[0] for key in keys}, event__in={key[1] for key in keys}))
    old, new = ({(i.asset_id, i.event_id): i for i in items if i.run_id == run.pk} for run in (before, after))
    return moves(old, new, keys)  # type: ignore[arg-type]


def moved_since_last(run: Run) -> tuple[Run, list[Move]] | None:
    """The run, and those of its first items whose rank changed. None if it is its type's first."""
    if (before := run_before(run)) is None:
        return None
    changed = [move for move in rank_moves(before, run) if (move.before or [0])[0] != (move.after or [0])[0]]
    return run, changed[:MOVES_AT_HOME]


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
