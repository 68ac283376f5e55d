"""Learning from the orders that a code or a person has assigned, to assign those that nothing else does.

A text is the TF-IDF of the character 3- to 5-grams of its words, so any language works and a typo costs little.
Ridge regression gives each event a score, with one target an event: the share of a wording's confirmed orders that
went to it. Each event's label and keywords count as examples too, so there is a guess before anything is confirmed.

A guess is used only if its margin over the next best event passes a threshold. Cross-validation on the confirmed
wordings sets that threshold, and it is exact and cheap for ridge regression: with G = (K + aI)^-1 and C = G Y,
example i would have been scored Y_i - C_i / G_ii had it been left out (Rifkin and Lippert, 2007).
"""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from sklearn.feature_extraction.text import CountVectorizer, TfidfTransformer

from equipment.trees.assignment.assigner import Assigner, Assignment, Basis, Order
from equipment.trees.keywords.words import UNSPACED, stem, words_of
from equipment.trees.model import Tree

PRECISION = 0.9
CAUTION = 1.28  # standard errors by which the checked precision must pass PRECISION: 90% confidence, one-sided
LEAST_MARGIN = 0.25  # below this a text is like no example, and checks on the examples say nothing of it
MOST_EXAMPLES = 3_000  # wordings; the work grows with their cube
MOST_EVENTS = 500  # each has a weight for every feature
MOST_FEATURES = 100_000
MOST_WORDS = 60  # of a text
PENALTY = 1.0
TEXTS_AT_ONCE = 5_000
NO_EVENT = ""  # the class of an order whose code says that it is none of the tree's events

Votes = Counter[str]  # the events of one wording's confirmed orders
Floats = NDArray[np.float64]


class Check(NamedTuple):
    """What cross-validation found."""

    examples: int = 0  # confirmed wordings
    accuracy: float | None = None  # of the best guess, on those that no rule takes
    threshold: float | None = None  # None where no margin makes a guess sure enough
    precision: float | None = None  # of the guesses that pass it


class Learned(NamedTuple):
    assignments: list[Assignment]  # one for each order
    check: Check


def assign_orders(tree: Tree, orders: Sequence[Order]) -> Learned:
    """Assign each order by a person, a code or a rule, and the rest by what the first two teach."""
    assigner = Assigner(tree)
    assignments = [assigner.assign(order) for order in orders]
    uses_codes = any(assignment.by is Basis.CODE for assignment in assignments)
    votes: dict[str, Votes] = defaultdict(Counter)
    waiting: dict[str, list[int]] = defaultdict(list)
    originals: dict[str, str] = {}
    for place, (order, assignment) in enumerate(zip(orders, assignments, strict=True)):
        confirmed = assignment.event if assignment.by in (Basis.PERSON, Basis.CODE) else None
        is_example = confirmed or (uses_codes and order.code)
        # A label is a rule that nobody wrote as one, so the examples may know better. They only suggest it.
        wants_guess = not confirmed and not (assignment.event and tree.events[assignment.event].keywords)
        wording = _wording(order.description) if is_example or wants_guess else ""
        if wording and is_example:
            votes[wording][confirmed or NO_EVENT] += 1
            originals[wording] = order.description
        if wording and wants_guess:
            waiting[wording].append(place)
    if not waiting or not (votes or any(_own_words(tree, name) for name in tree.causes)):
        return Learned(assignments, Check(len(votes)))

    examples = _sample(votes)
    classifier = _Classifier(tree, examples)
    check = classifier.check([assigner.by_rule(originals[wording]) is None for wording in examples])
    for places, (event, margin) in zip(waiting.values(), classifier.guess(list(waiting)), strict=True):
        is_sure = check.threshold is not None and margin >= check.threshold
        for place in places:
            if assignments[place].event:
                assignments[place] = assignments[place]._replace(suggested=event) if votes else assignments[place]
            elif is_sure and not (uses_codes and orders[place].code):
                assignments[place] = Assignment(event, Basis.LEARNED, event, margin)
            else:
                assignments[place] = Assignment(None, None, event, margin)
    return Learned(assignments, check._replace(examples=len(votes)))


def least_sure_margin(margins: Floats, right: Floats) -> tuple[float, float] | None:
    """The lowest margin from which guesses were right often enough, and how often. None where there is none.

    Often enough means that the lower end of Wilson's score interval reaches PRECISION, as picking the best of many
    thresholds would otherwise flatter it.
    """
    order = np.argsort(-margins, kind="stable")
    margins, count = margins[order], np.arange(1, len(margins) + 1)
    share = np.cumsum(right[order]) / count
    spread = CAUTION * np.sqrt(share * (1 - share) / count + CAUTION**2 / (4 * count**2))
    lower = (share + CAUTION**2 / (2 * count) - spread) / (1 + CAUTION**2 / count)
    passing = np.flatnonzero((lower >= PRECISION) & (margins >= LEAST_MARGIN))
    if not len(passing):
        return None
    last = passing[-1]
    # Where even the least clear example passes, nothing shows where errors begin, and a typo should not fall short.
    threshold = max(margins[last] / 2, LEAST_MARGIN) if last == len(margins) - 1 else margins[last]
    return float(threshold), float(share[last])


class _Classifier:
    def __init__(self, tree: Tree, examples: dict[str, Votes]) -> None:
        seen = Counter(event for votes in examples.values() for event in votes)
        own_words = {name: _own_words(tree, name) for name in tree.causes}
        events = sorted(tree.causes, key=lambda name: (-seen[name], not own_words[name]))[:MOST_EVENTS]
        self._events = [*events, NO_EVENT]
        named = [(wording, Counter([name])) for name in events for wording in own_words[name]]
        rows = [*examples.items(), *named[: MOST_EXAMPLES // 2]]
        columns = {event: column for column, event in enumerate(self._events)}
        self._targets = np.zeros((len(rows), len(columns)))
        for row, (_, votes) in enumerate(rows):
            for event, count in votes.items():
                self._targets[row, columns.get(event, -1)] += count / votes.total()

        wordings = [wording for wording, _ in rows]
        self._grams = CountVectorizer(analyzer=_grams, max_features=MOST_FEATURES).fit(
            {word for wording in wordings for word in wording.split()}
        )
        counts, unknown = self._counts(wordings)
        self._tfidf = TfidfTransformer(sublinear_tf=True, norm=None).fit(counts)
        features = self._features(counts, unknown)
        kernel = (features @ features.T).toarray()
        kernel[np.diag_indices_from(kernel)] += PENALTY
        root = linalg.cholesky(kernel, lower=True, overwrite_a=True)
        dual = linalg.cho_solve((root, True), self._targets)
        inverse_root, _ = linalg.lapack.dtrtri(root, lower=True)
        self._left_out = self._targets - dual / np.square(inverse_root).sum(axis=0)[:, None]
        self._weights = features.T @ dual

    def check(self, counted: list[bool]) -> Check:
        """Cross-validate on these of the examples. Those that a rule takes are easier than what it leaves."""
        rows = np.flatnonzero(counted)
        if not len(rows):
            return Check()
        best, margins = _leaders(self._left_out[rows])
        right = self._targets[rows, best]
        threshold, precision = least_sure_margin(margins, right) or (None, None)
        return Check(len(rows), float(right.mean()), threshold, precision)

    def guess(self, wordings: list[str]) -> list[tuple[str | None, float]]:
        """Each wording's likeliest event and its margin. One that shares nothing with any example has no event."""
        guesses: list[tuple[str | None, float]] = []
        for start in range(0, len(wordings), TEXTS_AT_ONCE):
            features = self._features(*self._counts(wordings[start : start + TEXTS_AT_ONCE]))
            scores = features @ self._weights
            best, margins = _leaders(scores)
            for column, margin, is_like_any in zip(best, margins.tolist(), scores.any(axis=1), strict=True):
                guesses.append((self._events[column] if is_like_any else None, max(margin, 0.0)))
        return guesses

    def _counts(self, wordings: list[str]) -> tuple[sparse.csr_matrix, Floats]:
        """Each wording's known n-grams, and how many others it has. Cutting up words is far quicker than texts."""
        vectorizer = CountVectorizer(analyzer=str.split)
        uses = vectorizer.fit_transform(wordings)
        words = vectorizer.get_feature_names_out()
        known = self._grams.transform(words)
        unknown = np.array([len(_grams(word)) for word in words]) - np.ravel(known.sum(axis=1))
        return uses @ known, uses @ unknown

    def _features(self, counts: sparse.csr_matrix, unknown: Floats) -> sparse.csr_matrix:
        """Of length 1 with the unknown n-grams, or a text with one familiar word among ten would look familiar."""
        weighted = self._tfidf.transform(counts)
        squares = np.ravel(weighted.power(2).sum(axis=1)) + unknown * self._tfidf.idf_.max() ** 2
        return sparse.diags(1 / np.sqrt(squares)) @ weighted


def _leaders(scores: Floats) -> tuple[NDArray[np.intp], Floats]:
    """The best event of each row, and its lead. NO_EVENT, in the last column, never wins but can take the lead away."""
    rows, best = np.arange(len(scores)), scores[:, :-1].argmax(axis=1)
    others = scores.copy()
    others[rows, best] = 0
    return best, scores[rows, best] - others.max(axis=1)


def _sample(votes: dict[str, Votes]) -> dict[str, Votes]:
    """At most MOST_EXAMPLES wordings: the commonest for a third, and the rest at random."""
    wordings = sorted(votes, key=lambda wording: (-votes[wording].total(), wording))
    if len(wordings) > MOST_EXAMPLES:
        common = MOST_EXAMPLES // 3
        wordings[common:] = random.Random(0).sample(wordings[common:], MOST_EXAMPLES - common)
    return {wording: votes[wording] for wording in wordings}


def _own_words(tree: Tree, name: str) -> list[str]:
    rules = (re.sub(r"(?:^|\s)-\S+", "", rule) for rule in tree.events[name].keywords)
    return [wording for wording in dict.fromkeys(map(_wording, [tree.label(name), *rules])) if wording]


def _wording(text: str) -> str:
    """The text's words. Long numbers go, or orders that differ only in a serial number would vouch for each other."""
    return " ".join(filter(None, map(_piece, text.split()[:MOST_WORDS])))


@lru_cache(maxsize=100_000)
def _piece(written: str) -> str:
    words = " ".join(stem(word) for word in words_of(written)[:MOST_WORDS] if len(word) < 3 or not word.isdecimal())
    return re.sub(rf"(?<=[{UNSPACED}]) (?=[{UNSPACED}])", "", words)


def _grams(word: str) -> list[str]:
    """In a script with no spaces, one or two characters are a word already."""
    padded, sizes = f" {word[:MOST_WORDS]} ", (1, 2, 3) if re.match(f"[{UNSPACED}]", word) else (3, 4, 5)
    return [padded[start : start + size] for size in sizes for start in range(len(padded) - size + 1)]
