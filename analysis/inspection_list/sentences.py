"""What the list says of an item, in plain words."""

from analysis.methods.decisions.lines import Advice
from analysis.methods.decisions.stability import TOP
from analysis.models import Item, Run
from equipment.common.formatting import DAYS_A_YEAR, odds, percent, plural, yearly
from equipment.plant.currency import money

SOURCES = {
    "stated": "the value stated in the tree",
    "experts": "the experts' answers",
    "records": "recorded failures",
    "joined": "several sources that agree",
    "conflict": "sources that conflict",
    "none": "no evidence",
}
# A share of the stake and an AHP weight disagree when the larger matters, and is this many times the smaller.
MATTERS, TIMES = 0.1, 3


def why(item: Item, run: Run) -> str:
    if getattr(item, "is_done", False):
        return "It has been inspected or worked on since this analysis."
    if item.probability is None or (item.source == "none" and run.summary["ranked_by"] == "ahp"):
        return f"The experts give it {percent(item.ahp)} of the weight; how often it fails is not known."
    if item.advice == Advice.SUDDEN:
        remedy = "It can hurt people, so it needs redesign" if item.safety else "Keep a spare, or design it out"
        return f"It gives no warning, so no inspection can help. {remedy}."
    if item.advice == Advice.REPAIR:
        return f"This fault is known and not repaired. Repairing it now would save {money(item.finding_saves)}."
    due = "A safety check is due. " if item.advice == Advice.SAFETY else ""
    if item.source == "none":
        return f"{due}Nothing is known about how often it fails."
    if item.defect_chance is None:
        return (
            f"It fails in about {odds(item.probability)} {plural(run.summary['mission'])}, by {SOURCES[item.source]}."
        )
    there = (
        f"{percent(item.defect_chance)} chance that {'it has failed unseen' if item.hidden else 'a defect is there'}"
    )
    if item.advice == Advice.NOT_WORTH:
        return f"{there}; an inspection does not pay today."
    return f"{due}{there}; finding it saves {money(item.finding_saves)}."


def how_often(item: Item, run: Run) -> str:
    if item.expected_failures is None or item.source == "none":
        return ""
    rate = yearly(item.expected_failures * DAYS_A_YEAR / run.summary["horizon_days"])
    if item.failures:
        return f"{rate}, {item.failures:,} on record"
    return f"{rate}, none on record" if item.source == "records" else rate


def rank_stability(item: Item, run: Run) -> str:
    if item.top_chance is None:
        return ""
    ranks = f"ranks {item.best_rank:,} to {item.worst_rank:,}"
    if item.best_rank == item.worst_rank:
        ranks = f"rank {item.best_rank}"
    if run.summary["length"] <= TOP:
        return f"Within its type: {ranks} over all scenarios"
    if not item.top_chance:
        return f"Outside its type's top {TOP} in every scenario ({ranks})"
    return f"In its type's top {TOP} in {percent(item.top_chance)} of scenarios ({ranks})"


def disagreement(item: Item) -> str:
    if item.ahp is not None and item.loss_share is not None and item.source != "none":
        larger, smaller = max(item.ahp, item.loss_share), min(item.ahp, item.loss_share)
        if larger >= MATTERS and larger > TIMES * smaller:
            weight, stake = percent(item.ahp), percent(item.loss_share)
            return f"Experts give it {weight} of the weight, and the data {stake} of what is at stake"
    return "The sources conflict" if item.source == "conflict" else ""
