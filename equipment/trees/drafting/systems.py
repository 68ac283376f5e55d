"""Putting drafted faults under systems. Systems only order the tree: under OR gates they change no figure."""

import re
from collections import Counter
from collections.abc import Sequence

from equipment.trees.drafting.faults import Fault
from equipment.trees.drafting.vocabulary import NO_PART, SYSTEMS, TOO_BROAD
from equipment.trees.keywords.words import SYMPTOMS, stem, words_of

REST = "Other"
_FAMILY = re.compile(r"[^\W_]+(?=[-./_]\w)|[A-Z]+(?=\d)|[A-Z]{2}(?=[A-Z]{1,4}$)")


def with_systems(faults: Sequence[Fault]) -> list[Fault]:
    """By the families of their codes, else by the kind of part, else by a word that labels share."""
    systems = _code_families(faults) or [_kind_of_part(fault.event.label) for fault in faults]
    unplaced = [_telling_words(fault.event.label) for fault, system in zip(faults, systems, strict=True) if not system]
    uses = Counter(word for words in unplaced for word in words)
    placed = []
    for fault, system in zip(faults, systems, strict=True):
        shared = [word for word in _telling_words(fault.event.label) if uses[word] > 2]
        placed.append(fault._replace(system=system or max(shared, key=uses.__getitem__, default=REST).capitalize()))
    return placed


def _code_families(faults: Sequence[Fault]) -> list[str]:
    """A site that writes HYD-01 and HYD-02, or EUDO and EUBK, has named its own systems."""
    starts = [_FAMILY.match(fault.event.codes[0]) if fault.event.codes else None for fault in faults]
    sizes = Counter(start[0] for start in starts if start)
    families = {family for family, size in sizes.items() if size > 1}
    if len(families) < 2 or sum(sizes[family] for family in families) < 0.75 * len(faults):
        return []
    return [f"{start[0]} codes" if start and start[0] in families else REST for start in starts]


def _kind_of_part(label: str) -> str:
    roots = set(map(stem, words_of(label)))
    return next((system for system, words in SYSTEMS.items() if roots & words), "")


def _telling_words(label: str) -> list[str]:
    words = dict.fromkeys(re.findall(r"[^\W\d_]{3,}", label.lower()))
    return [word for word in words if stem(word) not in NO_PART | SYMPTOMS | TOO_BROAD]
