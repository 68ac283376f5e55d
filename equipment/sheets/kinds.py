"""What the name of an order type says about the work."""

import re

FAILURE, REPLACEMENT, INSPECTION, OTHER = "failure", "replacement", "inspection", "other"
FINDING = "finding"  # a failure that an inspection found before it showed itself

# Only words that mean the same everywhere. Codes such as PM01 differ from site to site.
_PLAIN = {
    FAILURE: r"(failure|breakdown|corrective|repair|emergency|reactive|unplanned)( .*)?|cm|em",
    REPLACEMENT: r"(planned|preventive|preventative|scheduled) replacement|replacement",
    INSPECTION: r"inspection",
    OTHER: r"other( work)?",
    FINDING: r"(defect )?found by inspection|finding",
}
_LIKELY = {
    FINDING: r"\b(from|by|after|on) (an? )?(inspection|pm|pdm)\b|\binspection (finding|defect|follow)",
    FAILURE: r"\b(failure|fault|breakdown|corrective|repair|emergency|unplanned|unscheduled|non-? ?routine)\b",
    INSPECTION: r"\b(inspect\w*|predictive|pdm|condition monitoring|proof test)\b",
    OTHER: r"\b(prevent\w+|planned|scheduled|routine|pp?m|lubrication|cleaning|calibration|project|capital"
    r"|improvements?|modifications?|upgrades?|rehabilitation|installation)\b|^(maintenance|service)$",
}
_FOUND = re.compile(
    r"y|yes|true|1|x|ja|oui|s[ií]|sim|.*(inspect|condition monitoring|(function\w*|proof) test|periodic maint).*",
    re.IGNORECASE | re.DOTALL,
)


def plain_kind(order_type: str) -> str | None:
    """The kind that the words leave no doubt about, which is taken without asking."""
    return next((kind for kind, words in _PLAIN.items() if re.fullmatch(words, order_type, re.IGNORECASE)), None)


def likely_kind(order_type: str) -> str | None:
    """The kind to propose."""
    matches = (kind for kind, words in _LIKELY.items() if re.search(words, order_type, re.IGNORECASE))
    likely = next(matches, None)
    return likely if likely == FINDING else plain_kind(order_type) or likely


def says_found(cell: str) -> bool:
    """Whether a yes-or-no cell, or a method of detection, says that an inspection found the fault."""
    return bool(_FOUND.fullmatch(cell))


def settled(kind: str, found: bool) -> tuple[str, bool]:
    """A record's kind, and whether it was found by inspection, from its order type's kind and its own cell."""
    return (FAILURE, True) if kind == FINDING else (kind, found and kind == FAILURE)
