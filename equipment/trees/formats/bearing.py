"""Names, of a column or of a key, for things that Weaklink cannot use and that would change the answer."""

import re
from collections.abc import Set
from typing import NamedTuple

from equipment.sheets.table import words_of

_NO = ("0", "0%", "no", "n", "false")
_YES = ("1", "100%", "yes", "y", "true", "x")
_WHOLE = ("1", "100%")


class Bearing(NamedTuple):
    words: str  # a pattern for whole words of the name
    needs_numbers: bool
    neutral: tuple[str, ...]  # the values at which it changes nothing
    advice: str

    def fits(self, words: str, holds_numbers: bool) -> bool:
        return (holds_numbers or not self.needs_numbers) and bool(re.search(rf"\b({self.words})(?!\w)", words))


COMMON_CAUSE = Bearing(
    "ccf|common ?(cause|mode)", False, _NO, "Give each common cause an event of its own, under an OR with each part"
)
_BEARINGS = (
    COMMON_CAUSE,
    Bearing("beta|β", False, _NO, "Put a Weibull shape under that name, or give a common cause an event of its own"),
    Bearing("^(gamma|γ)$", True, _NO, "State it as a Weibull location, or as an event with that probability"),
    Bearing(
        "coverage|dc|ptc|sff|diagnostics?",
        True,
        (),
        "Give the faults that are found and those that are not an event each",
    ),
    Bearing(
        "quantity|qty|count|number of|no of|multiplicity|copies|replication|population|pcs|pieces|instances|channels"
        "|redundancy|anzahl|stuckzahl|menge|quantite|^nombre$|cantidad|quantidade|aantal",
        True,
        ("1",),
        "Give each part a row",
    ),
    Bearing(
        "duty|usage|utili[sz]ation|multiplier|factor|ratio|alpha|share|fraction|exponent|derating|fmd"
        r"|mode (%|percent\w*|distribution)|(pi|π) ?[a-z]",
        True,
        _WHOLE,
        "Work it into the values",
    ),
    Bearing("ef|sigma|std|stdev|deviation|variance|uncertainty|median|mean", True, _NO, "Give a low and a high value"),
    Bearing("exposure|at risk", True, (), "Give the event its probability over that time"),
    Bearing("^(standby|spare)( type| mode)?$", False, ("hot", *_NO), "Give each spare a Dormancy under a spare gate"),
    Bearing("negated?|not|inverted|invert|complement(ed)?", False, _NO, "Put a not gate above the node"),
    Bearing("enabled?|active|included?|in use", False, _YES, "Remove the rows that do not count"),
    Bearing("disabled?|excluded?|ignored?", False, _NO, "Remove the rows that do not count"),
    Bearing("out of service|bypassed", False, _NO, "Make each part that is out of service a house event"),
    Bearing("^(dormant|undetected)$", False, _NO, "Mark each fault that only a test shows as Hidden"),
    Bearing("^(detected|revealed|evident)$", False, _YES, "Mark each fault that only a test shows as Hidden"),
)


def bearing_of(name: str, holds_numbers: bool) -> Bearing | None:
    words = " ".join(words_of(name)[:20])
    return next((each for each in _BEARINGS if each.fits(words, holds_numbers)), None)


def is_neutral(bearing: Bearing, texts: Set[str]) -> bool:
    """`texts` are in lower case."""
    return all(text.removesuffix(".0") in bearing.neutral for text in texts)
