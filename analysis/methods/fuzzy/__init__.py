"""T-S fuzzy fault trees: events with degrees of failure, under gates that follow rule tables."""

from analysis.methods.fuzzy.method import ts
from analysis.methods.fuzzy.response import solver

__all__ = ["solver", "ts"]
