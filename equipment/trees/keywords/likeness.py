"""Grouping texts that say much the same, so that they can be assigned together."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from equipment.trees.keywords.rules import MAX_WORDS
from equipment.trees.keywords.words import FILLER, ORDINARY, is_slip_of, stem, words_of

ALIKE = 0.5  # the least share of two texts' words, weighted by rarity, that they must have in common
LEADERS_PER_WORD = 12  # caps the comparisons for one text, which keeps the work linear
KEY_WORDS = 4  # a text is looked up by this many of its rarest words

Signature = frozenset[str]


class Group(NamedTuple):
    phrase: str  # the words that all its texts share, fit to be a keyword rule; empty if there are none
    members: list[int]  # places in the list of texts


def group_alike(texts: Iterable[str]) -> list[Group]:
    """Put each text in one group, largest groups first.

    This is leader clustering: the commonest wordings lead, and any other joins the leader that it is most like,
    by the Jaccard index of their words weighted by inverse document frequency.
    """
    places: dict[str, list[int]] = defaultdict(list)
    for place, text in enumerate(texts):
        places[text].append(place)
    words = {text: _telling_words(text) for text in places}
    meant = mend_slips(Counter(word for text, found in words.items() for word in found for _ in places[text]))
    members: dict[Signature, list[int]] = defaultdict(list)
    wording: dict[Signature, list[str]] = {}
    for text in sorted(places, key=lambda text: (-len(places[text]), text)):
        signature = frozenset(meant[word] for word in words[text])
        members[signature] += places[text]
        wording.setdefault(signature, words[text])

    groups = []
    for leader, followers in _follow_leaders({key: len(found) for key, found in members.items()}).items():
        shared = leader.intersection(*followers)
        phrase = {meant[word]: word for word in wording[leader] if meant[word] in shared}
        groups.append(Group(" ".join(phrase.values()), sorted(place for key in followers for place in members[key])))
    return sorted(groups, key=lambda group: (-len(group.members), group.phrase))


def _telling_words(text: str) -> list[str]:
    words = words_of(text)[:MAX_WORDS]
    return [word for word in words if stem(word) not in FILLER and not word.isdecimal()] or words


def mend_slips(counts: Counter[str]) -> dict[str, str]:
    """Each word's stem, or that of a likelier word of which it is a slip. The two meet when a letter is dropped."""
    meant: dict[str, str] = {}
    by_remainder: dict[str, str] = {}
    for word in sorted(counts, key=lambda word: (stem(word) not in ORDINARY, -counts[word], -len(word), word)):
        remainders = [word, *(word[:cut] + word[cut + 1 :] for cut in range(min(len(word), 30)))]
        near = (by_remainder[remainder] for remainder in remainders if remainder in by_remainder)
        common = next((other for other in near if is_slip_of(word, other)), None)
        if common and stem(word) not in ORDINARY:
            meant[word] = meant[common]
        else:
            meant[word] = stem(word)
            for remainder in remainders:
                by_remainder.setdefault(remainder, word)
    return meant


def _follow_leaders(sizes: dict[Signature, int]) -> dict[Signature, list[Signature]]:
    spread = Counter(word for signature in sizes for word in signature)
    weight = {word: math.log(1 + len(sizes) / count) for word, count in spread.items()}
    mass = {signature: math.fsum(map(weight.__getitem__, signature)) for signature in sizes}

    def likeness(first: Signature, second: Signature) -> float:
        common = math.fsum(map(weight.__getitem__, first & second))
        return common / (mass[first] + mass[second] - common)

    followers: dict[Signature, list[Signature]] = {}
    leaders: dict[str, list[Signature]] = defaultdict(list)
    for signature in sorted(sizes, key=lambda signature: (-sizes[signature], len(signature), sorted(signature))):
        keys = sorted((word for word in signature if spread[word] > 1), key=lambda word: (spread[word], word))
        near = dict.fromkeys(leader for word in keys[:KEY_WORDS] for leader in leaders[word])
        best = max(near, key=lambda leader: likeness(signature, leader), default=None)
        if best is not None and likeness(signature, best) >= ALIKE:
            followers[best].append(signature)
            continue
        followers[signature] = [signature]
        for word in keys[:KEY_WORDS]:
            if len(leaders[word]) < LEADERS_PER_WORD:
                leaders[word].append(signature)
    return followers
