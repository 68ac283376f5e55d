"""The static engine beside SCRAM and the release, on the Aralia trees: python -m benchmarks.static_trees [PART...]

With no part named, it runs probability, shuffled, das9701, nus9601, intervals and limits, in about eight minutes. The
other parts are altered, importance, scenarios, lhs and answers. One run of SCRAM on das9701 serves both parts that need
it.

Times are CPU time, summed over the trees, less each program's start-up. SCRAM's start-up is its time on a model of
two events. The two programs take up to seven turns on each tree, and the medians count. Weaklink is timed in this
process after its imports, from reading the XML file to the result document, with the programs that it starts for large
diagrams counted in full. A tree on which SCRAM passes its time limit is named and left out of both sums. SCRAM gives
importance only after finding every cut set, and its report goes to the null device. Every answer of Weaklink's is
checked.
"""

import csv
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from defusedxml import ElementTree
from scipy.stats import qmc

from analysis import analyze_file
from analysis.methods.analyze import METHODS, analyze
from analysis.methods.events import event_ranges
from analysis.methods.static.bdd import compile_tree
from analysis.methods.static.bdd.logic import logic_of
from analysis.methods.static.lhs import INNER_SAMPLES, OUTER_SAMPLES, latin_design, top_shares
from benchmarks.measure import Usage, cpu_time, report, run
from benchmarks.release import unpack_release
from benchmarks.static_models import write_altered, write_grid, write_shuffled, write_with_intervals
from equipment.trees import Event, Gate, GateType, Quantity, Tree
from equipment.trees.formats.files import read_model, source_from_paths

PROJECT = Path(__file__).resolve().parents[1]
REFERENCE = PROJECT.parent / "shared" / "reference"
LANDING_GEAR = PROJECT / "fta_site" / "demo" / "models" / "landing-gear.json"
TINY = REFERENCE / "static" / "models" / "traps" / "sign.xml"
HARDEST, UNSOLVED = "das9701", "nus9601"
SCENARIOS = 10_000
SCRAM_LIMIT = 20  # seconds of CPU for one tree
PROBABILITY = "--probability true -l 1"
SEEDS = 1, 2, 3
TURNS, LONG_ENOUGH = 7, 2  # each tree is timed so often, or until that has taken so many seconds
RELEASE_TURNS = 3
WITH_INTERVALS = "cea9601", "edf9203", "edfpa14b"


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


def command(path: Path, *options: str, project: Path = PROJECT) -> tuple[Usage, dict[str, Any]]:
    """`weaklink analyze` in a process of its own, less the same command on a model of two events, and its result."""
    program = ["env", f"PYTHONPATH={project}", sys.executable, str(project / "manage.py"), "analyze", "--json"]
    start_up = min(run([*program, TINY, *options]).seconds for _ in range(2))
    used = run([*program, path, *options])
    return used._replace(seconds=used.seconds - start_up), json.loads(used.output)


def published_probability(path: Path) -> str:
    return expected()[path.stem]["probability"]


def scram_probability(path: Path) -> str:
    with tempfile.TemporaryDirectory() as folder:
        run(["scram", "--bdd", *PROBABILITY.split(), "-o", Path(folder, "report.xml"), path], SCRAM_LIMIT)
        return ElementTree.parse(Path(folder, "report.xml")).find(".//sum-of-products").attrib["probability"]


def turns(path: Path, options: str, solve: Callable[[Path], float]) -> tuple[float, float, float]:
    """Weaklink's time, SCRAM's and Weaklink's answer. The two take turns, as a machine's speed drifts."""
    ours: list[float] = []
    theirs: list[float] = []
    while len(ours) < TURNS and sum(ours + theirs) < LONG_ENOUGH:
        theirs.append(scram(path, options) - scram(TINY, "--probability true"))
        seconds, found = cpu_time(partial(solve, path))
        ours.append(seconds)
    return statistics.median(ours), statistics.median(theirs), found


def race(
    what: str,
    options: str,
    solve: Callable[[Path], float],
    target: float,
    path_of: Callable[[str], Path] = aralia,
    answer: Callable[[Path], str] = published_probability,
) -> bool:
    """`solve` does the work and returns the top's probability."""
    solve(TINY)
    times = []
    for name in expected():
        if name in (HARDEST, UNSOLVED):
            continue
        path = path_of(name)
        try:
            seconds, peer, found = turns(path, options, solve)
            check(name, found, answer(path))
        except subprocess.CalledProcessError:
            print(f"  {name:9} SCRAM did not finish in {SCRAM_LIMIT} s")
            continue
        print(f"  {name:9} {seconds:7.3f} s, SCRAM {peer:7.3f} s", flush=True)
        times.append((peer, seconds))
    theirs, ours = map(sum, zip(*times, strict=True))
    median = statistics.median(peer / seconds for peer, seconds in times)
    rest = (theirs - max(times)[0]) / (ours - max(times)[1])
    figure = f"{ours:.2f} s, SCRAM {theirs:.2f} s: {theirs / ours:.2f} times as fast"
    figure += f", {rest:.2f} without SCRAM's slowest, and the median tree {median:.2f}"
    return report(f"{what}, {len(times)} trees", figure, f"at least {target:g} in the sum", theirs >= target * ours)


def exact_probability(path: Path) -> float:
    return analyze_file(path, methods=["probability"])["top"]["probability"][0]


def probability() -> bool:
    return race("Exact probability", PROBABILITY, exact_probability, 3)


def rewritten(what: str, write: Callable[[Path, Path, int], Path], answer: Callable[[Path], str]) -> bool:
    """Both programs read the same rewritten file."""
    met = True
    with tempfile.TemporaryDirectory() as folder:
        for seed in SEEDS:

            def path_of(name: str, seed: int = seed) -> Path:
                return write(aralia(name), Path(folder), seed)

            met &= race(f"{what}, seed {seed}", PROBABILITY, exact_probability, 3, path_of, answer)
    return met


def shuffled() -> bool:
    return rewritten("Shuffled and renamed", write_shuffled, published_probability)


def altered() -> bool:
    """Trees of the same make with another logic, so SCRAM's report gives the answers."""
    return rewritten("Altered", write_altered, scram_probability)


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


@cache
def scram_on_the_hardest() -> float:
    return scram(aralia(HARDEST), PROBABILITY, limit=300) - scram(TINY, "--probability true")


def das9701() -> bool:
    used, result = command(aralia(HARDEST), "--methods", "probability")
    check(HARDEST, result["top"]["probability"][0], expected()[HARDEST]["probability"])
    ours, theirs = used.seconds, scram_on_the_hardest()
    figure = f"{ours:.1f} s, SCRAM {theirs:.1f} s: {theirs / ours:.1f} times as fast"
    return report(HARDEST, figure, "at least 6", theirs >= 6 * ours) & memory(HARDEST, used, 1000)


def nus9601() -> bool:
    used, result = command(aralia(UNSOLVED), "--methods", "probability")
    (low, high), bounds = result["top"]["probability"], result["top"]["bounds"]
    right = bounds == "exact" and f"{low:.8e}" == f"{high:.8e}" == "9.94453321e-06"
    met = report(f"{UNSOLVED}, probability", f"{low:.10e}, {bounds}", "9.94453321e-06", right)
    ratio = used.seconds / scram_on_the_hardest()
    figure = f"{used.seconds:.0f} s: {ratio:.2f} times SCRAM's on {HARDEST}"
    return met & report(f"{UNSOLVED}, time", figure, "at most 2", ratio <= 2) & memory(UNSOLVED, used, 2000)


def memory(name: str, used: Usage, most: int) -> bool:
    return report(f"{name}, largest process", f"{used.megabytes:.0f} MB", f"{most} MB", used.megabytes <= most)


def intervals() -> bool:
    """Every method, with every probability in [0.005, 0.02]. Nothing that the release gave may be skipped."""
    met = True
    with tempfile.TemporaryDirectory() as folder:
        release = unpack_release(Path(folder, "release"))
        for name in WITH_INTERVALS:
            path = write_with_intervals(read(aralia(name)), Path(folder, f"{name}.json"))
            both = [(command(path), command(path, project=release)) for _ in range(RELEASE_TURNS)]
            ours, theirs = (statistics.median(used.seconds for used, _ in side) for side in zip(*both, strict=True))
            (_, result), (_, released) = both[0]
            if lost := result["skipped"].keys() - released["skipped"].keys():
                raise SystemExit(f"{name}: {', '.join(lost)} was skipped")
            if result["top"]["bounds"] == released["top"]["bounds"] == "exact":
                for found, right in zip(result["top"]["probability"], released["top"]["probability"], strict=True):
                    check(name, found, right, 1e-9)
            ratio = ours / theirs
            figure = f"{ours:.1f} s, the release {theirs:.1f} s: {ratio:.2f} of its time"
            met &= report(f"All methods on {name}", figure, "at most 0.5", ratio <= 0.5)
    return met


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
    """Every method at once on a tree past every budget, a very deep tree and a very wide one."""
    with tempfile.TemporaryDirectory() as folder:
        path, release = write_grid(40, Path(folder, "grid.json")), unpack_release(Path(folder, "release"))
        (used, result), (released, _) = command(path), command(path, project=release)
    figure = f"{result['top']['bounds']} in {used.seconds:.0f} s, the release in {released.seconds:.0f} s"
    sooner = result["top"]["bounds"] == "outer" and used.seconds < released.seconds
    met = report("A grid of 40 by 40", figure, "outer bounds, sooner", sooner)
    events = {f"e{n}": Event(probability=Quantity(1e-6, 2e-6)) for n in range(20_000)}
    chain = {f"g{n}": Gate(GateType.OR, (f"e{n}", f"g{n + 1}" if n < 4999 else "e5000")) for n in range(5000)}
    for what, gates in (("5,000 nested gates", chain), ("OR of 20,000", {"g0": Gate(GateType.OR, tuple(events))})):
        tree = Tree("g0", gates, events)
        seconds, found = cpu_time(partial(analyze, tree))
        check(what, found["top"]["probability"][0], -math.expm1(len(tree.causes) * math.log1p(-1e-6)), 1e-9)
        print(f"{what}: {seconds:.1f} s for {', '.join(name for name in METHODS if name not in found['skipped'])}")
    return met & memory("The grid", used, 2000)


USUAL = probability, shuffled, das9701, nus9601, intervals, limits
PARTS = {part.__name__: part for part in (*USUAL, altered, importance, scenarios, lhs, answers)}

if __name__ == "__main__":
    if not PARTS.keys() >= set(sys.argv[1:]):
        raise SystemExit(__doc__)
    verdicts = [part() for part in [PARTS[name] for name in sys.argv[1:]] or USUAL]  # a miss does not stop the others
    sys.exit(not all(verdicts))
