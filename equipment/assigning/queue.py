"""The failures that no basic event has yet, and changing the keywords that assign them."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from django.db.models import Q, QuerySet

from equipment.models import BasicEvent, EquipmentType, FailureCode, Learning, Record, User
from equipment.records.assigning import failures
from equipment.trees import Tree
from equipment.trees.assignment import Order, code_key
from equipment.trees.drafting.faults import importance
from equipment.trees.keywords import group_alike
from equipment.types.revisions import publish

MOST_GROUPED = 20_000  # the newest; older ones come up as these are cleared
MOST_WORDINGS = 200  # of a group, since each is a field of its form
LEAST_MARGIN = 0.15  # a guess with less is more often wrong than right, and is not preselected


@dataclass(frozen=True)
class Wording:
    text: str
    count: int
    example: int  # a record that has it, by which a form names the wording


@dataclass(frozen=True)
class Batch:
    """Failures that read alike, commonest wording first. Those with no text go by their code."""

    phrase: str
    wordings: list[Wording]
    weight: float  # its failures, counted by their cost too
    cost: float
    code: str = ""
    suggested: int | None = None  # an event
    margin: float = 0.0

    @property
    def count(self) -> int:
        return sum(wording.count for wording in self.wordings)

    @property
    def usefulness(self) -> float:
        """An answer settles the group's own failures, and teaches most where the guess was least sure."""
        return self.weight * (1 - min(self.margin, 1) / 2)


def unassigned(type: EquipmentType) -> QuerySet[Record]:
    """A failure whose event has left the tree counts for nothing, so it waits here too."""
    return failures(type).filter(Q(event=None, unit_replaced=False) | Q(event__active=False))


def batches(type: EquipmentType, records: QuerySet[Record], learning: Learning | None) -> list[Batch]:
    """The most useful to answer first."""
    rows = list(records.values_list("pk", "description", "code", "cost", "downtime_hours", named=True)[:MOST_GROUPED])
    weights = importance([Order(cost=row.cost, downtime=row.downtime_hours) for row in rows])
    worded: list[int] = []
    coded: dict[str, list[int]] = defaultdict(list)
    for place, row in enumerate(rows):
        (coded[row.code] if row.code and not row.description else worded).append(place)

    def totals(members: list[int]) -> tuple[float, float]:
        return sum(weights[place] for place in members), sum(rows[place].cost or 0 for place in members)

    guesses = {text: (event, margin) for text, event, margin in learning.suggestions} if learning else {}
    examples = {rows[place].description: rows[place].pk for place in worded}
    found = []
    for group in group_alike(rows[place].description for place in worded):
        members = [worded[place] for place in group.members]
        counts = Counter(rows[place].description for place in members).most_common(MOST_WORDINGS)
        wordings = [Wording(text, count, examples[text]) for text, count in counts]
        found.append(Batch(group.phrase, wordings, *totals(members), "", *_suggestion(wordings, guesses)))
    labels = {code_key(code): label for code, label in FailureCode.labels(type.pk).items()} if coded else {}
    for code, members in coded.items():
        wording = Wording(f"Code {code}", len(members), rows[members[0]].pk)
        found.append(Batch(labels.get(code_key(code)) or code, [wording], *totals(members), code))
    return sorted(found, key=lambda batch: -batch.usefulness)


def _suggestion(wordings: list[Wording], guesses: Mapping[str, tuple[int, float]]) -> tuple[int | None, float]:
    """The event with the greatest margin, averaged over all the group's failures."""
    total = sum(wording.count for wording in wordings)
    margins: dict[int, float] = defaultdict(float)
    for wording in wordings:
        if wording.text in guesses:
            event, margin = guesses[wording.text]
            margins[event] += margin * wording.count / total
    best = max(margins, key=margins.__getitem__, default=None)
    return (best, margins[best]) if best is not None and margins[best] >= LEAST_MARGIN else (None, 0.0)


def worded_as(type: EquipmentType, examples: list[int]) -> QuerySet[Record]:
    """The unassigned failures with the same text as any of these records, or with no text and the same code."""
    chosen = Record.objects.filter(asset__type=type, pk__in=examples)
    same_text = Q(description__in=chosen.exclude(description="").values("description"))
    same_code = Q(description="", code__in=chosen.filter(description="").values("code"))
    return unassigned(type).filter(same_text | same_code)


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
    effect = f"Failures affected: {effects}." if effects else "No other failure moves."
    return f"The tree is saved as revision {revision.number}. {effect}"
