"""The best schedule on a ladder for a made-up plant whose true figures are known. It imports nothing of Weaklink.

Each option's failures, findings and hours come from many drawn lives of the part. Parts that back each other up are
one item, whose options are all pairs of theirs. An integer program then shares out the hours.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from benchmarks.plant_simulator import Design, Fault, Practice
from benchmarks.plants import Plant

WEEK = 168.0
LIVES = 4000
AGES = (0.25, 0.35, 0.45, 0.55, 0.7, 0.9)  # in mean times to the onset of a defect


class Option(NamedTuple):
    """Figures are for an hour."""

    practice: Practice
    failures: float
    cost: float  # of the part's own repairs and tasks
    work: float


def best_schedule(plant: Plant, ladder: Sequence[int], hours_a_week: float) -> list[dict[str, Practice]]:
    """By machine."""
    design, items = plant.design, []
    for machine, harshness in enumerate(plant.harshness):
        for cut_set in design.cut_sets:
            names = sorted(cut_set, key=lambda name: (design.faults[name].hidden, name))
            items.append((machine, names, _joint_options(design, names, harshness, ladder)))
    owners = [number for number, (*_, options) in enumerate(items) for _ in options]
    practices, costs, work = zip(*(option for *_, options in items for option in options), strict=True)
    one_each = sparse.csr_array((np.ones(len(owners)), (owners, range(len(owners)))))
    constraints = [optimize.LinearConstraint(one_each, 1, 1), optimize.LinearConstraint(work, ub=hours_a_week / WEEK)]
    found = optimize.milp(costs, integrality=np.ones(len(owners)), bounds=(0, 1), constraints=constraints)
    schedule: list[dict[str, Practice]] = [{} for _ in plant.harshness]
    for taken in np.flatnonzero(found.x > 0.5):
        machine, names, _ = items[owners[taken]]
        schedule[machine] |= dict(zip(names, practices[taken], strict=True))
    return schedule


def _joint_options(
    design: Design, names: list[str], harshness: float, ladder: Sequence[int]
) -> list[tuple[tuple[Practice, ...], float, float]]:
    faults, found = [design.faults[name] for name in names], []
    stop = 1 / sum(1 / fault.repair_hours for fault in faults)
    price = design.top_cost + design.down_cost * stop
    for chosen in product(*(_options(fault, harshness, ladder) for fault in faults if not fault.hidden)):
        cost, work = sum(each.cost for each in chosen), sum(each.work for each in chosen)
        practices = tuple(each.practice for each in chosen)
        if not faults[-1].hidden:
            down = math.prod(each.failures * fault.repair_hours for each, fault in zip(chosen, faults, strict=True))
            found.append((practices, cost + price * down / stop, work))
            continue
        for standby in _standby_options(faults[-1], harshness, ladder, chosen[0].failures):
            total = cost + standby.cost + price * standby.failures
            found.append(((*practices, standby.practice), total, work + standby.work))
    return found


def _options(fault: Fault, harshness: float, ladder: Sequence[int]) -> list[Option]:
    random, mean = np.random.default_rng(0), fault.onset_hours / harshness
    onset = mean / math.gamma(1 + 1 / fault.shape) * random.weibull(fault.shape, LIVES)
    warning = fault.warning_hours * (np.ones(LIVES) if fault.fixed_warning else random.exponential(size=LIVES))
    looks_until_found = random.random(LIVES) + random.geometric(fault.catch, LIVES) - 1

    def option(practice: Practice) -> Option:
        found_after = looks_until_found * practice.every
        life = onset + np.minimum(warning, found_after)
        replaced = life > practice.replace_at
        failed = ((warning < found_after) & ~replaced).mean()
        # Of all lives, this share begins with the defect that the last repair left in place.
        lived = np.minimum(life, practice.replace_at).mean() - failed * fault.left_in * onset.mean()
        cycle = lived + failed * fault.repair_hours
        cost = (failed * fault.failure_cost + (1 - failed) * fault.planned_cost) / cycle
        work = fault.task_hours * (1 / practice.every + replaced.mean() / cycle)
        return Option(practice, failed / cycle, cost + fault.task_cost / practice.every, work)

    looks = [Practice(weeks * WEEK, weeks * WEEK / 2) for weeks in ladder] if fault.warning_hours else []
    ages = [Practice(replace_at=share * mean) for share in AGES] if fault.shape > 1 else []
    return [option(practice) for practice in (Practice(), *looks, *ages)]


def _standby_options(fault: Fault, harshness: float, ladder: Sequence[int], demands: float) -> list[Option]:
    """Its `failures` are those that a demand finds."""
    random, options = np.random.default_rng(0), []
    demanded_after, tested_after = random.exponential(1 / demands, LIVES), random.random(LIVES)
    for every in (math.inf, *(weeks * WEEK for weeks in ladder)):
        cycle = fault.onset_hours / harshness + np.minimum(demanded_after, tested_after * every).mean()
        on_demand = (demanded_after < tested_after * every).mean() / cycle
        cost = fault.failure_cost / cycle + fault.task_cost / every
        options.append(Option(Practice(every, every / 2), on_demand, cost, fault.task_hours / every))
    return options
