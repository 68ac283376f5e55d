"""From the answers that count to a record of how they were pooled, and from that record to a tree and its warnings.

The record is JSON, which a run keeps. Nodes are named as in the tree, and experts by their key under `experts`.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from equipment.common.formatting import figure
from equipment.trees import Comparison, Tree
from equipment.trees.wording import some
from surveys.judgment import intervals, pairwise
from surveys.judgment.hierarchy import compared, contenders
from surveys.judgment.rows import pool_rows

FORMAT = "weaklink-survey/1"
Json = dict[str, Any]
ByExpert = dict[str, Json]


@dataclass
class Heard:
    """The one answer of each expert that counts. Its keys beyond those named here go into the record as they are."""

    mission_hours: float
    experts: ByExpert = field(default_factory=dict)  # name, score
    intervals: dict[tuple[str, float], ByExpert] = field(default_factory=dict)  # event, degree: low, high, confidence
    pairs: dict[tuple[str, str, str], ByExpert] = field(default_factory=dict)  # gate, first, second: ratio
    rows: dict[tuple[str, str, float], ByExpert] = field(default_factory=dict)  # gate, input, its degree: then
    amounts: dict[tuple[str, str], ByExpert] = field(default_factory=dict)  # event, its field: as in intervals
    admitted: dict[tuple[str, str], str] = field(default_factory=dict)  # gate, expert: why it counts though it fails
    lapsed: list[str] = field(default_factory=list)  # nodes with answers that no longer fit their degrees or inputs


def pool(tree: Tree, heard: Heard) -> Json:
    if not heard.experts:
        return {}
    place = {name: index for index, name in enumerate((*tree.gates, *tree.events))}
    events = sorted(heard.intervals, key=lambda key: (place[key[0]], key[1]))
    rows = sorted(heard.rows, key=lambda key: (place[key[0]], tree.inputs(key[0]).index(key[1]), key[2]))
    return {
        "format": FORMAT,
        "mission_hours": heard.mission_hours,
        "experts": heard.experts,
        "intervals": _within_one([_interval(heard, *key) for key in events]),
        "amounts": [_amount(heard, *key) for key in sorted(heard.amounts, key=lambda key: (place[key[0]], key[1]))],
        "gates": list(_gates(tree, heard)),
        "rows": [_row(heard, *key) for key in rows],
        "lapsed": sorted(set(heard.lapsed) - {key[0] for key in (*events, *rows)}),
    }


def with_comparisons(tree: Tree, record: Mapping[str, Any], without: str | None = None) -> Tree:
    """The tree with the experts' pooled comparisons, leaving one expert out if asked.

    They take the place of a gate's own. Where no expert's count, its own stand, unless they leave an input out.
    """
    gates, entries = dict(tree.gates), {entry["gate"]: entry for entry in record.get("gates", ())}
    for name, inputs in contenders(tree).items():
        found = gates[name].comparisons
        if entry := entries.get(name):
            found = tuple(_pooled(entry["answers"], record["experts"], without) or _comparisons(entry["stated"]))
        gates[name] = replace(gates[name], comparisons=found if _joins(inputs, found) else ())
    return replace(tree, gates=gates)


def warnings(tree: Tree, record: Mapping[str, Any]) -> Iterator[str]:
    """What a reader of a run should know about the answers. `tree` is the one that they were pooled on."""
    replaced = {entry["gate"] for entry in record.get("gates", ()) if entry["pooled"]}
    for name, inputs in contenders(tree).items():
        if name not in replaced and not _joins(inputs, tree.gates[name].comparisons):
            yield f"The tree's comparisons under {tree.label(name)} do not join all its inputs, so they are not used."
    if not record:
        return
    for entry in record["gates"]:
        gate = tree.label(entry["gate"])
        for answer in entry["answers"]:
            whose = f"The comparisons of {record['experts'][answer['expert']]['name']} under {gate}"
            if answer["status"] == "incomplete":
                yield f"{whose} are left out: they do not cover all its inputs."
            elif answer["status"] == "inconsistent":
                yield f"{whose} are left out: they are inconsistent (CR {figure(answer['strict_ratio'])})."
            elif answer["status"] == "admitted":
                yield (
                    f"{whose} are inconsistent (CR {figure(answer['strict_ratio'])}), "
                    f"and are used because an engineer said so: {answer['admitted']}"
                )

    def events(key: str) -> list[str]:
        entries = [*record["intervals"], *record["amounts"]]
        return list(dict.fromkeys(tree.label(entry["event"]) for entry in entries if entry.get(key)))

    if split := events("apart"):
        yield f"Experts disagree on {some(split)}: some of their intervals do not overlap, which the pool hides."
    if scaled := events("scaled"):
        yield f"The experts' chances for the degrees of {some(scaled)} add up to more than 1, and are scaled down."
    if lapsed := [tree.label(name) for name in record["lapsed"]]:
        yield f"Answers on {some(lapsed)} are not used: the tree has changed there since they were asked."


def _weighted(heard: Heard, answers: ByExpert) -> tuple[list[Json], list[float]]:
    scores = [heard.experts[key]["score"] for key in answers]
    weighed = zip(answers.items(), intervals.weights_of(scores), strict=True)
    return [{"expert": key, "weight": weight, **answer} for (key, answer), weight in weighed], scores


def _interval(heard: Heard, event: str, degree: float) -> Json:
    return {"event": event, "degree": degree, **_pooled_range(heard, heard.intervals[event, degree], 1.0)}


def _amount(heard: Heard, event: str, about: str) -> Json:
    return {"event": event, "about": about, **_pooled_range(heard, heard.amounts[event, about], math.inf)}


def _pooled_range(heard: Heard, given: ByExpert, most: float) -> Json:
    answers, scores = _weighted(heard, given)
    estimates = [intervals.Estimate(answer["low"], answer["high"], answer["confidence"]) for answer in answers]
    pooled, stated = intervals.pooled(estimates, scores, most), intervals.stated(estimates, scores, most)
    return {
        "answers": answers,
        "pooled": [pooled.low, pooled.mode, pooled.high],
        "stated": [stated.low, stated.high],
        "apart": [[answers[place]["expert"] for place in pair] for pair in intervals.apart(estimates)],
    }


def _within_one(entries: list[Json]) -> list[Json]:
    """An event's degrees exclude each other, though they were asked one by one."""
    totals: dict[str, float] = defaultdict(float)
    for entry in entries:
        totals[entry["event"]] += entry["pooled"][1]
    for entry in entries:
        if (total := totals[entry["event"]]) > 1 + 1e-12:
            entry |= {key: [end / total for end in entry[key]] for key in ("pooled", "stated")} | {"scaled": 1 / total}
    return entries


def _row(heard: Heard, gate: str, input: str, degree: float) -> Json:
    answers, scores = _weighted(heard, heard.rows[gate, input, degree])
    pooled = pool_rows([answer["then"] for answer in answers], scores)
    return {"gate": gate, "input": input, "degree": degree, "answers": answers, "pooled": pooled}


def _gates(tree: Tree, heard: Heard) -> Iterator[Json]:
    sheets: dict[str, dict[str, list[Json]]] = defaultdict(lambda: defaultdict(list))
    for (gate, first, second), by_expert in heard.pairs.items():
        for expert, answer in by_expert.items():
            sheets[gate][expert].append({"first": first, "second": second, **answer})
    for gate, inputs in contenders(tree).items():
        if gate in sheets:
            answers = [
                {"expert": expert, "pairs": pairs, **_consistency(inputs, pairs, heard.admitted.get((gate, expert)))}
                for expert, pairs in sheets[gate].items()
            ]
            used = [answer for answer in answers if answer["used"]]
            weights = intervals.weights_of([heard.experts[answer["expert"]]["score"] for answer in used])
            for answer, weight in zip(used, weights, strict=True):
                answer["weight"] = weight
            yield {
                "gate": gate,
                "answers": answers,
                "pooled": [list(pair) for pair in _pooled(answers, heard.experts)],
                "stated": [list(pair) for pair in tree.gates[gate].comparisons],
            }


def _consistency(inputs: Sequence[str], pairs: list[Json], admitted: str | None) -> Json:
    comparisons = _judged(pairs)
    if not _joins(inputs, comparisons):
        return {"status": "incomplete", "used": False}
    own = pairwise.weigh(inputs, comparisons)
    found = {"weights": own.weights, "consistency_ratio": own.consistency_ratio, "strict_ratio": own.strict_ratio}
    if own.passes:
        return {"status": "consistent", "used": True, **found}
    if admitted:
        return {"status": "admitted", "used": True, "admitted": admitted, **found}
    return {"status": "inconsistent", "used": False, **found}


def _pooled(answers: list[Json], experts: ByExpert, without: str | None = None) -> list[Comparison]:
    used = [answer for answer in answers if answer["used"] and answer["expert"] != without]
    return pairwise.pool((experts[answer["expert"]]["score"], _judged(answer["pairs"])) for answer in used)


def _judged(pairs: list[Json]) -> list[Comparison]:
    return [Comparison(pair["first"], pair["second"], pair["ratio"]) for pair in pairs]


def _comparisons(rows: list[list[Any]]) -> list[Comparison]:
    return [Comparison(*row) for row in rows]


def _joins(inputs: Sequence[str], comparisons: Sequence[Comparison]) -> bool:
    return not comparisons or len(pairwise.groups(compared(inputs, comparisons), comparisons)) == 1
