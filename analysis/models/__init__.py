from analysis.models.replays import *  # noqa: F403
from analysis.models.runs import Chain, Item, Run

__all__ = ["Chain", "Item", "Run"]
