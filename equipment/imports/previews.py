"""A plan in brief, as plain data that is stored, so that no page has to read the file again."""

import json
import zlib
from collections import Counter, defaultdict
from dataclasses import asdict
from datetime import date, datetime
from itertools import islice
from typing import Any

from equipment.imports.plans import Plan, sentence
from equipment.sheets.entries import Entries
from equipment.sheets.other_columns import ADDED_COLUMNS
from equipment.sheets.table import Cell, text_of

MOST_PROBLEMS = 100
MOST_ROWS = 10
MOST_TAGS = 30
LONGEST_TEXT = 200


def preview_of(plan: Plan) -> dict[str, Any]:
    entries, table = plan.entries, plan.entries.table
    fields = [field for field in plan.layout.fields if field.name in entries.columns and not field.companion]
    dates = [plan.values["date"][index] for index in plan.new] if "date" in plan.values else []

    def row(index: int) -> dict[str, Any]:
        return {"row": table.row_numbers[index], "values": [_shown(plan.values[each.name][index]) for each in fields]}

    repeated = Counter(plan.repeats.values()).most_common(MOST_PROBLEMS)
    copies: dict[int, list[int]] = defaultdict(list)
    for index, first in plan.repeats.items():
        copies[first].append(table.row_numbers[index])
    return {
        "nouns": plan.nouns,
        "sheet": table.sheet,
        "sheets": table.sheets,
        "guessed_encoding": table.guessed_encoding,
        "header_row": table.header_row,
        "header": [name[:LONGEST_TEXT] for name in table.header],
        "samples": [_samples(table.rows, column) for column in range(len(table.header))],
        "conventions": entries.shown,
        "obstacles": plan.obstacles,
        "rows": len(table.rows) - len(entries.skipped),
        "new": len(plan.new),
        "known": plan.known,
        "rejected": len(entries.rejected),
        "filtered": len(entries.filtered - entries.untagged),
        "untagged": len(entries.filtered & entries.untagged),
        "placeholders": dict(entries.placeholders.most_common(MOST_TAGS)),
        "assumed_hours": entries.assumed_hours,
        "groups": _groups(plan),
        "has_stored_assets": any(asset.pk for asset in plan.assets.values()),
        "undecided": len(entries.undecided),
        "repeats": len(plan.repeats),
        "period": [min(dates).date().isoformat(), max(dates).date().isoformat()] if dates else None,
        "asset_count": len(plan.changed_assets()),
        "new_assets": len(plan.new_assets()),
        "unknown_tags": sorted(plan.unknown_tags)[:MOST_TAGS],
        "unknown_tag_count": len(plan.unknown_tags),
        "labels": [field.label for field in fields],
        "first_rows": [row(index) for index in plan.new[:MOST_ROWS]],
        "repeated_rows": [
            row(first) | {"copies": copies[first][:MOST_ROWS], "count": count} for first, count in repeated
        ],
        "problems": [asdict(each) | {"message": sentence(each.message)} for each in entries.problems[:MOST_PROBLEMS]],
        "problem_count": len(entries.problems),
        "warnings": [sentence(str(warning)) for warning in entries.warnings[:MOST_PROBLEMS]],
        **plan.facts(),
    }


def _groups(plan: Plan) -> list[dict[str, Any]]:
    """What each type would get of a file that is split."""
    keys = [plan.keys[index] for index in plan.entries.usable()] if plan.keys and not plan.batch.type else []
    rows = Counter(group for group, _ in keys)
    tags: dict[str, list[str]] = defaultdict(list)
    for group, tag in sorted(set(keys)):
        tags[group].append(tag)
    return [
        {"group": group, "rows": count, "assets": len(tags[group]), "tags": tags[group][:3]}
        for group, count in rows.most_common()
    ]


def pack_rejected(entries: Entries) -> bytes:
    """The rejected rows with their causes, under the file's own header, so that they can be mended and uploaded."""
    table = entries.table
    causes: dict[tuple[str | None, int | None], list[str]] = defaultdict(list)
    for problem in entries.problems:
        cause = f"{problem.column}: {problem.message}" if problem.column else problem.message
        causes[problem.sheet, problem.row].append(cause)
    kept = [column for column, name in enumerate(table.header) if name not in ADDED_COLUMNS]
    rows: list[list[Any]] = [[*(table.header[column] for column in kept), *ADDED_COLUMNS]]
    for index in sorted(entries.rejected):
        cells = [_settled(entries, index, column) for column in kept]
        rows.append([*cells, table.row_numbers[index], "; ".join(causes[table.place(index)])])
    return zlib.compress(json.dumps(rows).encode(), 1)


def unpack_rejected(packed: bytes) -> list[list[Any]]:
    """The header, then the rows."""
    return json.loads(zlib.decompress(packed))


def _settled(entries: Entries, index: int, column: int) -> str | float:
    """A cell in a form that reads the same without the rest of the file to settle its date order or decimal mark."""
    value = entries.parsed[column].values[index] if column in entries.parsed else None
    cell = entries.table.rows[index][column]
    if isinstance(value, datetime):
        return text_of(value)
    if value is not None and entries.columns[column] in ("cost", "top_cost", "down_cost"):
        return value
    return cell if isinstance(cell, float) else text_of(cell)


def _samples(rows: list[list[Cell]], column: int) -> list[str]:
    texts = (text_of(row[column])[:40] for row in rows[:500] if row[column] != "")
    return list(islice(dict.fromkeys(texts), 3))


def _shown(value: Any) -> str:
    if isinstance(value, datetime):
        return value.replace(tzinfo=None).isoformat(" ", "minutes").removesuffix(" 00:00")
    if isinstance(value, float):
        return f"{value:,.2f}".removesuffix(".00")
    return value.isoformat() if isinstance(value, date) else (value or "")[:LONGEST_TEXT]
