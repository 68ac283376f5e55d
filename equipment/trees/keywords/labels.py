"""The keyword rules that an event's label stands for."""

import re

from equipment.trees.keywords.words import FILLER, SYMPTOMS, stem, stems, words_of

NO_LABEL = "-(label)"  # among an event's keywords, this keeps its label from being one

_ASIDE = re.compile(r"\([^)]*\)|\[[^]]*]")
_EITHER = re.compile(r"\s*,\s*|\s+(?:and|or|&)\s+|(?<=\w\w)\s*/\s*(?=\w\w)", re.IGNORECASE)
# Any label may have these, and few orders do. But "fails to open" is not "open".
_UNSAID = re.compile(r"\b(?:fail(?:s|ed|ures?)?(?! to\b)|faults?|faulty|problems?|the|an|of|is|are|has)\b", re.I)
_VAGUE = stems("other others unknown general misc miscellaneous none event")
_BROAD = stems("system assembly unit equipment")
_SIDES = stems("a left right front rear")


def label_rule(label: str) -> str:
    """Every telling word of the label: "Fuel pump fails" gives `fuel pump`. Empty where it has none."""
    return _rule([[word] for choice in _EITHER.split(_plain(label)) for word in words_of(choice)])


def part_rule(label: str) -> str:
    """The part alone, however it failed: "Hydraulic hose or pipe leaks" gives `hydraulic hose|pipe`."""
    terms: list[list[str]] = []
    for place, choice in enumerate(_EITHER.split(_plain(label))):
        words = [word for word in words_of(choice) if _names_part(word)]
        if place and terms and words:
            terms[-1].append(words.pop(0))
        terms += [[word] for word in words]
    return _rule(terms)


def _plain(label: str) -> str:
    return _UNSAID.sub(" ", _ASIDE.sub(" ", label.replace("_", " ")))


def _names_part(word: str) -> bool:
    root = stem(word)
    return root in _SIDES or not (root in FILLER or root in SYMPTOMS or root in _BROAD)


def _rule(terms: list[list[str]]) -> str:
    """A name such as E1 or "Other" would claim texts that have nothing to do with it."""
    words = [word for term in terms for word in term if stem(word) not in _VAGUE | _SIDES | FILLER]
    if not any(word.isalpha() and (len(word) > 2 or not word.isascii()) for word in words):
        return ""
    return " ".join("|".join(term) for term in terms)
