"""The fault tree: its model, checks and file formats."""

from equipment.trees.checks import ModelError, Problem, check, find_problems
from equipment.trees.model import (
    DEFAULT_DEGREES,
    Comparison,
    Event,
    Gate,
    GateType,
    Quantity,
    Rule,
    Tree,
    TreeKind,
    Weibull,
)

__all__ = [
    "DEFAULT_DEGREES",
    "Comparison",
    "Event",
    "Gate",
    "GateType",
    "ModelError",
    "Problem",
    "Quantity",
    "Rule",
    "Tree",
    "TreeKind",
    "Weibull",
    "check",
    "find_problems",
]
