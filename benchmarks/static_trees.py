"""The static engine beside SCRAM, on the Aralia trees: python -m benchmarks.static_trees PART...

Parts: probability, importance, scenarios, hardest, lhs, answers and limits. Each takes under four minutes.

Times are CPU time, summed over the trees, less each program's start-up. SCRAM's start-up is its time on a model of
two events. Weaklink is timed in this process after its imports, from reading the XML file to the result document,
with the programs that it starts for large diagrams counted in full. A tree on which SCRAM passes its time limit is
named and left out of both sums. SCRAM gives importance only after finding every cut set, and its report goes to the
null device. Every answer of Weaklink's is checked.
"""

import csv
import json
import math
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.stats import qmc

from analysis.methods.analyze import METHODS, analyze
from analysis.methods.events import event_ranges
from analysis.methods.static.bdd import compile_tree
from analysis.methods.static.bdd.logic import logic_of
from analysis.methods.static.lhs import INNER_SAMPLES, OUTER_SAMPLES, latin_design, top_shares
from benchmarks.measure import cpu_time, report, run
from equipment.trees import Event, Gate, GateType, Quantity, Tree
from equipment.trees.formats.files import read_model, source_from_paths

PROJECT = Path(__file__).resolve().parents[1]
REFERENCE = PROJECT.parent / "shared" / "reference"
LANDING_GEAR = PROJECT / "fta_site" / "demo" / "models" / "landing-gear.json"
TINY = REFERENCE / "static" / "models" / "traps" / "sign.xml"
HARDEST, UNSOLVED = "das9701", "nus9601"
SCENARIOS = 10_000
SCRAM_LIMIT = 12  # seconds of CPU for one tree
MEMORY_LIMIT = 2000  # megabytes


def expected() -> dict[str, dict[str, str]]:
    with (REFERENCE / "aralia" / "expected.csv").open() as file:
        return {row["tree"]: row for row in csv.DictReader(file)}


def aralia(name: str) -> Path:
    return REFERENCE / "aralia" / f"{name}.xml"


def read(path: Path) -> Tree:
    return read_model(source_from_paths([path]))


def check(what: str, found: float, right: float | str, tolerance: float = 1e-5) -> None:
    if not math.isclose(found, float(right), rel_tol=tolerance):
        raise SystemExit(f"{what}: {found} is wrong; it should be {right}")


def scram(path: Path, options: str, limit: int = SCRAM_LIMIT) -> float:
    return run(["scram", "--bdd", *options.split(), "-o", os.devnull, path], limit).seconds


def command(path: Path, *options: str) -> list[str]:
    return [sys.executable, str(PROJECT / "manage.py"), "analyze", str(path), "--json", *options]


def race(what: str, options: str, solve: Callable[[Path], float], target: float) -> bool:
    """`solve` does the work and returns the top's probability."""
    start_up = min(scram(TINY, "--probability true") for _ in range(5))
    solve(TINY)
    ours = theirs = 0.0
    for name, row in expected().items():
        if name in (HARDEST, UNSOLVED):
            continue
        try:
            peer = max(scram(aralia(name), options) - start_up, 0)
        except subprocess.CalledProcessError:
            print(f"  {name:9} SCRAM did not finish in {SCRAM_LIMIT} s")
            continue
        seconds, found = cpu_time(lambda: solve(aralia(name)))  # noqa: B023 - called at once
        check(name, found, row["probability"])
        print(f"  {name:9} {seconds:7.3f} s, SCRAM {peer:7.3f} s", flush=True)
        ours, theirs = ours + seconds, theirs + peer
    figure = f"{ours:.2f} s, SCRAM {theirs:.2f} s: {theirs / ours:.2f} times as fast"
    return report(what, figure, f"at least {target:g}", theirs >= target * ours)


def probability() -> bool:
    def solve(path: Path) -> float:
        return analyze(read(path), ["probability"])["top"]["probability"][0]

    return race("Exact probability", "--probability true -l 1", solve, 1)


def importance() -> bool:
    def solve(path: Path) -> float:
        tree = read(path)
        result = analyze(tree, ["probability", "importance"])
        check(f"{path.stem}, events with importance", len(result["importance"]), len(tree.causes))
        return result["top"]["probability"][0]

    return race("Probability and importance", "--importance true -l 400", solve, 5)


def scenarios() -> bool:
    def solve(path: Path) -> float:
        tree = read(path)
        stated, _ = event_ranges(tree, tree.causes, None)
        drawn = latin_design(stated / 2, np.minimum(2 * stated, 1), SCENARIOS, np.random.default_rng(0))
        drawn[:, -1] = stated
        return compile_tree(tree).probability(drawn)[-1]

    return race(f"{SCENARIOS:,} scenarios", f"--uncertainty true --num-trials {SCENARIOS} -l 1", solve, 3)


def hardest() -> bool:
    start_up = run(command(TINY, "--methods", "probability")).seconds
    used = run(command(aralia(HARDEST), "--methods", "probability"))
    check(HARDEST, json.loads(used.output)["top"]["probability"][0], expected()[HARDEST]["probability"])
    ours = used.seconds - start_up
    theirs = scram(aralia(HARDEST), "--probability true -l 1", limit=200) - scram(TINY, "--probability true")
    figure = f"{ours:.1f} s, SCRAM {theirs:.1f} s: {theirs / ours:.1f} times as fast"
    return report(HARDEST, figure, "at least 2", theirs >= 2 * ours) & memory(HARDEST, used.megabytes)


def memory(name: str, megabytes: float) -> bool:
    return report(f"{name}, largest process", f"{megabytes:.0f} MB", f"{MEMORY_LIMIT} MB", megabytes <= MEMORY_LIMIT)


def lhs() -> bool:
    """Both draw the same outer design. The baseline needs only `any`, as the landing gear's gates are all ORs."""
    tree, rng = read(LANDING_GEAR), np.random.default_rng(0)
    vectors = latin_design(*event_ranges(tree, tree.causes, None), OUTER_SAMPLES, rng)
    ours, shares = cpu_time(lambda: top_shares(logic_of(tree, tree.causes, [tree.top]), vectors, INNER_SAMPLES, rng))
    whole, _ = cpu_time(lambda: analyze(tree, ["lhs"]))
    design = qmc.LatinHypercube(len(tree.causes), rng=rng)
    theirs, baseline = cpu_time(lambda: [(design.random(INNER_SAMPLES) < p).any(axis=1).mean() for p in vectors.T])
    check("least share", shares.min(), min(baseline), 0.01)
    check("greatest share", shares.max(), max(baseline), 0.01)
    figure = (
        f"{whole:.2f} s with its curves ({ours:.2f} s without), qmc {theirs:.1f} s: {theirs / whole:.0f} times as fast"
    )
    return report("Double Latin hypercube", figure, "at least 20", theirs >= 20 * whole)


def answers() -> bool:
    """Every count of minimal cut sets that the reference gives."""
    counted = {name: row["minimal_cut_sets"] for name, row in expected().items() if row["minimal_cut_sets"]}
    for name, count in counted.items():
        check(name, analyze(read(aralia(name)), ["cut_sets"])["cut_sets"]["count"], count, tolerance=0)
    return report("Counts of cut sets", f"{len(counted)} right", "all", True)


def limits() -> bool:
    """Every method at once on a tree past the budget, a very deep tree and a very wide one."""
    used = run(command(aralia(UNSOLVED)))
    top, published = json.loads(used.output)["top"], float(expected()[UNSOLVED]["probability"])
    low, high = top["probability"]
    figure = f"{low:.3g} to {high:.3g}, {top['bounds']}, in {used.seconds:.0f} s"
    met = report(UNSOLVED, figure, f"holds {published:g}", low * (1 - 1e-5) <= published <= high * (1 + 1e-5))
    events = {f"e{n}": Event(probability=Quantity(1e-6, 2e-6)) for n in range(20_000)}
    chain = {f"g{n}": Gate(GateType.OR, (f"e{n}", f"g{n + 1}" if n < 4999 else "e5000")) for n in range(5000)}
    for what, gates in (("5,000 nested gates", chain), ("OR of 20,000", {"g0": Gate(GateType.OR, tuple(events))})):
        tree = Tree("g0", gates, events)
        seconds, result = cpu_time(lambda: analyze(tree))  # noqa: B023 - called at once
        check(what, result["top"]["probability"][0], -math.expm1(len(tree.causes) * math.log1p(-1e-6)), 1e-9)
        print(f"{what}: {seconds:.1f} s for {', '.join(name for name in METHODS if name not in result['skipped'])}")
    return met & memory(UNSOLVED, used.megabytes)


PARTS = {part.__name__: part for part in (probability, importance, scenarios, hardest, lhs, answers, limits)}

if __name__ == "__main__":
    if not sys.argv[1:] or not PARTS.keys() >= set(sys.argv[1:]):
        raise SystemExit(__doc__)
    sys.exit(not all([PARTS[name]() for name in sys.argv[1:]]))  # noqa: C419 - a miss does not stop the others
