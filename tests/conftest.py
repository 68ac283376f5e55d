import os
from pathlib import Path

import pytest
from django.core.cache import cache
from django.test import Client
from hypothesis import settings

pytest_plugins = ["tests.browser", "tests.receivers", "tests.template_variables"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

DEMO_MODELS = Path(__file__).resolve().parents[1] / "fta_site" / "demo" / "models"


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests that are marked slow or open a browser")


def pytest_collection_modifyitems(config, items):
    for item in items:
        is_slow = item.get_closest_marker("slow") or "open_page" in item.fixturenames
        if is_slow and not config.getoption("--slow"):
            item.add_marker(pytest.mark.skip(reason="slow: add --slow"))


@pytest.fixture(autouse=True)
def fresh_rate_limits():
    cache.clear()


@pytest.fixture
def user(db):
    """user("engineer") is the account of that role."""
    from equipment.models import User

    return lambda role: User.objects.get_or_create(username=role or "nobody", defaults={"role": role})[0]


@pytest.fixture
def as_role(user):
    """as_role("engineer") is a client signed in with that role."""

    def signed_in(role):
        client = Client()
        client.force_login(user(role))
        return client

    return signed_in


@pytest.fixture
def make_type(db):
    """make_type(tree or the name of a demo model, assets=["A"], **fields) is an equipment type with a revision."""
    from equipment.models import Asset, EquipmentType
    from equipment.trees.formats.json_format import read_json
    from equipment.types.revisions import publish

    def make(tree="landing-gear", assets=("A", "B"), **fields):
        if isinstance(tree, str):
            tree = read_json((DEMO_MODELS / f"{tree}.json").read_text(encoding="utf-8"))
        made = EquipmentType.objects.create(**{"name": tree.name or "Pump", **fields})
        publish(made, tree, None)
        for tag in assets:
            Asset.objects.create(type=made, tag=tag)
        made.refresh_from_db()
        return made

    return make


@pytest.fixture
def work(db):
    """work() does every queued job in this process, as a worker would."""
    from tests.whole_site import do_queued_jobs

    return do_queued_jobs


@pytest.fixture
def analysed(user, work):
    """analysed(type) is a finished run of it."""
    from analysis.runs.starting import start_run

    def finished_run(equipment_type):
        run = start_run(equipment_type, user("engineer"))
        work()
        run.refresh_from_db()
        assert run.status == "finished", run.error
        return run

    return finished_run
