"""The inspection list across the fleet: which items, in what order, and what to say about each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Case, F, Q, QuerySet, When

from analysis.methods.decisions.stability import TOP
from analysis.models import Inspection, Item, Run
from equipment.common.formatting import figure, odds, percent, span
from equipment.models import Asset, EquipmentType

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
    "joined": "several sources that agree",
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
        places = Item.objects.of(runs).exclude(location="").order_by("location")
        locations = places.values_list("location", "location").distinct()
        self.fields["location"].choices = [("", "All"), *locations]  # type: ignore[attr-defined]
        scores = [pair for pair in SCORES.items() if pair[0] in held]
        self.fields["by"].choices = [("", "Default"), *scores]  # type: ignore[attr-defined]
        self.is_valid()
        self.chosen = {key: value for key, value in self.cleaned_data.items() if value}
        type = self.chosen.get("type") or getattr(self.chosen.get("asset"), "type", None)
        self.runs = [run for run in runs if type is None or run.type_id == type.pk]
        defaults = {run.summary["ranked_by"] for run in self.runs} - {None}
        self.ranking = self.chosen.get("by") or ("ahp" if defaults == {"ahp"} else "loss")
        if self.ranking != "blend":
            self.fields["blend"].widget = forms.HiddenInput()

    @property
    def score_name(self) -> str:
        return (
            f"Blend: {dict(BLENDS)[self.chosen.get('blend', 50)]}" if self.ranking == "blend" else SCORES[self.ranking]
        )

    @property
    def scope(self) -> str:
        """The filters in words."""
        chosen = [str(self.chosen[key]) for key in ("type", "location", "tag", "asset") if key in self.chosen]
        only = [dict(self.fields["only"].choices)[self.chosen["only"]]] if "only" in self.chosen else []  # type: ignore[attr-defined]
        return ", ".join(chosen + only)

    @property
    def horizons(self) -> list[float]:
        return sorted({run.summary["horizon_days"] for run in self.runs if "loss" in run.summary["scores"]})

    @cached_property
    def unscored(self) -> list[Run]:
        """The runs whose items come last: they lack the score, or their losses are guesses beside real ones."""
        needs = {"loss", "ahp"} if self.ranking == "blend" else {self.ranking}
        is_mixed = self.ranking == "loss" and any(run.summary["ranked_by"] == "loss" for run in self.runs)
        return [
            run
            for run in self.runs
            if run.summary["length"]
            and (not needs <= set(run.summary["scores"]) or (is_mixed and run.summary["ranked_by"] != "loss"))
        ]

    @property
    def items(self) -> QuerySet[Item]:
        lookups = {"location": "location", "tag": "tag__iexact", "asset": "asset"}
        items = Item.objects.of(self.runs)
        items = items.filter(**{lookup: self.chosen[key] for key, lookup in lookups.items() if self.chosen.get(key)})
        items = items.filter(ONLY.get(self.chosen.get("only", ""), Q()))
        weight = self.chosen.get("blend", 50) / 100
        score = weight * F("loss_share") + (1 - weight) * F("ahp") if self.ranking == "blend" else F(self.ranking)
        if len(self.runs) == 1 and self.ranking == self.runs[0].summary["ranked_by"]:
            return items.annotate(score=score).order_by("rank")
        falling = (F(name).desc(nulls_last=True) for name in ("score", "loss", "ahp"))
        # With no runs the case is a bare 0, which PostgreSQL takes for the number of a column.
        last = [Case(When(run__in=self.unscored, then=1), default=0)] if self.unscored else []
        return items.annotate(score=score).order_by(*last, *falling, "run", "rank")


ONLY = {
    "unknown": Q(source="none"),
    "hidden": Q(hidden=True),
    "disagree": Q(source="conflict")
    | Q(~Q(source="none"), ahp__gte=MATTERS, ahp__gt=TIMES * F("loss_share"))
    | Q(~Q(source="none"), loss_share__gte=MATTERS, loss_share__gt=TIMES * F("ahp")),
}


@dataclass(frozen=True)
class Row:
    place: int
    item: Item
    run: Run
    score: float | None
    interval: tuple[float, float] | None
    is_share: bool
    firmness: str
    why: str
    disagreement: str
    inspection: Inspection | None = None

    @property
    def score_text(self) -> str:
        return percent(self.score) if self.is_share else figure(self.score)

    @property
    def interval_text(self) -> str:
        return span(*map(percent if self.is_share else figure, self.interval)) if self.interval else ""


def rows(items: Iterable[Any], runs: Sequence[Run], by: str = "loss", start: int = 1) -> list[Row]:
    """A page of today's list, on which each item has its latest inspection."""
    found = list(plain_rows(items, runs, by, start))
    latest = latest_inspections(Inspection.objects.filter(asset__in={r.item.asset_id for r in found}))
    return [replace(row, inspection=latest.get((row.item.asset_id, row.item.event_id))) for row in found]


def latest_inspections(among: QuerySet[Inspection]) -> dict[tuple[int, int], Inspection]:
    """By asset and event: one that is still to be done, or else the last that was."""
    real = among.exclude(outcome=Inspection.Outcome.CALLED_OFF).order_by(F("closed_at").asc(nulls_last=True))
    return {(each.asset_id, each.event_id): each for each in real}


def plain_rows(items: Iterable[Any], runs: Sequence[Run], by: str = "loss", start: int = 1) -> Iterator[Row]:
    by_pk = {run.pk: run for run in runs}
    for place, item in enumerate(items, start):
        run, score = by_pk[item.run_id], getattr(item, "score", item.loss)
        ranged = score is not None and by in ("loss", "criticality")
        interval = (getattr(item, f"{by}_low"), getattr(item, f"{by}_high")) if ranged else None
        firmness = _firmness(item, run) if by == "loss" else ""
        is_share = by not in ("loss", "ts")
        yield Row(place, item, run, score, interval, is_share, firmness, why(item, run), _disagreement(item))


def scale(shown: Sequence[Row]) -> float:
    """The right-hand end of the bars."""
    return max((row.interval[1] if row.interval else row.score or 0 for row in shown), default=0)


def why(item: Item, run: Run) -> str:
    if item.probability is None or (item.source == "none" and run.summary["ranked_by"] == "ahp"):
        return f"The experts give it {percent(item.ahp)} of the weight; its probability is not known."
    if item.source == "none":
        return "Nothing is known about this fault, so its figure is only a cautious guess."
    if item.hidden:
        chance = f"It would have failed unnoticed by the horizon's end in {percent(item.probability)} of cases"
    else:
        chance = f"It fails in about {odds(item.probability)} {plural(run.summary['mission'])}"
    going_by = SOURCES[item.source]
    if item.failures and item.source == "records":
        going_by += f" ({item.failures:,} on this asset)"
    elif item.failures and item.source == "joined":
        going_by = f"earlier knowledge and recorded failures ({item.failures:,} on this asset)"
    return f"{chance} and is behind {percent(item.criticality)} of this asset's breakdowns, going by {going_by}."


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
    if run.summary["length"] <= TOP:
        return f"Within its type: {ranks} over all scenarios"
    if not item.top_chance:
        return f"Outside its type's top {TOP} in every scenario ({ranks})"
    return f"In its type's top {TOP} in {percent(item.top_chance)} of scenarios ({ranks})"


def _disagreement(item: Item) -> str:
    if item.ahp is not None and item.loss_share is not None and item.source != "none":
        larger, smaller = max(item.ahp, item.loss_share), min(item.ahp, item.loss_share)
        if larger >= MATTERS and larger > TIMES * smaller:
            weight, loss = percent(item.ahp), percent(item.loss_share)
            return f"Experts give it {weight} of the weight, and the data {loss} of the loss"
    return "The sources conflict" if item.source == "conflict" else ""
