"""What a new survey asks unless the engineer says otherwise: as much as fits in ten minutes, the most needed first."""

from collections.abc import Sequence

from equipment.models import Revision
from surveys.answers.questions import SECONDS, Kind, Scope, Topic, askable, questions_on, topic_of

USUAL_SECONDS = 600


def usual_scope(revision: Revision, needs: Sequence[Topic]) -> Scope:
    """`needs` is what the list most needs to learn. With no list yet, the faults that have no value come first."""
    tree, possible = revision.tree, askable(revision.tree)
    names = {node.id: name for nodes in (tree.gates, tree.events) for name, node in nodes.items()}
    seconds: dict[Topic, int] = {}
    for question in questions_on(revision, possible, degrees_together=False):
        topic = topic_of(question, names)
        seconds[topic] = seconds.get(topic, 0) + SECONDS[Kind(question.kind)]
    without_a_list = [
        *(Topic("events", name) for name in possible.events if not tree.events[name].has_value),
        *(Topic(key, name) for key in ("gates", "rule_gates", "events") for name in getattr(possible, key)),
        *(Topic("warning_times", name) for name in possible.warning_times),
    ]
    chosen: dict[str, list[str]] = {key: [] for key in Scope._fields}
    left = USUAL_SECONDS
    for topic in dict.fromkeys(needs or without_a_list):
        if seconds.get(topic, left + 1) <= left:
            chosen[topic.key].append(topic.name)
            left -= seconds[topic]
    return Scope(**chosen)
