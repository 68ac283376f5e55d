"""An event's value as one line of text that a person types. Whether it is in range is for `checks` to say."""

import re
from typing import Any

from equipment.common.errors import InputError
from equipment.trees.formats.sheet_format.cells import Numbers, flag
from equipment.trees.model import Event, Quantity, Weibull

EXAMPLES = {
    "probability": "0.01, or 0.01 to 0.03, or 0.01; 0.02; 0.04 with the likeliest in the middle",
    "rate": "2e-5, or 1e-5 to 3e-5",
    "weibull": "shape 2, scale 4000 to 6000",
    "degrees": "0.5: 0.04 | 1: 0.01 to 0.03",
    "house": "true, or false",
}
NO_VALUE = dict.fromkeys(EXAMPLES)

_NUMBERS = Numbers(".")
_RATE = re.compile(r"^rate\b\s*|\s*(?:/\s*h(?:r|our)?|(?:per|an) hour)$")
_ODDS = re.compile(r"(\d[\d,.]*) in (\d(?:[\d,.]*\d)?)")
_WEIBULL = re.compile(r"(?:weibull\s+)?shape (.+?)[,;]? scale (.+?)(?: ?h)?(?:[,;]? location (.+?)(?: ?h)?)?")


def kind_of(event: Event) -> str:
    return next((kind for kind in EXAMPLES if getattr(event, kind) is not None), "probability")


def read_value(text: str, kind: str = "probability") -> dict[str, Any]:
    """The five value fields of an event. Text that shows its own kind, such as 2e-5/h, overrules `kind`."""
    text = " ".join(text.lower().split())
    if not text:
        return dict(NO_VALUE)
    if len(text) > 1000:
        raise InputError("This is too long to be a value.")
    kind = _kind_shown(text) or kind
    readers = {
        "probability": _quantity,
        "rate": lambda text: _quantity(_RATE.sub("", text)),
        "weibull": _weibull,
        "degrees": _degrees,
        "house": flag,
    }
    try:
        return NO_VALUE | {kind: readers[kind](text)}
    except InputError as error:
        raise InputError(f"{error}. Write it as {EXAMPLES[kind]}.") from None


def write_value(event: Event) -> str:
    """Text that `read_value` reads back exactly, given the event's kind."""
    if life := event.weibull:
        location = f", location {write_number(life.location)}" if life.location else ""
        return f"shape {_written(life.shape)}, scale {_written(life.scale)}{location}"
    if event.degrees is not None:
        return " | ".join(f"{write_number(degree)}: {_written(chance)}" for degree, chance in event.degrees.items())
    if event.house is not None:
        return "true" if event.house else "false"
    quantity = event.probability or event.rate
    return _written(quantity) if quantity else ""


def read_number(text: str) -> float:
    number = _NUMBERS.one(text)
    return float(f"{number:.15g}") if "%" in text else number  # 7% is 0.07, and not 0.07000000000000001


def write_number(number: float | None) -> str:
    return "" if number is None else re.sub(r"e\+?(-?)0*", r"e\1", repr(float(number)).removesuffix(".0"))


def _kind_shown(text: str) -> str | None:
    if _RATE.search(text):
        return "rate"
    if text.startswith(("weibull", "shape")):
        return "weibull"
    return "degrees" if ":" in text else "house" if text in ("true", "false") else None


def _quantity(text: str) -> Quantity:
    if _ODDS.search(text):
        return _odds(text)
    numbers = _NUMBERS.quantity(re.sub(r"(?<=[\d%])-(?=[\d.])", " to ", text.strip()))
    if "%" in text:
        numbers = [float(f"{number:.15g}") for number in numbers]
    return Quantity(numbers[0], numbers[-1], numbers[1] if len(numbers) == 3 else None)


def _odds(text: str) -> Quantity:
    """1 in 92, or 1 in 92 to 1 in 28, as the pages write them. People say the two ends in either order."""
    chances = []
    for part in text.strip().split(" to ", 1):
        if not (odds := _ODDS.fullmatch(part)) or read_number(odds[2]) == 0:
            raise InputError(f'"{part}" is not odds such as 1 in 50')
        chances.append(read_number(odds[1]) / read_number(odds[2]))
    return Quantity(min(chances), max(chances))


def _weibull(text: str) -> Weibull:
    if not (parts := _WEIBULL.fullmatch(text)):
        raise InputError("A Weibull life needs a shape and a scale")
    return Weibull(_quantity(parts[1]), _quantity(parts[2]), read_number(parts[3]) if parts[3] else 0.0)


def _degrees(text: str) -> dict[float, Quantity]:
    degrees = {}
    for part in text.split("|"):
        if part.count(":") != 1:
            raise InputError("Each degree needs a colon and then its probability")
        degree, chance = part.split(":")
        if not 0 < read_number(degree) <= 1:  # a table above the event could not be fitted to it
            raise InputError("A degree is above 0 and at most 1")
        if read_number(degree) in degrees:
            raise InputError(f"Degree {degree.strip()} is given twice")
        degrees[read_number(degree)] = _quantity(chance)
    return dict(sorted(degrees.items()))


def _written(quantity: Quantity) -> str:
    if quantity.mode is not None:
        return "; ".join(map(write_number, (quantity.low, quantity.mode, quantity.high)))
    return " to ".join(map(write_number, dict.fromkeys((quantity.low, quantity.high))))
