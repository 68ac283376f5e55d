"""An event's value as one line of text that a person types. Whether it is in range is for `checks` to say."""

import re
from typing import Any

from equipment.common.errors import InputError
from equipment.sheets.table import Cell, quoted, text_of
from equipment.trees.model import Event, Weibull
from equipment.trees.quantities import TYPED, write_number, write_quantity
from equipment.trees.units import Measure

EXAMPLES = {
    "probability": "0.01, or 0.01 to 0.03, or 0.01; 0.02; 0.04 with the likeliest in the middle",
    "rate": "2e-5, or 1e-5 to 3e-5, or once every 2 to 5 years, or 150 FIT",
    "weibull": "shape 2, scale 4000 to 6000",
    "degrees": "0.5: 0.04 | 1: 0.01 to 0.03",
    "house": "true, or false",
}
NO_VALUE = dict.fromkeys(EXAMPLES)
STEEPEST = 100  # no Weibull shape is greater, so 1.653 is not 1,653

_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "x", "1", "on", "wahr", "vrai", "ja", "oui", "✓"), True),
    **dict.fromkeys(("no", "n", "false", "0", "off", "falsch", "faux", "nein", "non"), False),
}
_WEIBULL = re.compile(r"(?:weibull\s+)?shape (.+?)[,;]? scale (.+?)(?:[,;]? location (.+?))?")


def flag(cell: Cell) -> bool:
    text = text_of(cell).lower()
    if text not in _FLAGS:
        raise InputError(f"{quoted(cell)} is neither yes nor no")
    return _FLAGS[text]


def kind_of(event: Event) -> str:
    return next((kind for kind in EXAMPLES if getattr(event, kind) is not None), "probability")


def read_value(text: str, kind: str = "probability") -> dict[str, Any]:
    """The five value fields of an event. Text that shows its own kind, such as 2e-5/h or 2%, overrules `kind`."""
    text = " ".join(text.lower().split())
    if not text:
        return dict(NO_VALUE)
    if len(text) > 1000:
        raise InputError("This is too long to be a value.")
    kind = _kind_shown(text) or kind
    try:
        if kind in ("probability", "rate"):
            return NO_VALUE | _chance_or_rate(text.removeprefix("rate "), kind)
        return NO_VALUE | {kind: {"weibull": _weibull, "degrees": _degrees, "house": flag}[kind](text)}
    except InputError as error:
        raise InputError(f"{error}. A value is such as {EXAMPLES[kind]}.") from None


def write_value(event: Event) -> str:
    """Text that `read_value` reads back exactly, given the event's kind."""
    if event.weibull:
        life = event.weibull
        location = f", location {write_number(life.location)}" if life.location else ""
        return f"shape {write_quantity(life.shape)}, scale {write_quantity(life.scale)}{location}"
    if event.degrees is not None:
        return " | ".join(f"{write_number(degree)}: {write_quantity(p)}" for degree, p in event.degrees.items())
    if event.house is not None:
        return "true" if event.house else "false"
    return write_quantity(event.probability or event.rate)


def _kind_shown(text: str) -> str | None:
    if text.startswith(("weibull", "shape")):
        return "weibull"
    if text.startswith("rate ") or re.search(r"\d ?/ ?h|(?:per|an) hour$", text):
        return "rate"
    if ":" in text and not re.fullmatch(r"1 ?: ?(?!1$)[1-9][\d,. ]*", text):  # 1:50 is odds
        return "degrees"
    return "house" if text in ("true", "false") else None


def _chance_or_rate(text: str, kind: str) -> dict[str, Any]:
    amount = TYPED.amount(text, 1 if kind == "probability" else float("inf"))
    if amount.measure is Measure.HOURS:
        raise InputError(f"{quoted(text)} is a time. If it is the time between failures, write once every {text}")
    if amount.measure is Measure.MONEY:
        raise InputError(f"{quoted(text)} is a sum of money")
    return {{None: kind, Measure.RATE: "rate"}.get(amount.measure, "probability"): amount.quantity}


def _weibull(text: str) -> Weibull:
    parts = _WEIBULL.fullmatch(text)
    if not parts:
        raise InputError("A Weibull life needs a shape and a scale")
    shape, scale = TYPED.quantity(parts[1], most=STEEPEST), TYPED.quantity(parts[2], Measure.HOURS)
    return Weibull(shape, scale, TYPED.one(parts[3], Measure.HOURS) if parts[3] else 0.0)


def _degrees(text: str) -> dict[float, Any]:
    degrees = {}
    for part in text.split("|"):
        if part.count(":") != 1:
            raise InputError("Each degree needs a colon and then its probability")
        written, chance = part.split(":")
        degree = TYPED.one(written, Measure.SHARE)
        if not 0 < degree <= 1:  # a table above the event could not be fitted to it
            raise InputError("A degree is above 0 and at most 1")
        if degree in degrees:
            raise InputError(f"Degree {written.strip()} is given twice")
        degrees[degree] = TYPED.quantity(chance, Measure.SHARE)
    return dict(sorted(degrees.items()))
