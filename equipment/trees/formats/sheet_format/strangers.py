"""Columns that are not understood. One that could change the answer is refused by name, and never passed over."""

import difflib
import re
from collections.abc import Mapping, Sequence

from equipment.common.errors import InputError
from equipment.sheets.dates import looks_like_date
from equipment.sheets.numbers import looks_like_number
from equipment.sheets.parsed import says_nothing
from equipment.sheets.table import Cell, name_key, text_of
from equipment.trees.formats.sheet_format.columns import NUMERIC, End, Slot
from equipment.trees.quantities import TYPED
from equipment.trees.units import Measure, unit_of

_NO = ("0", "0%", "no", "n", "false")
_YES = ("1", "100%", "yes", "y", "true", "x")
_PLAIN_LAWS = ("exponential", "exp", "constant", "fixed", "rate", "probability", "weibull", "constant rate", "mtbf")

# Words of a header, whether they matter only above numbers, the values at which they change nothing, and advice.
_BEARING = (
    ("ccf|common ?cause", False, _NO, "Give each common cause an event of its own, under an OR with each part"),
    ("beta|β", False, _NO, "Put a Weibull shape under that name, or give a common cause an event of its own"),
    (
        "coverage|dc|ptc|sff|diagnostics?",
        True,
        (),
        "Give the faults that are found and those that are not an event each",
    ),
    ("quantity|qty|count|number of|no of|multiplicity|copies|replication", True, ("1",), "Give each part a row"),
    ("duty|usage|utili[sz]ation|multiplier|factor|ratio|alpha|share", True, ("1", "100%"), "Work it into the values"),
    ("ef|sigma|std|stdev|deviation|variance|uncertainty|median|mean", True, _NO, "Give a low and a high value"),
    ("^(standby|spare)( type| mode)?$", False, ("hot", *_NO), "Give each spare a Dormancy under a spare gate"),
    ("negated?|not|inverted|invert|complement(ed)?", False, _NO, "Put a not gate above the node"),
    ("enabled?|active|included?|in use", False, _YES, "Remove the rows that do not count"),
    ("disabled?|excluded?|ignored?", False, _NO, "Remove the rows that do not count"),
    ("distribution|dist|law|(failure|calc|calculation|reliability) (model|type)", False, _PLAIN_LAWS, ""),
    (
        "exposure|hours|time|interval|period|duration|life|age|demands?|tests?|repairs?|condition|eta|η|tau|τ",
        True,
        (),
        "",
    ),
    ("pfh|fit|fpmh|fr|λ\\w*|lambda\\w*|mt[tb]f\\w*|likelihood|chance|failures", True, (), ""),
)


def refuse_if_it_matters(header: str, cells: Sequence[Cell], slots: Mapping[str, Slot], end: End | None) -> None:
    """`slots` are the known headers. `end` is the end of a range that this header names by itself, if any."""
    texts = {text_of(cell).lower() for cell in cells if not says_nothing(cell)}
    holds_numbers = any(map(_is_amount, texts))
    meant = _misspelt(header, slots) or (Slot("probability", end) if end and holds_numbers else None)
    words = " ".join(re.findall(r"[^\W_]+", header.lower())[:20])
    for pattern, needs_numbers, neutral, advice in _BEARING if not meant else ():
        if (holds_numbers or not needs_numbers) and re.search(rf"\b({pattern})\b", words):
            if texts.issubset(neutral):
                return
            if advice:
                raise InputError(
                    f'the column "{header}" could change the answer, and cannot be used. {advice}, and remove it'
                )
            _refuse(header, _named_in(words, slots))
    if holds_numbers and not meant:
        meant = _named_in(words, slots)
    if meant or (texts and all(len(text) > 1 and _is_unit(text) for text in texts)):
        _refuse(header, meant or Slot("unit"))


def _refuse(header: str, meant: Slot | None) -> None:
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


def _is_amount(text: str) -> bool:
    if looks_like_number(text.rstrip("%")):
        return True
    try:
        return text[:1].isdigit() and not looks_like_date(text) and bool(TYPED.amount(text))
    except InputError:
        return False


def _is_unit(text: str) -> bool:
    """Words such as "monthly" are a schedule, and no unit."""
    unit = None if text.endswith("ly") else unit_of(text)
    return bool(unit and unit.measure in (Measure.HOURS, Measure.RATE) and unit.factor != 1) or text in ("hours", "1/h")


def _misspelt(header: str, slots: Mapping[str, Slot]) -> Slot | None:
    titles = {name_key(slot.title): slot for slot in set(slots.values())}
    close = difflib.get_close_matches(name_key(header)[:60], titles, n=1, cutoff=0.85)
    return titles[close[0]] if close else None


def _named_in(words: str, slots: Mapping[str, Slot]) -> Slot | None:
    found = (slots.get(word) for word in words.split() if len(word) > 2)
    return next((slot for slot in found if slot and slot.column.kind in NUMERIC), None)
