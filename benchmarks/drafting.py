"""How good the drafted trees and the learned assignments are, and what they cost on 100,000 orders.

The draft. A tree is drafted from the text of the excavators' repairs (PM01), with their costs. Coverage is the share
of those repairs that its keywords assign. Purity is taken on the assigned repairs whose functional location is one of
the 20 commonest specific ones, which leaves out the names of whole machines: the share that have the commonest
location of their event.

The learner. Three tenths of the distinct wordings are held out, and orders are drawn at random from the others as
confirmed. A tree is drafted from their codes, with an event for each class that they lack, and the held-out orders go
through the whole path. The figure is the share whose suggestion is right, as a mean of five seeded splits. The
targets are two points below a trial with TF-IDF and scikit-learn's RidgeClassifier.

The cost. The made-up orders of `benchmarks.imports` are imported into a type with no tree, on a fresh SQLite database
and in a process of its own. That is the baseline. A tree is then drafted, published and learned from, in CPU time
that includes loading scikit-learn. It is done twice: from the text alone, and with a code on every second order.

    python -m benchmarks.drafting
"""

import csv
import os
import random
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import django

from benchmarks.imports import ROWS, full_import, work_orders
from benchmarks.measure import cpu_time, report, run
from equipment.trees import Event
from equipment.trees.assignment import Assigner, Basis, Order
from equipment.trees.drafting import draft_tree
from equipment.trees.drafting.faults import Fault, faults_of, tree_of

HISTORIES = Path(__file__).resolve().parents[2] / "shared" / "reference" / "histories"
SPLITS = 5
TRIAL = {
    "Excavators": {0: 0.40, 50: 0.50, 100: 0.54, 300: 0.59},
    "Failure modes": {0: 0.16, 50: 0.42, 100: 0.49, 300: 0.64},
}


def rows_of(name: str) -> list[dict[str, str]]:
    with (HISTORIES / name).open(encoding="utf-8", errors="replace", newline="") as file:
        return list(csv.DictReader(file))


def repairs() -> list[Order]:
    """With the functional location as their code."""
    rows = [row for row in rows_of("excavators_cleaned.csv") if row["PMType"] == "PM01"]
    return [Order(row["OriginalShorttext"], row["FuncLocation"].upper(), cost=float(row["Cost"])) for row in rows]


def specific(orders: list[Order]) -> list[Order]:
    parts = Counter(order.code for order in orders if "O&K" not in order.code and order.code != "MACHINE")
    commonest = dict(parts.most_common(20))
    return [order for order in orders if order.code in commonest]


def draft_quality(orders: list[Order]) -> list[bool]:
    assigner = Assigner(draft_tree([order._replace(code="") for order in orders]))
    coverage = sum(assigner.by_rule(order.description) is not None for order in orders) / len(orders)
    locations: dict[str, Counter[str]] = defaultdict(Counter)
    for order in specific(orders):
        if event := assigner.by_rule(order.description):
            locations[event][order.code] += 1
    purity = sum(max(each.values()) for each in locations.values()) / sum(each.total() for each in locations.values())
    return [
        report("Coverage of the draft", f"{coverage:.1%}", "at least 70%", coverage >= 0.7),
        report("Its purity", f"{purity:.1%}", "at least 60%", purity >= 0.6),
    ]


def held_out(orders: list[Order], count: int, seed: int) -> Counter[str]:
    from equipment.trees.assignment.learning import assign_orders

    chance, wordings = random.Random(seed), sorted({order.description.lower() for order in orders})
    unseen = set(chance.sample(wordings, len(wordings) * 3 // 10))
    tested = [order for order in orders if order.description.lower() in unseen]
    confirmed = chance.sample([order for order in orders if order.description.lower() not in unseen], count)
    faults = faults_of(draft_tree(confirmed)) if confirmed else []
    lacking = sorted({order.code for order in orders} - {fault.name for fault in faults})
    tree = tree_of(faults + [Fault(code, Event(code, codes=(code,))) for code in lacking], "")
    found = assign_orders(tree, [Order(order.description) for order in tested] + confirmed).assignments
    tally = Counter(tested=len(tested))
    for order, assignment in zip(tested, found, strict=False):
        tally["right"] += assignment.suggested == order.code
        tally["learned"] += assignment.by is Basis.LEARNED
        tally["learned right"] += assignment.by is Basis.LEARNED and assignment.event == order.code
    return tally


def learner_quality(name: str, orders: list[Order]) -> bool:
    for count, trial in TRIAL[name].items():
        tally = sum((held_out(orders, count, seed) for seed in range(SPLITS)), Counter[str]())
        right, learned = tally["right"] / tally["tested"], tally["learned"]
        used = (
            f"; {learned / tally['tested']:.0%} learned, {tally['learned right'] / learned:.0%} right"
            if learned
            else ""
        )
        print(f"{name}, {count} confirmed: best guess {right:.1%} (trial {trial:.0%}){used}")
    return report(f"{name}, with 300", f"{right:.1%}", f"at least {trial - 0.02:.0%}", right >= trial - 0.02)


def seconds_at_scale(with_codes: bool) -> tuple[float, float]:
    """Of the import, and of all that follows it up to the analysis."""
    from django.core.management import call_command

    from analysis.drafting import proposals
    from equipment.jobs import run_here
    from equipment.models import EquipmentType, Learning, Record
    from equipment.trees.drafting import best_source

    call_command("migrate", verbosity=0)
    fleet = EquipmentType.objects.create(name="Excavator")
    header, *lines = work_orders(ROWS)[0].decode().splitlines()
    if with_codes:  # made from the last word of the part
        header += ",Failure code"
        codes = [f"F{sum(line.split(' no ')[0].split()[-1].encode())}" for line in lines]
        lines = [
            f"{line},{code if place % 2 else ''}" for place, (line, code) in enumerate(zip(lines, codes, strict=True))
        ]
    importing, _ = cpu_time(lambda: full_import(fleet, "\n".join([header, *lines]).encode()))

    def draft_and_learn() -> None:
        orders = proposals.orders_of(fleet)
        proposals.accept(fleet, proposals.propose(fleet, orders, best_source(orders)), None)
        for job in Learning.objects.all():
            run_here(job)

    following, _ = cpu_time(draft_and_learn)
    if (assigned := Record.objects.filter(kind="failure").exclude(event=None).count()) < 0.6 * ROWS:
        raise SystemExit(f"only {assigned:,} failures were assigned")
    return importing, following


def cost(source: str) -> list[bool]:
    usage = run([sys.executable, "-m", "benchmarks.drafting", source])
    importing, following = map(float, usage.output.split())
    figure = f"{following / importing:.2f} ({following:.1f} s and {importing:.1f} s)"
    return [
        report(
            f"Drafting from {source} and learning, over the import", figure, "at most 2", following <= 2 * importing
        ),
        report("Peak memory", f"{usage.megabytes:.0f} MB", "at most 2,000 MB", usage.megabytes <= 2000),
    ]


def main() -> bool:
    met = [*cost("text"), *cost("codes")]
    if not HISTORIES.is_dir():
        raise SystemExit(f"The accuracy figures need the logs in {HISTORIES}.")
    modes = [Order(row["text"], row["label"]) for row in rows_of("fmc_mwo2kg.csv")]
    met += draft_quality(repairs())
    met += [learner_quality("Excavators", specific(repairs())), learner_quality("Failure modes", modes)]
    return all(met)


if __name__ == "__main__":
    if len(sys.argv) == 1:
        sys.exit(not main())
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ.update(WEAKLINK_DATA=folder, DATABASE_URL="", DJANGO_SETTINGS_MODULE="fta_site.settings")
        django.setup()
        print(*seconds_at_scale(sys.argv[1] == "codes"))
