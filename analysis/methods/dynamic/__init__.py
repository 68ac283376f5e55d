"""Dynamic fault trees: Markov chains for the parts in which order matters, under the static engine's diagram."""

from analysis.methods.dynamic.gate_ranges import gates
from analysis.methods.dynamic.lifetime import mttf
from analysis.methods.dynamic.response import solver
from analysis.methods.dynamic.sensitivity import importance
from analysis.methods.dynamic.top import probability

__all__ = ["gates", "importance", "mttf", "probability", "solver"]
