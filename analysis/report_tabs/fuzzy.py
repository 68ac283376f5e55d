"""The tab of a run on a tree with degrees of failure."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from django.http import HttpRequest
from django.utils.safestring import SafeString

from analysis.methods.results.fuzzy import Curve, TsResult
from analysis.models import Run
from analysis.report_tabs.section import Section
from equipment.common.charts import chart
from equipment.common.formatting import figure, plural, span
from equipment.common.pages import paged
from equipment.trees import Tree
from equipment.trees.rules import degree_words

if TYPE_CHECKING:
    from matplotlib.axes import Axes

GATES_A_PAGE = 6
EVENTS_SHOWN = 30
WIDE_APART = 50  # curves this many times apart share a picture only on a logarithmic axis
LINES = ("-", "--", "-.")

Curves = Mapping[str, Curve]  # by degree


def membership_chart(label: str, alphas: Sequence[float], curves: Curves) -> SafeString | None:
    """The curves of a gate's failed degrees, each with its centroid. None where all are points."""
    failed = {degree_words(float(key)): curve for key, curve in curves.items() if float(key) and curve["cuts"][0][1]}
    widest = {words: curve["cuts"][0] for words, curve in failed.items()}
    if all(low == high for low, high in widest.values()):
        return None

    def draw(axes: "Axes") -> None:
        for place, (words, curve) in enumerate(failed.items()):
            # An interval is the same at every level.
            levels, cuts = (list(alphas), curve["cuts"]) if len(alphas) > 1 else ([0, 1], curve["cuts"] * 2)
            across, up = [low for low, _ in cuts] + [high for _, high in reversed(cuts)], levels + levels[::-1]
            (line,) = axes.plot(across, up, LINES[place % len(LINES)], label=words.capitalize())
            axes.fill(across, up, color=line.get_color(), alpha=0.12, linewidth=0)
            axes.plot([curve["centroid"]] * 2, [0, 1], ":", color=line.get_color())
        axes.plot([], [], ":", color="black", label="Centroid")
        lows, highs = zip(*widest.values(), strict=True)
        if min(lows) > 0 and max(highs) > WIDE_APART * min(highs):
            axes.set_xscale("log")
        else:
            axes.xaxis.set_major_formatter(lambda value, _: figure(value))
            axes.locator_params(axis="x", nbins=5)
        axes.set(xlabel="Probability in one mission", ylabel="Membership", ylim=(0, 1.05))
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3)

    spans = "; ".join(f"{words} {span(figure(low), figure(high))}" for words, (low, high) in widest.items())
    return chart(draw, f"Membership curves of {label}: {spans}")


def _gate(tree: Tree, found: TsResult, name: str) -> dict[str, Any]:
    curves = found["curves"][name]
    degrees = [{"words": degree_words(float(key)), **curve} for key, curve in curves.items()][:0:-1]
    return {
        "label": tree.label(name),
        "chart": membership_chart(tree.label(name), found["alphas"], curves),
        "degrees": degrees,
        "scale": max(curve["cuts"][0][1] for key, curve in curves.items() if float(key)),
    }


def _order(tree: Tree, found: TsResult, key: str) -> dict[str, Any]:
    rows = []
    for name in found["order"][key][:EVENTS_SHOWN]:
        cause = found["causes"][key].get(name)
        failed = None
        if cause is not None:
            least, most = (1 - float(end or 0) for end in reversed(found["posterior"][name][key]["0"]))
            failed = [min(least, cause), max(most, cause)]
        parts = found["importance_by_degree"][name]
        rows.append(
            {
                "label": tree.label(name),
                "importance": found["importance"][name][key],
                "printed": found.get("importance_as_printed", {}).get(name, {}).get(key),
                "parts": [(degree_words(float(own)), by_top[key]) for own, by_top in parts.items()],
                "cause": cause,
                "range": failed,
            }
        )
    return {
        "words": degree_words(float(key)),
        "rows": rows,
        "more": len(found["order"][key]) - len(rows),
        "scale": max((by_top[key] for by_top in found["importance"].values()), default=0),
        "bounds": found["importance_bounds"][key],
    }


def _degrees(request: HttpRequest, run: Run) -> dict[str, Any]:
    tree, found = run.tree, run.result["ts"]
    page = paged(request, [name for name in tree.gates if name in found["curves"] and name != tree.top], GATES_A_PAGE)
    return {
        "top": _gate(tree, found, tree.top),
        "missions": plural(run.summary["mission"]),
        "orders": [_order(tree, found, key) for key in reversed(found["order"])],
        "page": page,
        "gates": [_gate(tree, found, name) for name in page],
    }


SECTIONS = [Section("degrees", "Degrees of failure", ("ts",), _degrees)]
