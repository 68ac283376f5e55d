"""Dynamic trees beside Storm: `python -m benchmarks.dynamic_trees [PYTHON]`.

PYTHON is an interpreter that has stormpy 2.0.0 from PyPI, by default this one. stormpy is no dependency of Weaklink.

Each tool reads every reference model that Storm solves and computes its unreliability at the mission time, once, in one
process of its own and on one thread. CPU time counts reading and solving, and not the tool's start-up. Storm has
modularisation and symmetry reduction on. It gives the least value over the orders of dependencies; Weaklink gives both
ends, and the curve over time. The models that Storm does not finish in 30 s each get a `weaklink analyze` process,
with all methods, for their peak memory. Every answer is checked.
"""

import json
import os
import statistics
import sys
from dataclasses import replace

from benchmarks.measure import ONE_THREAD, cpu_time, report, run

os.environ.update(ONE_THREAD)

from analysis.methods.analyze import analyze
from equipment.trees.formats.galileo import read_galileo
from tests.dynamic_reference import FOLDER, Row, reference_rows

STORM = """
import json, os, sys, time
import stormpy, stormpy.dft as dft
results, quiet = os.fdopen(os.dup(1), "w"), os.open(os.devnull, os.O_WRONLY)
os.dup2(quiet, 1)
found = []
for path, hours in json.loads(sys.argv[1]):
    start = time.process_time()
    settings = dft.DftEnvironment()
    settings.model_builder_environment.use_symmetry_reduction = True
    settings.analysis_environment.use_modularisation = True
    model = dft.prepare_for_analysis(dft.load_dft_galileo_file(path))
    (value,) = dft.analyze_dft(model, stormpy.parse_properties(f'Pmin=? [F<={hours} "failed"]'), environment=settings)
    found.append((time.process_time() - start, value))
json.dump(found, results)
results.flush()
"""


def unreliability(row: Row) -> list[float]:
    tree = replace(read_galileo(row.path.read_text(encoding="utf-8"), []), mission_time=row.hours)
    return analyze(tree, ["probability"])["top"]["probability"]


def beside_storm(rows: list[Row], python: str) -> bool:
    storm = json.loads(run([python, "-c", STORM, json.dumps([(str(row.path), row.hours) for row in rows])]).output)
    unreliability(rows[0])  # loads the modules
    ours = [cpu_time(lambda row=row: unreliability(row)) for row in rows]  # type: ignore[misc]
    print(f"{'Slowest models':34} {'Weaklink':>9} {'Storm':>9}")
    table = sorted(zip(rows, ours, storm, strict=True), key=lambda each: -max(each[1][0], each[2][0]))
    for row, (mine, _), (its, _) in table[:8]:
        print(f"{row.path.stem:34} {mine:8.3f}s {its:8.3f}s")
    for row, _, (_, value) in table:
        if not row.holds([value, row.probability[1]]):
            print(f"Storm gives {value:.9g} on {row.path.stem}, where {row.probability[0]:.9g} is right.")
    mine, its = sum(seconds for seconds, _ in ours), sum(seconds for seconds, _ in storm)
    ahead = sum(one[0] < other[0] for one, other in zip(ours, storm, strict=True))
    right = sum(row.holds(pair) for row, (_, pair) in zip(rows, ours, strict=True))
    figure = f"{mine / its:.2f} of Storm's ({mine:.2f} s to {its:.2f} s), and ahead on {ahead} of {len(rows)} models"
    median = statistics.median(one[0] / other[0] for one, other in zip(ours, storm, strict=True))
    print(f"The median model takes {median:.2f} of Storm's time.")
    fast = report("Summed CPU time", figure, "at most 2", mine <= 2 * its)
    return report("Right to 1e-6", f"{right} of {len(rows)}", "all", right == len(rows)) and fast


def beyond_storm(row: Row) -> bool:
    command = [sys.executable, "manage.py", "analyze", row.path, "--mission-time", str(row.hours), "--json"]
    usage = run(command)
    top = json.loads(usage.output)["top"]
    figure = f"{top['probability'][0]:.9g}, {top['bounds']}, {usage.seconds:.1f} s, {usage.megabytes:.0f} MB"
    return report(row.path.stem, figure, "right, within 2 GB", row.holds(top["probability"]) and usage.megabytes < 2000)


def main() -> int:
    if not FOLDER.is_dir():
        sys.exit(f"The reference models are not in {FOLDER}.")
    rows = reference_rows()
    met = [beyond_storm(row) for row in rows if not row.storm_solves]
    met.append(beside_storm([row for row in rows if row.storm_solves], sys.argv[1] if sys.argv[1:] else sys.executable))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
