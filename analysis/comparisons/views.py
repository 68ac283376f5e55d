"""Comparing two runs, and asking what if."""

import math
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from analysis.comparisons.comparing import rank_moves, run_before
from analysis.methods.differences import Move, changed_inputs
from analysis.models import Run, WhatIf
from equipment.common.access import PLANNERS, Request, allow
from equipment.common.pages import form_page, posted
from equipment.jobs import enqueue
from equipment.models import Asset, BasicEvent
from equipment.templatetags.weaklink import when

ITEMS_COMPARED = 25
STEPS = (1, 2, 3, 4, 5, 6, 7, 14, 30, 60, 90, 180, 365, 730)  # as many days, where runs are nightly


class RunChoice(forms.ModelChoiceField):
    def label_from_instance(self, run: Any) -> str:
        return f"{run.title}, {when(run.finished_at)}"


class CompareForm(forms.Form):
    other = RunChoice(Run.objects.none(), label="Compare with", empty_label=None)

    def __init__(self, run: Run, chosen: object) -> None:
        super().__init__({"other": chosen})
        field: Any = self.fields["other"]
        field.queryset = Run.objects.light().at_hand().filter(type=run.type_id).exclude(pk=run.pk)
        # The address may name any run. The choice offers those nearby, and ever fewer further away.
        pks = list(field.queryset.values_list("pk", flat=True))
        newer, older = [pk for pk in reversed(pks) if pk > run.pk], [pk for pk in pks if pk < run.pk]
        offered = [pk for side in (newer, older) for step, pk in enumerate(side, 1) if step in (*STEPS, len(side))]
        offered += [self.cleaned_data["other"].pk] if self.is_valid() else []
        field.widget.choices = [
            (one.pk, field.label_from_instance(one)) for one in field.queryset.filter(pk__in=offered)
        ]


class WhatIfForm(forms.Form):
    event = forms.ModelChoiceField(BasicEvent.objects.none(), label="Fault")
    asset = forms.ModelChoiceField(Asset.objects.none(), label="Either: its part is renewed on", required=False)
    low = forms.FloatField(
        label="Or: its probability is known to be at least", min_value=0, max_value=0.999999, required=False
    )
    high = forms.FloatField(
        label="and at most",
        min_value=0,
        max_value=0.999999,
        required=False,
        help_text="In one mission, on every asset.",
    )

    def __init__(self, run: Run, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.graded = {event.id for event in run.tree.events.values() if event.degrees is not None}
        for name, model in (("event", BasicEvent), ("asset", Asset)):
            self.fields[name].queryset = model.objects.filter(pk__in=run.items.values(name))  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        event, asset, low, high = (self.cleaned_data.get(name) for name in ("event", "asset", "low", "high"))
        if self.errors:
            return self.cleaned_data
        if (low, high).count(None) != (2 if asset else 0):
            raise forms.ValidationError("Either choose an asset, or give both ends of the interval.")
        if low is not None and high is not None and low > high:
            self.add_error("high", "This must not be below the first figure.")
        elif event and not asset and event.key in self.graded:
            self.add_error(
                "event", "It has a probability for each degree of failure, so one interval cannot stand for it."
            )
        return self.cleaned_data


@allow(PLANNERS)
def run_compare(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.light().finished(), pk=pk)
    newest = Run.objects.light().current().filter(type=run.type_id).exclude(pk=pk).first()
    form = CompareForm(run, request.GET.get("other") or run_before(run) or newest)
    context: dict[str, Any] = {"run": run, "form": form if newest or run_before(run) else None}
    if form.is_valid():
        before, after = sorted([run, form.cleaned_data["other"]], key=lambda each: each.sequence)
        context |= {
            "before": before,
            "after": after,
            "inputs": list(changed_inputs(before.snapshot, after.snapshot)),
            "moves": rank_moves([(before, after)], ITEMS_COMPARED)[0],
        }
    return render(request, "analysis/comparisons/compare.html", context)


@allow(PLANNERS)
def what_if_new(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.light().finished(), pk=pk)
    form = WhatIfForm(run, initial=request.GET.dict(), **posted(request))
    if not form.is_valid():
        lead = f"Try one change on {run.title.lower()} of {run.type}. Nothing that is stored changes."
        return form_page(request, form, "What if…", "Show the change", lead=lead, back=run.get_absolute_url())
    trial = WhatIf.objects.create(run=run, created_by=request.user, **form.cleaned_data)
    enqueue(trial)
    return redirect(trial)


@allow(PLANNERS)
def what_if(request: Request, pk: int) -> HttpResponse:
    trial = get_object_or_404(WhatIf, pk=pk)
    before, after = (trial.result.get(key, []) for key in ("before", "after"))
    context = {
        "trial": trial,
        "moves": [Move(*move) for move in trial.result.get("moves", [])],
        "same": all(math.isclose(old, new, rel_tol=1e-3) for old, new in zip(before, after, strict=True)),
    }
    return render(request, "analysis/comparisons/what_if.html", context)


@allow(PLANNERS)
@require_POST
def what_if_cancel(request: Request, pk: int) -> HttpResponse:
    trial = get_object_or_404(WhatIf, pk=pk)
    trial.cancel()
    return redirect(trial)
