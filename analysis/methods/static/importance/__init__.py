"""How much each event matters to the top, as true ranges over all the events' intervals."""

from analysis.methods.static.importance.measures import (
    birnbaum_range,
    contribution_range,
    criticality_range,
    importance,
)

__all__ = ["birnbaum_range", "contribution_range", "criticality_range", "importance"]
