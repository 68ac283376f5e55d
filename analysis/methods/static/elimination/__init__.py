"""A module's probability by variable elimination, which often succeeds at once where a diagram would be large."""

from analysis.methods.static.elimination.contraction import Contraction
from analysis.methods.static.elimination.network import network_of
from analysis.methods.static.elimination.planner import Planner

__all__ = ["Contraction", "Planner", "network_of"]
