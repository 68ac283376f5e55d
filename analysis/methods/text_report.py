"""A result as plain text, for the terminal."""

from collections.abc import Iterable, Iterator, Sequence

from analysis.methods.measure_labels import measures_for, values_of
from analysis.methods.results import Result
from analysis.methods.results.common import Importance, Number
from analysis.methods.results.policies import Availability, Policy
from analysis.methods.results.static import GreyNumber
from equipment.common.formatting import UNDEFINED, figure, span
from equipment.trees import Tree
from equipment.trees.wording import some

ROWS_SHOWN = 30
MEASURES_ABREAST = 3
BOUNDS = {"exact": "exact", "outer": "outer bounds, sure to hold the true range", "estimate": "an estimate"}


def text_report(tree: Tree, result: Result) -> str:
    lines = [tree.name, *_headlines(tree, result), *_tables(tree, result), *_maintenance(tree, result), ""]
    lines += [f"Skipped {method}: {reason}" for method, reason in result["skipped"].items()]
    lines += [f"Warning: {warning}" for warning in result["warnings"]]
    return printable(lines)


def printable(lines: Iterable[str]) -> str:
    """A label is users' text, and must not steer the terminal."""
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines).rstrip()


def _pair(value: Sequence[Number] | float | None, digits: int = 4) -> str:
    low, high = value if isinstance(value, Sequence) else (value, value)
    return span(figure(low, digits), figure(high, digits))


def grey_form(number: GreyNumber) -> str:
    """As the paper writes it: (0.0358, [0.304847, 1]). Where the first is 0 there are no ratios to it."""
    ratios = ", ".join(figure(ratio, 6) for ratio in number["ratios"] or (None, None))
    return f"({figure(number['observed'], 5)}, [{ratios}])"


def _by_degree(chances: dict[str, float]) -> str:
    return "; ".join(f"{degree}: {figure(chance, 4)}" for degree, chance in chances.items())


def _named(tree: Tree, name: str) -> str:
    return name if tree.label(name) == name else f"{name}  {tree.label(name)[:50]}"


def _headlines(tree: Tree, result: Result) -> Iterator[str]:
    mission = f", over {tree.mission_time:g} h" if tree.mission_time else ""
    yield f"Top event: {_named(tree, tree.top)}{mission}"
    if top := result.get("top"):
        yield f"Probability: {_pair(top['probability'], 7)} ({BOUNDS[top['bounds']]})"
    others = {"universal grey numbers": result.get("grey"), "double Latin hypercube sampling": result.get("lhs")}
    for title, found in others.items():
        if found:
            yield f"By {title}: {_pair(found['probability'])} ({BOUNDS[found['bounds']]})"
    if "mttf" in result:
        yield f"Mean time to failure: {_pair(result['mttf'], 7)} h ({BOUNDS[result['mttf_bounds']]})"
    if "ts" in result:
        for degree, pair in result["ts"]["top"].items():
            yield f"Probability of degree {degree}: {_pair(pair, 7)} ({BOUNDS[result['ts']['bounds']]})"
    if cut_sets := result.get("cut_sets"):
        orders = ", ".join(f"{count:,} of order {order}" for order, count in cut_sets["by_order"].items())
        yield f"Minimal cut sets: {cut_sets['count']:,}" + (f" ({orders})" if orders else "")
        yield f"Single points of failure: {some(cut_sets['single_points']) or 'none'}"


def _tables(tree: Tree, result: Result) -> Iterator[str]:
    if importance := result.get("importance"):
        yield from _importance(tree, importance)
    if likely := result.get("cut_sets", {}).get("most_likely"):
        rows = [[" and ".join(each["events"]) or "no event", _pair(each["probability"])] for each in likely]
        yield from table(["Minimal cut set", "Probability"], rows)
    if gates := result.get("gates"):
        rows = [[_named(tree, name), _pair(gate["probability"]), gate["bounds"]] for name, gate in gates.items()]
        yield from table(["Gate", "Probability", "Bounds"], rows)
    if "grey" in result:
        numbers = result["grey"]["gates"] | result["grey"]["events"]
        rows = [[_named(tree, name), grey_form(each), _pair(each["probability"])] for name, each in numbers.items()]
        yield from table(["Gate or event", "Grey number", "Probability"], rows)
    if by_degree := result.get("ts", {}).get("importance"):
        degrees = sorted(next(iter(by_degree.values())), key=float, reverse=True)
        events = sorted(by_degree.items(), key=lambda item: -(item[1][degrees[0]] or 0))
        printed = result["ts"].get("importance_as_printed", {})
        rows = [
            [_named(tree, name), *(figure(own.get(key), 4) for own in (held, printed.get(name, {})) for key in degrees)]
            for name, held in events
        ]
        titles = [f"{title} at {degree}" for title in ("T-S importance", "As printed") for degree in degrees]
        yield from table(["Event", *titles], rows)
    if "diagnosis" in result:
        nodes = result["diagnosis"]["gates"] | result["diagnosis"]["events"]
        shown = [*result["diagnosis"]["gates"], *result["diagnosis"]["observed"]]
        rows = [[_named(tree, name), _by_degree(nodes[name])] for name in shown]
        yield from table(["Gate or observed event", "Probability of each degree, as diagnosed"], rows)
    if ahp := result.get("ahp"):
        rows = [[_named(tree, name), figure(ahp["weights"][name], 4)] for name in ahp["ranking"]]
        yield from table(["Event", "AHP weight"], rows)
        rows = []
        for name, ratio in ahp["consistency_ratio"].items():
            lambdas = ahp["gates"][name]["lambda"], ahp["gates"][name]["averaged_lambda"]
            rows.append([_named(tree, name), figure(ratio), *(figure(each, 6) for each in lambdas)])
        yield from table(["Gate", "Consistency ratio", "Eigenvalue", "Averaged lambda"], rows)


def _maintenance(tree: Tree, result: Result) -> Iterator[str]:
    if "availability" in result:
        yield from _availability(tree, result["availability"])
    if "policy" in result:
        yield from _policy(tree, result["policy"])


def _availability(tree: Tree, found: Availability) -> Iterator[str]:
    yield ""
    yield f"Mean unavailability (PFDavg): {_pair(found['unavailability'])} ({BOUNDS[found['unavailability_bounds']]})"
    yearly = [8760 * end for end in found["breakdowns_an_hour"]]
    yield f"Breakdowns in 8,760 h: {_pair(yearly)} ({BOUNDS[found['bounds']]})"
    if found["mean_stop_hours"]:
        yield f"Mean stop: {_pair(found['mean_stop_hours'])} h"
    if any(found["cost_an_hour"]):
        yield f"Cost an hour: {_pair(found['cost_an_hour'])}"
    if "mission" in found:
        chance, bounds = _pair(found["mission"]["happens"]), BOUNDS[found["mission"]["happens_bounds"]]
        yield f"With repair, the chance that the top happens at all in the mission: {chance} ({bounds})"
    shares = sorted(found["shares"].items(), key=lambda item: -sum(item[1]))
    yield from table(["Event", "Share of breakdowns"], [[_named(tree, name), _pair(pair)] for name, pair in shares])


def _policy(tree: Tree, found: Policy) -> Iterator[str]:
    yield ""
    yield f"Cost an hour: {_pair(found['cost_now'])} now, and {_pair(found['cost_an_hour'])} at best"
    yield f"The advice below saves {_pair(found['saving_an_hour'])} an hour."
    longest = found["limit"]["longest_intervals"] if "limit" in found else {}
    rows = []
    for name, event in sorted(found["events"].items(), key=lambda item: item[1]["cost_an_hour"] - item[1]["cost_now"]):
        hours = [event["inspect_every"], event["inspect_first"], event["replace_at"], longest.get(name)]
        rows.append([_named(tree, name), event["task"], *(figure(each, 4) for each in hours)])
    header = ["Event", "Advice", "Best interval, h", "First at, h", "Best age, h", "Longest within the limit, h"]
    yield from table(header, rows, absent="-")


def _importance(tree: Tree, importance: dict[str, Importance]) -> Iterator[str]:
    """The most critical events first, with each measure under its formula."""
    events = sorted(importance.items(), key=lambda item: -sum(float(end or 0) for end in item[1]["criticality"] or ()))
    measures = list(measures_for(tree.kind).items())
    for start in range(0, len(measures), MEASURES_ABREAST):
        keys, labels = zip(*measures[start : start + MEASURES_ABREAST], strict=True)
        rows = [
            [_named(tree, name), *(_pair(values_of(held)[key], 3) for key in keys), held["bounds"]]
            for name, held in events
        ]
        formulas = ["", *(label.formula for label in labels), ""]
        yield from table(["Event", *(label.title for label in labels), "Bounds"], rows, formulas)
    yield "Q is the top's probability and p the event's. Q1 and Q0 are Q when the event is certain and impossible."


def table(
    header: list[str], rows: list[list[str]], subheader: list[str] | None = None, absent: str = UNDEFINED
) -> Iterator[str]:
    """A column with no defined value is left out."""
    heads, shown = [header, subheader] if subheader else [header], rows[:ROWS_SHOWN]
    widths = [max(map(len, column)) for column in zip(*heads, *shown, strict=True)]
    kept = [place for place in range(len(header)) if not rows or any(row[place] != UNDEFINED for row in rows)]
    yield ""
    for row in (*heads, ["-" * width for width in widths], *shown):
        yield "  ".join(
            (absent if row[place] == UNDEFINED else row[place]).ljust(widths[place]) for place in kept
        ).rstrip()
    if len(rows) > ROWS_SHOWN:
        yield f"and {len(rows) - ROWS_SHOWN:,} more; --json gives them all"
