"""What the list most needs to learn from experts."""

from django.db.models import Sum

from analysis.methods.results.inspection import WarningTime
from analysis.models import Run
from surveys.answers.questions import Topic, whole

MOST_DOUBT = 3.0  # an interval's width over its centre, where nothing is known
# How much of a saving hangs on each input, roughly: all of it on the rate and the warning, and part on each price.
SWAY = {"events": 1.0, "warning_times": 1.0, "costs": 0.5, "repair_times": 0.25}


def most_needed(type_pk: int) -> list[Topic]:
    """Each input by what its fault has at stake, times the doubt in it. It is empty until the type has savings."""
    run = Run.objects.light().current().filter(type=type_pk).first()
    if run is None or "events" not in run.result["inspection"] or run.summary["ranked_by"] != "loss":
        return []
    totals = run.items.order_by().values("name").annotate(mean=Sum("stake"), most=Sum("stake_high"))
    stakes = {row["name"]: row["mean"] or row["most"] for row in totals}  # a fault with no evidence has only the latter
    worth: dict[Topic, float] = {}
    for name, terms in run.result["inspection"]["events"].items():
        doubts = {
            "events": _doubt(run.result["evidence"][name]["in_use"]),
            "warning_times": _warning_doubt(terms["warning"]),
            "costs": MOST_DOUBT * (terms["failure_cost"]["source"] in ("type", "default")),
            "repair_times": MOST_DOUBT * (terms["repair_hours"]["source"] in ("type", "default")),
        }
        worth |= {Topic(key, name): stakes[name] * SWAY[key] * doubt for key, doubt in doubts.items()}
    needed = sorted((topic for topic in worth if worth[topic] > 0), key=lambda topic: -worth[topic])
    return [*needed, *(Topic("rule_gates", name) for name in whole(run.tree).rule_gates)]


def _warning_doubt(warning: WarningTime | None) -> float:
    if warning is None:
        return 0.0
    if warning["source"] == "default" and not warning["learned"]:
        return MOST_DOUBT
    return _doubt(warning["days"]) * (1 - warning["sudden"])


def _doubt(ends: list[float]) -> float:
    return min((ends[2] - ends[0]) / ends[1], MOST_DOUBT) if ends[1] else 0.0
