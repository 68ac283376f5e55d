"""A run's tabs on the top's probability, the importance of events, and minimal cut sets."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

from django.http import HttpRequest

from analysis.methods.measure_labels import measures_for, values_of
from analysis.methods.results import Result
from analysis.methods.results.common import Number, OverTime, Pair, Top
from analysis.methods.results.static import SampledRange
from analysis.models import Run
from analysis.report_tabs.section import Section
from equipment.common.charts import BLUE, GREY, ORANGE, chart
from equipment.common.formatting import figure, percent, plural
from equipment.common.pages import paged
from equipment.templatetags.weaklink import interval
from equipment.trees import Tree, TreeKind
from equipment.trees.model import NEGATING_GATES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SINGLE_POINTS_SHOWN = 100
ORDERS_SHOWN = 40


class MethodRange(NamedTuple):
    probability: Pair
    bounds: str


def _probability(request: HttpRequest, run: Run) -> dict[str, Any]:
    result, tree = run.result, run.tree
    gates = [{"label": tree.label(name), **found} for name, found in result.get("gates", {}).items()]
    context: dict[str, Any] = {
        "top_label": tree.label(tree.top),
        "missions": plural(run.summary["mission"]),
        "gates": paged(request, gates) if gates else None,
        "gate_scale": max((gate["probability"][1] for gate in result.get("gates", {}).values()), default=0),
    }
    if curve := result["top"].get("over_time"):
        context["over_time"] = _over_time_chart(curve)
    if len(ranges := _ranges(result)) > 1:
        context |= {"ranges": ranges, "ranges_chart": _ranges_chart(ranges), "why": why_ranges_differ(tree, result)}
    if lhs := result.get("lhs"):
        context["convergence"] = [
            _convergence_chart(points, title, result["top"])
            for points, title in (
                (lhs["by_inner_samples"], "Inner samples: states of the system"),
                (lhs["by_outer_samples"], "Outer samples: vectors of probabilities"),
            )
            if len(points) > 1
        ]
    return context


def _ranges(result: Result) -> dict[str, MethodRange]:
    top = result["top"]
    ranges = {_top_title(top): MethodRange(top["probability"], top["bounds"])}
    if grey := result.get("grey"):
        ranges["Grey numbers"] = MethodRange(grey["probability"], grey["bounds"])
        ranges["Plain intervals"] = MethodRange(grey["plain_interval"], "no guarantee")
    if lhs := result.get("lhs"):
        ranges["Sampled"] = MethodRange(lhs["probability"], lhs["bounds"])
    return ranges


def _top_title(top: Top) -> str:
    return "Exact" if top["bounds"] == "exact" else "Outer bound"


def why_ranges_differ(tree: Tree, result: Result) -> str:
    """One sentence, with a clause for each of the other methods."""
    top, clauses = result["top"], []
    reference = f"the {'exact range' if top['bounds'] == 'exact' else 'outer bound'}"

    if grey := result.get("grey"):
        if _agree(grey["probability"], top["probability"]):
            clauses.append(f"grey numbers match {reference}, as it runs from all low ends to all high ends")
        else:
            clauses.append("grey numbers try only all low ends and all high ends, which under negation is too few")
        if _agree(grey["plain_interval"], top["probability"]):
            clauses.append("plain intervals match it here, though they work gate by gate")
        else:
            clauses.append(f"plain intervals differ because {_plain_flaw(tree)}")
    if lhs := result.get("lhs"):
        (low, high), (least, most) = top["probability"], lhs["probability"]
        if low < least < most < high:
            clauses.append(
                f"sampling covers only {percent((most - least) / (high - low))} of {reference}, because a random"
                " draw hardly ever puts every event at an end of its interval at once"
            )
        elif not lhs["inner_samples"]:
            clauses.append("sampling solves each drawn vector of probabilities exactly")
        else:
            clauses.append(f"sampling counts failures among {lhs['inner_samples']:,} states, so chance moves its ends")
    sentence = "; ".join(clauses)
    return f"{sentence[0].upper()}{sentence[1:]}."


def _plain_flaw(tree: Tree) -> str:
    in_use = set(tree.in_use)
    if any(len(in_use.intersection(tree.parents[name])) > 1 for name in in_use):
        return "they work gate by gate, and so count an event that several gates share as several events"
    if any(tree.gates[name].type in NEGATING_GATES for name in in_use & tree.gates.keys()):
        return "their formula for an exclusive OR takes each input at both its ends at once"
    return "of rounding"


def _ranges_chart(found: dict[str, MethodRange]) -> str:
    ranges = {title: each.probability for title, each in found.items()}

    def draw(axes: "Axes") -> None:
        axes.axvspan(*next(iter(ranges.values())), color=BLUE, alpha=0.1, linewidth=0)
        for place, pair in enumerate(ranges.values()):
            colour = GREY if place else BLUE
            axes.plot(pair, [place] * 2, color=colour, linewidth=5, marker="|", markersize=16, solid_capstyle="butt")
        axes.set_yticks(range(len(ranges)), list(ranges))
        axes.set_ylim(len(ranges) - 0.5, -0.5)
        axes.set_xlim(left=0)
        axes.set_xlabel("Probability of the top event")
        axes.locator_params(axis="x", nbins=5)
        axes.xaxis.set_major_formatter(lambda value, _: figure(value))
        axes.grid(axis="y", visible=False)

    description = "; ".join(f"{title}: {interval(pair)}" for title, pair in ranges.items())
    return chart(draw, f"The top's range by each method. {description}", height=2.1)


def _over_time_chart(curve: OverTime) -> str:
    def draw(axes: "Axes") -> None:
        axes.fill_between(curve["hours"], curve["low"], curve["high"], color=BLUE, alpha=0.2, linewidth=0)
        axes.plot(curve["hours"], curve["low"], curve["hours"], curve["high"], color=BLUE)
        axes.set(xlabel="Hours", ylabel="Probability of the top event", xlim=(0, curve["hours"][-1] or 1))
        axes.set_ylim(bottom=0)
        axes.xaxis.set_major_formatter(lambda value, _: figure(value, 4))
        axes.yaxis.set_major_formatter(lambda value, _: figure(value))

    last = interval([curve["low"][-1], curve["high"][-1]])
    return chart(draw, f"The top's range over time, which is {last} at {figure(curve['hours'][-1])} hours")


def _convergence_chart(points: list[SampledRange], title: str, top: Top) -> str:
    def draw(axes: "Axes") -> None:
        samples = [point["samples"] for point in points]
        least, most = zip(*(point["probability"] for point in points), strict=True)
        axes.axhspan(*top["probability"], color=BLUE, alpha=0.12, label=_top_title(top))
        axes.plot(samples, most, marker="o", markerfacecolor="white", color=ORANGE, label="Greatest share")
        axes.plot(samples, least, marker="o", color=BLUE, label="Least share")
        axes.set(xscale="log", xlabel=title, ylabel="Probability of the top event")
        axes.yaxis.set_major_formatter(lambda value, _: figure(value))
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, columnspacing=1)

    first, last = (f"{interval(point['probability'])} with {point['samples']:,}" for point in (points[0], points[-1]))
    return chart(draw, f"{title}. The sampled range goes from {first} to {last}")


def _importance(request: HttpRequest, run: Run) -> dict[str, Any]:
    importance = run.result["importance"]
    found = {name: values_of(entry) for name, entry in importance.items()}
    measures = {
        key: measure
        for key, measure in measures_for(run.tree.kind).items()
        if any(end is not None for entry in found.values() for end in entry[key])
    }
    by = asked if (asked := request.GET.get("measure", "")) in measures else next(iter(measures), "")
    names = sorted(found, key=lambda name: _midpoint(found[name].get(by)), reverse=True)
    ends = [float(end or 0) for entry in found.values() for end in entry.get(by) or ()]
    rows = [
        {
            "label": run.tree.label(name),
            "bounds": importance[name]["bounds"],
            "ranked": found[name].get(by) or [None, None],
            "others": [(measure, found[name][key]) for key, measure in measures.items() if key != by],
        }
        for name in names
    ]
    return {
        "measures": measures,
        "by": by,
        "measure": measures.get(by),
        "first": rows[0] if rows else None,
        **_rivals([found[name].get(by, [None, None]) for name in names]),
        "page": paged(request, rows),
        "scale": max(filter(math.isfinite, ends), default=0) or 1,
        "kinds": sorted({entry["bounds"] for entry in importance.values()}),
        "is_static": run.tree.kind is TreeKind.STATIC,
    }


def _rivals(ranked: list[list[Number]]) -> dict[str, int]:
    """How many events share first place, and how many more have a range that reaches into the first one's."""
    pairs = [[float(end) for end in pair if end is not None] for pair in ranked if None not in pair]
    tied = sum(_agree(pair, pairs[0]) for pair in pairs)
    return {"tied": tied, "overlapping": sum(high > pairs[0][0] for _, high in pairs[tied:])}


def _agree(first: list[float], second: list[float]) -> bool:
    return all(math.isclose(mine, its, rel_tol=1e-6) for mine, its in zip(first, second, strict=True))


def _midpoint(pair: list[Number] | None) -> tuple[float, float]:
    """Undefined values come last, and infinite ones are told apart by their low end."""
    low, high = (-math.inf if end is None else float(end) for end in pair or (None, None))
    return math.inf if high == math.inf else (low + high) / 2, low


def _cut_sets(request: HttpRequest, run: Run) -> dict[str, Any]:
    found, label = run.result["cut_sets"], run.tree.label
    likely = [{**each, "labels": [label(name) for name in each["events"]]} for each in found["most_likely"]]
    orders = sorted((int(order), number) for order, number in found["by_order"].items())
    return {
        "count": _whole(found["count"]),
        "single_points": [label(name) for name in found["single_points"][:SINGLE_POINTS_SHOWN]],
        "more_points": len(found["single_points"][SINGLE_POINTS_SHOWN:]),
        "likely": likely,
        "has_probabilities": any(each["probability"] for each in found["most_likely"]),
        "scale": max((each["probability"][1] for each in found["most_likely"] if each["probability"]), default=0),
        "orders": [(order, _whole(number), number / found["count"]) for order, number in orders[:ORDERS_SHOWN]],
        "longest": orders[-1][0] if len(orders) > ORDERS_SHOWN else None,
        "negation": any(
            run.tree.gates[name].type in NEGATING_GATES for name in run.tree.in_use if name in run.tree.gates
        ),
    }


def _whole(count: int) -> str:
    return f"{count:,}" if count < 10**15 else f"about {figure(count)}"


SECTIONS = [
    Section("probability", "Probability", ("top",), _probability),
    Section("importance", "Importance", ("importance",), _importance),
    Section("cut-sets", "Cut sets", ("cut_sets",), _cut_sets),
]
