"""Taking only some of an export's rows, and naming its columns."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from equipment.common.errors import InputError
from equipment.sheets.table import Table, quoted, text_of

PATTERN_HELP = "* stands for any text, | parts alternatives, and ! before one leaves it out"


def column_named(table: Table, name: str) -> int:
    found = table.header.index(name) if name in table.header else table.find(name)
    if found is None:
        raise InputError(f"there is no column {quoted(name)}. The columns are {', '.join(map(quoted, table.header))}")
    return found


def rows_left_out(table: Table, where: Iterable[Sequence[str]]) -> set[int]:
    """The rows that fail a filter. Each filter is a column's name and a pattern for its whole cell, in any case."""
    patterns: dict[int, list[str]] = defaultdict(list)
    for name, pattern in where:
        patterns[column_named(table, name)] += [each.strip().casefold() for each in pattern.split("|")]
    left_out: set[int] = set()
    for column, alternatives in patterns.items():
        texts = [text_of(cell).casefold() for cell in table.column(column)]
        wanted = [each for each in alternatives if not each.startswith("!")]
        unwanted = [each[1:] for each in alternatives if each.startswith("!")]
        kept = _matching(set(texts), wanted or ["*"]) - _matching(set(texts), unwanted)
        left_out.update(index for index, text in enumerate(texts) if text not in kept)
    return left_out


def _matching(texts: set[str], patterns: list[str]) -> set[str]:
    found: set[str] = set()
    for pattern in patterns:
        found |= _like(texts, pattern) or _like(texts, _as_wildcards(pattern))
    return found


def _like(texts: set[str], pattern: str) -> set[str]:
    literal = pattern.replace("[", "[[]")
    return {text for text in texts if fnmatchcase(text, literal)}


def _as_wildcards(pattern: str) -> str:
    """Programmers write ^EU or EU.* for EU*."""
    open_ended = pattern.startswith("^") and not pattern.endswith("$")
    return re.sub(r"\.[*+]", "*", pattern).removeprefix("^").removesuffix("$") + "*" * open_ended
