"""Money in the plant's currency, which a request reads once however many figures it shows."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import cache
from typing import Any

from django.core.signals import request_finished, request_started
from django.dispatch import receiver

from equipment.common import formatting
from equipment.models.plant import PlantSettings


def _stored_currency() -> str:
    return PlantSettings.current().currency


_reader: ContextVar[Callable[[], str]] = ContextVar("currency", default=_stored_currency)


def currency() -> str:
    """The sign or name that the administrator set, or an empty text."""
    return _reader.get()()


def money(value: formatting.Number, exact: bool | str = False) -> str:
    """An estimate such as $4,570. For a sum that someone recorded, write `{{ cost|money:"exact" }}`."""
    return formatting.amount(value, currency(), bool(exact))


@receiver(request_started)
def _remember_for_this_request(**kwargs: Any) -> None:
    _reader.set(cache(_stored_currency))


@receiver(request_finished)
def _forget(**kwargs: Any) -> None:
    _reader.set(_stored_currency)
