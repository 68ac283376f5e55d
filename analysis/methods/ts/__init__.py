"""T-S fuzzy fault trees: events with degrees of failure, under gates that follow rule tables."""

from analysis.methods.ts.method import ts
from analysis.methods.ts.response import solver

__all__ = ["solver", "ts"]
