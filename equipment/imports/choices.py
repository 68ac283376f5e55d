"""What the user says about a file, and how earlier files spare them saying it again."""

import hashlib
from dataclasses import dataclass, field, replace

from equipment.common.errors import InputError
from equipment.imports.splitting import SPLITS, WHOLE
from equipment.models import Record
from equipment.models.imports import Import
from equipment.sheets.dates import DATE_ORDERS
from equipment.sheets.entries import Conventions
from equipment.sheets.kinds import FINDING
from equipment.sheets.numbers import DECIMAL_MARKS, DOWNTIME_UNITS
from equipment.sheets.other_columns import ADDED_COLUMNS
from equipment.sheets.stacking import SHEET_COLUMN
from equipment.sheets.table import Table, column_letters, name_key

KINDS = {**{kind.value: str(kind.label) for kind in Record.Kind}, FINDING: "Defect found by inspection"}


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
    kinds: dict[str, str] = field(default_factory=dict)  # order type: one of KINDS
    other_kind: str | None = None  # for order types that `kinds` leaves out
    downtime_unit: str | None = None
    where: list[list[str]] | None = None  # filters on the rows, each a column's name and a pattern
    placeholders: list[str] | None = None  # the tags that stand for no asset
    # The rest is only for a file that was given no equipment type.
    split: str | None = None
    type_name: str | None = None  # the type of all the rows, or of those in no group
    type_names: dict[str, str] = field(default_factory=dict)  # group: its type, where that is not the group's own name

    def __post_init__(self) -> None:
        for given, allowed in (
            ([*self.kinds.values(), self.other_kind], KINDS),
            ([self.date_order], DATE_ORDERS),
            ([self.decimal], DECIMAL_MARKS),
            ([self.downtime_unit], DOWNTIME_UNITS),
            ([self.split], SPLITS),
        ):
            if wrong := [value for value in given if value is not None and value not in allowed]:
                raise InputError(f"{wrong[0]!r} is not one of {', '.join(map(repr, allowed))}")

    def kind_of(self, order_type: str) -> str | None:
        return self.kinds.get(order_type) or self.other_kind

    def type_of(self, group: str) -> str:
        if self.split == WHOLE:
            return self.type_name or ""
        return self.type_names.get(group) or group or self.type_name or ""


def signature_of(table: Table) -> str:
    """Columns with no name do not count where others have one, since a single overlong row makes them."""
    named = [name for index, name in enumerate(table.header) if name != f"Column {column_letters(index)}"]
    names = sorted(name_key(name) for name in named or table.header if name not in (*ADDED_COLUMNS, SHEET_COLUMN))
    return hashlib.sha256("\n".join(names).encode()).hexdigest()


def earlier_batches(batch: Import, signature: str) -> list[Import]:
    """The stored imports with these columns, the most telling first: those of the same type, newest first."""
    alike = Import.objects.filter(
        content=batch.content, signature=signature, status=Import.Status.FINISHED, undone_at=None
    )
    if batch.type is None:
        return list(alike[:30])
    return [*alike.filter(type=batch.type)[:24], *alike.exclude(type=batch.type)[:6]]


def carried_over(batch: Import, choices: Choices, table: Table, earlier: list[Import]) -> Choices:
    """Fill in the columns, the order types, the filters, the types and the rule for repeats from earlier files."""
    if not earlier:
        return choices
    last, last_type = Choices(**earlier[0].choices), earlier[0].type
    kinds = {name: kind for each in reversed(earlier) for name, kind in each.choices["kinds"].items()}
    uses = list(zip(map(name_key, earlier[0].preview["header"]), last.columns or [], strict=True))
    is_same_fleet = batch.type is None or batch.type == last_type  # another type's file wants other rows
    where = [each for each in last.where or [] if is_same_fleet and table.find(each[0]) is not None]
    return replace(
        choices,
        columns=choices.columns or [_take(uses, name_key(name)) for name in table.header],
        keep_repeats=last.keep_repeats if choices.keep_repeats is None else choices.keep_repeats,
        kinds=choices.kinds or ({} if choices.other_kind else kinds),
        where=where if choices.where is None else choices.where,
        split=choices.split or last.split,
        type_name=choices.type_name or last.type_name or (last_type.name if last_type else None),
        type_names=last.type_names | choices.type_names,
    )


def usual_conventions(earlier: list[Import]) -> Conventions:
    """What earlier files with these columns showed or were said to use, where they all agree."""
    seen = {
        name: {batch.preview["conventions"].get(name) for batch in earlier} - {None}
        for name in ("date_order", "decimal", "downtime_unit")
    }
    if not seen["downtime_unit"] and any("downtime_unit" not in batch.choices for batch in earlier):
        seen["downtime_unit"] = {"hours"}  # as the first release read every bare number
    return Conventions(**{name: values.pop() for name, values in seen.items() if len(values) == 1})


def usual_encoding(earlier: list[Import]) -> str | None:
    return earlier[0].choices["encoding"] if earlier else None


def _take(uses: list[tuple[str, str]], key: str) -> str:
    """Columns may have moved, and names may repeat: each takes the first unclaimed use of its name."""
    index = next((index for index, (name, _) in enumerate(uses) if name == key), None)
    return "" if index is None else uses.pop(index)[1]
