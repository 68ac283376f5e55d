import pytest

pytest.register_assert_rewrite("tests.faults.plant")

from tests.faults.plant import Plant  # noqa: E402


@pytest.fixture(scope="module")
def shared_plant(tmp_path_factory):
    with Plant(tmp_path_factory.mktemp("plant")) as plant:
        yield plant
        verified = plant.run("verify")
        assert verified.returncode == 0, verified.stdout + verified.stderr


@pytest.fixture
def plant(shared_plant):
    """What a test starts on it is stopped afterwards."""
    before = len(shared_plant.started)
    yield shared_plant
    shared_plant.open_gate()
    for running in shared_plant.started[before:]:
        running.stop()
