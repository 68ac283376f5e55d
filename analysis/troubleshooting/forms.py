"""What a technician has found, the report that ends it, and an engineer's observations."""

import hashlib
import secrets
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from django import forms
from django.utils import timezone

from analysis.methods.fuzzy.diagnosis import FUZZY_ZONE, RADIUS, Trapezoid
from equipment.common.widgets import lines
from equipment.models import Asset, BasicEvent, Record
from equipment.records.fields import RepairedField
from equipment.trees import DEFAULT_DEGREES, Tree
from equipment.trees.rules import Degrees
from equipment.trees.wording import some


def marks_for(degrees: Degrees) -> Degrees:
    """What a part can be found as. Any part can be found partly failed, which its record then says."""
    return degrees if len(degrees) > 2 else tuple(sorted({*degrees, *DEFAULT_DEGREES}))


def mark(event: BasicEvent, degree: float) -> str:
    """A finding as the address holds it."""
    return f"{event.pk}:{degree!r}".removesuffix(".0")


def read_findings(
    texts: Iterable[str], events: Mapping[str, BasicEvent], degrees: Mapping[str, Degrees]
) -> dict[str, float]:
    """The degree found for each event, by name. What no longer fits the tree is passed over."""
    names = {str(event.pk): name for name, event in events.items()}
    found = {}
    for text in texts:
        pk, _, degree = text.partition(":")
        with suppress(KeyError, ValueError):
            if float(degree) in marks_for(degrees[names[pk]]):
                found[names[pk]] = float(degree)
    return found


class FinishForm(forms.Form):
    """Sent twice with the same content, it makes its records once."""

    token = forms.CharField(widget=forms.HiddenInput, max_length=64, initial=lambda: secrets.token_hex(16))
    downtime_hours = forms.FloatField(label="Hours out of use, if known", required=False, min_value=0, max_value=1e6)
    note = forms.CharField(required=False, max_length=5000, widget=lines())
    repaired = RepairedField()

    def records(self, asset: Asset, symptom: float, said: str, found: Mapping[BasicEvent, float]) -> Iterator[Record]:
        """One for each fault that was found, or one with no cause. The downtime is counted once."""
        faults: dict[BasicEvent | None, float] = {event: degree for event, degree in found.items() if degree}
        # With no cause, keywords will search the text, so it must name neither the symptom nor the good parts.
        account = "Troubleshooting found no cause."
        if faults:
            good = [event.label for event, degree in found.items() if not degree]
            account = f"Found in troubleshooting ({said})." + f" Found good: {some(good)}." * bool(good)
        downtime = self.cleaned_data["downtime_hours"]
        for event, degree in (faults or {None: symptom}).items():
            key = repr([self.cleaned_data["token"], asset.pk, event and event.pk, degree])
            yield Record(
                asset=asset,
                at=timezone.now(),
                event=event,
                degree=degree,
                description=f"{self.cleaned_data['note']}\n{account}".strip(),
                downtime_hours=downtime,
                repaired=self.cleaned_data["repaired"],
                external_id="troubleshooting:" + hashlib.sha256(key.encode()).hexdigest(),
            )
            downtime = None


def _degree(label: str, **more: Any) -> forms.FloatField:
    return forms.FloatField(label=label, required=False, min_value=0, max_value=1, **more)


class DiagnosisForm(forms.Form):
    radius = _degree("Radius", initial=RADIUS, help_text="An observation this near a degree belongs to it fully.")
    zone = _degree("Fuzzy zone", initial=FUZZY_ZONE, help_text="Over this much further, it fades to not at all.")
    right_radius = _degree("Radius above a degree", help_text="If it differs from the radius below.")
    right_zone = _degree("Fuzzy zone above a degree", help_text="If it differs from the zone below.")

    def __init__(self, tree: Tree, events: Mapping[str, BasicEvent], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._names = {f"e{events[name].pk}": name for name in tree.causes}
        self.fields |= {field: _degree(tree.label(name)) for field, name in self._names.items()}

    def observations(self) -> list[forms.BoundField]:
        return [self[field] for field in self._names]

    def observed(self) -> dict[str, float]:
        return {name: value for field, name in self._names.items() if (value := self.cleaned_data[field]) is not None}

    def shape(self) -> Trapezoid:
        given = {name: value for name, value in self.cleaned_data.items() if value is not None}
        radius, zone = given.get("radius", RADIUS), given.get("zone", FUZZY_ZONE)
        return Trapezoid(radius, zone, given.get("right_radius", radius), given.get("right_zone", zone))
