"""Finding the types and assets that a file names, and making unsaved ones for those that are new."""

import re
from collections import defaultdict
from collections.abc import Iterable

from django.db.models import Q

from equipment.models import Asset, EquipmentType


class Register:
    """With a `fixed` type every name stands for that one.

    A type that was renamed still answers to its old name, and an asset that was moved is still found under its old
    type. Otherwise next month's file would make them a second time.
    """

    def __init__(self, fixed: EquipmentType | None, *, zeros_matter: bool = False) -> None:
        self.fixed, self.zeros_matter = fixed, zeros_matter
        self._types = {} if fixed else _types_by_name()
        self._finders: dict[str, TagFinder] = {}

    def type_named(self, name: str) -> EquipmentType:
        return self.fixed or self._types.setdefault(_folded(name), EquipmentType(name=name))

    def assets_of(self, type: EquipmentType) -> "TagFinder":
        if type.name not in self._finders:
            self._finders[type.name] = TagFinder(_stored_assets(type), zeros_matter=self.zeros_matter)
        return self._finders[type.name]

    def asset(self, type_name: str, tag: str) -> Asset:
        type = self.type_named(type_name)
        finder = self.assets_of(type)
        return finder.find(tag) or finder.add(Asset(type=type, tag=tag))


class TagFinder:
    """Finds an asset by its tag, or failing that by the one tag that differs only in case, spaces or leading zeros."""

    def __init__(self, stored: Iterable[Asset], *, zeros_matter: bool = False) -> None:
        self.exact = {asset.tag: asset for asset in stored}
        self.zeros_matter = zeros_matter
        self.folded: dict[str, list[Asset]] = defaultdict(list)
        self.unpadded: dict[str, list[Asset]] = defaultdict(list)
        for tag, asset in self.exact.items():
            self.folded[_folded(tag)].append(asset)
            self.unpadded[tag.lstrip("0")].append(asset)

    def find(self, tag: str) -> Asset | None:
        if tag in self.exact:
            return self.exact[tag]
        alike = self.folded.get(_folded(tag), [])
        if not alike and tag.isdecimal() and not self.zeros_matter:
            alike = self.unpadded.get(tag.lstrip("0"), [])
        return alike[0] if len(alike) == 1 else None

    def add(self, asset: Asset) -> Asset:
        self.exact[asset.tag] = asset
        self.folded[_folded(asset.tag)].append(asset)
        return asset


def _types_by_name() -> dict[str, EquipmentType]:
    types = EquipmentType.objects.in_bulk()
    former = EquipmentType.history.filter(id__in=EquipmentType.objects.values("pk")).order_by("history_id")
    names = {_folded(name): types[pk] for pk, name in former.values_list("id", "name") if pk in types}
    return names | {_folded(type.name): type for type in types.values()}


def _stored_assets(type: EquipmentType) -> list[Asset]:
    """Those that it has now come last, so that they win a tag."""
    if type.pk is None:
        return []
    ever = Q(type=type) | Q(pk__in=Asset.history.filter(type=type).values("id"))
    return sorted(Asset.objects.filter(ever).select_related("type"), key=lambda asset: asset.type_id == type.pk)


def _folded(name: str) -> str:
    return re.sub(r"\s+", " ", name).casefold()
