"""What `serve --demo` loads. Loading it again adds nothing."""

import secrets
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from random import Random
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from analysis.models import Run
from analysis.runs.starting import start_run
from equipment.jobs import run_here
from equipment.models import Asset, EquipmentType, Record, Revision, Role, User
from equipment.trees.formats.json_format import read_json
from equipment.types.revisions import publish
from fta_site.demo import plant, survey
from fta_site.serving.installation import remembered

MODELS = Path(__file__).parent / "models"
DAYS_OF_HISTORY = 540


class Example(NamedTuple):
    model: str
    assets: dict[str, str]  # tag: location
    hours_per_day: float
    top_cost: float


AIRCRAFT = {"LG-101": "Hangar 1", "LG-102": "Hangar 1", "LG-103": "Hangar 2", "LG-104": "Hangar 2"}
LANDING_GEAR = Example("landing-gear", AIRCRAFT, 6, 4_000)
GENERATOR = Example("dc-generator", {"GEN-1": "Power house"}, 8, 5_000)
EXAMPLES = [
    LANDING_GEAR,
    GENERATOR,
    Example("hydraulic-system", {"HYD-1": "Hangar 2"}, 8, 8_000),
    Example("transmission", {"AT-11": "Bus depot", "AT-12": "Bus depot"}, 10, 6_500),
    Example("dosing-system", {"DOS-1": "Water treatment"}, 24, 2_000),
]


class Account(NamedTuple):
    role: str
    username: str
    password: str


def load() -> list[Account]:
    accounts = [_account(role) for role in Role]
    engineer = User.objects.get(username=Role.ENGINEER)
    types = {example.model: _equipment(example, engineer) for example in EXAMPLES}
    survey.load(types[GENERATOR.model], engineer)
    survey.load_intervals(types["hydraulic-system"], engineer)
    fleets = plant.load(engineer)
    first = fleets[0]
    if not Run.objects.filter(type=first).finished().exists():  # at once, so that the first page has a list
        run_here(Run.objects.create(type=first, created_by=engineer, requested_by=str(engineer)))
    for type in (*fleets, *types.values()):
        if not Run.objects.filter(type=type).exists():
            start_run(type, engineer)
    return accounts


def _account(role: Role) -> Account:
    password = remembered(f"demo-password-{role}", lambda: secrets.token_urlsafe(9))
    user = User.objects.filter(username=role).first() or User.objects.create_user(
        role.value, password=password, role=role
    )
    return Account(role.label, user.username, password if user.check_password(password) else "(its owner's own)")


@transaction.atomic
def _equipment(example: Example, engineer: User) -> EquipmentType:
    note = f"The demo's example {example.model}"
    if loaded := Revision.objects.filter(number=1, note=note).first():  # whatever it has been renamed to
        return loaded.type
    tree = read_json((MODELS / f"{example.model}.json").read_text(encoding="utf-8"))
    taken = EquipmentType.objects.filter(name=tree.name).exists()
    type = EquipmentType.objects.create(
        name=f"{tree.name} (demo)" if taken else tree.name,
        description="An example. Its assets, costs and any records are made up.",
        top_cost=example.top_cost,
    )
    revision = publish(type, tree, engineer, note)
    has_history = example is LANDING_GEAR
    since = timezone.localdate() - timedelta(days=DAYS_OF_HISTORY) if has_history else None
    for tag, location in example.assets.items():
        asset = Asset.objects.create(
            type=type, tag=tag, location=location, hours_per_day=example.hours_per_day, in_service_from=since
        )
        if has_history:
            Record.objects.bulk_create(_made_up_failures(asset, revision))
    return type


def _made_up_failures(asset: Asset, revision: Revision) -> Iterator[Record]:
    """Each event fails at random, at a rate drawn for this asset from the event's stated interval."""
    random = Random(asset.tag)
    today = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0)
    for event in revision.type.events.order_by("name"):
        if chance := revision.tree.events[event.name].probability:
            a_day = random.uniform(chance.low, chance.high) * asset.hours_per_day / revision.mission_hours
            days_ago = 0.0
            while (days_ago := days_ago + random.expovariate(a_day)) < DAYS_OF_HISTORY:
                at, text = today - timedelta(days=int(days_ago)), f"{plant.MADE_UP}: {event.label.lower()}"
                yield Record(asset=asset, at=at, event=event, assigned_by_hand=True, description=text)
