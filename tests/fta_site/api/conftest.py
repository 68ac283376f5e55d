import pytest

from tests.fta_site.api.plant import Caller, build


@pytest.fixture
def api(user):
    """api("engineer").post("runs/", {...}) sends that role's token, and api(None) sends none."""
    from fta_site.models import Token

    return lambda role: Caller(role and Token.issue(user(role), "Test"))


@pytest.fixture
def plant(db):
    return build()
