"""Released databases hold this name in their queue and its schedule."""

from analysis.runs.renewal import start_due_runs

__all__ = ["start_due_runs"]
