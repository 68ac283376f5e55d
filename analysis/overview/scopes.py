"""What an overview is about: the plant, a type, a location or an asset, over all time or a period."""

import re
from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from equipment.models import Asset, EquipmentType


def places_of(location: str) -> tuple[str, ...]:
    """A location's path, from the widest place to the narrowest."""
    return tuple(filter(None, (part.strip() for part in re.split(r"[/>\\]", location))))


@dataclass(frozen=True)
class Scope:
    type: EquipmentType | None = None
    location: str = ""
    asset: Asset | None = None
    since: date | None = None
    until: date | None = None

    def __str__(self) -> str:
        if self.asset:
            return self.asset.tag
        return " at ".join(filter(None, [self.type.name if self.type else "", self.location])) or "The plant"

    def fleets(self) -> QuerySet[EquipmentType]:
        """An asset is judged against all of its type, so whole types are read."""
        only = self.asset.type_id if self.asset else self.type and self.type.pk
        return EquipmentType.objects.filter(pk=only) if only else EquipmentType.objects.all()

    def holds(self, asset: Asset) -> bool:
        wanted = places_of(self.location.casefold())
        is_there = not wanted or places_of(asset.location.casefold())[: len(wanted)] == wanted
        return is_there and (self.asset is None or asset.pk == self.asset.pk)

    def covers(self, day: date) -> bool:
        return (self.since or date.min) <= day <= (self.until or date.max)

    def query(self, **changes: object) -> dict[str, str]:
        """For the address of a page about this scope, with these changes."""
        own = {"type": self.type and self.type.pk, "location": self.location, "asset": self.asset and self.asset.pk}
        given = own | {"since": self.since, "until": self.until} | changes
        return {name: str(value) for name, value in given.items() if value}
