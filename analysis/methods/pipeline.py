"""From a snapshot to a run's results: estimate the events, run the methods, rank the inspections."""

from typing import NamedTuple

from analysis.methods.analyze import Report, run_methods
from analysis.methods.decisions.lines import Line
from analysis.methods.decisions.policies.assets import Assets
from analysis.methods.decisions.policies.of_run import availability_and_policy
from analysis.methods.decisions.ranking import rank
from analysis.methods.evidence import estimate_events, study_of
from analysis.methods.snapshot import Snapshot
from analysis.methods.study import Result
from equipment.common.strict_json import strict
from equipment.trees.formats.json_format import to_document

# Raised whenever a method is corrected or changed, so that a replay can tell that from damage.
METHODS_VERSION = 5


class Outcome(NamedTuple):
    result: Result
    lines: list[Line]


def compute(snapshot: Snapshot, report: Report = lambda *_: None, methods: list[str] | None = None) -> Outcome:
    """The same snapshot always gives the same outcome."""
    report(0.1, "Estimating the events")
    estimates = estimate_events(snapshot)
    study = study_of(snapshot, estimates)
    result = run_methods(study, methods, lambda done, step: report(0.2 + 0.5 * done, step))
    report(0.7, "Ranking the inspections")
    lines, about, model = rank(snapshot, estimates, study, result)
    more: Result = {"inspection": about, "evidence": estimates.evidence, "unassigned": estimates.unassigned}
    if model and methods is None:
        report(0.85, "Availability and the best policies")
        more |= availability_and_policy(Assets(model, estimates), study)
    if snapshot.survey:
        more["experts"] = len(snapshot.survey["experts"])
    return Outcome(strict({**result, **more, "warnings": study.warnings, "tree": to_document(study.tree)}), lines)
