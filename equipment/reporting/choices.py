"""What a report on each equipment type can choose from."""

import json
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from django.db.models import Max, QuerySet

from equipment.models import BasicEvent, EquipmentType, Revision
from equipment.records.forms import degree_name
from equipment.reporting.fault_words import fault_words


class Fault(NamedTuple):
    event: BasicEvent
    words: Mapping[str, int]

    @property
    def words_as_json(self) -> str:
        return json.dumps(self.words, separators=(",", ":"))


class Choices(NamedTuple):
    faults: list[Fault]
    degrees: list[tuple[str, str]]  # value and name


def report_choices(types: QuerySet[EquipmentType]) -> defaultdict[int, Choices]:
    """By the type's id, in two queries. A type with no tree has no faults to choose from."""
    newest = types.order_by().annotate(newest=Max("revisions")).values("newest")
    trees = {revision.type_id: revision.tree for revision in Revision.objects.filter(pk__in=newest)}
    choices: defaultdict[int, Choices] = defaultdict(lambda: Choices([], _degrees(set())))
    for pk, tree in trees.items():
        choices[pk] = Choices([], _degrees({each for event in tree.events.values() for each in event.degrees or ()}))
    for event in BasicEvent.objects.filter(type__in=list(trees), active=True):
        tree = trees[event.type_id]
        if event.name in tree.events:  # unless a revision was published between the two queries
            choices[event.type_id].faults.append(Fault(event, fault_words(tree, event.name)))
    return choices


def _degrees(stated: set[float]) -> list[tuple[str, str]]:
    return [(f"{degree:g}", degree_name(degree)) for degree in sorted((stated or {0.5}) | {1.0}, reverse=True)]
