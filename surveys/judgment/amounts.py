"""A time or a cost as people say it, such as "2 weeks" or "1,500", and the same read back."""

from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.common.formatting import amount, figure, span
from equipment.sheets.table import quoted
from equipment.trees.quantities import TYPED
from equipment.trees.units import SPANS, Measure

NONE = ("none", "no warning", "nothing")
MOST = 1e15


class Subject(NamedTuple):
    """One thing that can be asked about a fault, in a mechanic's words."""

    title: str
    question: str
    low: str
    high: str
    measure: Measure
    in_hours_of_use: bool = False  # it is asked by the calendar, and a machine that stands idle does not get worse


SUBJECTS = {
    "warning_hours": Subject(
        "Warning time",
        "How long before it fails can you tell? Write 0 if it gives no warning.",
        "At the shortest",
        "At the longest",
        Measure.HOURS,
        in_hours_of_use=True,
    ),
    "repair_hours": Subject(
        "Repair time",
        "Once it has failed, how long until it works again, waiting for parts included?",
        "At the quickest",
        "At the slowest",
        Measure.HOURS,
    ),
    "failure_cost": Subject(
        "Cost of a failure",
        "What does the repair cost once it has failed, in parts and labour?",
        "At the least",
        "At the most",
        Measure.MONEY,
    ),
    "planned_cost": Subject(
        "Cost of mending it in time",
        "What does it cost to mend if it is caught before it fails?",
        "At the least",
        "At the most",
        Measure.MONEY,
    ),
}


def read_amounts(low: str, high: str, subject: Subject, hours_per_day: float) -> tuple[float, float]:
    """The two ends in either order, as hours or money. A time needs its unit, which either end may give for both."""
    if not (low.strip() and high.strip()):
        raise InputError("Give both ends of the range. They may be the same.")
    texts = ["0" if text.strip().lower() in NONE else text.strip() for text in (low, high)]
    ends = [TYPED.one(text, subject.measure) for text in texts]
    if subject.measure is Measure.HOURS:
        bare = [text for text, end in zip(texts, ends, strict=True) if end and TYPED.amount(text).measure is None]
        if bare:
            both = TYPED.amount(" to ".join(sorted(texts, key=lambda text: text not in bare)))
            if both.measure is None:
                raise InputError(f"Say whether {quoted(bare[0])} is hours, days, weeks or months.")
            ends = both.numbers
    if not 0 <= min(ends) <= max(ends) <= MOST:
        raise InputError(f"A time or a cost must be from 0 to {MOST:g}.")
    use = hours_per_day / 24 if subject.in_hours_of_use else 1
    return min(ends) * use, max(ends) * use


def write_amounts(low: float, high: float, subject: Subject, hours_per_day: float = 24, currency: str = "") -> str:
    """With the default `hours_per_day`, a warning time is one of use."""
    if subject.measure is not Measure.HOURS:
        return span(amount(low, currency), amount(high, currency))
    if not high:
        return "none at all"
    use = hours_per_day / 24 if subject.in_hours_of_use else 1
    word = next((word for word, hours in SPANS.items() if high / use >= 2 * hours), "hour")
    ends = span(*(figure(end / use / SPANS[word], 2) for end in (low, high)))
    return f"{ends} {word}{'' if ends == '1' else 's'}"
