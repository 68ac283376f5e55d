"""What stands inside the cells of a model's sheet besides quantities: lists, comparisons and rules."""

import re
from collections.abc import Container, Iterable, Sequence

from equipment.common.errors import InputError
from equipment.sheets.parsed import says_nothing
from equipment.sheets.table import Cell, quoted, text_of
from equipment.trees.model import Comparison, Rule
from equipment.trees.quantities import Reader, write_number
from equipment.trees.units import Measure

_LISTED_NAME = re.compile(r'\s*"((?:[^"]|"")*)"\s*(?=[;,\n]|\Z)|([^;,\n]+)')
_LISTED_TEXT = re.compile(_LISTED_NAME.pattern.replace(";,", ";"))
_COMPARISON = re.compile(r"(.+?)=\s*([0-9][0-9.,/eE+\- ]*)(?:[;\n]\s*|\Z)")


def names(cell: Cell, known: Container[str]) -> list[str]:
    """Names with semicolons, commas, line ends or only spaces between. One that holds such a mark is in quotes."""
    if (text := text_of(cell)) in known:
        return [text]
    listed = [inside.replace('""', '"') or bare.strip() for inside, bare in _LISTED_NAME.findall(text)]
    return [
        part
        for name in listed
        for part in (name.split() if name not in known and all(word in known for word in name.split()) else [name])
        if part in known or not says_nothing(part)
    ]


def texts(cell: Cell) -> list[str]:
    """Texts with semicolons or line ends between. One that holds such a mark is in quotes."""
    listed = (inside.replace('""', '"') or bare.strip() for inside, bare in _LISTED_TEXT.findall(text_of(cell)))
    return [text for text in listed if text]


def name_in_list(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if re.search('[;,\n"]', name) else name


def keywords(cell: Cell) -> list[str]:
    return [rule.strip() for rule in re.split("[;,\n]", text_of(cell)) if rule.strip()]


def several(cell: Cell, reader: Reader) -> list[float]:
    parts = cell.replace(";", " ").split() if isinstance(cell, str) else []
    return [reader.one(part.rstrip(","), Measure.SHARE) for part in parts] or [reader.number(cell)]


def rules(cell: Cell, reader: Reader) -> list[dict[str, list[float]]]:
    found = []
    for line in filter(str.strip, text_of(cell).splitlines()):
        if len(sides := re.split("[-=]>|→", line)) != 2:
            raise InputError(f"{quoted(line)} is not a rule such as 0 0.5 -> 0.3 0.4 0.3, on a line of its own")
        found.append({"if": several(sides[0], reader), "then": several(sides[1], reader)})
    return found


def comparisons(cell: Cell, known: Container[str], reader: Reader) -> list[list[str | float]]:
    text, done = text_of(cell), 0
    found: list[list[str | float]] = []
    while done < len(text):
        written = _COMPARISON.match(text, done)
        sides = written[1][:520] if written else ""
        cuts = [(sides[:at].strip(), sides[at + 1 :].strip()) for at, mark in enumerate(sides) if mark == "/"]
        pairs = [pair for pair in cuts if all(name in known for name in pair)]
        if not written or len(pairs) != 1:
            raise InputError(f"{quoted(text[done:])} does not compare two inputs by name, as in A / B = 3")
        above, _, below = written[2].partition("/")
        if (divisor := reader.number(below) if below else 1) == 0:
            raise InputError(f"{quoted(written[0])} divides by 0")
        found.append([*pairs[0], reader.number(above) / divisor])
        done = written.end()
    return found


def numbers_text(numbers: Iterable[float]) -> str:
    return " ".join(map(write_number, numbers))


def rule_text(rule: Rule) -> str:
    return f"{numbers_text(rule.given)} -> {numbers_text(rule.then)}"


def comparison_text(comparison: Comparison) -> str:
    return f"{comparison.first} / {comparison.second} = {numbers_text([comparison.ratio])}"


def joined(items: Sequence[str], between: str, most: int) -> list[str]:
    """The items in as few texts of at most `most` characters as hold them."""
    texts: list[str] = []
    for item in items:
        if texts and len(texts[-1]) + len(between) + len(item) <= most:
            texts[-1] += between + item
        else:
            texts.append(item)
    return texts
