"""The failures that no basic event has yet, and changing the keywords that assign them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from django.db.models import Q, QuerySet

from equipment.models import BasicEvent, EquipmentType, Record, User
from equipment.records.assigning import failures
from equipment.trees import Tree
from equipment.trees.keywords import group_alike
from equipment.types.revisions import publish

MOST_GROUPED = 20_000  # the newest; older ones come up as these are cleared
MOST_WORDINGS = 200  # of a group, since each is a field of its form


@dataclass(frozen=True)
class Wording:
    text: str
    count: int
    example: int  # a record that has it, by which a form names the wording


@dataclass(frozen=True)
class Batch:
    """Failures that read alike, commonest wording first."""

    phrase: str
    wordings: list[Wording]

    @property
    def count(self) -> int:
        return sum(wording.count for wording in self.wordings)


def unassigned(type: EquipmentType) -> QuerySet[Record]:
    """A failure whose event has left the tree counts for nothing, so it waits here too."""
    return failures(type).filter(Q(event=None) | Q(event__active=False))


def batches(records: QuerySet[Record]) -> list[Batch]:
    rows = list(records.values_list("description", "pk")[:MOST_GROUPED])
    examples = dict(rows)
    found = []
    for group in group_alike(text for text, _ in rows):
        counts = Counter(rows[place][0] for place in group.members).most_common(MOST_WORDINGS)
        found.append(Batch(group.phrase, [Wording(text, count, examples[text]) for text, count in counts]))
    return sorted(found, key=lambda batch: -batch.count)


def worded_as(type: EquipmentType, examples: list[int]) -> QuerySet[Record]:
    """The unassigned failures with the same text as any of these records."""
    texts = Record.objects.filter(asset__type=type, pk__in=examples).values("description")
    return unassigned(type).filter(description__in=texts)


def locked_tree(type: EquipmentType) -> Tree:
    """The newest tree. Until the transaction ends, nobody else can publish another."""
    EquipmentType.mark_changed(type.pk)
    revision = type.revision
    return revision.tree if revision else Tree("")


def keywords_of(tree: Tree, event: BasicEvent) -> tuple[str, ...]:
    return tree.events[event.name].keywords if event.name in tree.events else ()


def with_keywords(tree: Tree, keywords: Mapping[BasicEvent, tuple[str, ...]]) -> Tree:
    by_key = {event.key: rules for event, rules in keywords.items()}
    events = {name: replace(node, keywords=by_key.get(node.id, node.keywords)) for name, node in tree.events.items()}
    return replace(tree, events=events)


def publish_keywords(type: EquipmentType, tree: Tree, user: User, note: str) -> str:
    """Publish the tree, and say in a sentence what its keywords did to the failures."""
    before = dict(failures(type).order_by().values_list("pk", "event"))
    revision = publish(type, tree, user, note)
    changes: Counter[str] = Counter()
    for pk, event in failures(type).order_by().values_list("pk", "event"):
        if (old := before.get(pk)) != event:
            changes[
                "newly assigned" if old is None else "moved to another event" if event else "no longer assigned"
            ] += 1
    effects = ", ".join(f"{count:,} {change}" for change, count in sorted(changes.items()))
    effect = f"Failures affected: {effects}." if effects else "They move no failure to another event."
    return f"The keywords are saved as revision {revision.number}. {effect}"
