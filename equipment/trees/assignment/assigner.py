"""Assigning one order, by all that needs no learning."""

from collections import defaultdict
from collections.abc import Iterable
from enum import StrEnum
from functools import cached_property, lru_cache
from typing import NamedTuple

from equipment.trees.keywords import KeywordMatcher
from equipment.trees.model import Tree


class Order(NamedTuple):
    """A work order, as far as it tells what failed."""

    description: str = ""
    code: str = ""
    event: str | None = None  # where a person has named it
    cost: float | None = None
    downtime: float | None = None


class Basis(StrEnum):
    """What an assignment rests on. Each gives way to those above it."""

    PERSON = "person"
    CODE = "code"
    KEYWORD = "keyword"
    LEARNED = "learned"


class Assignment(NamedTuple):
    event: str | None = None
    by: Basis | None = None
    suggested: str | None = None  # the best guess, even where it was too unsure to use
    margin: float = 0.0  # by how much a learned guess leads the next best, from 0 to about 1


@lru_cache(maxsize=10_000)
def code_key(code: str) -> str:
    """Codes are the same whatever their case and spacing, and a spreadsheet drops a number's leading zeros."""
    key = " ".join(code.casefold().split())
    return (key.lstrip("0") or "0") if key.isdecimal() else key


class Assigner:
    """Assigns orders to the events of one tree. Make one and use it for all the orders, as it remembers its work."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree

    @cached_property
    def _matcher(self) -> KeywordMatcher:
        """Made at the first text, so that publishing a huge tree with no records costs nothing."""
        return KeywordMatcher(self._tree)

    @cached_property
    def _by_code(self) -> dict[str, str | None]:
        tree = self._tree
        return (
            _owners((name, name) for name in tree.causes)
            | _owners((tree.label(name), name) for name in tree.causes)
            | _owners((code, name) for name in tree.causes for code in tree.events[name].codes)
        )

    def assign(self, order: Order) -> Assignment:
        if order.event:
            return Assignment(order.event, Basis.PERSON, order.event)
        if order.code and (event := self._by_code.get(code_key(order.code))):
            return Assignment(event, Basis.CODE, event)
        if event := self.by_rule(order.description):
            return Assignment(event, Basis.KEYWORD, event)
        return Assignment()

    def by_rule(self, description: str) -> str | None:
        return self._matcher.match(description) if description else None


def _owners(claims: Iterable[tuple[str, str]]) -> dict[str, str | None]:
    """The event of each code. One that two events claim decides nothing, and the text chooses."""
    claimants = defaultdict(set)
    for code, event in claims:
        claimants[code_key(code)].add(event)
    return {key: events.pop() if len(events) == 1 else None for key, events in claimants.items()}
