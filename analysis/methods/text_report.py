"""A result as plain text, for the terminal."""

from collections.abc import Iterator, Sequence
from typing import Any

from analysis.methods.study import Result
from equipment.numbers import figure, span
from equipment.trees import Tree

ROWS_SHOWN = 30
BOUNDS = {"exact": "exact", "outer": "outer bounds, sure to hold the true range", "estimate": "an estimate"}


def text_report(tree: Tree, result: Result) -> str:
    lines = [tree.name, *_headlines(tree, result), *_tables(tree, result), ""]
    lines += [f"Skipped {method}: {reason}" for method, reason in result["skipped"].items()]
    lines += [f"Warning: {warning}" for warning in result["warnings"]]
    # A label is users' text, and must not steer the terminal.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines).rstrip()


def _pair(pair: Sequence[Any], digits: int = 4) -> str:
    return span(figure(pair[0], digits), figure(pair[-1], digits))


def _named(tree: Tree, name: str) -> str:
    return name if tree.label(name) == name else f"{name}  {tree.label(name)[:50]}"


def _headlines(tree: Tree, result: Result) -> Iterator[str]:
    mission = f", over {tree.mission_time:g} h" if tree.mission_time else ""
    yield f"Top event: {_named(tree, tree.top)}{mission}"
    if top := result.get("top"):
        yield f"Probability: {_pair(top['probability'], 7)} ({BOUNDS[top['bounds']]})"
    for key, title in (("grey", "By universal grey numbers"), ("lhs", "By double Latin hypercube sampling")):
        if key in result:
            yield f"{title}: {_pair(result[key]['probability'])}"
    if "mttf" in result:
        yield f"Mean time to failure: {_pair(result['mttf'], 7)} h"
    for degree, pair in result.get("ts", {}).get("top", {}).items():
        yield f"Probability of degree {degree}: {_pair(pair, 7)}"
    if cut_sets := result.get("cut_sets"):
        orders = ", ".join(f"{count:,} of order {order}" for order, count in cut_sets["by_order"].items())
        yield f"Minimal cut sets: {cut_sets['count']:,}" + (f" ({orders})" if orders else "")


def _tables(tree: Tree, result: Result) -> Iterator[str]:
    if importance := result.get("importance"):
        events = sorted(importance.items(), key=lambda item: -sum(float(end or 0) for end in item[1]["criticality"]))
        keys = [key for key in ("criticality", "birnbaum", "raw", "rrw") if events[0][1].get(key)]
        rows = [[_named(tree, name), *(_pair(held[key], 3) for key in keys), held["bounds"]] for name, held in events]
        yield from _table(["Event", *(key.title() if len(key) > 3 else key.upper() for key in keys), "Bounds"], rows)
    if gates := result.get("gates"):
        rows = [[_named(tree, name), _pair(gate["probability"])] for name, gate in gates.items()]
        yield from _table(["Gate", "Probability"], rows)
    if by_degree := result.get("ts", {}).get("importance"):
        degrees = sorted(next(iter(by_degree.values())), key=float, reverse=True)
        events = sorted(by_degree.items(), key=lambda item: -(item[1][degrees[0]] or 0))
        rows = [[_named(tree, name), *(figure(held[degree], 4) for degree in degrees)] for name, held in events]
        yield from _table(["Event", *(f"T-S importance at {degree}" for degree in degrees)], rows)
    if ahp := result.get("ahp"):
        rows = [[_named(tree, name), figure(ahp["weights"][name], 4)] for name in ahp["ranking"]]
        yield from _table(["Event", "AHP weight"], rows)
        rows = [[_named(tree, name), figure(ratio)] for name, ratio in ahp["consistency_ratio"].items()]
        yield from _table(["Gate", "Consistency ratio"], rows)


def _table(header: list[str], rows: list[list[str]]) -> Iterator[str]:
    shown = [header, *rows[:ROWS_SHOWN]]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    yield ""
    for row in (header, ["-" * width for width in widths], *shown[1:]):
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
    if len(rows) > ROWS_SHOWN:
        yield f"and {len(rows) - ROWS_SHOWN:,} more; --json gives them all"
