"""The inspection list across the fleet: which items, in what order, and what to say about each."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from django import forms
from django.db.models import F, Q, QuerySet

from analysis.methods.inspection.firmness import TOP
from analysis.models import Item, Run
from equipment.models import Asset, EquipmentType
from equipment.numbers import odds, percent

SCORES = {
    "loss": "Loss avoided",
    "criticality": "Criticality",
    "ts": "T-S importance",
    "ahp": "Experts' weight (AHP)",
    "blend": "Blend of loss and AHP",
}
BLENDS = [(75, "75% loss, 25% AHP"), (50, "50% loss, 50% AHP"), (25, "25% loss, 75% AHP")]
SOURCES = {
    "stated": "the value stated in the tree",
    "experts": "the experts' answers",
    "records": "recorded failures",
    "joined": "earlier knowledge and recorded failures",
    "conflict": "sources that conflict",
    "none": "no evidence",
}
# A share of the loss and an AHP weight disagree when the larger matters, and is this many times the smaller.
MATTERS, TIMES = 0.1, 3


class ListForm(forms.Form):
    """The choices above the list. `items` is what they select from the runs, in order."""

    type = forms.ModelChoiceField(
        EquipmentType.objects.all(), label="Equipment type", required=False, empty_label="All"
    )
    location = forms.ChoiceField(required=False)
    tag = forms.CharField(label="Asset tag", required=False)
    asset = forms.ModelChoiceField(Asset.objects.all(), required=False, widget=forms.HiddenInput)
    by = forms.ChoiceField(label="Rank by", required=False)
    blend = forms.TypedChoiceField(choices=BLENDS, coerce=int, required=False)
    only = forms.ChoiceField(
        required=False,
        choices=[
            ("", "Any"),
            ("disagree", "Data and experts disagree"),
            ("unknown", "No evidence"),
            ("hidden", "Hidden faults"),
        ],
    )

    def __init__(self, query: Any, runs: Sequence[Run]) -> None:
        super().__init__({"blend": 50, **dict(query.items())})
        held = {score for run in runs for score in run.summary["scores"]}
        held |= {"blend" for run in runs if {"loss", "ahp"} <= set(run.summary["scores"])}
        places = Item.objects.filter(run__in=runs).exclude(location="").order_by("location")
        locations = places.values_list("location", "location").distinct()
        self.fields["location"].choices = [("", "All"), *locations]  # type: ignore[attr-defined]
        self.fields["by"].choices = [pair for pair in SCORES.items() if pair[0] in held]  # type: ignore[attr-defined]
        self.is_valid()
        self.chosen = {key: value for key, value in self.cleaned_data.items() if value}
        type = self.chosen.get("type") or getattr(self.chosen.get("asset"), "type", None)
        self.runs = [run for run in runs if type is None or run.type_id == type.pk]
        has_loss = any("loss" in run.summary["scores"] for run in self.runs)
        self.ranking = self.chosen.get("by") or ("loss" if has_loss or "ahp" not in held else "ahp")
        self.data["by"] = self.ranking  # type: ignore[index]
        if self.ranking != "blend":
            self.fields["blend"].widget = forms.HiddenInput()

    @property
    def score_name(self) -> str:
        return (
            f"Blend: {dict(BLENDS)[self.chosen.get('blend', 50)]}" if self.ranking == "blend" else SCORES[self.ranking]
        )

    @property
    def items(self) -> QuerySet[Item]:
        lookups = {"location": "location", "tag": "tag__iexact", "asset": "asset"}
        items = Item.objects.filter(run__in=self.runs)
        items = items.filter(**{lookup: self.chosen[key] for key, lookup in lookups.items() if self.chosen.get(key)})
        items = items.filter(ONLY.get(self.chosen.get("only", ""), Q()))
        weight = self.chosen.get("blend", 50) / 100
        score = weight * F("loss_share") + (1 - weight) * F("ahp") if self.ranking == "blend" else F(self.ranking)
        if len(self.runs) == 1 and self.ranking == self.runs[0].summary["ranked_by"]:
            return items.annotate(score=score).order_by("rank")
        last = (F(name).desc(nulls_last=True) for name in ("score", "loss", "ahp"))
        return items.annotate(score=score).order_by(*last, "run", "rank")


ONLY = {
    "unknown": Q(source="none"),
    "hidden": Q(hidden=True),
    "disagree": Q(source="conflict")
    | Q(ahp__gte=MATTERS, ahp__gt=TIMES * F("loss_share"))
    | Q(loss_share__gte=MATTERS, loss_share__gt=TIMES * F("ahp")),
}


class Row(NamedTuple):
    place: int
    item: Item
    run: Run
    score: float | None
    interval: tuple[float, float] | None
    firmness: str
    why: str
    disagreement: str


def rows(items: Iterable[Any], runs: Sequence[Run], by: str = "loss", start: int = 1) -> Iterator[Row]:
    by_pk = {run.pk: run for run in runs}
    for place, item in enumerate(items, start):
        run, score = by_pk[item.run_id], getattr(item, "score", item.loss)
        ranged = score is not None and by in ("loss", "criticality")
        interval = (getattr(item, f"{by}_low"), getattr(item, f"{by}_high")) if ranged else None
        firmness = _firmness(item, run) if by == "loss" else ""
        yield Row(place, item, run, score, interval, firmness, why(item, run), _disagreement(item))


def scale(shown: Sequence[Row]) -> float:
    """The right-hand end of the bars."""
    return max((row.interval[1] if row.interval else row.score or 0 for row in shown), default=0)


def why(item: Item, run: Run) -> str:
    if item.probability is None:
        return f"The experts give it {percent(item.ahp)} of the weight; no probabilities are known."
    if item.source == "none":
        return "Nothing is known about this fault, so its figure is only a cautious guess."
    if item.hidden:
        chance = f"It stays unnoticed, with a {percent(item.probability)} chance of having failed by the horizon's end"
    else:
        chance = f"It fails in about {odds(item.probability)} {plural(run.summary['mission'])}"
    seen = f" ({item.failures:,} on this asset)" if item.failures and item.source in ("records", "joined") else ""
    behind = f"is behind {percent(item.criticality)} of this asset's breakdowns"
    return f"{chance} and {behind}, going by {SOURCES[item.source]}{seen}."


def plural(word: str) -> str:
    return word + ("es" if word.endswith(("s", "ch", "sh", "x")) else "s")


def _firmness(item: Item, run: Run) -> str:
    if item.top_chance is None:
        return ""
    ranks = (
        f"rank {item.best_rank}"
        if item.best_rank == item.worst_rank
        else f"ranks {item.best_rank:,} to {item.worst_rank:,}"
    )
    if not item.top_chance:
        return f"Outside its type's top {TOP} in every scenario ({ranks})"
    return f"In its type's top {TOP} in {percent(item.top_chance)} of scenarios ({ranks})"


def _disagreement(item: Item) -> str:
    if item.ahp is not None and item.loss_share is not None:
        larger, smaller = max(item.ahp, item.loss_share), min(item.ahp, item.loss_share)
        if larger >= MATTERS and larger > TIMES * smaller:
            weight, loss = percent(item.ahp), percent(item.loss_share)
            return f"Experts give it {weight} of the weight, and the data {loss} of the loss"
    return "The sources conflict" if item.source == "conflict" else ""
