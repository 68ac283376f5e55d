"""Keyword rules, and the event that they pick for a text.

    hose leak        both words, anywhere in the text and in any order
    "final drive"    these words, one after the other
    hose|pipe leak   either of the first two, and the third
    hydr*            any word that starts so
    pump -fuel       the first word, unless the text has the second
    -grease          alone in a rule: none of the event's rules applies to a text with this word
    -(label)         alone in a rule: the event's label is no rule

The rule that accounts for most words of the text wins, then the one that needed fewest guesses at a typo.
An event's label is one more rule of it, which gives way to a written rule that fits as well.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from equipment.trees.keywords.labels import NO_LABEL, label_rule, part_rule
from equipment.trees.keywords.words import ORDINARY, is_short_for, is_slip_of, stem, words_of
from equipment.trees.model import Tree

MAX_WORDS = 200  # of a text; what failed is said long before that

_QUOTES = str.maketrans("“”„«»", '"""""')
_TERM = re.compile(r'(?:"[^"]*"|[^\s"])+')

Phrase = tuple[str, ...]  # stems that follow one another; the last may be a beginning, which ends in *
Term = tuple[Phrase, ...]  # any one of them


class Hit(NamedTuple):
    """An event's best rule for a text."""

    event: str
    rule: str
    words: int  # of the text, that the rule accounts for
    guesses: int  # of those, how many were taken as a typo or a short form
    from_label: bool = False

    @property
    def strength(self) -> tuple[int, int, bool]:
        return self.words, -self.guesses, not self.from_label


class _Rule(NamedTuple):
    event: str
    text: str
    wanted: tuple[Term, ...]
    barred: tuple[Term, ...]
    openings: tuple[frozenset[str], ...]  # the first stems of each wanted term, to pass over most rules at a glance
    from_label: bool = False


class _Span(NamedTuple):
    start: int
    end: int
    guesses: int


Senses = dict[str, list[_Span]]  # where in a text each of the rules' stems was found


def rule_problem(rule: str) -> str | None:
    """Why a rule cannot do what its writer meant, if that is so."""
    if rule.translate(_QUOTES).count('"') % 2:
        return "a quotation mark is not closed"
    if re.search(r"\*\w", rule):
        return "a * stands only at the end of a word"
    parsed = _parse("", rule)
    return None if parsed.wanted or parsed.barred else "it has no word in it"


class KeywordMatcher:
    """Assigns texts to the events of one tree. Make one and use it for all the texts, as it remembers its work."""

    def __init__(self, tree: Tree) -> None:
        self._rules: dict[str, list[_Rule]] = defaultdict(list)  # by a stem that the text must have
        self._barred: dict[str, list[Term]] = defaultdict(list)  # by event
        self._spellings: dict[str, set[tuple[str, str]]] = defaultdict(set)  # word and stem, by first letter
        self._stems: set[str] = set()
        for name, event in tree.events.items():
            for text in event.keywords if event.house is None else ():
                if text != NO_LABEL:
                    self._add(_parse(name, text))
        for name in tree.causes:
            for text in _label_rules(tree, name):
                self._add(_parse(name, text)._replace(from_label=True))
        self._beginnings = [word for word in self._stems if word.endswith("*")]
        self._known = ORDINARY | self._stems
        self._read = lru_cache(maxsize=100_000)(self._read_word)
        self._hits = lru_cache(maxsize=100_000)(self._find_hits)

    def match(self, text: str) -> str | None:
        """The event that the text speaks of; None where no rule fits, or where two events fit equally well."""
        hits = self._hits(text)
        if not hits or (len(hits) > 1 and hits[0].strength == hits[1].strength):
            return None
        return hits[0].event

    def hits(self, text: str) -> list[Hit]:
        """Every event that has a rule for the text, best first."""
        return list(self._hits(text))

    def _add(self, rule: _Rule) -> None:
        if rule.wanted:
            for first in rule.openings[0]:
                self._rules[first].append(rule)
        else:
            self._barred[rule.event] += rule.barred
        stems = {word for term in (*rule.wanted, *rule.barred) for phrase in term for word in phrase}
        self._stems |= stems
        for word in words_of(rule.text):
            if stem(word) in stems:
                self._spellings[word[0]] |= {(word, stem(word))}
                self._spellings[stem(word)[0]] |= {(stem(word), stem(word))}

    def _read_word(self, word: str) -> tuple[dict[str, int], ...]:
        """The stems that a word may stand for, each with its count of guesses. Words run together give two sets."""
        root = stem(word)
        senses = {start: 0 for start in self._beginnings if word.startswith(start[:-1])}
        if root in self._stems:
            senses[root] = 0
        if senses or root in self._known or len(word) > 40:
            return (senses,)
        for cut in range(3, len(word) - 2):
            halves = stem(word[:cut]), stem(word[cut:])
            if self._known.issuperset(halves) and not self._stems.isdisjoint(halves) and cut + 3 < len(word):
                return tuple({half: 1} for half in halves)
        spellings = self._spellings.get(word[0], ())
        slips = {meant: 1 for spelt, meant in spellings if is_slip_of(word, spelt) or is_slip_of(root, spelt)}
        return (slips or {meant: 1 for spelt, meant in spellings if is_short_for(word.removesuffix("s"), spelt)},)

    def _senses(self, text: str) -> Senses:
        senses: Senses = defaultdict(list)
        place, previous = 0, ""
        for word in words_of(text)[:MAX_WORDS]:
            if previous and word.isalpha() and (joined := stem(previous + word)) in self._stems and len(word) > 1:
                senses[joined].append(_Span(place - 1, place + 1, 0))  # "joy stick" for joystick
            for meanings in self._read(word):
                for meaning, guesses in meanings.items():
                    senses[meaning].append(_Span(place, place + 1, guesses))
                place += 1
            previous = word
        return senses

    def _find_hits(self, text: str) -> tuple[Hit, ...]:
        senses = self._senses(text)
        found = set(senses)
        near = (rule for word in senses for rule in self._rules.get(word, ()))
        rules = {id(rule): rule for rule in near if not any(map(found.isdisjoint, rule.openings))}
        best: dict[str, Hit] = {}
        hits = (hit for rule in rules.values() if (hit := self._apply(rule, senses)))
        for hit in sorted(hits, key=lambda hit: (-hit.words, hit.guesses, hit.from_label, hit.event, hit.rule)):
            best.setdefault(hit.event, hit)
        return tuple(best.values())

    def _apply(self, rule: _Rule, senses: Senses) -> Hit | None:
        covered: set[int] = set()
        guesses = 0
        for term in rule.wanted:
            spans = [span for span in _spans(term, senses) if covered.isdisjoint(range(span.start, span.end))]
            if not spans:
                return None
            span = min(spans, key=lambda span: (span.start - span.end, span.guesses))
            covered.update(range(span.start, span.end))
            guesses += span.guesses
        if any(next(_spans(term, senses), None) for term in (*rule.barred, *self._barred.get(rule.event, ()))):
            return None
        return Hit(rule.event, rule.text, len(covered), guesses, rule.from_label)


def _label_rules(tree: Tree, name: str) -> list[str]:
    """An event that has nothing else to go by also takes the texts that name only its part."""
    event, label = tree.events[name], tree.label(name)
    if NO_LABEL in event.keywords:
        return []
    rules = [label_rule(label), "" if event.keywords or event.codes else part_rule(label)]
    return [rule for rule in dict.fromkeys(rules) if rule]


def _spans(term: Term, senses: Senses) -> Iterator[_Span]:
    for phrase in term:
        if phrase[0] in senses:
            spans = senses[phrase[0]]
            for word in phrase[1:]:
                spans = [
                    _Span(span.start, following.end, span.guesses + following.guesses)
                    for span in spans
                    for following in senses.get(word, ())
                    if following.start == span.end
                ]
            yield from spans


def _parse(event: str, text: str) -> _Rule:
    wanted: list[Term] = []
    barred: list[Term] = []
    for written in _TERM.findall(re.sub(r"\s*\|\s*", "|", text.translate(_QUOTES))):
        if term := tuple(phrase for choice in written.split("|") if (phrase := _phrase(choice))):
            (barred if written.startswith("-") else wanted).append(term)
    openings = tuple(frozenset(phrase[0] for phrase in term) for term in wanted)
    return _Rule(event, text, tuple(wanted), tuple(barred), openings)


def _phrase(written: str) -> Phrase:
    words = words_of(written)
    if words and written.rstrip('"').endswith("*"):
        return (*map(stem, words[:-1]), words[-1] + "*")
    return tuple(map(stem, words))
