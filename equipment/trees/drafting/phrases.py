"""The phrases that name parts in a log's texts, in any language.

A text is cut at punctuation, numbers and every word that names no part. What remains are runs of words, such as
"grease line" in "repair broken grease line, LH side". A phrase that often makes up a whole run is a part's name.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

from equipment.trees.drafting.vocabulary import FLUIDS, LEAK, NO_PART, NO_PART_UNSPACED, TOO_BROAD
from equipment.trees.keywords.likeness import mend_slips
from equipment.trees.keywords.words import SYMPTOMS, UNSPACED, spelt_out, stem, words_of

MOST_WORDS = 30  # of a text
LONGEST = 3  # words in a phrase
LONGEST_WORD = 40
_PIECE = re.compile(rf"[{UNSPACED}]+|[,;:()!?、，。]|[^\s,;:()!?、，。{UNSPACED}]+")

Phrase = frozenset[str]  # stems, in any order
Run = tuple["Word", ...]


class Word(NamedTuple):
    stem: str
    spelling: str


@dataclass
class Candidate:
    alone: dict[int, float] = field(default_factory=dict)  # by text: from 0 to 1, how nearly it is a whole run there
    spellings: Counter[str] = field(default_factory=Counter)
    texts: set[int] = field(default_factory=set)  # all that have its words
    names_part: bool = True

    @property
    def spelling(self) -> str:
        return self.spellings.most_common(1)[0][0]


def find_phrases(texts: Mapping[str, float]) -> dict[Phrase, Candidate]:
    """The phrases of these weighted texts. A text is known by its place among them."""
    words = _read(texts)
    cutting = NO_PART | _unknown_fillers(words)
    candidates: dict[Phrase, Candidate] = defaultdict(Candidate)
    having = defaultdict(set)
    for place, (text, weight) in enumerate(zip(words, texts.values(), strict=True)):
        for word in filter(None, text):
            having[word.stem].add(place)
        for run, credit, names_part in _offers(text, cutting):
            candidate = candidates[frozenset(word.stem for word in run)]
            candidate.alone[place] = max(credit, candidate.alone.get(place, 0))
            candidate.spellings[" ".join(word.spelling for word in run)] += weight  # type: ignore[assignment]
            candidate.names_part = names_part
    for phrase, candidate in candidates.items():
        is_rare = len(candidate.alone) == 1 and len(texts) > 1_000
        candidate.texts = set(candidate.alone) if is_rare else set.intersection(*(having[root] for root in phrase))
    return dict(candidates)


def _read(texts: Mapping[str, float]) -> list[list[Word | None]]:
    """Each text's words, with typos mended. None stands where a phrase cannot go on."""
    pieces = [_PIECE.findall(text)[:MOST_WORDS] for text in texts]
    counts = Counter(piece for text in pieces for piece in text)
    split = {piece: _split(piece) for piece in counts}
    plain: Counter[str] = Counter()
    for piece, found in split.items():
        for word in filter(None, found):
            plain[word.stem] += counts[piece]
    meant = mend_slips(plain)
    cores = _cores(plain)

    def mend(word: Word) -> Word:
        if word.stem in cores:
            return Word(cores[word.stem], cores[word.stem])
        return Word(stem(word.stem) if stem(word.stem) in NO_PART else meant[word.stem], word.spelling)

    @cache
    def mended(piece: str) -> list[Word | None]:
        return [word and mend(word) for word in split[piece]]

    return [[word for piece in text for word in mended(piece)] for text in pieces]


def _cores(counts: Counter[str]) -> dict[str, str]:
    """In a script with no spaces, a run stands for the commonest run that it holds: 泵轴承温度高 for 轴承."""
    cores = {}
    for run in counts:
        if re.match(f"[{UNSPACED}]", run):
            parts = [run[start:end] for start in range(len(run)) for end in range(len(run), start + 1, -1)]
            cores[run] = max(parts, key=lambda part: (counts[part], len(part)), default=run)
    return cores


def _split(piece: str) -> list[Word | None]:
    """The words of a piece of text, not yet stemmed. One with a digit is a tag or a position."""
    if re.match(f"[{UNSPACED}]", piece):
        parts = [part for part in re.split(NO_PART_UNSPACED, piece) if 0 < len(part) <= 12]
        return [None, *(each for part in parts for each in (Word(part, part), None))]
    found = words_of(re.sub(r"(?i)\bo\W(?=ring)", "o", piece))
    if not found or any(word.isdecimal() or len(word) > LONGEST_WORD for word in found):
        return [None]
    written = piece.strip(".-'\"").lower()
    if len(found) == 1 and written.isalpha() and not written.isascii():
        return [Word(found[0], written)]  # with its accents
    return [Word(word, spelt_out(word)) if len(word) > 1 else None for word in found]


def _unknown_fillers(texts: list[list[Word | None]]) -> set[str]:
    """In a language with no list here, the words that go with nearly every other, as "replace" and "broken" do."""
    bags = [{word.stem for word in text if word} for text in texts]
    if sum(not NO_PART.isdisjoint(bag) or not SYMPTOMS.isdisjoint(bag) for bag in bags) > len(bags) / 4:
        return set()
    counts = Counter(root for bag in bags for root in bag)
    common = {root for root, count in counts.most_common(60) if count > 1}
    together = Counter(pair for bag in bags for pair in combinations(sorted(bag & common), 2))
    partners: Counter[str] = Counter()
    for (first, second), count in together.items():
        if count * len(bags) >= counts[first] * counts[second] / 2:  # at least half as often as chance has it
            partners.update((first, second))
    return {root for root, count in partners.items() if count > max(3, len(common) / 2)}


def _offers(text: list[Word | None], cutting: frozenset[str]) -> Iterator[tuple[Run, float, bool]]:
    """The phrases that a text puts forward, each with its credit and whether it names a part."""
    named = False
    for run in _runs(text, cutting):
        is_leak = run[-1].stem == LEAK
        if len(run) <= LONGEST and not TOO_BROAD.issuperset(word.stem for word in run):
            named = True
            yield run, 1, not is_leak
        if len(run) > 2:
            yield from ((pair, 0.5, pair[-1].stem != LEAK) for pair in pairwise(run))
        if len(run) > 1 and not is_leak:
            yield from (((word,), 0.2, True) for word in run if word.stem not in TOO_BROAD)
    symptoms = [word for word in text if word and word.stem in SYMPTOMS]
    yield from (((word,), 0.02 if named else 1, False) for word in symptoms)


def _runs(text: list[Word | None], cutting: frozenset[str]) -> Iterator[Run]:
    run: list[Word] = []
    for word in [*text, None]:
        if word and word.stem not in cutting and word.stem not in SYMPTOMS:
            run.append(word)
        elif run:
            ends_in_leak = word is not None and word.stem == LEAK and run[-1].stem in FLUIDS
            yield (*run, word) if word and ends_in_leak else tuple(run)
            run = []
