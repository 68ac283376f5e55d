"""Backtest the list on the public excavator work orders, by the count of later incidents that it pointed at.

    python benchmarks/backtest.py ORDERS.csv [--json]

The orders (Hodkiewicz, Batsioudis, Radomiljac and Ho, 2017) go through the product's sheet reader, and through the
keywords of the model-made excavator tree that ships with it. PM01 is a repair and PM02 a replacement. At the start of
each 90-day period every list names five events an asset, from the earlier records alone, and all incidents cost the
same. `weaklink` is the list by stake, and `by_saving` in its own order; `benchmarks.histories` judges it by cost.
Repairs that no keyword assigns are on no list and in no share; `unassigned` says how many they are.

The one setting, the half-life of records, is chosen on the first half of the periods. The figures at the top level
are for all periods, `second_half` for those that the choice never saw, and `no_half_life` for all with no discount.
"""

import argparse
import json
import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from analysis.methods.decisions.backtest import History, Period, summarise
from analysis.methods.evidence.history import FleetHistory
from analysis.methods.snapshot import AssetFacts, RecordFacts, RecordKind, Settings, Snapshot
from equipment.common.errors import InputError
from equipment.sheets.dates import parse_dates
from equipment.sheets.reading import read_table
from equipment.sheets.table import text_of
from equipment.trees.formats.json_format import read_json
from equipment.trees.keywords import KeywordMatcher

TREE = Path(__file__).resolve().parents[1] / "fta_site" / "demo" / "models" / "excavator.json"
COLUMNS = ("BscStartDate", "Asset", "OriginalShorttext", "PMType")
KINDS: dict[str, RecordKind] = {"PM01": "failure", "PM02": "replacement"}
LISTS = ("weaklink", "by_saving", "asset_pareto", "fleet_pareto", "hindsight")
HALF_LIVES = (None, 1460.0, 730.0, 365.0, 180.0, 90.0)


def read_orders(path: Path) -> Snapshot:
    tree = read_json(TREE.read_text(encoding="utf-8"))
    table = read_table(str(path), path.read_bytes(), knows=COLUMNS.__contains__)
    columns = [table.column(index) for name in COLUMNS if (index := table.find(name)) is not None]
    if len(columns) < len(COLUMNS) or not table.rows:
        raise InputError(f"{path}: there must be orders under the columns {', '.join(COLUMNS)}")
    dates = parse_dates(columns[0], from_1904=table.dates_from_1904)
    matcher, records = KeywordMatcher(tree), defaultdict(list)
    for row, at, tag, text, kind in zip(table.row_numbers, dates.values, *columns[1:], strict=True):
        if at is None:
            raise InputError(f"{path}: row {row}: {dates.question or 'the date cannot be read'}")
        event = matcher.match(text_of(text))
        records[text_of(tag)].append(RecordFacts(row, at, KINDS.get(text_of(kind), "other"), event, None, cost=1.0))
    assets = [
        AssetFacts(number, tag, records=sorted(records[tag], key=lambda record: record.at))
        for number, tag in enumerate(sorted(records))
    ]
    last = max(asset.records[-1].at for asset in assets)
    return Snapshot(last, tree, Settings(mission_hours=tree.mission_time or 8, horizon_days=90), assets)


def by_count(periods: list[Period]) -> dict[str, Any]:
    summary = summarise(periods)
    counts = summary["measures"]["incidents"]
    return {
        **counts["lists"],
        "weaklink": counts["lists"]["stake"],
        "by_saving": counts["lists"]["weaklink"],
        "coverage": summary["coverage"],
        "promised_coverage": summary["promised_coverage"],
        "lead": counts["leads"]["stake"],
        "periods": summary["periods"],
        "incidents": round(counts["total"]),
    }


def measure(snapshot: Snapshot) -> dict[str, Any]:
    tests = {
        days: History(replace(snapshot, settings=replace(snapshot.settings, half_life_days=days)), items=5)
        for days in HALF_LIVES
    }
    starts = tests[None].starts
    early, late = starts[: len(starts) // 2], starts[len(starts) // 2 :]
    first_halves = {days: list(test.periods(early)) for days, test in tests.items()}
    shares = {days: by_count(periods)["weaklink"] for days, periods in first_halves.items()}
    if shares[None] is None:
        raise InputError("the history is too short for a backtest")
    chosen = max(HALF_LIVES, key=shares.__getitem__)
    second_halves = {days: list(tests[days].periods(late)) for days in {chosen, None}}
    return {
        **judged(by_count(first_halves[chosen] + second_halves[chosen])),
        "half_life_days": chosen,
        "half_lives_tried": [{"days": days, "first_half": share} for days, share in shares.items()],
        "first_half": judged(by_count(first_halves[chosen])),
        "second_half": judged(by_count(second_halves[chosen])),
        "no_half_life": judged(by_count(first_halves[None] + second_halves[None])),
        "unassigned": FleetHistory(snapshot).unassigned()["share"],
    }


def judged(summary: dict[str, Any]) -> dict[str, Any]:
    if not summary["incidents"]:
        raise InputError("half of the history holds no incident")
    return summary | {
        "above_pareto": summary["weaklink"] > max(summary["asset_pareto"], summary["fleet_pareto"]),
        "coverage_on_target": 0.85 <= summary["coverage"] <= 0.95,
    }


def show(result: dict[str, Any]) -> None:
    print(f"Half-life chosen on the first half: {result['half_life_days']} days")
    print(f"Repairs assigned to no event: {result['unassigned']:.1%}")
    parts = {"all periods": result} | {key: result[key] for key in ("first_half", "second_half", "no_half_life")}
    for name, part in parts.items():
        print(f"\n{name.replace('_', ' ')}: {part['periods']} periods, {part['incidents']} incidents")
        print("  " + ", ".join(f"{key} {part[key]:.3f}" for key in LISTS))
        print(f"  target: above both Pareto lists: {'met' if part['above_pareto'] else 'MISSED'}")
        if lead := part["lead"]:
            print(f"  lead over the better of them: {lead[1]:+.3f} (90% interval {lead[0]:+.3f} to {lead[2]:+.3f})")
        verdict = "met" if part["coverage_on_target"] else "MISSED"
        print(f"  coverage {part['coverage']:.3f} (target: 0.85 to 0.95) {verdict}")
        print(f"  coverage that a true model would give, counts being whole: {part['promised_coverage']:.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("orders", type=Path, metavar="ORDERS.csv")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    options = parser.parse_args()
    try:
        result = measure(read_orders(options.orders))
    except (InputError, OSError) as error:
        parser.exit(2, f"{error}\n")
    if options.json:
        print(json.dumps(result, indent=2))
    else:
        show(result)


if __name__ == "__main__":
    main()
