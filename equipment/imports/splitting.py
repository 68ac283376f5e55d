"""Splitting a file that holds the whole plant into equipment types."""

import re
from collections import Counter
from pathlib import PurePath

from equipment.sheets.entries import Entries
from equipment.sheets.tags import tag_prefix

WHOLE, BY_COLUMN, BY_PREFIX = "none", "column", "prefix"
SPLITS = (WHOLE, BY_COLUMN, BY_PREFIX)
MOST_TYPES = 200
LONGEST_NAME = 200

_MOST_PROPOSED_PREFIXES = 40


def proposed_split(entries: Entries) -> str:
    """By the tags' letters only where they look like a plant's: P-101, P-102 and FN-201, but not A, B and C."""
    if "equipment_type" in entries.columns and len(set(entries.values["equipment_type"])) <= MOST_TYPES:
        return BY_COLUMN
    tags = set(entries.values["asset"]) - {""}
    prefixes = Counter(tag_prefix(tag) if re.search(r"\d", tag) else "" for tag in tags)
    named = len(prefixes.keys() - {""})
    is_plant = 1 < named <= min(_MOST_PROPOSED_PREFIXES, len(tags) / 2) and prefixes[""] < 0.2 * len(tags)
    return BY_PREFIX if is_plant else WHOLE


def groups_of(entries: Entries, split: str) -> list[str]:
    """Each row's group, or "" where it has none. A row with an empty type goes with its tag's other rows."""
    tags = entries.values["asset"]
    if split == BY_PREFIX:
        prefixes = {tag: tag_prefix(tag) for tag in set(tags)}
        return [prefixes[tag] for tag in tags]
    if split == BY_COLUMN:
        pairs = list(zip(tags, entries.values["equipment_type"], strict=True))
        known = {tag: group for tag, group in pairs if group}
        return [(group or known.get(tag, ""))[:LONGEST_NAME] for tag, group in pairs]
    return [""] * len(tags)


def name_from_file(file_name: str) -> str:
    words = re.sub(r"[\s_]+", " ", PurePath(file_name).stem).strip() or "Equipment"
    return (words[0].upper() + words[1:])[:LONGEST_NAME]
