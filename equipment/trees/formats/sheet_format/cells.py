"""What stands inside the cells of a model's sheet: numbers, ranges, lists, comparisons and rules."""

import re
from collections.abc import Container, Iterable, Sequence

from equipment.common.errors import InputError
from equipment.sheets.numbers import parse_numbers
from equipment.sheets.parsed import says_nothing
from equipment.sheets.table import Cell, quoted, text_of
from equipment.trees.model import Comparison, Rule

_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "x", "1", "on", "wahr", "vrai", "ja", "oui", "✓"), True),
    **dict.fromkeys(("no", "n", "false", "0", "off", "falsch", "faux", "nein", "non"), False),
}
_LISTED_NAME = re.compile(r'\s*"((?:[^"]|"")*)"\s*(?=[;,\n]|\Z)|([^;,\n]+)')
_RANGE_MARK = re.compile(r"\s+(?:to|-)\s+|\.\.+|[;…]|(?<![eE])–|, ")
_COMPARISON = re.compile(r"(.+?)=\s*([0-9][0-9.,/eE+\- ]*)(?:[;\n]\s*|\Z)")


def flag(cell: Cell) -> bool:
    if (text := text_of(cell).lower()) not in _FLAGS:
        raise InputError(f"{quoted(cell)} is neither yes nor no")
    return _FLAGS[text]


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


def name_in_list(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if re.search('[;,\n"]', name) else name


def keywords(cell: Cell) -> list[str]:
    return [rule.strip() for rule in re.split("[;,\n]", text_of(cell)) if rule.strip()]


class Numbers:
    """Reads the numbers of one sheet. `decimal` is the mark that the sheet as a whole points to."""

    def __init__(self, decimal: str | None) -> None:
        self._decimal = decimal

    def one(self, cell: Cell) -> float:
        if isinstance(cell, str):
            cell = cell.strip()
        parsed = parse_numbers([cell], likely=self._decimal, units={"%": 0.01})
        if parsed.values[0] is None:
            raise InputError(parsed.question or f"{quoted(cell)} is not a number")
        return parsed.values[0]

    def quantity(self, cell: Cell) -> list[float]:
        """A number, or a range in one cell: 0.01 to 0.03, or [0.01, 0.02, 0.03]."""
        if not isinstance(cell, str) or len(cell) > 200:
            return [self.one(cell)]
        parts = _RANGE_MARK.split(cell.removeprefix("[").removesuffix("]"))
        if len(parts) == 1 and cell.startswith("["):
            parts = parts[0].split(",")
        if len(parts) > 3 or (len(parts) > 1 and cell.count("%") not in (0, len(parts))):
            raise InputError(f"{quoted(cell)} is not a number, or a range such as 0.01 to 0.03 or 1% to 3%")
        if cell.startswith("[") and not any(mark in cell for mark in (".", " ", ";")) and len(parts) > 2:
            raise InputError(f"{quoted(cell)} reads two ways; put a semicolon between its numbers")
        return [self.one(part) for part in parts]

    def several(self, cell: Cell) -> list[float]:
        if not isinstance(cell, str):
            return [self.one(cell)]
        return [self.one(part.rstrip(",")) for part in cell.replace(";", " ").split()]

    def rules(self, cell: Cell) -> list[dict[str, list[float]]]:
        rules = []
        for line in filter(str.strip, text_of(cell).splitlines()):
            if len(sides := re.split("[-=]>|→", line)) != 2:
                raise InputError(f"{quoted(line)} is not a rule such as 0 0.5 -> 0.3 0.4 0.3, on a line of its own")
            rules.append({"if": self.several(sides[0]), "then": self.several(sides[1])})
        return rules

    def comparisons(self, cell: Cell, known: Container[str]) -> list[list[str | float]]:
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
            if (divisor := self.one(below) if below else 1) == 0:
                raise InputError(f"{quoted(written[0])} divides by 0")
            found.append([*pairs[0], self.one(above) / divisor])
            done = written.end()
        return found


def numbers_text(numbers: Iterable[float]) -> str:
    """Never with three decimals, which could be read as thousands."""
    texts = (repr(float(number)).removesuffix(".0") for number in numbers)
    return " ".join(text + "0" if re.fullmatch(r"[1-9]\d*\.\d{3}", text) else text for text in texts)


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
