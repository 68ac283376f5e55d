"""Reading the assets' tags: from the first column that has one, joined to a first part, and without placeholders."""

import re
from collections import Counter

from equipment.sheets.columns import ColumnReader
from equipment.sheets.fields import Layout
from equipment.sheets.guessing import best_first
from equipment.sheets.parsed import says_nothing
from equipment.sheets.profiles import sites_sharing_tags
from equipment.sheets.table import Problem, quoted

_PLACEHOLDER = re.compile(
    r"0+|x{3,}|not? (asset|equipment|tag|applicable|assigned|known)|unassigned|various|misc\.?|general|dummy",
    re.IGNORECASE,
)
_OUTSIZED = 5  # times the rows of any other tag, at which 0 is no longer just the first of 0, 1, 2


def read_tags(reader: ColumnReader, layout: Layout) -> list[str]:
    entries, table, field = reader.entries, reader.table, layout.field("asset")
    columns = [reader.texts(at, field) for at in best_first(table, field, entries.indexes_of("asset"))]
    starts = [reader.texts(at, layout.field("tag_start")) for at in entries.indexes_of("tag_start")]
    if not columns:
        return [""] * len(table.rows)
    counts = Counter(tag for tags in columns for index, tag in enumerate(tags) if index not in entries.filtered)
    proposed = _placeholders(counts, is_whole=not starts)
    stated = reader.stated.placeholders
    nothing = set(proposed if stated is None else stated) | {""}
    entries.placeholders = Counter({tag: counts[tag] for tag in [*proposed, *(stated or ())] if tag and counts[tag]})

    tags = []
    for index, row in enumerate(zip(*columns, strict=True)):
        tags.append(next((tag for tag in row if tag not in nothing), ""))
        if not tags[-1] and any(row):
            entries.untagged.add(index)
    entries.untagged -= entries.filtered
    if entries.untagged:
        names = " and ".join(quoted(tag) for tag in entries.placeholders if tag in nothing)
        rows = f"{len(entries.untagged):,} row{'s' * (len(entries.untagged) > 1)}"
        message = f"{names} was taken as a placeholder and not as an asset, in {rows}"
        entries.warnings.append(Problem(None, entries.column_of("asset"), message))
    sites = sites_sharing_tags(table, entries.columns)
    if sites:
        message = "one tag stands under several of these. If those are different assets, make this part of the tag"
        entries.warnings.append(Problem(None, sites, message))
    if not starts:
        return tags
    return ["-".join(filter(None, parts)) if parts[-1] else "" for parts in zip(*starts, tags, strict=True)]


def tag_prefix(tag: str) -> str:
    """What the tags of one kind of machine share: P of P-101, and CV of 20-CV-003."""
    letters = re.search(r"[^\W\d_]+", tag)
    return letters[0].upper() if letters else ""


def _placeholders(counts: Counter[str], is_whole: bool) -> list[str]:
    """A 0 that is only the end of a tag, or the first of units numbered from 0, is a real one."""
    found = [tag for tag in counts if tag and (says_nothing(tag) or _PLACEHOLDER.fullmatch(tag))]
    busiest = max((count for tag, count in counts.items() if tag and tag not in found), default=0)
    counts_from_zero = counts["1"] > 0 and counts["0"] < _OUTSIZED * busiest
    return [tag for tag in found if tag.strip("0") or (is_whole and not counts_from_zero)]
