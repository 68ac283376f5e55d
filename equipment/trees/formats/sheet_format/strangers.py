"""Columns that are not understood. One that could change the answer is refused by name, and never passed over.

No list of headers is whole, so a column is also judged by what it holds: units, votes, or the model's only chances.
"""

import difflib
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, NoReturn

from equipment.common.errors import InputError
from equipment.sheets.dates import looks_like_date
from equipment.sheets.numbers import looks_like_number
from equipment.sheets.parsed import says_nothing
from equipment.sheets.table import Cell, name_key, text_of, words_of
from equipment.trees.formats.bearing import Bearing, bearing_of, is_neutral
from equipment.trees.formats.sheet_format.columns import NUMERIC, End, Slot
from equipment.trees.quantities import TYPED, Amount
from equipment.trees.units import Measure, unit_of
from equipment.trees.votes import read_vote

MOST_JUDGED = 1000  # different values of one column

_PLAIN_LAWS = ("exponential", "exp", "constant", "fixed", "rate", "probability", "weibull", "constant rate", "mtbf")
# What a column of ours may well hold, under a header that does not say which.
_NEARLY_OURS = (
    Bearing("distribution|dist|law|(failure|calc|calculation|reliability) (model|type)", False, _PLAIN_LAWS, ""),
    Bearing(
        "hours|time|interval|period|duration|life|age|demands?|tests?|repairs?|condition|eta|η|tau|τ|mission|^tm?$"
        r"|ml?[ad]t|mldt|delay|\w*(zeit|dauer|intervall)|temps|duree|tiempo",
        True,
        (),
        "",
    ),
    Bearing(
        r"pfh|fit|fpmh|a?fr|λ\w*|lambda\w*|mt[tb][fr]\w*|likelihood|chance|failures|rrf|odds|^log(10| p| q)",
        True,
        (),
        "",
    ),
    Bearing(
        "^(test(ed|ing)?|proof test(ed|ing)?)( frequency| period| schedule)?$",
        False,
        ("yes", "y", "no", "n", "never"),
        "",
    ),
)
_HIDDEN = {"dormant", "latent", "hidden", "unrevealed", "tested"}


class Place(NamedTuple):
    """Where an unknown column stands."""

    end: End | None = None  # of a range, if its header names one by itself
    after_a_number: bool = False
    lacks_values: bool = False  # no known column says how often events fail


def refuse_if_it_matters(header: str, cells: Sequence[Cell], slots: Mapping[str, Slot], place: Place) -> None:
    """`slots` are the known headers."""
    written = [text_of(cell) for cell in dict.fromkeys(cells) if not says_nothing(cell)][:MOST_JUDGED]
    texts = {text.lower() for text in written}
    amounts = [amount for text in texts if (amount := _amount(text))]
    words = " ".join(words_of(header)[:20])
    if not texts:
        return
    misspelt = None if all(map(looks_like_date, written)) else _misspelt(header, slots)  # Repair date is no Repair rate
    if meant := misspelt or (Slot("probability", place.end) if place.end and amounts else None):
        _refuse(header, meant)
    bearing = bearing_of(header, bool(amounts))
    if bearing := bearing or next((each for each in _NEARLY_OURS if each.fits(words, bool(amounts))), None):
        if is_neutral(bearing, texts):
            return
        if bearing.advice:
            refuse_with(header, bearing.advice)
        _refuse(header, _named_in(words, slots))
    if amounts and (meant := _named_in(words, slots)):
        _refuse(header, meant)
    if all(_is_unit(text, place.after_a_number) for text in written):
        _refuse(header, Slot("unit"))
    if any("oo" in text and read_vote(text) for text in texts):
        refuse_with(header, "Make each vote the type of a gate, with a row for each of its inputs")
    if texts & _HIDDEN:
        refuse_with(header, "Mark each fault that only a test shows as Hidden")
    are_chances = place.lacks_values and any(0 < amount.numbers[0] < 1 for amount in amounts)
    if are_chances or any(amount.measure is Measure.RATE for amount in amounts):
        _refuse(header, None)


def refuse_with(header: str, advice: str) -> NoReturn:
    raise InputError(f'the column "{header}" could change the answer, and cannot be used. {advice}, and remove it')


def _refuse(header: str, meant: Slot | None) -> NoReturn:
    if meant is None:
        raise InputError(
            f'the column "{header}" is not understood, and could change the answer. '
            "Head it as the template's guide does, or remove it"
        )
    timed = meant.column.measure in (Measure.HOURS, Measure.RATE)
    hint = ", with any unit in brackets, such as (years) or (FIT)" if timed else ""
    raise InputError(
        f'the column "{header}" is not understood. If "{meant.title}" is meant, head it so{hint}; if not, remove it'
    )


def _amount(text: str) -> Amount | None:
    """Its numbers serve only to tell its size."""
    is_number = looks_like_number(text.rstrip("%")) or bool(re.fullmatch(r"\d+:\d\d", text))
    try:
        return TYPED.amount(text) if is_number or (text[:1].isdigit() and not looks_like_date(text)) else None
    except InputError:
        return Amount([1.0], None) if is_number else None


def _is_unit(text: str, after_a_number: bool) -> bool:
    """Words such as "monthly" are a schedule. A lone letter, or E-6, is a unit only beside a number."""
    unit = None if text.lower().endswith("ly") else unit_of(text)
    if unit is None or len(text) == 1 or unit.measure is None:
        return bool(unit and after_a_number and (text.islower() if len(text) == 1 else not looks_like_number(text)))
    return (unit.measure in (Measure.HOURS, Measure.RATE) and unit.factor != 1) or text.lower() in ("hours", "1/h")


def _misspelt(header: str, slots: Mapping[str, Slot]) -> Slot | None:
    """Failure codes and Model note change no figure, and are near to Failure mode and Model no."""
    titles = {name_key(slot.title): slot for slot in set(slots.values()) if slot.key not in ("codes", "model_note")}
    close = difflib.get_close_matches(name_key(header)[:60], titles, n=1, cutoff=0.85)
    return titles[close[0]] if close else None


def _named_in(words: str, slots: Mapping[str, Slot]) -> Slot | None:
    found = (slots.get(word) for word in words.split() if len(word) > 2)
    return next((slot for slot in found if slot and slot.column.kind in NUMERIC), None)
