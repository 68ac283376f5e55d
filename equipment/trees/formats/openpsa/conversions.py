"""Open-PSA's units. A parameter in years, years-1 or fit is turned into hours, or into failures an hour.

Other tools do not convert, so a file may do so by its own arithmetic, as in a rate in years-1 divided by 8,760.
The factor is therefore followed through products and quotients, and taken out again where the file repeats it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from equipment.trees.units import YEAR

# Each unit's factor to hours, and its power of time.
UNITS = {"hours": (1.0, 1), "hours-1": (1.0, -1), "years": (YEAR, 1), "years-1": (1 / YEAR, -1), "fit": (1e-9, -1)}
NO_UNITS = ("bool", "int", "float", "demands")


class Origin(NamedTuple):
    """What has been done to a number that comes from one with a unit."""

    parameter: str
    unit: str
    factor: float  # what Weaklink has multiplied it by
    power: int  # of time: 1 for a time, -1 for a rate, 0 for their product
    by_file: float = 1.0  # the product of the plain numbers that the file has multiplied it by

    @property
    def in_years(self) -> bool:
        return self.unit.startswith("years") and self.factor != 1

    @property
    def turned_to_years(self) -> bool:
        """The file has made years of it."""
        return self.factor == 1 and self.power != 0 and alike(self.by_file, YEAR**-self.power)


def origin_of(parameter: str, unit: str) -> Origin:
    return Origin(parameter, unit, *UNITS[unit])


def alike(one: float, other: float) -> bool:
    """A year may have 365 or 365.25 days."""
    return math.isclose(one, other, rel_tol=1e-3)


def through(operator: str, numbers: Sequence[float], origins: Sequence[Origin | None]) -> tuple[Origin, float]:
    """The origin of a product or quotient, and what to divide it by so that it is converted only once."""
    first = min(filter(None, origins), key=lambda origin: origin.factor == 1)
    factor, power, plain = 1.0, 0, []
    for place, (number, origin) in enumerate(zip(numbers, origins, strict=True)):
        below = operator == "div" and place > 0
        own = origin.by_file if origin else number
        plain.append(1 / own if below and own else own)
        if origin:
            factor *= 1 / origin.factor if below else origin.factor
            power += -origin.power if below else origin.power
    by_file = math.prod(plain)
    if not alike(factor, 1) and any(alike(each, factor) for each in (by_file, *plain)):
        return first._replace(factor=1.0, power=power, by_file=1.0), factor
    return first._replace(factor=factor, power=power, by_file=by_file), 1.0
