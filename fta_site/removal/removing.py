"""Deleting a type or an asset, putting it out of sight, and bringing it back."""

from typing import Any, NamedTuple

from django.db import IntegrityError, transaction
from django.db.models import Q

from analysis.models import Inspection, Run
from analysis.runs.starting import start_run
from equipment.common.errors import InputError
from equipment.models import Asset, BasicEvent, EquipmentType, MeterReading, Record, Revision, User
from equipment.models.frozen import Frozen
from equipment.models.imports import Import
from fta_site.removal.dependents import Dependents, counted, dependents, remove
from surveys.models import Answer, Survey

Thing = EquipmentType | Asset
# The rows that people know by name. Others, such as a draft's steps, go unmentioned.
WORTH_NAMING = (Asset, Record, MeterReading, Import, Revision, Survey, Answer)


class Removal(NamedTuple):
    """What deleting a thing would take with it, unless something stands in the way."""

    obstacle: str
    dependents: list[Dependents]

    @property
    def losses(self) -> list[str]:
        counts = counted(self.dependents)
        return [_some(counts[model], model) for model in WORTH_NAMING if counts[model]]


def _some(count: int, model: Any) -> str:
    return f"{count:,} {model._meta.verbose_name if count == 1 else model._meta.verbose_name_plural}"


def name_field(thing: Thing) -> str:
    return "tag" if isinstance(thing, Asset) else "name"


def type_of(thing: Thing) -> EquipmentType:
    return thing.type if isinstance(thing, Asset) else thing


def removal_of(thing: Thing) -> Removal:
    found = []
    for each in dependents(type(thing)._base_manager.filter(pk=thing.pk)):
        if obstacle := _obstacle(each, thing):
            return Removal(obstacle, [])
        found.append(each)
    return Removal("", found)


def _obstacle(each: Dependents, thing: Thing) -> str:
    model = each.rows.model
    if issubclass(model, Frozen) and model is not Revision and each.rows.filter(model.frozen_when).exists():
        return "stored analyses name it, and they never change"
    if model is Run and each.rows.filter(status=Run.Status.RUNNING).exists():
        return "it is being analysed"
    way_to_type = {Asset: "type", BasicEvent: "type", Record: "asset__type", MeterReading: "asset__type"}.get(model)
    if way_to_type and not each.loosened and each.rows.exclude(**{way_to_type: type_of(thing)}).exists():
        return f"{model._meta.verbose_name_plural} of another equipment type rest on it"
    return ""


@transaction.atomic
def delete(thing: Thing, user: User) -> None:
    EquipmentType._base_manager.select_for_update().get(pk=type_of(thing).pk)
    removal = removal_of(thing)
    if removal.obstacle:
        raise InputError(f"{thing} cannot be deleted, because {removal.obstacle}.")
    losses = removal.losses
    remove(removal.dependents)
    _sign(thing, user, f"With {', '.join(losses)}" if losses else "")
    thing.delete()


@transaction.atomic
def put_out_of_sight(thing: Thing, user: User) -> None:
    """Its name gains a mark, so that the right thing can take it."""
    own = Q(asset=thing) if isinstance(thing, Asset) else Q(asset__type=thing)
    if count := Inspection.objects.open().filter(own).count():
        raise InputError(f"{thing} has {_some(count, Inspection)} to do. Close them or call them off first.")
    field = name_field(thing)
    room = type(thing)._meta.get_field(field).max_length - len(_mark(thing))  # type: ignore[union-attr, operator]
    _set_sight(thing, user, True, str(thing)[:room] + _mark(thing))
    if isinstance(thing, EquipmentType):
        for run in thing.runs.filter(status__in=[Run.Status.QUEUED, Run.Status.RUNNING]):
            run.cancel()


@transaction.atomic
def bring_back(thing: Thing, user: User) -> None:
    """It keeps the mark if another has taken its name."""
    marked = str(thing)
    try:
        with transaction.atomic():
            _set_sight(thing, user, False, marked.removesuffix(_mark(thing)))
    except IntegrityError:
        _set_sight(thing, user, False, marked)


def _mark(thing: Thing) -> str:
    return f" (removed, no. {thing.pk})"


def _set_sight(thing: Thing, user: User, out_of_sight: bool, name: str) -> None:
    thing.out_of_sight = out_of_sight
    setattr(thing, name_field(thing), name)
    _sign(thing, user, "")
    thing.save()
    # The list comes from the newest run, which still has the asset as it was.
    if isinstance(thing, Asset) and Run.objects.current().filter(type=thing.type).exists():
        start_run(thing.type, user)


def _sign(thing: Any, user: User, reason: str) -> None:
    thing._history_user, thing._change_reason = user, reason
