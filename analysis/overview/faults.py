"""Naming each failure's fault, with or without a tree."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from django.core.cache import cache as remembered
from django.db.models import QuerySet

from equipment.models import BasicEvent, EquipmentType, FailureCode
from equipment.trees.assignment import Assigner, Order
from equipment.trees.drafting import NothingToDraftError, draft_tree

Wording = tuple[int, int | None, str, str]  # a failure's type, event, code and description

_REMEMBERED_SECONDS = 3600


class Fault(NamedTuple):
    type: int
    label: str

    @property
    def key(self) -> str:
        return f"{self.type}:{self.label}"


class FaultNamer:
    """By its basic event, else by its code, else, where the type has no tree, as a drafted tree would read its text."""

    def __init__(self, types: QuerySet[EquipmentType], failures: Sequence[Wording]) -> None:
        events = BasicEvent.objects.filter(type__in=types, active=True).values_list("pk", "type", "label")
        self._events = {pk: Fault(type, label) for pk, type, label in events}
        book = FailureCode.objects.filter(type__in=types).values_list("type", "code", "label")
        self._codes = {(type, code.casefold()): Fault(type, label) for type, code, label in book}
        with_tree = {fault.type for fault in self._events.values()}
        texts: dict[int, list[str]] = defaultdict(list)
        for type, _, code, description in failures:
            if description and not code and type not in with_tree:
                texts[type].append(description)
        self._texts = {type.pk: _read_from_texts(type, texts[type.pk]) for type in types if type.pk in texts}
        self.is_drafted = any(self._texts.values())
        self.fault = cache(self._fault)

    def _fault(self, type: int, event: int | None, code: str, description: str) -> Fault | None:
        if event in self._events:
            return self._events[event]
        if code:
            return self._codes.setdefault((type, code.casefold()), Fault(type, code))
        label = self._texts.get(type, {}).get(description)
        return Fault(type, label) if label else None


def _read_from_texts(type: EquipmentType, texts: list[str]) -> dict[str, str]:
    """Each text's fault. It is remembered until the type's records change, since drafting takes seconds."""

    def labels() -> dict[str, str]:
        try:
            tree = draft_tree([Order(text) for text in texts])
        except NothingToDraftError:
            return {}
        assigner = Assigner(tree)
        events = {text: assigner.assign(Order(text)).event for text in set(texts)}
        return {text: tree.label(event) for text, event in events.items() if event}

    return remembered.get_or_set(f"overview-faults-{type.state}", labels, _REMEMBERED_SECONDS) or {}
