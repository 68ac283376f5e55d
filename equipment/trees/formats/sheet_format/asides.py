"""Units that a sheet states in passing: in a title, a footnote, a comment or a sheet of settings.

Such words are too loose to apply. But a bare number that they may speak of cannot be taken for hours either.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from equipment.trees.units import Measure, unit_of

_STATED = re.compile(
    r"\b(?P<what>(?:repair |down |test )?"
    r"(?:rates?|values?|times?|figures|numbers|data|frequenc(?:y|ies)|probabilit(?:y|ies)|mt[tb][fr]s?|lambda|λ|units?))"
    r"(?: (?:are|is|given|stated|expressed|quoted))*(?: in |: ?| ?= ?| ?\(| (?=per )|(?<=unit) |(?<=units) )"
    r"(?=(?P<rest>[^,;)]{1,40}))",
    re.IGNORECASE,
)


class Aside(NamedTuple):
    text: str
    measures: tuple[Measure | None, ...]  # of the numbers that it may speak of


def asides_in(texts: Iterable[str]) -> Iterator[Aside]:
    """Each phrase such as "rates in FIT" or "Time unit: years" that names another unit than Weaklink's own."""
    for text in texts:
        for found in _STATED.finditer(text[:300]):
            words = found["rest"].rstrip(". ").split()
            names = (" ".join(words[:count]) for count in range(len(words), 0, -1))
            name, unit = next(((name, unit) for name in names if (unit := unit_of(name))), ("", None))
            if not unit or unit.factor == 1:
                continue
            if unit.measure is not Measure.HOURS:
                yield Aside(found[0] + name, (unit.measure or Measure.RATE,))
            elif not re.fullmatch(r"\w|\d.*|.*ly", name):  # Unit A is a machine, and 10 years a time and no unit
                is_general = not re.match("repair|down|test|mt", found["what"], re.IGNORECASE)
                yield Aside(found[0] + name, (Measure.HOURS, Measure.RATE) if is_general else (Measure.HOURS,))
