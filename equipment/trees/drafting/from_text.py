"""Drafting events from the orders' texts: the phrases that account for most of them, each with keywords."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from equipment.trees.assignment import Assigner, Order
from equipment.trees.drafting.faults import Fault, importance, tree_of
from equipment.trees.drafting.phrases import Candidate, Phrase, find_phrases
from equipment.trees.drafting.vocabulary import BETTER_LABELS, FLUIDS, INITIALS
from equipment.trees.keywords.words import FILLER, SYMPTOMS, stem, words_of
from equipment.trees.model import Event

MOST_TEXTS = 10_000  # more would change little
MOST_CANDIDATES = 300
# A word stands for a phrase if this share of its texts have the phrase, and few have any other with that word.
SAME_THING = 0.7
SAME_HEAD = 0.4  # where it is the phrase's last word
OTHER_KIND = 0.1
SMALL_LOG = 50  # orders, up to which one is enough for an event
LEAST_APART = 5  # orders, below which "coupling insert" stays with "coupling"
STOCK_SHARE = 0.02  # of the orders, from which a text that names no part is a category of the site's own
STOCK_COUNT = 20
LONGEST_LABEL = 60
MOST_BARRED = 8


def events_from_text(orders: Sequence[Order], most: int) -> list[Event]:
    weights: dict[str, float] = defaultdict(float)
    counts: Counter[str] = Counter()
    written: dict[str, str] = {}
    for order, weight in zip(orders, importance(orders), strict=True):
        if text := order.description.strip().lower():
            written.setdefault(text, order.description.strip())
            weights[text] += weight
            counts[text] += 1
    texts = _sample(weights)
    candidates = find_phrases(texts)
    times = [counts[text] for text in texts]
    least = 1 if counts.total() <= SMALL_LOG else 2
    orders_of = {phrase: sum(times[at] for at in each.alone) for phrase, each in candidates.items()}
    frequent = {phrase: each for phrase, each in candidates.items() if orders_of[phrase] >= least}
    if counts.total() > SMALL_LOG:
        rare = [phrase for phrase in frequent if orders_of[phrase] < LEAST_APART and len(phrase) > 1]
        for phrase in filter(partial(_has_a_plain_name, candidates), rare):
            del frequent[phrase]
    groups = _choose(frequent, list(texts.values()), most)
    events = [_event(label, phrases, groups, frequent) for label, phrases in groups.items()]

    named = {place for candidate in candidates.values() for place in candidate.alone}
    stock = [text for place, text in enumerate(texts) if place not in named and counts[text] > 1]
    stock = [text for text in stock if counts[text] >= STOCK_SHARE * counts.total() and words_of(text)]
    if sum(counts[text] for text in stock) > counts.total() / 2:
        events = [Event(text.capitalize(), keywords=(f'"{" ".join(words_of(text))}"',)) for text in stock] + events
    return _as_tried(events[:most], {written[text]: counts[text] for text in texts})


def _has_a_plain_name(candidates: Mapping[Phrase, Candidate], phrase: Phrase) -> bool:
    """Whether one of its words is, in some text, all that names the part."""
    words = (candidates.get(frozenset([root])) for root in phrase)
    return any(word and word.names_part and 1 in word.alone.values() for word in words)


def _as_tried(events: list[Event], counts: Mapping[str, int]) -> list[Event]:
    """Without the events that lose all their texts to others. One that is nearly all one stock text takes its words."""
    assigner = Assigner(tree_of([Fault(str(place), event) for place, event in enumerate(events)], ""))
    taken: dict[str | None, Counter[str]] = defaultdict(Counter)
    for text, count in counts.items():
        taken[assigner.by_rule(text)][text] = count
    tried = []
    for place, event in enumerate(events):
        for text, count in taken[str(place)].most_common(1):
            is_stock = count >= max(STOCK_COUNT, 0.9 * taken[str(place)].total()) and len(text) <= LONGEST_LABEL
            is_name = is_stock and stem(words_of(text)[0]) not in FILLER and text[0].isupper()
            tried.append(replace(event, label=text) if is_name and (len(text) < 5 or not text.isupper()) else event)
    return tried


def leading_phrase(texts: Sequence[str]) -> str:
    """What most of these texts speak of, as a label. Empty where they do not agree."""
    counts = Counter(text.strip() for text in texts)
    text, count = counts.most_common(1)[0]
    if count > max(2, 0.8 * len(texts)) and len(text) <= LONGEST_LABEL:
        return text
    common = dict(counts.most_common(200))
    times = list(common.values())
    candidates = find_phrases(common)
    agreed = [
        phrase for phrase, each in candidates.items() if sum(times[at] for at in each.texts) > max(1, sum(times) / 2)
    ]
    best = max(agreed, key=lambda phrase: sum(candidates[phrase].alone.values()), default=None)
    return _label(best, candidates[best]) if best else ""


def _sample(weights: Mapping[str, float]) -> dict[str, float]:
    """The weightiest texts, and a sample of the others that stands for them all."""
    texts = sorted(weights, key=lambda text: (-weights[text], text))
    half = MOST_TEXTS // 2
    if len(texts) <= MOST_TEXTS:
        return {text: weights[text] for text in texts}
    drawn, scale = random.Random(0).sample(texts[half:], half), (len(texts) - half) / half
    return {text: weights[text] for text in texts[:half]} | {text: weights[text] * scale for text in drawn}


def _choose(candidates: Mapping[Phrase, Candidate], weights: list[float], most: int) -> dict[str, list[Phrase]]:
    """Greedy cover, by label. A phrase gains the geometric mean of the free texts that have it, and that have it alone.

    A text is free until a phrase is chosen for it, and stays free for a longer form of that phrase.
    """
    chosen_for: dict[int, list[Phrase]] = defaultdict(list)

    def gain(phrase: Phrase) -> float:
        candidate = candidates[phrase]
        free = {at for at in candidate.texts if all(other < phrase for other in chosen_for.get(at, ()))}
        alone = sum(weights[at] * credit for at, credit in candidate.alone.items() if at in free)
        return math.sqrt(alone * sum(weights[at] for at in free))

    def standing(phrase: Phrase) -> float:
        return sum(weights[at] * credit for at, credit in candidates[phrase].alone.items())

    pool = sorted(candidates, key=lambda phrase: -standing(phrase))[:MOST_CANDIDATES]
    gains = {phrase: gain(phrase) for phrase in pool}
    groups: dict[str, list[Phrase]] = {}
    while gains and len(groups) < most:
        best = max(gains, key=gains.__getitem__)
        if gains[best] > (fresh := gain(best)):  # gains only fall, so only the leader's need be brought up to date
            gains[best] = fresh
            continue
        if gains.pop(best) <= 0:
            break
        kin = _kin(best, pool, candidates)
        label = _label(kin[0], candidates[kin[0]])
        kin += [phrase for phrase in pool if BETTER_LABELS.get(phrase) == label]
        taken = {phrase for phrases in groups.values() for phrase in phrases}
        for phrase in dict.fromkeys(phrase for phrase in kin if phrase not in taken):
            groups.setdefault(label, []).append(phrase)
            gains.pop(phrase, None)
            for at in candidates[phrase].texts:
                chosen_for[at].append(phrase)
    return groups


def _kin(phrase: Phrase, pool: list[Phrase], candidates: Mapping[Phrase, Candidate]) -> list[Phrase]:
    """The phrase with its short or full form: "tooth" and "bucket tooth". The one that should name them is first."""

    def is_short_form(word: Phrase, full: Phrase) -> bool:
        if len(word) > 1 or not word < full or word in BETTER_LABELS or word <= FLUIDS:
            return False
        own = candidates[word]
        shares = {other: len(candidates[other].texts) / len(own.texts) for other in pool if word < other}
        if not own.names_part or any(share > OTHER_KIND for other, share in shares.items() if not full <= other):
            return False
        is_head = candidates[full].spelling.split()[-1] == own.spelling
        return shares[full] >= (SAME_HEAD if is_head else SAME_THING)

    full = next((other for other in pool if is_short_form(phrase, other)), phrase)
    return [full, *(other for other in pool if is_short_form(other, full))]


def _label(phrase: Phrase, candidate: Candidate) -> str:
    """A short word with no vowel is an abbreviation."""
    words = [word.upper() if _is_initials(word) else word for word in candidate.spelling.split()]
    label = " ".join(words)
    return BETTER_LABELS.get(phrase) or label[0].upper() + label[1:]


def _is_initials(word: str) -> bool:
    has_no_vowel = len(word) < 5 and set(word).isdisjoint("aeiouy")
    return word.isascii() and (len(word) < 3 or has_no_vowel or word[:2] == "pt" or word in INITIALS)


def _event(
    label: str, phrases: list[Phrase], groups: Mapping[str, list[Phrase]], candidates: Mapping[Phrase, Candidate]
) -> Event:
    """Two rules of equal length would leave a text with both to neither, so the vaguer one steps back."""

    def vagueness(phrase: Phrase) -> tuple[bool, bool, int, str]:
        candidate = candidates[phrase]
        return not candidate.names_part, phrase <= FLUIDS | SYMPTOMS, len(candidate.texts), candidate.spelling

    others = [phrase for group in groups.values() if group is not phrases for phrase in group]
    rules = []
    for phrase in phrases:
        own = candidates[phrase]
        rivals = [other for other in others if len(other) == len(phrase) and vagueness(other) < vagueness(phrase)]
        shared = Counter({other: len(own.texts & candidates[other].texts) for other in rivals})
        barred = [_term(candidates[other]) for other, count in shared.most_common(MOST_BARRED) if count]
        rules.append(" ".join([own.spelling, *(f"-{word}" for word in dict.fromkeys(barred))]))
    is_remainder = not label.endswith(" system") and any(
        phrases[0] < other and candidates[other].names_part for other in others
    )
    return Event(f"{label} (other)" if is_remainder else label, keywords=tuple(rules))


def _term(candidate: Candidate) -> str:
    return f'"{candidate.spelling}"' if " " in candidate.spelling else candidate.spelling
