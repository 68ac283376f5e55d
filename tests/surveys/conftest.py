import pytest

from surveys.running import lifecycle
from tests.surveys.plant import PUMP, expert


@pytest.fixture
def pump(make_type):
    return make_type(PUMP)


@pytest.fixture
def survey(pump, user):
    """Questions 1 to 3 ask for chances, and 4 to 6 for comparisons. The two experts weigh 0.6 and 0.4."""
    panel = [expert("Designer", 6, email="designer@plant.test"), expert("Mechanic", 4, email="mechanic@plant.test")]
    return lifecycle.create(pump.revision, user("engineer"), panel)


@pytest.fixture
def designer(survey):
    return survey.invitations.get(expert__name="Designer")


@pytest.fixture
def mechanic(survey):
    return survey.invitations.get(expert__name="Mechanic")
