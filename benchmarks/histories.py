"""Does the list by stake point at more cost or downtime than a Pareto list, on three public histories?

Method. Each history keeps its 30 commonest faults. At the start of each 90-day period the list is made from the earlier
records, by the code that runs use and with the settings of a new equipment type. Its first tenth, over all assets and
faults, is judged by the share of the period's cost or downtime that fell on it. A Pareto list goes by the past cost or
downtime of each item, or of each fault in the whole fleet.

The excavators' repairs (Hodkiewicz, Batsioudis, Radomiljac and Ho, 2017) are model-labelled by the keywords of the
example tree. The Toronto Transit Commission's subway cars and system 20 of Los Alamos National Laboratory have codes.

    python -m benchmarks.histories ../shared/reference [NAME...]
"""

import argparse
import csv
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from analysis.methods.decisions.backtest import History, summarise
from analysis.methods.snapshot import AssetFacts, RecordFacts, Snapshot
from benchmarks.backtest import TREE
from benchmarks.measure import report
from equipment.trees import Event, Gate, GateType, Tree
from equipment.trees.formats.json_format import read_json
from equipment.trees.keywords import KeywordMatcher

FAULTS = 30
LANL_CAUSES = ("Facilities", "Hardware", "Human Error", "Network", "Undetermined", "Software")


class Failure(NamedTuple):
    tag: str
    at: datetime
    fault: str | None
    cost: float | None = None
    downtime: float | None = None


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="latin-1", newline="") as file:
        return list(csv.DictReader(file))


def excavators(reference: Path) -> Iterator[Failure]:
    matcher = KeywordMatcher(read_json(TREE.read_text(encoding="utf-8")))
    for row in rows(reference / "histories" / "excavators_cleaned.csv"):
        if row["PMType"] == "PM01":
            at, fault = datetime.fromisoformat(row["BscStartDate"]), matcher.match(row["OriginalShorttext"])
            yield Failure(row["Asset"], at, fault, cost=float(row["Cost"]))


def toronto(reference: Path) -> Iterator[Failure]:
    for row in rows(reference / "histories" / "ttc_equipment_2014_2024.csv"):
        at = datetime.fromisoformat(f"{row['Date']} {row['Time']}")
        yield Failure(row["Vehicle"], at, row["Code"], downtime=float(row["Min Delay"]) / 60)


def los_alamos(reference: Path) -> Iterator[Failure]:
    for row in rows(reference / "histories" / "lanl_failures.csv"):
        if row["System"] == "20":
            at = datetime.strptime(row["Prob Started"], "%m/%d/%Y %H:%M")
            fault = next(filter(None, (row[name] for name in LANL_CAUSES)), None)
            yield Failure(row["nodenum"], at, fault, downtime=float(row["Down Time"]) / 60)


HISTORIES: dict[str, tuple[Callable[[Path], Iterator[Failure]], str]] = {
    "excavators": (excavators, "cost"),
    "toronto": (toronto, "downtime"),
    "los-alamos": (los_alamos, "downtime"),
}


def snapshot_of(failures: list[Failure]) -> Snapshot:
    names = [name for name, _ in Counter(each.fault for each in failures if each.fault).most_common(FAULTS)]
    tree = Tree("any fault", {"any fault": Gate(GateType.OR, tuple(names))}, {name: Event() for name in names})
    records = defaultdict(list)
    for number, each in enumerate(sorted(failures, key=lambda failure: failure.at)):
        event = each.fault if each.fault in names else None
        records[each.tag].append(RecordFacts(number, each.at, "failure", event, None, each.cost, each.downtime))
    assets = [AssetFacts(number, tag, records=own) for number, (tag, own) in enumerate(records.items())]
    return Snapshot(max(each.at for each in failures), tree, assets=assets)


def judged(name: str, reference: Path) -> bool:
    read, measure = HISTORIES[name]
    summary = summarise(list(History(snapshot_of(list(read(reference))), items=None).periods()))
    found = summary["measures"][measure]
    shares = {key: share or 0 for key, share in found["lists"].items()}
    low, _, high = found["leads"]["stake"] or [0, 0, 0]
    print(f"{name}, {summary['periods']} periods: " + ", ".join(f"{key} {share:.1%}" for key, share in shares.items()))
    print(f"  the lead by stake has a 90% interval of {low:+.1%} to {high:+.1%}")
    rival = max(shares["asset_pareto"], shares["fleet_pareto"])
    return report(f"  Share of the {measure}", f"{shares['stake']:.1%}", f"{rival:.1%}", shares["stake"] >= rival)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("reference", type=Path)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(HISTORIES)}; by default all")
    options = parser.parse_args()
    verdicts = [judged(name, options.reference) for name in options.names or HISTORIES]
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(not main())
