"""Drafting a fault tree from work orders, and the starter trees that come with Weaklink."""

from equipment.trees.drafting.draft import ONLY_OR_GATES, NothingToDraftError, Source, best_source, draft_tree

__all__ = ["ONLY_OR_GATES", "NothingToDraftError", "Source", "best_source", "draft_tree"]
