"""How much of the best schedule's saving one learned from records achieves, and how good its forecast is.

Method. Four years of each made-up plant's records go through Weaklink, without the rates, warning times, repair times
or costs of its parts. The schedule gets two hours a week for each machine. The simulator then plays three more years,
many times over: with no maintenance, under that schedule, and under the best one on the same ladder for the true
figures (`best_schedule`). The forecast is of the cost and the breakdowns under the schedule, and of its saving.

    python -m benchmarks.schedules [FIRST_SEED [PLANTS]]
"""

import sys
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from analysis.methods.decisions.fleet import FleetModel
from analysis.methods.decisions.policies import scheduling
from analysis.methods.decisions.policies.assets import Assets
from analysis.methods.decisions.policies.menu import LADDER
from analysis.methods.decisions.policies.outlook import Outlook, fleet_of, outlook
from analysis.methods.evidence import estimate_events
from analysis.methods.pipeline import study_of
from analysis.methods.snapshot import Snapshot
from analysis.methods.study import Floats
from benchmarks.best_schedule import best_schedule
from benchmarks.measure import report
from benchmarks.plant_simulator import Outcome, Practice, simulate
from benchmarks.plants import YEAR, Plant, made_up_plant, snapshot_of

YEARS, REPEATS, HOURS_A_MACHINE = 3, 20, 2.0
LEAST_SHARE, MOST_ERROR = 0.85, 1.3
Schedule = Sequence[Mapping[str, Practice]]


class Trial(NamedTuple):
    """Each is for a year. The pairs are the forecast and the outcome."""

    best_saving: float
    saving: tuple[float, float]
    cost: tuple[float, float]
    breakdowns: tuple[float, float]


def learned(snapshot: Snapshot, hours: float, start: float) -> tuple[Schedule, Outlook]:
    estimates = estimate_events(snapshot)
    assets = Assets(FleetModel(snapshot, estimates, study_of(snapshot, estimates)), estimates)
    fleet = fleet_of(assets)
    tasks = scheduling.draw_up([fleet], hours).tasks
    practice = scheduling.in_weeks([fleet], tasks, [np.full(fleet.ruled.shape, -1)], hours)[0][0].practice
    first = np.where(np.isfinite(practice.every), start + practice.first, np.inf)
    by_machine = np.array([practice.every, first, practice.replace_at]).T.tolist()
    schedule = [{name: Practice(*own) for name, own in zip(assets.names, each, strict=True)} for each in by_machine]
    return schedule, outlook(assets, fleet.present, practice)


def played(plant: Plant, histories: Sequence[Outcome], schedule: Schedule, repeats: int) -> Floats:
    """The plant's cost and breakdowns a year."""
    start, total = plant.years * YEAR, np.zeros(2)
    for repeat in range(repeats):
        for machine, (history, harshness) in enumerate(zip(histories, plant.harshness, strict=True)):
            seed, end = (plant.seed, machine, repeat), start + YEARS * YEAR
            outcome = simulate(plant.design, start, end, schedule[machine], seed, harshness, history.parts)
            total += outcome.cost, outcome.breakdowns
    return total / repeats / YEARS


def trial(plant: Plant, repeats: int = REPEATS) -> Trial:
    histories = [plant.history(machine) for machine in range(len(plant.harshness))]
    hours, start = HOURS_A_MACHINE * len(histories), plant.years * YEAR
    ours, forecast = learned(snapshot_of(plant, histories), hours, start)
    best = [
        {name: own._replace(first=start + own.first) for name, own in machine.items()}
        for machine in best_schedule(plant, LADDER, hours)
    ]
    nothing, got, ideal = (played(plant, histories, each, repeats) for each in ([{}] * len(best), ours, best))
    _, breakdowns, cost = forecast.scheduled[:, 1]
    return Trial(nothing[0] - ideal[0], (forecast.saving[1], nothing[0] - got[0]), (cost, got[0]), (breakdowns, got[1]))


def main(first_seed: int = 1, plants: int = 10) -> bool:
    trials = [trial(made_up_plant(seed)) for seed in range(first_seed, first_seed + plants)]
    shares = np.array([each.saving[1] / each.best_saving for each in trials])
    errors = {name: np.array([np.divide(*getattr(each, name)) for each in trials]) for name in Trial._fields[1:]}
    for number, share in enumerate(shares):
        ratios = ", ".join(f"{name} {own[number]:.2f}" for name, own in errors.items())
        print(f"Plant {first_seed + number}: {share:.0%} of the best saving. Forecast over outcome: {ratios}")
    figure = f"{shares.mean():.0%} on average, and {shares.min():.0%} at least"
    met = [report("Share of the best saving", figure, f"{LEAST_SHARE:.0%}", shares.mean() >= LEAST_SHARE)]
    for name, own in errors.items():
        figure = f"{own.min():.2f} to {own.max():.2f} times the outcome"
        within = own.min() >= 1 / MOST_ERROR and own.max() <= MOST_ERROR
        met.append(report(f"Forecast of the {name}", figure, f"within {MOST_ERROR} times", within))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
