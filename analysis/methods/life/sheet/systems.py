"""Telling the ages of repairable systems from the lives of parts."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from analysis.methods.life.data import LifeData
from equipment.common.errors import InputError

PLAINLY_SYSTEMS = 5  # fewer could be lives that happen to look so


def as_systems(data: LifeData, labels: list[str], told: bool) -> LifeData | None:
    """The data as systems' ages, each system with one suspension at its last age. None if they are lives.

    Unless `told` that they are ages, they must look so: every system has that suspension, and several failed before.
    """
    members = defaultdict(list)
    for place, label in enumerate(labels):
        members[label].append(place)
    lasts = []  # of the systems whose observation ends at a failure
    for label, places in members.items():
        times, failed = data.times[places], data.failed[places]
        if times[~failed].tolist() == [times.max()]:
            continue
        if not told:
            return None
        if not failed.all():
            raise InputError(f'the system "{label}" needs one row with status 0, at the last age that it was observed')
        if (np.diff(times) < 0).any() and (np.diff(times) > 0).any():
            raise InputError(
                f'the times of the system "{label}" are out of order, and may be times between failures. '
                "If they are, add --lives. If they are ages, sort them"
            )
        lasts.append(places[times.argmax()])
    if not told and not _look_like_ages(data, sum(len(places) > 1 for places in members.values())):
        return None
    if data.entry.any() or (data.last_good < data.times).any():
        raise InputError("entry ages and inspection intervals are read for lives only. Add --lives, or use --ignore")
    kept = np.array([*range(len(labels)), *lasts])
    return replace(
        data,
        times=data.times[kept],
        failed=np.append(data.failed, np.zeros(len(lasts), bool)),
        entry=data.entry[kept],
        last_good=data.last_good[kept],
        rows=None if data.rows is None else data.rows[kept],
        systems=np.unique(labels, return_inverse=True)[1][kept],
    )


def _look_like_ages(data: LifeData, with_failures: int) -> bool:
    if data.entry.any() or not with_failures:
        return False
    if with_failures < PLAINLY_SYSTEMS:
        data.warnings.append("The times were read as lives. If they are systems' ages, say so with --system.")
        return False
    data.warnings.append("The times were read as ages of repairable systems. If they are lives, add --lives.")
    return True
