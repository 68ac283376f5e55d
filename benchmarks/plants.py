"""Seeded made-up plants for the simulator, and their records as Weaklink would get them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from random import Random

from analysis.methods.snapshot import AssetFacts, RecordFacts, RecordKind, Settings, Snapshot
from benchmarks.plant_simulator import Design, Fault, Order, Outcome, Practice, simulate
from equipment.trees import Event, Gate, GateType, Tree

DAY, YEAR = 24.0, 8760.0
START = datetime(2020, 1, 1)
KINDS: dict[str, RecordKind] = {
    "failed": "failure",
    "found": "failure",
    "good": "inspection",
    "replaced": "replacement",
}


@dataclass(frozen=True)
class Plant:
    seed: int
    design: Design
    harshness: list[float]  # by machine
    practices: list[Mapping[str, Practice]]  # by machine: the rounds that were made while the records were kept
    years: float = 4

    def history(self, machine: int) -> Outcome:
        seed = (self.seed, machine, "history")
        return simulate(self.design, 0, self.years * YEAR, self.practices[machine], seed, self.harshness[machine])


def made_up_plant(seed: int, machines: int = 12) -> Plant:
    """Sudden faults, warnings, wear, a slowly repaired pair, a hidden standby and one bad actor.

    Warnings have a fixed length in the plants with an odd seed, and every third plant has repairs that do not last.
    """
    random = Random(seed)

    def between(low: float, high: float) -> float:
        return low * (high / low) ** random.random()

    def fault(years: tuple[float, float], warning_days: tuple[float, float] | None, **more: object) -> Fault:
        cost = between(500, 20_000)
        usual = Fault(
            onset_hours=between(*years) * YEAR,
            warning_hours=between(*warning_days) * DAY if warning_days else 0,
            fixed_warning=bool(seed % 2),
            repair_hours=between(2, 24),
            failure_cost=cost,
            planned_cost=cost * random.uniform(0.15, 0.45),
            left_in=0.15 if warning_days and seed % 3 == 0 else 0,
            task_hours=random.choice([0.5, 1, 1, 2]),
            task_cost=random.choice([0, 20, 50]),
        )
        return replace(usual, **more)  # type: ignore[arg-type]

    faults = {f"sudden_{number}": fault((0.5, 4), None) for number in range(4)}
    faults |= {f"warns_{number}": fault((0.7, 5), (5, 90)) for number in range(7)}
    faults |= {f"wears_{number}": fault((0.8, 2), (15, 60), shape=3) for number in range(2)}
    alone = [frozenset([name]) for name in faults]
    faults["pair_a"] = faults["pair_b"] = fault((0.4, 1), (20, 60), repair_hours=between(150, 500))
    faults["duty"] = fault((0.4, 1), (5, 30))
    faults["standby"] = fault((2, 5), None, hidden=True, tried_by=("duty",), catch=1)
    together = [frozenset(["pair_a", "pair_b"]), frozenset(["duty", "standby"])]
    design = Design(faults, alone + together, top_cost=between(2000, 20_000), down_cost=between(100, 1000))
    harshness = [3.0] + [random.lognormvariate(0, 0.2) for _ in range(machines - 1)]
    rounds = {name: random.choice([91, 91, 182]) * DAY for name in faults}
    practices = [{name: Practice(every, random.uniform(0, every)) for name, every in rounds.items()} for _ in harshness]
    return Plant(seed, design, harshness, list(practices))


def snapshot_of(plant: Plant, histories: list[Outcome]) -> Snapshot:
    """The tree holds the logic and the tasks, and no rate, warning time, repair time or cost of a part."""
    design, random = plant.design, Random(plant.seed)
    events = {
        name: Event(hidden=own.hidden, tried_by=own.tried_by, task_hours=own.task_hours, task_cost=own.task_cost)
        for name, own in design.faults.items()
    }
    gates = {f"cut_set_{n}": Gate(GateType.AND, tuple(sorted(names))) for n, names in enumerate(design.cut_sets)}
    gates["stopped"] = Gate(GateType.OR, tuple(gates))
    tree = Tree("stopped", gates, events, top_cost=design.top_cost, down_cost=design.down_cost)

    def record(number: int, order: Order) -> RecordFacts:
        cost = order.cost * random.gammavariate(4, 1 / 4) or None  # no two bills are alike
        at, found = START + timedelta(hours=order.hour), order.what == "found"
        return RecordFacts(number, at, KINDS[order.what], order.fault, None, cost, order.downtime, found)

    assets = [
        AssetFacts(n, f"M{n}", in_service_from=START.date(), records=[record(*pair) for pair in enumerate(own.orders)])
        for n, own in enumerate(histories)
    ]
    return Snapshot(START + timedelta(hours=plant.years * YEAR), tree, Settings(), assets)
