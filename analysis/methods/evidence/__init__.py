"""From stated values, experts' answers and maintenance records to an interval for every event on every asset."""

from analysis.methods.evidence.estimates import Estimates, estimate_events, study_of

__all__ = ["Estimates", "estimate_events", "study_of"]
