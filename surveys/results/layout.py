"""A record of answers, laid out for templates/surveys/parts. A survey's page and a run's tabs both show it so."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from equipment.common.formatting import figure, percent
from equipment.plant.currency import currency
from equipment.trees import Comparison, Tree
from equipment.trees.drawing import Mark
from equipment.trees.wording import some
from surveys.answers.questions import FAILED, confidence_words, state_words
from surveys.judgment.amounts import SUBJECTS, write_amounts
from surveys.judgment.hierarchy import compared, contenders, weigh_tree
from surveys.judgment.pairwise import PASS_MARK
from surveys.judgment.record import Json, with_comparisons
from surveys.models import Answer

WIDEST_MATRIX = 20
WIDEST_LINEAR_SCALE = 50  # where the answers span a greater factor, the small ones would vanish
Record = Mapping[str, Any]


def intervals(tree: Tree, record: Record) -> Iterator[Json]:
    """For each event and degree, every answer and the pool, placed on one scale."""
    graded = {entry["event"] for entry in record.get("intervals", ()) if entry["degree"] != FAILED}
    for entry in record.get("intervals", ()):
        ends = [end for answer in entry["answers"] for end in (answer["low"], answer["high"])]
        place, scale = _scale([*ends, *entry["pooled"][1:]])
        split = {expert for pair in entry["apart"] for expert in pair}
        answers = [
            {
                **_signed(record, answer),
                "ends": (answer["low"], answer["high"]),
                "left": f"{place(answer['low']):.2f}",
                "width": f"{place(answer['high']) - place(answer['low']):.2f}",
                "sure": confidence_words(answer["confidence"]),
                "apart": answer["expert"] in split,
            }
            for answer in entry["answers"]
        ]
        low, mode, high = map(place, entry["pooled"])
        yield {
            **entry,
            "label": tree.label(entry["event"]),
            "state": state_words(entry["degree"]) if entry["event"] in graded else "",
            "answers": answers,
            "triangle": f"{low:.2f},10 {mode:.2f},0 {high:.2f},10",
            "scale": scale,
            "apart": [[record["experts"][key]["name"] for key in pair] for pair in entry["apart"]],
        }


def amounts(tree: Tree, record: Record) -> Iterator[Json]:
    """For each time and cost, every answer and their weighted mean."""
    for entry in record.get("amounts", ()):
        subject = SUBJECTS[entry["about"]]
        answers = [
            {
                **_signed(record, answer),
                "words": write_amounts(answer["low"], answer["high"], subject, currency=currency()),
                "sure": confidence_words(answer["confidence"]),
            }
            for answer in entry["answers"]
        ]
        yield {
            "label": tree.label(entry["event"]),
            "title": subject.title,
            "words": write_amounts(entry["stated"][0], entry["stated"][1], subject, currency=currency()),
            "apart": entry["apart"],
            "answers": answers,
            "most": max(answer["high"] for answer in answers),
        }


def rows(tree: Tree, record: Record) -> Iterator[Json]:
    for entry in record.get("rows", ()):
        yield {
            **entry,
            "gate": tree.label(entry["gate"]),
            "input": tree.label(entry["input"]),
            "state": state_words(entry["degree"]),
            "states": [state_words(degree) for degree in tree.gates[entry["gate"]].degrees],
            "answers": [_signed(record, answer) for answer in entry["answers"]],
        }


def priorities(tree: Tree, ahp: Record, record: Record) -> Json:
    """The ranked causes, and how they move when any one expert is left out. `ahp` is as in a result."""
    voices = {answer["expert"] for entry in record.get("gates", ()) for answer in entry["answers"] if answer["used"]}
    experts = [key for key in record["experts"] if key in voices] if len(voices) > 1 else []
    others = [weigh_tree(with_comparisons(tree, record, without=key)).weights for key in experts]
    others = [{name: weights.get(name, 0.0) for name in ahp["ranking"]} for weights in others]
    own_places, *other_places = map(_places, [ahp["weights"], *others])
    lines = []
    for name in ahp["ranking"]:
        weights = [ahp["weights"][name], *(other[name] for other in others)]
        places = [own_places[name], *(other[name] for other in other_places)]
        lines.append(
            {
                "label": tree.label(name),
                "place": places[0],
                "weight": weights[0],
                "eigenvector": ahp["eigenvector_weights"][name],
                "low": min(weights) if others else 0,
                "high": max(weights),
                "places": (min(places), max(places)),
                "without": list(zip(places[1:], weights[1:], strict=True)),
            }
        )
    names = [record["experts"][key]["name"] for key in experts]
    return {
        "lines": lines,
        "most": max(line["high"] for line in lines),
        "tied": sum(line["place"] == 1 for line in lines) - 1,
        "experts": names,
        "lead_rests_on": [name for name, (place, _) in zip(names, lines[0]["without"], strict=True) if place > 1],
        "voices": len(voices),
        "unjudged": some([tree.label(name) for name in weigh_tree(tree).unjudged]),
        "marks": _marks(tree, ahp),
    }


def gates(tree: Tree, ahp: Record | None, record: Record) -> Iterator[Json]:
    """Each gate that has comparisons in use or answers: its matrix, its figures, and each expert's own."""
    entries = {entry["gate"]: entry for entry in record.get("gates", ())}
    for name, inputs in contenders(tree).items():
        entry, comparisons = entries.get(name, {}), tree.gates[name].comparisons
        if not (entry or comparisons):
            continue
        shown = {
            "id": tree.gates[name].id,
            "label": tree.label(name),
            "pooled": bool(entry.get("pooled")),
            "replaces": bool(entry.get("pooled") and entry["stated"]),
            "answers": [_sheet(tree, record, answer) for answer in entry.get("answers", ())],
        }
        if ahp and comparisons:
            about, items = ahp["gates"][name], compared(inputs, comparisons)
            shown |= about | {
                "ratio": ahp["consistency_ratio"][name],
                "passes": about["strict_consistency_ratio"] < PASS_MARK,
                "wide": len(items) > WIDEST_MATRIX,
                "matrix": [
                    {"label": tree.label(item), "cells": cells, "weight": about["local_weights"].get(item, 0)}
                    for item, cells in zip(items, _matrix(items, comparisons), strict=True)
                ],
                "pairs": [(tree.label(first), tree.label(second), _ratio(r)) for first, second, r in comparisons],
            }
        yield shown


def _signed(record: Record, answer: Json) -> Json:
    return {**answer, "name": record["experts"][answer["expert"]]["name"], "how": _how([answer])}


def _sheet(tree: Tree, record: Record, answer: Json) -> Json:
    pairs = [
        (tree.label(p["first"]), tree.label(p["second"]), _ratio(p["ratio"]), p["reason"]) for p in answer["pairs"]
    ]
    return {**answer, "name": record["experts"][answer["expert"]]["name"], "how": _how(answer["pairs"]), "pairs": pairs}


def _how(answers: Sequence[Json]) -> str:
    """Marks what an expert did not put in themselves."""
    verbs: dict[str, str] = {Answer.Route.ENGINEER: "entered", Answer.Route.WORKBOOK: "imported"}
    return ", ".join(sorted({f"{verbs[a['route']]} by {a['entered_by']}" for a in answers if a["route"] in verbs}))


def _scale(values: Sequence[float]) -> tuple[Callable[[float], float], Json]:
    """A value's place from 0 to 100, and the scale's ends."""
    most = max(values) or 1.0
    least = min((value for value in values if value > 0), default=most)
    if most <= WIDEST_LINEAR_SCALE * least:
        return (lambda value: 100 * value / most), {"least": 0, "most": most, "log": False}
    start = math.floor(math.log10(least) - 0.01)

    def place(value: float) -> float:
        return max(100 * (math.log10(value) - start) / (math.log10(most) - start), 0) if value else 0

    return place, {"least": 10.0**start, "most": most, "log": True}


def _places(weights: Mapping[str, float]) -> dict[str, int]:
    """Equal weights share a place."""
    rounded = {name: float(f"{weight:.9e}") for name, weight in weights.items()}
    first: dict[float, int] = {}
    for place, weight in enumerate(sorted(rounded.values(), reverse=True), 1):
        first.setdefault(weight, place)
    return {name: first[weight] for name, weight in rounded.items()}


def _marks(tree: Tree, ahp: Record) -> dict[str, Mark]:
    weights = {name: gate["weight"] for name, gate in ahp["gates"].items()} | ahp["weights"]
    marks = {}
    for name, weight in weights.items():
        shares = [ahp["gates"].get(gate, {}).get("local_weights", {}).get(name) for gate in tree.parents[name]]
        local = " or ".join(percent(share) for share in shares if share is not None)
        marks[name] = Mark(weight, f"local {local}, " * bool(local) + f"global {percent(weight)}")
    return marks


def _matrix(items: Sequence[str], comparisons: Sequence[Comparison]) -> list[list[str]]:
    if len(items) > WIDEST_MATRIX:
        return [[] for _ in items]
    cells = {(item, item): 1.0 for item in items}
    for first, second, ratio in comparisons:
        cells[first, second], cells[second, first] = ratio, 1 / ratio
    return [[_ratio(cells[row, column]) if (row, column) in cells else "" for column in items] for row in items]


def _ratio(ratio: float) -> str:
    return figure(ratio) if round(ratio, 3) >= 1 else f"1/{figure(1 / ratio)}"
