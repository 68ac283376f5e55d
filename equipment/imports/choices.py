"""What the user says about a file, and how earlier files spare them saying it again."""

import hashlib
import re
from dataclasses import dataclass, field, replace

from equipment.common.errors import InputError
from equipment.models import Record
from equipment.models.imports import Import
from equipment.sheets.dates import DATE_ORDERS
from equipment.sheets.entries import Conventions
from equipment.sheets.numbers import DECIMAL_MARKS
from equipment.sheets.table import Table, column_letters, name_key

ADDED_COLUMNS = ("Source row", "Why rejected")  # what a file of rejected rows has beyond the original's columns

# Only words that mean the same everywhere. Codes such as PM01 differ from site to site.
_PLAIN_KINDS = {
    Record.Kind.FAILURE: r"(failure|breakdown|corrective|repair|emergency|reactive|unplanned)( .*)?|cm|em",
    Record.Kind.REPLACEMENT: r"(planned|preventive|preventative|scheduled) replacement|replacement",
    Record.Kind.INSPECTION: r"inspection",
    Record.Kind.OTHER: r"other( work)?",
}


@dataclass(frozen=True)
class Choices:
    """None leaves a matter to the file, to the last such file, or to a guess."""

    sheet: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    columns: list[str] | None = None  # for each column, a field's name or ""
    date_order: str | None = None
    decimal: str | None = None
    asset_tag: str | None = None  # the asset of every row, where no column names one
    create_assets: bool | None = None
    keep_repeats: bool | None = None
    kinds: dict[str, str] = field(default_factory=dict)  # order type: a Record.Kind
    other_kind: str | None = None  # for order types that `kinds` leaves out

    def __post_init__(self) -> None:
        for given, allowed in (
            ([*self.kinds.values(), self.other_kind], Record.Kind.values),
            ([self.date_order], DATE_ORDERS),
            ([self.decimal], DECIMAL_MARKS),
        ):
            if wrong := [value for value in given if value is not None and value not in allowed]:
                raise InputError(f"{wrong[0]!r} is not one of {', '.join(map(repr, allowed))}")

    def kind_of(self, order_type: str) -> str | None:
        return self.kinds.get(order_type) or self.other_kind


def signature_of(table: Table) -> str:
    """Columns with no name do not count where others have one, since a single overlong row makes them."""
    named = [name for index, name in enumerate(table.header) if name != f"Column {column_letters(index)}"]
    names = sorted(name_key(name) for name in named or table.header if name not in ADDED_COLUMNS)
    return hashlib.sha256("\n".join(names).encode()).hexdigest()


def earlier_batches(batch: Import, signature: str) -> list[Import]:
    """The stored imports with these columns, the most telling first: those of the same type, newest first."""
    alike = Import.objects.filter(
        content=batch.content, signature=signature, status=Import.Status.FINISHED, undone_at=None
    )
    return [*alike.filter(type=batch.type)[:24], *alike.exclude(type=batch.type)[:6]]


def carried_over(choices: Choices, table: Table, earlier: list[Import]) -> Choices:
    """Fill in the columns, the order types and the rule for repeats from earlier files."""
    if not earlier:
        return choices
    last = Choices(**earlier[0].choices)
    kinds = {name: kind for batch in reversed(earlier) for name, kind in batch.choices["kinds"].items()}
    uses = list(zip(map(name_key, earlier[0].preview["header"]), last.columns or [], strict=True))
    return replace(
        choices,
        columns=choices.columns or [_take(uses, name_key(name)) for name in table.header],
        keep_repeats=last.keep_repeats if choices.keep_repeats is None else choices.keep_repeats,
        kinds=choices.kinds or ({} if choices.other_kind else kinds),
    )


def usual_conventions(earlier: list[Import]) -> Conventions:
    """What earlier files with these columns showed or were said to use, where they all agree."""
    seen = {
        name: {batch.preview["conventions"].get(name) for batch in earlier} - {None}
        for name in ("date_order", "decimal")
    }
    return Conventions(**{name: values.pop() for name, values in seen.items() if len(values) == 1})


def usual_encoding(earlier: list[Import]) -> str | None:
    return earlier[0].choices["encoding"] if earlier else None


def plain_kind(order_type: str) -> str | None:
    matches = (kind for kind, words in _PLAIN_KINDS.items() if re.fullmatch(words, order_type, re.IGNORECASE))
    return next((kind.value for kind in matches), None)


def _take(uses: list[tuple[str, str]], key: str) -> str:
    """Columns may have moved, and names may repeat: each takes the first unclaimed use of its name."""
    index = next((index for index, (name, _) in enumerate(uses) if name == key), None)
    return "" if index is None else uses.pop(index)[1]
