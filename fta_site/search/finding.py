"""What a few typed words match. A thing must match every word, in any of its texts and in any order."""

import operator
from collections.abc import Sequence
from functools import reduce

from django.db.models import Case, Q, QuerySet, When

from equipment.models import Asset, BasicEvent, EquipmentType, Record
from equipment.reporting.choices import Fault, report_choices
from equipment.reporting.fault_words import LIKE_KEYWORD, search_words
from equipment.trees.keywords.words import stem

MOST_WORDS = 8
ASSET_TEXTS = ("tag", "name", "location", "type__name")
RECORD_TEXTS = ("description", "event__label", "asset__tag", "order_number", "code")


def assets(text: str) -> QuerySet[Asset]:
    """The one whose tag was typed comes first."""
    found = Asset.objects.filter(_every_word(text, ASSET_TEXTS)).select_related("type")
    return found.order_by(Case(When(tag__iexact=text, then=0), default=1), "tag", "pk")


def records(text: str, among: QuerySet[Record]) -> QuerySet[Record]:
    return among.filter(_every_word(text, RECORD_TEXTS))


def _every_word(text: str, columns: Sequence[str]) -> Q:
    conditions = (
        reduce(operator.or_, (Q(**{f"{column}__icontains": form}) for column in columns for form in _forms(word)))
        for word in text.split()[:MOST_WORDS]
    )
    return reduce(operator.and_, conditions, Q())


def _forms(word: str) -> set[str]:
    """So that "leaking" finds "leaks". A stem of three letters stands in too many other words."""
    root = stem(word.casefold()) if word.isalpha() else ""
    return {word, root} if len(root) > 3 else {word}


def faults(text: str) -> list[BasicEvent]:
    """The faults of every tree, best first, by the everyday words that the report form knows."""
    typed = [word for word in search_words(text) if len(word) > 1 or not word.isascii()][:MOST_WORDS]
    every = [fault for choices in report_choices(EquipmentType.objects.all()).values() for fault in choices.faults]
    weighed = [([_weight(word, fault) for word in typed], fault.event) for fault in every]
    matching = [(sum(weights), event) for weights, event in weighed if min(weights, default=0) >= LIKE_KEYWORD]
    return [event for _, event in sorted(matching, key=lambda match: -match[0])]


def _weight(word: str, fault: Fault) -> int:
    root = stem(word)
    fitting = (weight for known, weight in fault.words.items() if known == root or known.startswith(word))
    return max(fitting, default=0)
