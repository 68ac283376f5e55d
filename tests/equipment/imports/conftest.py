from dataclasses import replace

import pytest

from equipment.imports import batches
from equipment.imports.choices import Choices
from equipment.models import Import


@pytest.fixture
def excavator(make_type):
    return make_type("excavator", assets=("A", "B"))


@pytest.fixture
def previewed(excavator, user, work):
    """previewed(text or bytes) is an uploaded file with its preview."""

    def upload(data, content="records"):
        data = data.encode() if isinstance(data, str) else data
        batch = batches.upload(excavator, content, "orders.csv", data, user("engineer"))
        work()
        return Import.objects.get(pk=batch.pk)

    return upload


@pytest.fixture
def imported(previewed, user, work):
    """imported(text or bytes, **choices) is an import whose commit has run. Any order type is a failure."""

    def commit(data, content="records", **choices):
        batch = previewed(data, content)
        choices = replace(Choices(**batch.choices), **{"other_kind": "failure", **choices})
        batches.commit(batch, choices, user("engineer"))
        work()
        return Import.objects.get(pk=batch.pk)

    return commit
