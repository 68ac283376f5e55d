"""The numbers in one row of a model's sheet, each in the unit that its cell, its header or a column of units gives."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence

from equipment.common.errors import InputError
from equipment.sheets.numbers import currencies, likely_decimal, parse_numbers
from equipment.sheets.parsed import says_nothing
from equipment.sheets.table import Cell, Table, quoted, text_of
from equipment.trees.fields import Kind
from equipment.trees.formats.sheet_format.asides import Aside
from equipment.trees.formats.sheet_format.columns import FAILURE_KEYS, NUMERIC, Slot
from equipment.trees.formats.sheet_format.headers import Heading
from equipment.trees.quantities import Amount, Reader, as_span, scaled
from equipment.trees.typed_values import STEEPEST
from equipment.trees.units import Measure, Unit, unit_of

_TIMED = (Measure.HOURS, Measure.RATE)
_PLAIN_KEYS = ("dormancy", "catch", "task_hours")  # no unit that is named elsewhere is theirs


class CellError(InputError):
    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index


class Amounts:
    def __init__(self, table: Table, headings: Mapping[int, Heading], asides: Sequence[Aside]) -> None:
        self._header = table.header
        self._with_a_unit: set[int] = set()  # columns, by the cells read so far
        self._without_one: set[int] = set()
        self._asides = {measure: aside for aside in asides for measure in aside.measures}
        self._columns = {index: each for index, each in headings.items() if each.slot.column.kind in NUMERIC}
        units = {index: each for index, each in headings.items() if each.slot.key in ("unit", "time_unit")}
        self._own_units = {each.about: index for index, each in units.items() if each.about is not None}
        self._row_units = {index: each.slot.key == "time_unit" for index, each in units.items() if each.about is None}
        self._stated_units = {  # by column of units: those that it names, and that are not Weaklink's own
            index: {unit for cell in set(table.column(index)) if (unit := unit_of(text_of(cell))) and unit.factor != 1}
            for index in units
        }
        self._has_rates = any(each.slot.key in ("rate", "mtbf") for each in self._columns.values())
        self.reader = Reader(_decimal(table, list(self._columns)), typed=False)
        for index, heading in self._columns.items():
            if heading.unit and not _fits(heading.slot, heading.unit):
                raise InputError(f'the column "{table.header[index]}" is not understood: {_misfit(heading.slot)}')
        costs = [index for index, each in self._columns.items() if each.slot.column.measure is Measure.MONEY]
        signs = currencies([cell for index in costs for cell in (table.header[index], *table.column(index))])
        if len(signs) > 1:
            raise InputError(f"the costs are in {' and '.join(sorted(signs))}; give them all in one currency")

    def of_row(self, row: Sequence[Cell]) -> dict[int, tuple[Slot, list[float]]]:
        """For each column with a number, what it is and its numbers in Weaklink's units. Raises CellError."""
        amounts = {index: self._amount(index, row[index]) for index in self._columns if not says_nothing(row[index])}
        bare = [index for index, amount in amounts.items() if amount.measure is None]
        units = {index: self._own_unit(index, row) for index in bare}
        for at, for_all in self._row_units.items():
            if amounts and not says_nothing(row[at]):
                units |= self._shared_unit(at, row[at], for_all, units)
        for index in bare:
            if units[index] is None and any(amounts[index].numbers):
                self._require_own_units(index, row)
                self._without_one.add(index)
        self._with_a_unit.update(index for index, amount in amounts.items() if amount.measure in _TIMED)
        return {index: self._converted(index, row[index], amounts[index], units.get(index)) for index in amounts}

    def doubts(self) -> Iterator[str]:
        """A bare 30 below "20 years" may well be years too."""
        for index in sorted(self._with_a_unit & self._without_one):
            if (measure := self._columns[index].slot.column.measure) in _TIMED:
                unit = "hours" if measure is Measure.HOURS else "failures an hour"
                yield f"Under {self._header[index]}, only some cells name a unit. The others were read as {unit}."

    def _amount(self, index: int, cell: Cell) -> Amount:
        slot, unit = self._columns[index][:2]
        try:
            if slot.column.measure is Measure.HOURS and (not isinstance(cell, str | float) or _is_clock(cell)):
                if unit and unit.factor != 1 and _is_clock(cell):
                    raise InputError(f"{quoted(cell)} reads as hours and minutes, and the header names another unit")
                return Amount([self.reader.one(cell, Measure.HOURS)], Measure.HOURS)
            if slot.column.measure is Measure.HOURS and isinstance(cell, str):
                cell = as_span(cell)
            share = 1 / unit.factor if unit else 1.0
            most = share if slot.column.measure is Measure.SHARE else STEEPEST if slot.key == "shape" else math.inf
            return self.reader.amount(cell, most)
        except InputError as error:
            raise CellError(index, str(error)) from None

    def _require_own_units(self, index: int, row: Sequence[Cell]) -> None:
        """A number with no unit is in hours, unless the sheet gives reason to doubt that."""
        slot, cell = self._columns[index].slot, row[index]
        if slot.key in _PLAIN_KEYS or slot.column.of == "model":
            return
        if aside := self._asides.get(slot.column.measure):
            raise CellError(
                index, f'the sheet says "{aside.text}". Name the unit in this column\'s header, in brackets'
            )
        if slot.key == "rate" and re.fullmatch(r"[1-9]\d?([.,]\d+)?-\d\d?", text_of(cell)):
            raise CellError(index, f"{quoted(cell)} could be a range or a power of ten. Write it as 1 to 6 or as 1e-6")
        own = self._own_units.get(slot.key)
        for at in [own] if own is not None else self._row_units if slot.key in FAILURE_KEYS else ():
            is_expected = slot.column.measure in _TIMED and any(_fits(slot, unit) for unit in self._stated_units[at])
            if is_expected and says_nothing(row[at]):
                raise CellError(at, "it is empty, though other rows name a unit. Give this row's too")

    def _own_unit(self, index: int, row: Sequence[Cell]) -> Unit | None:
        slot, unit = self._columns[index][:2]
        at = self._own_units.get(slot.key)
        if at is None or says_nothing(row[at]):
            return unit
        stated = _unit_in(at, row[at])
        if not _fits(slot, stated):
            raise CellError(at, f"{quoted(row[at])} does not fit: {_misfit(slot)}")
        if unit and unit != stated:
            raise CellError(at, f"{quoted(row[at])} is not the unit that the header {self._header[index]} names")
        return stated

    def _shared_unit(self, at: int, cell: Cell, for_all: bool, units: Mapping[int, Unit | None]) -> dict[int, Unit]:
        """The numbers that a plain column of units speaks of. It must be clear which those are."""
        slots = {index: self._columns[index].slot for index in units}
        timed = [index for index, slot in slots.items() if slot.column.measure in _TIMED or slot.key == "value"]
        if not timed and not unit_of(text_of(cell)):
            return {}  # such as a plant's unit, or cycles, beside a probability
        unit = _unit_in(at, cell)
        takers = [index for index, slot in slots.items() if _takes(slot, unit, self._has_rates)]
        bare = [index for index in takers if units[index] is None]
        failure = [index for index, slot in slots.items() if slot.key in FAILURE_KEYS]
        for index in failure if not bare else ():
            differs = units[index] != unit if index in takers else index in timed or unit.measure is Measure.RATE
            if differs:
                raise CellError(at, f"{quoted(cell)} does not fit the number under {self._header[index]}")
        kinds = {"failure" if index in failure else slots[index].key for index in bare}
        if len(kinds) > 1 and unit.factor != 1 and not for_all:
            headers = [self._header[index] for index in bare]
            raise CellError(
                at,
                f"{quoted(cell)} could be the unit of {' or of '.join(headers)}. Name a unit in the header of each "
                f"that it is not for, as in {headers[-1]} (hours), or head this column Time unit if it is for all",
            )
        return dict.fromkeys(bare, unit)

    def _converted(self, index: int, cell: Cell, amount: Amount, unit: Unit | None) -> tuple[Slot, list[float]]:
        slot = self._columns[index].slot
        numbers, measure = amount
        if unit:
            is_per = slot.column.measure is Measure.RATE and unit.measure is Measure.HOURS  # Rate (years)
            numbers = [scaled(number, 1 / unit.factor if is_per else unit.factor) for number in numbers]
            measure = Measure.RATE if is_per else unit.measure
        if slot.key in ("value", "frequency") or (slot.key == "probability" and measure is Measure.RATE):
            keys = {Measure.RATE: "rate", Measure.SHARE: "probability"}
            if measure not in keys:
                raise CellError(
                    index, f"{quoted(cell)} needs a unit such as per year, or a column headed Probability, Rate or MTBF"
                )
            slot = slot._replace(key=keys[measure])
        if measure not in (None, slot.column.measure):
            raise CellError(index, f"{quoted(cell)} is {measure.value}, and {_misfit(slot)}")
        if slot.column.kind is Kind.NUMBER and len(numbers) > 1:
            raise CellError(index, f"{quoted(cell)} is a range, and one number is wanted here")
        return slot, numbers


def _is_clock(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.match(r"\d+:\d\d", cell))


def _decimal(table: Table, numeric: list[int]) -> str | None:
    """The decimal mark that the sheet's numbers show, with or without units, or else the file as a whole."""
    texts = {row[index] for row in table.rows for index in numeric}
    numbers = [
        number
        for text in texts
        if isinstance(text, str) and not text.startswith("[")
        for number in re.findall(r"\d[\d.,]*\d(?:[eE][-+]?\d+)?", text[:200])
    ]
    return parse_numbers(numbers).convention or likely_decimal(table)


def _unit_in(at: int, cell: Cell) -> Unit:
    unit = unit_of(text_of(cell))
    if unit is None:
        raise CellError(
            at, f"{quoted(cell)} is no unit that Weaklink can turn into hours, as it can years, days or FIT"
        )
    return unit


def _fits(slot: Slot, unit: Unit) -> bool:
    measure = slot.column.measure
    if unit.measure is None:  # Rate x 10^6 may be the rate in millions or in millionths
        return unit.factor < 1 and measure in (Measure.RATE, Measure.SHARE)
    if slot.key == "value":
        return unit.measure in (Measure.RATE, Measure.SHARE)
    return unit.measure is measure or (measure is Measure.RATE and unit.measure is Measure.HOURS)


def _takes(slot: Slot, unit: Unit, has_rates: bool) -> bool:
    """Whether a plain column of units can speak of this number."""
    if slot.key == "probability" and unit.measure is Measure.RATE:
        return not has_rates  # the sheet keeps all its values in that column
    return _fits(slot, unit) and slot.key not in _PLAIN_KEYS


def _misfit(slot: Slot) -> str:
    examples = {Measure.RATE: ", such as per year, per 10^6 h or FIT", Measure.HOURS: ", such as hours or years"}
    measure = slot.column.measure
    return f"{slot.column.title} is {measure.value}{examples.get(measure, '')}"
