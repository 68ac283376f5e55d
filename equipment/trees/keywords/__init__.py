"""Assigning the free text of a work order to a basic event."""

from equipment.trees.keywords.likeness import Group, group_alike
from equipment.trees.keywords.rules import Hit, KeywordMatcher, rule_problem

__all__ = ["Group", "Hit", "KeywordMatcher", "group_alike", "rule_problem"]
