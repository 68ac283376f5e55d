"""The speed of availability against RePyability, and of a large fleet's schedule against its run.

Method. A seeded, made-up asset has 100 events in series of single parts, pairs and triples. Twenty are hidden, and
tested quarterly or yearly, some in turns. Both programs build their model and give the mean unavailability and the
breakdowns an hour, which must agree. Then `benchmarks.fleet`'s 1,000 assets of 100 events, of which 20 are made hidden,
are analysed, and get a schedule of half an hour a week each. Times are CPU times.

    pip install repyability
    python -m benchmarks.availability [peer | fleet]
"""

import os
import resource
import sys
import tempfile
from dataclasses import replace
from itertools import pairwise, product
from random import Random

import django
import numpy as np

from analysis.methods.analyze import analyze
from benchmarks import fleet
from benchmarks.measure import cpu_time, report
from equipment.trees import Event, Gate, GateType, Quantity, Tree

STAGES = [2] * 10 + [1] * 20 + [2] * 15 + [3] * 10  # how many parts back each other up; the first ten are hidden
ASSETS, MOST_MEGABYTES = 1000, 2000


def made_up_tree() -> Tree:
    random, events, gates = Random(1), {}, {}
    for stage, size in enumerate(STAGES):
        names, every = tuple(f"e{stage}_{turn}" for turn in range(size)), random.choice([2190, 8760])
        for turn, name in enumerate(names):
            event = Event(rate=Quantity.point(10 ** random.uniform(-5.5, -4)))
            tested = replace(event, hidden=True, inspect_every=every, inspect_first=every / 2 * turn * (stage % 2))
            events[name] = tested if stage < 10 else replace(event, repair_hours=Quantity.point(random.uniform(2, 90)))
        gates[f"stage{stage}"] = Gate(GateType.AND, names)
    return Tree("top", {**gates, "top": Gate(GateType.OR, tuple(gates))}, events)


def ours(tree: Tree) -> list[float]:
    found = analyze(tree, ["availability"])["availability"]
    return [found["unavailability"][0], found["breakdowns_an_hour"][0]]


def peers(tree: Tree) -> list[float]:
    from repyability import RepairableRBD
    from surpyval import Exponential

    def component(event: Event) -> dict[str, object]:
        life = {"reliability": Exponential.from_params([event.rate and event.rate.central])}
        if event.repair_hours:
            return {**life, "repairability": Exponential.from_params([1 / event.repair_hours.central])}
        tests = {"interval": event.inspect_every, "offset": event.inspect_first}
        return {**life, "repairability": "instant", "inspection": tests}

    stages = [("in",), *map(tree.inputs, tree.inputs(tree.top)), ("out",)]
    edges = [edge for before, after in pairwise(stages) for edge in product(before, after)]
    diagram = RepairableRBD(edges, {name: component(event) for name, event in tree.events.items()})
    return [float(diagram.mean_unavailability()), float(diagram.system_failure_frequency())]


def against_the_peer() -> bool:
    tree = made_up_tree()
    (own, found), (theirs, expected) = (cpu_time(lambda s=solve: s(tree), repeats=3) for solve in (ours, peers))  # type: ignore[misc]
    difference = float(np.abs(np.divide(found, expected) - 1).max())
    agrees = report("Difference from RePyability", f"{difference:.1e}", "1e-6", difference <= 1e-6)
    return report("Availability", f"{own:.3f} s against {theirs:.3f} s", "no slower", own <= theirs) and agrees


def against_the_run() -> bool:
    from django.core.management import call_command

    from analysis.models import Run
    from analysis.schedules.scheduling import start_schedule
    from equipment.jobs import run_here
    from equipment.models import User
    from equipment.types.revisions import publish

    call_command("migrate", verbosity=0)
    type, manager = fleet.fleet(ASSETS), User.objects.create(username="manager", role="manager")
    type.refresh_from_db()
    tree = type.revision.tree
    hidden = {f"e{number}": replace(tree.events[f"e{number}"], hidden=True) for number in range(60, 80)}
    publish(type, replace(tree, events={**tree.events, **hidden}), None)
    run = Run.objects.create(type=type)
    analysing, _ = cpu_time(lambda: run_here(run))
    schedule = start_schedule("Rounds", ASSETS / 2, [], manager)
    scheduling, _ = cpu_time(lambda: run_here(schedule))
    if schedule.tasks.count() < ASSETS:
        raise SystemExit(f"The schedule has too few tasks: {schedule.error}")
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    figure = f"{scheduling:.1f} s for {schedule.tasks.count():,} tasks, against {analysing:.1f} s"
    quick = report("Schedule", figure, "no slower than the run", scheduling <= analysing)
    return report("Peak memory", f"{megabytes:.0f} MB", f"{MOST_MEGABYTES} MB", megabytes <= MOST_MEGABYTES) and quick


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(WEAKLINK_DATA=folder, DATABASE_URL="", DJANGO_SETTINGS_MODULE="fta_site.settings")
        django.setup()
        parts = {"peer": against_the_peer, "fleet": against_the_run}
        met = [parts[name]() for name in sys.argv[1:] or parts]
        sys.exit(not all(met))
