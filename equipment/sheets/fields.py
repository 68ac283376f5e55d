"""How a kind of sheet is declared: its fields, and the names by which their columns are known."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from equipment.sheets.table import name_key

Holds = Literal["text", "prose", "date", "time", "number", "money", "hours", "path"]


@dataclass(frozen=True)
class Field:
    """Of several columns for one field, prose and paths are joined, money is added, and else the first filled counts.

    `names` are tiers of column names, each a list with commas, best first. The guess takes the first tier that the
    sheet has: all its columns if `several`, else the best. `words` is a pattern for any other name.
    """

    name: str
    label: str
    holds: Holds
    names: tuple[str, ...]
    words: str = ""
    several: bool = False
    required: bool = False
    companion: bool = False  # it only serves another field, and has no value of its own to show

    @cached_property
    def ranks(self) -> dict[str, tuple[int, int]]:
        """For each name, its tier and its place there."""
        tiers = [[name_key(name) for name in tier.split(",")] for tier in self.names]
        return {key: (tier, keys.index(key)) for tier, keys in reversed(list(enumerate(tiers))) for key in keys}

    def rank(self, name: str, group: str = "") -> tuple[int, int] | None:
        bare = re.sub(r"[(\[].*?[)\]]|\b(in )?(USD|EUR|GBP|AUD|CAD|CHF)\b", "", name[:200])
        keys = map(name_key, (f"{group} {name}", f"{name} {group}", name, bare))
        return next((self.ranks[key] for key in keys if key in self.ranks), None)


@dataclass(frozen=True)
class Layout:
    name: str
    fields: tuple[Field, ...]

    def knows(self, name: str) -> bool:
        return any(field.rank(name) for field in self.fields)

    def field(self, name: str) -> Field:
        return next(field for field in self.fields if field.name == name)
