"""The `weaklink-result/1` document. mypy holds the code to these types, and the API's schema is made from them.

A class's docstring is its description in the schema. A key that runs stored earlier lack is `NotRequired`.
"""

from typing import Any, TypedDict

from analysis.methods.results.common import Bounds, Importance, Number, Probability, Top
from analysis.methods.results.dynamic import Module
from analysis.methods.results.evidence import Evidence, Unassigned
from analysis.methods.results.fuzzy import Diagnosis, TsResult
from analysis.methods.results.inspection import Inspection
from analysis.methods.results.policies import Availability, Policy
from analysis.methods.results.static import CutSets, GreyResult, LatinHypercube
from surveys.judgment.results import AhpResult


class Result(TypedDict, total=False):
    """What the methods found. Each adds its own keys, and `skipped` gives the reason of each that did not apply."""

    format: str
    top: Top
    gates: dict[str, Probability]
    modules: list[Module]
    importance: dict[str, Importance]
    cut_sets: CutSets
    grey: GreyResult
    lhs: LatinHypercube
    mttf: list[Number]
    mttf_bounds: Bounds
    ts: TsResult
    diagnosis: Diagnosis
    ahp: AhpResult
    availability: Availability
    policy: Policy
    warnings: list[str]
    skipped: dict[str, str]

    # Only a run has these.
    tree: dict[str, Any]  # the model file of a typical asset
    inspection: Inspection
    evidence: dict[str, Evidence]
    unassigned: Unassigned
    experts: int
