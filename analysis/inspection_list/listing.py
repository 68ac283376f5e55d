"""The inspection list across the fleet: which items, in what order, and what to say about each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce
from django.utils import timezone

from analysis.inspection_list import sentences
from analysis.inspection_list.sentences import MATTERS, TIMES
from analysis.methods.decisions.lines import SET_APART, Advice
from analysis.models import Inspection, Item, Run
from equipment.common.formatting import figure, percent, span
from equipment.models import Asset, BasicEvent, EquipmentType, Record
from equipment.plant.currency import money

SCORES = {
    "loss": "Saving",
    "stake": "At stake",
    "criticality": "Criticality",
    "ts": "T-S importance",
    "ahp": "Experts' weight (AHP)",
    "blend": "Blend of stake and AHP",
}
BLENDS = [(75, "75% stake, 25% AHP"), (50, "50% stake, 50% AHP"), (25, "25% stake, 75% AHP")]


class ListForm(forms.Form):
    """The choices above the list. `items` is what they select from the runs, in order.

    The list of `today` knows what has happened since its runs: it leaves out the assets that were retired, and puts
    the items that were inspected or worked on last.
    """

    type = forms.ModelChoiceField(
        EquipmentType.objects.all(), label="Equipment type", required=False, empty_label="All"
    )
    location = forms.ChoiceField(required=False)
    tag = forms.CharField(label="Asset tag", required=False)
    asset = forms.ModelChoiceField(Asset.objects.all(), required=False, widget=forms.HiddenInput)
    event = forms.ModelChoiceField(BasicEvent.objects.all(), required=False, widget=forms.HiddenInput)
    by = forms.ChoiceField(label="Rank by", required=False)
    blend = forms.TypedChoiceField(choices=BLENDS, coerce=int, required=False)
    only = forms.ChoiceField(
        required=False,
        choices=[
            ("", "Any"),
            ("disagree", "Data and experts disagree"),
            ("unknown", "No evidence"),
            ("hidden", "Hidden faults"),
            ("sudden", "Faults that give no warning"),
            ("safety", "Safety faults"),
        ],
    )

    def __init__(self, query: Any, runs: Sequence[Run], today: bool = False) -> None:
        super().__init__({"blend": 50, **dict(query.items())})
        self.today = today
        held = {score for run in runs for score in run.summary["scores"]}
        held |= {"stake"} if "loss" in held else set()
        held |= {"blend" for run in runs if {"loss", "ahp"} <= set(run.summary["scores"])}
        places = Item.objects.of(runs).exclude(location="").order_by("location")
        locations = places.values_list("location", "location").distinct()
        self.fields["location"].choices = [("", "All"), *locations]  # type: ignore[attr-defined]
        scores = [pair for pair in SCORES.items() if pair[0] in held]
        self.fields["by"].choices = [("", "Default"), *scores]  # type: ignore[attr-defined]
        self.is_valid()
        self.chosen = {key: value for key, value in self.cleaned_data.items() if value}
        type = self.chosen.get("type") or getattr(self.chosen.get("asset") or self.chosen.get("event"), "type", None)
        self.runs = [run for run in runs if type is None or run.type_id == type.pk]
        defaults = {run.summary["ranked_by"] for run in self.runs} - {None}
        self.ranking = self.chosen.get("by") or ("ahp" if defaults == {"ahp"} else "loss")
        if self.ranking != "blend":
            self.fields["blend"].widget = forms.HiddenInput()

    @property
    def score_name(self) -> str:
        if self.ranking == "blend":
            return f"Blend: {dict(BLENDS)[self.chosen.get('blend', 50)]}"
        return SCORES["stake" if self.ranking == "loss" and self.loss_is_stake else self.ranking]

    @property
    def loss_is_stake(self) -> bool:
        """Whether the loss on this list is the amount at stake, as every run with one is of the first release."""
        scored = [run for run in self.runs if run.summary["ranked_by"] == "loss"]
        return bool(scored) and all(run.loss_is_stake for run in scored)

    @property
    def scope(self) -> str:
        """The filters in words."""
        chosen = [str(self.chosen[key]) for key in ("type", "location", "tag", "asset", "event") if key in self.chosen]
        only = [dict(self.fields["only"].choices)[self.chosen["only"]]] if "only" in self.chosen else []  # type: ignore[attr-defined]
        return ", ".join(chosen + only)

    @property
    def horizons(self) -> list[float]:
        return sorted({run.summary["horizon_days"] for run in self.runs if "loss" in run.summary["scores"]})

    @cached_property
    def unscored(self) -> list[Run]:
        """The runs whose items come last: they lack the score, or theirs is a guess or a stake beside real savings."""
        needs = {"blend": {"loss", "ahp"}, "stake": {"loss"}}.get(self.ranking, {self.ranking})
        is_mixed = self.ranking == "loss" and any(run.summary["ranked_by"] == "loss" for run in self.runs)

        def stands_back(run: Run) -> bool:
            return run.summary["ranked_by"] != "loss" or run.loss_is_stake != self.loss_is_stake

        return [
            run
            for run in self.runs
            if run.summary["length"] and (not needs <= set(run.summary["scores"]) or (is_mixed and stands_back(run)))
        ]

    @cached_property
    def items(self) -> QuerySet[Item]:
        lookups = {"location": "location", "tag": "tag__iexact", "asset": "asset", "event": "event"}
        items: Any = Item.objects.of(self.runs)
        items = items.filter(**{lookup: self.chosen[key] for key, lookup in lookups.items() if self.chosen.get(key)})
        items = items.filter(ONLY.get(self.chosen.get("only", ""), Q()))
        changed = [run for run in self.runs if self.today and run.is_out_of_date]
        if changed:
            items = items.exclude(asset__in=Asset.objects.filter(in_service_until__lt=timezone.localdate()))
            items = items.filter(asset__type=F("event__type"))  # an asset may have moved to another type
        items = items.annotate(is_done=Case(*map(_worked_on_since, changed), default=Value(False)))
        items = items.annotate(score=self._score(bool(changed)))
        last: list[Any] = ["is_done"] if changed and self.ranking in ("loss", "ahp") else []
        if len(self.runs) == 1 and self.ranking == self.runs[0].summary["ranked_by"]:
            return items.order_by(*last, "rank")
        # With no runs the case is a bare 0, which PostgreSQL takes for the number of a column.
        last += [Case(When(run__in=self.unscored, then=1), default=0)] if self.unscored else []
        falling = (F(name).desc(nulls_last=True) for name in ("score", "loss", "stake", "ahp"))
        return items.order_by(*last, *falling, "run", "rank")

    def first(self, count: int) -> QuerySet[Item]:
        """The inspections that are worth doing first. An open fault needs a repair instead."""
        items = self.items.filter(is_done=False)  # type: ignore[misc]
        return (items.exclude(advice__in=[*SET_APART, Advice.REPAIR]) if self.ranking == "loss" else items)[:count]

    def _score(self, has_changed: bool) -> Any:
        if self.ranking == "blend":
            weight = self.chosen.get("blend", 50) / 100
            return weight * F("loss_share") + (1 - weight) * F("ahp")
        if self.ranking == "stake":
            return Coalesce("stake", "loss")
        if self.ranking == "loss" and has_changed:
            return Case(When(is_done=True, loss__isnull=False, then=0.0), default=F("loss"))
        return F(self.ranking)


def _worked_on_since(run: Run) -> When:
    """True for the run's items with a record that it did not see, dated on its day or later, and closed."""
    day = timezone.localtime(run.finished_at).replace(hour=0, minute=0, second=0, microsecond=0)
    since = Record.objects.filter(pk__gt=run.summary.get("last_record", 0), at__gte=day, withdrawn=False, repaired=True)
    since = since.exclude(kind=Record.Kind.OTHER).exclude(event=None)
    is_own = Exists(since.filter(asset=OuterRef("asset"), event=OuterRef("event")))
    return When(Q(run=run.pk, asset__in=since.values("asset")) & is_own, then=Value(True))


ONLY = {
    "unknown": Q(source="none"),
    "hidden": Q(hidden=True),
    "sudden": Q(advice=Advice.SUDDEN),
    "safety": Q(safety=True),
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
    by: str
    firmness: str  # how stable its rank is
    why: str
    how_often: str
    disagreement: str
    is_repeat: bool  # of a fault that a row above has
    inspection: Inspection | None = None

    @property
    def has_figures(self) -> bool:
        """Whether the chance of a defect and the worth of finding it tell why it is here, with no sentence."""
        item = self.item
        is_usual = item.advice not in SET_APART and item.source != "none"
        return is_usual and item.defect_chance is not None and not getattr(item, "is_done", False)

    @property
    def score_text(self) -> str:
        return self._written(self.score)

    @property
    def interval_text(self) -> str:
        return span(*map(self._written, self.interval)) if self.interval else ""

    def _written(self, score: float | None) -> str:
        return {"loss": money, "stake": money, "ts": figure}.get(self.by, percent)(score)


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
    by_pk, seen = {run.pk: run for run in runs}, set()
    for place, item in enumerate(items, start):
        run, score = by_pk[item.run_id], getattr(item, "score", item.loss)
        field = "loss" if by == "stake" and run.loss_is_stake else by
        is_ranged = score is not None and by in ("loss", "stake", "criticality") and score == getattr(item, field)
        interval = (getattr(item, f"{field}_low"), getattr(item, f"{field}_high")) if is_ranged else None
        stability = sentences.rank_stability(item, run) if by == "loss" else ""
        words = (sentences.why(item, run), sentences.how_often(item, run), sentences.disagreement(item))
        yield Row(place, item, run, score, interval, by, stability, *words, is_repeat=item.event_id in seen)
        if item.advice != Advice.REPAIR:  # whose row does not name the task
            seen.add(item.event_id)


def scale(shown: Sequence[Row]) -> float:
    """The right-hand end of the bars."""
    return max((row.interval[1] if row.interval else row.score or 0 for row in shown), default=0)
