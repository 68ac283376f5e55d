"""What a worker does with a backtest."""

from dataclasses import asdict

from django.db import transaction

from analysis.methods.decisions.backtest import History, summarise
from analysis.methods.evidence.history import FleetHistory
from analysis.models import Backtest
from analysis.runs.snapshots import take_snapshot
from equipment.common.errors import InputError


def compute(job: Backtest) -> None:
    job.report(0.02, "Gathering the records")
    snapshot, _, state = take_snapshot(job.type_id)
    backtest, settings = History(snapshot, job.items), snapshot.settings
    if not backtest.starts:
        raise InputError(
            f"The history is too short. A backtest needs an asset with at least {2 * settings.horizon_days:g} days of "
            "records: one period to rank from and one to check."
        )
    periods = []
    for period in backtest.periods():
        periods.append(period)
        job.report(len(periods) / (len(backtest.starts) + 1), f"Checked the period from {period.start}")
    summary = summarise(periods)
    if not summary["measures"]["incidents"]["total"]:
        raise InputError("No failure in those periods is assigned to an event, so there was nothing to point at.")
    result = {
        "summary": summary,
        "periods": [asdict(period) for period in periods],
        "days": settings.horizon_days,
        "confidence": settings.confidence,
        "half_life_days": settings.half_life_days,
        "events": len(snapshot.tree.causes),
        "unassigned": FleetHistory(snapshot).unassigned(),
    }
    with transaction.atomic():
        job.finish(state=state, result=result)
        Backtest.objects.filter(type=job.type_id, pk__lt=job.pk).delete()
