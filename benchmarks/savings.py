"""Does a plan save what it claims, and as much as a plan could? Judged by the plant simulator.

Method. Each seeded plant of 12 machines and 17 faults (`benchmarks.plants`) runs for four years with inspection rounds.
Its records go through the product, which is told the tree and the tasks, but no rate, warning time or repair cost. The
product fills 24 hours with inspections, and the simulator plays the next 90 days with and without them.

What the parts' states are today is drawn afresh for each play, from the true laws, keeping the draws that agree with
the records. The best plan knows those laws, and takes the items with the greatest simulated saving within the hours.
The Pareto plan takes the parts that have cost most, with the sudden faults struck out. It is made both by the cost of
repairs alone and with the cost of the stops, and the better of the two counts.

    python -m benchmarks.savings [--plants N] [--first-seed N]
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import islice
from random import Random
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy import optimize

from analysis.methods.decisions.budget import Candidate, Chooser
from analysis.methods.decisions.overlap import Overlap
from analysis.methods.decisions.ranking import rank
from analysis.methods.evidence import estimate_events, study_of
from benchmarks.measure import report
from benchmarks.plant_simulator import Outcome, Part, Practice, new_part, simulate
from benchmarks.plants import DAY, YEAR, Plant, made_up_plant, snapshot_of

HOURS, HORIZON = 24.0, 90 * DAY
STATES, PLAYS_OF_AN_ITEM, PLAYS_OF_A_PLAN = 1000, 60, 600
Item = tuple[int, str]  # a machine and a fault


class Trial(NamedTuple):
    claimed: float
    saved: float
    best: float
    pareto: float


def possible_parts(plant: Plant, machine: int, history: Outcome, name: str) -> Iterator[Part]:
    """Draws of the part now fitted that agree with all that is on record."""
    fault, fitted, random = (
        plant.design.faults[name],
        history.parts[name].fitted,
        Random(f"{plant.seed}{machine}{name}"),
    )
    own = [order for order in history.orders if order.fault == name]
    passed = [order.hour for order in own if order.what == "good" and order.hour > fitted]
    was_repaired = [order.what for order in own if order.what != "good"][-1:] == ["failed"]
    demands = [order.hour for order in history.orders if order.fault in fault.tried_by and order.what == "failed"]
    worked_until = max(demands, default=0) if fault.hidden else plant.years * YEAR
    while True:
        defective = was_repaired and random.random() < fault.left_in
        part = new_part(fault, fitted, plant.harshness[machine], random, defective)
        if part.fails > worked_until and all(hour < part.onset or random.random() > fault.catch for hour in passed):
            yield part


class Truth:
    def __init__(self, plant: Plant, histories: list[Outcome]) -> None:
        self.plant, self.now, self.faults = plant, plant.years * YEAR, plant.design.faults
        self.states = {
            (machine, name): list(islice(possible_parts(plant, machine, history, name), STATES))
            for machine, history in enumerate(histories)
            for name in self.faults
        }

    def play(self, machine: int, names: list[str], parts: dict[str, Part], seed: object) -> float:
        """What one look at each of these parts saves, in one possible future."""
        if all(parts[name].onset > self.now for name in names):
            return -sum(self.faults[name].task_cost for name in names)
        run = partial(simulate, self.plant.design, self.now, self.now + HORIZON)
        looks, harshness = dict.fromkeys(names, Practice(first=self.now)), self.plant.harshness[machine]
        return run({}, seed, harshness, parts).cost - run(looks, seed, harshness, parts).cost

    def parts(self, machine: int, random: Random) -> dict[str, Part]:
        return {name: random.choice(self.states[machine, name]) for name in self.faults}

    def of_item(self, item: Item) -> float:
        (machine, name), random = item, Random(str(item))
        defective = [part for part in self.states[item] if part.onset <= self.now]
        starts = [
            self.parts(machine, random) | {name: part} for part in (defective * PLAYS_OF_AN_ITEM)[:PLAYS_OF_AN_ITEM]
        ]
        found = fmean([self.play(machine, [name], parts, random.random()) for parts in starts] or [0])
        chance = len(defective) / STATES
        return chance * found - (1 - chance) * self.faults[name].task_cost

    def of_plan(self, items: list[Item]) -> float:
        total = 0.0
        for machine in {machine for machine, _ in items}:
            names, random = [name for own, name in items if own == machine], Random(machine)
            total += sum(self.play(machine, names, self.parts(machine, random), n) for n in range(PLAYS_OF_A_PLAN))
        return total / PLAYS_OF_A_PLAN

    def best_plan(self) -> list[Item]:
        items = list(self.states)
        hours = optimize.LinearConstraint([[self.faults[name].task_hours for _, name in items]], ub=HOURS)
        values = [-self.of_item(item) for item in items]
        chosen = optimize.milp(values, integrality=1, bounds=(0, 1), constraints=hours).x
        return [item for item, taken in zip(items, chosen, strict=True) if taken > 0.5]


def weaklink_plan(plant: Plant, histories: list[Outcome]) -> dict[Item, float]:
    """The items that the product chooses, each with the saving that it claims."""
    snapshot = snapshot_of(plant, histories)
    estimates = estimate_events(snapshot)
    lines, _, model = rank(snapshot, estimates, study_of(snapshot, estimates), {})
    assert model is not None
    candidates = [
        Candidate(n, line.asset_id, estimates.events.index(line.name), line.hours) for n, line in enumerate(lines)
    ]
    savings = np.zeros((len(histories), len(estimates.events)))
    for each in candidates:
        savings[lines[each.key].asset_id, each.event] = lines[each.key].loss
    worths: Mapping = {machine: partial(Overlap(model, machine).savings, own) for machine, own in enumerate(savings)}
    picks = Chooser(candidates, worths).choose(HOURS)
    return {(lines[pick.candidate.key].asset_id, lines[pick.candidate.key].name): pick.gain for pick in picks}


def pareto_plan(plant: Plant, histories: list[Outcome], with_stops: bool) -> list[Item]:
    design, costs = plant.design, Counter[Item]()
    for machine, history in enumerate(histories):
        for order in history.orders:
            stops = with_stops and order.what == "failed" and frozenset([order.fault]) in design.cut_sets
            stop = design.top_cost + design.down_cost * (order.downtime or 0)
            costs[machine, order.fault] += round(order.cost + stop * stops)
    chosen, left = [], HOURS
    for item, _ in costs.most_common():
        fault = design.faults[item[1]]
        if (fault.warning_hours or fault.hidden) and fault.task_hours <= left:
            chosen.append(item)
            left -= fault.task_hours
    return chosen


def trial(seed: int) -> Trial:
    plant = made_up_plant(seed)
    histories = [plant.history(machine) for machine in range(len(plant.harshness))]
    truth, plan = Truth(plant, histories), weaklink_plan(plant, histories)
    saved = truth.of_plan(list(plan))
    pareto = max(truth.of_plan(pareto_plan(plant, histories, with_stops)) for with_stops in (False, True))
    return Trial(sum(plan.values()), saved, max(truth.of_plan(truth.best_plan()), saved, pareto), pareto)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--plants", type=int, default=12)
    parser.add_argument("--first-seed", type=int, default=1)
    options, trials = parser.parse_args(), []
    for seed in range(options.first_seed, options.first_seed + options.plants):
        trials.append(own := trial(seed))
        shares = f"{own.saved / own.best:.0%} of the best, Pareto {own.pareto / own.best:.0%}"
        print(f"Plant {seed}: claimed {own.claimed:,.0f}, saved {own.saved:,.0f}: {shares}", flush=True)
    saved, pareto = (fmean(getattr(own, name) / own.best for own in trials) for name in ("saved", "pareto"))
    claims = sorted(own.claimed / own.saved for own in trials)
    claim = sum(own.claimed for own in trials) / sum(own.saved for own in trials)
    print(f"Claimed over saved in a single plant: {claims[0]:.2f} to {claims[-1]:.2f}")
    return all(
        [
            report("Share of the best plan's saving", f"{saved:.1%}", "80%", saved >= 0.8),
            report("The Pareto plan's share", f"{pareto:.1%}", "less than ours", pareto < saved),
            report(
                "Claimed over saved, in all plants together",
                f"{claim:.2f}",
                "within 1.5 times",
                1 / 1.5 <= claim <= 1.5,
            ),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
