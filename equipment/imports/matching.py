"""Telling which rows of a file are stored already, so that files may overlap."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Set
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from equipment.models import Record


class Identity(NamedTuple):
    """What tells one record from another."""

    asset: int | None  # None for a new asset, which has no stored records
    at: datetime
    description: str
    order_type: str
    cost: float | None
    code: str
    number: str  # without leading zeros, which SAP writes and a spreadsheet drops


Key = Callable[[Identity], Hashable]


@dataclass
class Matched:
    """Indexes of rows."""

    new: list[int]
    changed: list[int]  # stored under their number, with other values
    near: list[int]  # new, though a stored record differs only in its cost or type


def match(rows: dict[int, Identity], stored: list[Identity]) -> Matched:
    """Pair rows with stored records one to one, so that two equal orders stay two and are never made four."""
    rows, stored = dict(rows), list(stored)

    def pair(row_key: Key, stored_key: Key) -> list[int]:
        """Take out the pairs whose keys are equal and not None."""
        waiting: dict[Hashable, list[Identity]] = defaultdict(list)
        for order in stored:
            waiting[stored_key(order)].append(order)
        paired = []
        for index, order in list(rows.items()):
            key = row_key(order)
            if key is not None and waiting.get(key):
                waiting[key].pop()
                paired.append(index)
                del rows[index]
        stored[:] = [order for orders in waiting.values() for order in orders]
        return paired

    # A standing order gathers new work under one number month after month, so its rows go by their dates too.
    counts = Counter(map(_number, stored)) | Counter(map(_number, rows.values()))

    def numbered(order: Identity) -> Hashable:
        key = _number(order)
        return key and (key, order.at if counts[key] > 1 else None)

    pair(_whole, _whole)
    pair(_without_code, _without_code_if_uncoded)  # it was stored before its codes were read
    pair(_without_code_if_uncoded, _without_code)
    changed = pair(numbered, numbered)
    pair(_content_if_unnumbered, _content)
    pair(_content, _content_if_unnumbered)
    new = list(rows)
    return Matched(new, changed, pair(_unnumbered_without_cost, _unnumbered_without_cost))


def stored_identities(assets: Set[int], types: Set[int]) -> Iterator[Identity]:
    """The records of these assets, withdrawn ones too. A corrected import counts as it first came in."""
    fields = ("id", "asset_id", "at", "description", "order_type", "cost", "code", "order_number")
    records = Record.objects.filter(asset__type__in=types).order_by()
    history = Record.history.filter(id__in=records.exclude(batch=None).values("pk")).order_by("-history_id")
    originals = {pk: values for pk, *values in history.values_list(*fields)}
    for pk, *current in records.values_list(*fields).iterator():
        asset, at, description, order_type, cost, code, number = originals.get(pk, current)
        if asset in assets:
            yield Identity(asset, at, description, order_type, cost, code, number.lstrip("0"))


def _whole(order: Identity) -> Hashable:
    return order


def _without_code(order: Identity) -> Hashable:
    return *order[:-2], order.number


def _without_code_if_uncoded(order: Identity) -> Hashable:
    return None if order.code else _without_code(order)


def _number(order: Identity) -> Hashable:
    return (order.asset, order.number) if order.number else None


def _content(order: Identity) -> Hashable:
    """A code tells orders apart only where no text does, since codes are often filled in or mended later."""
    return order[:-2] if order.description else order[:-1]


def _content_if_unnumbered(order: Identity) -> Hashable:
    return None if order.number else _content(order)


def _unnumbered_without_cost(order: Identity) -> Hashable:
    return None if order.number else (order.asset, order.at, order.description or order.code)
